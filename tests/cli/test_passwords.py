import pytest

from paaw.cli.passwords import refuse_stray_password
from paaw.errors import InputError


@pytest.mark.parametrize(
    "command",
    [
        "ledger audit postgresql://me:s3cret@host/x",
        "run --out postgresql//me:s3cret@host/x",
        "ledger audit --dbpostgresql://me:s3cret@host/x",
        "ledger audit --db postgresql://me: s3cret@host/x",
        "ledger audit --db host=h password=s3cret",
    ],
)
def test_password_in_the_wrong_place_is_refused_and_not_repeated(command):
    with pytest.raises(InputError, match="after --db") as refusal:
        refuse_stray_password(command.split())
    assert "s3cret" not in str(refusal.value)


def test_url_in_its_place_passes():
    for db in ("--db postgresql://me:s3cret@host/x", "--db=postgresql://host:5432/x"):
        assert refuse_stray_password(f"statement {db} me@work".split()) is None
