"""Good inputs with a few pieces put in or taken out."""

from hypothesis import strategies as st

_PIECES = st.one_of(
    st.binary(max_size=4),
    st.text(max_size=3).map(str.encode),
    st.sampled_from(
        [
            *(character.encode() for character in ',;\t\n\r" .-$/<>&0\0²٣\xa0'),
            *(b"1990", b"0000", b"9" * 30, b"1e999", b"nan", b"Total", b"year", b"Jun", b"\n\n"),
        ]
    ),
)


@st.composite
def spoilt(draw, originals):
    data = draw(st.sampled_from(originals))
    random = draw(st.randoms(use_true_random=True))
    for piece in draw(st.lists(_PIECES, max_size=4)):
        at = random.randrange(len(data) + 1)
        data = data[:at] + piece + data[at + random.choice([0, 0, 1, 2, 5, 40]) :]
    return data
