"""Seeded properties: any input gives a result or a clear refusal, and good input its figures."""

import csv
import io
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from paaw.errors import InputError
from paaw.readers.options import ReadOptions
from paaw.readers.panel import read_earnings
from paaw.readers.record import parse_born, parse_record
from paaw.readers.tables import delimited
from tests.fuzzing.spoiling import spoilt

pytestmark = pytest.mark.filterwarnings("ignore::paaw.errors.InputWarning")

EARNINGS = b'worker_id,year,earnings\nA,1990,12345.5\nA,1991,0\n"B",1990,"2,005"\nB,1991,7\n'
WIDE = b"id;1990;1991;1992\nA;1,5;2;3\nB;;4.000;6\n"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("any")


@settings(max_examples=300)
@given(spoilt([b"1965-06-19", b"6/19/65", b"June 19, 1965", b"19650619"]))
def test_any_date_gives_a_result_or_a_refusal(data):
    try:
        outcome = 1850 <= parse_born(data.decode(errors="replace")).year <= 2300
    except InputError as error:
        outcome = str(error).startswith("--born")
    assert outcome


@settings(max_examples=200)
@given(spoilt([EARNINGS, WIDE]))
def test_regular_and_ragged_splitting_read_any_file_alike(folder, data):
    def outcome():
        try:
            return read_earnings(folder / "e").to_numpy().tolist()
        except InputError:
            return "refused"

    (folder / "e").write_bytes(data)
    with mock.patch.object(delimited, "_regular", return_value=None):
        row_by_row = outcome()
    assert outcome() == row_by_row


STYLES = {
    "plain": lambda cents: f"{cents // 100}.{cents % 100:02}",
    "dollars": lambda cents: f"${cents // 100:,}.{cents % 100:02}",
    "comma": lambda cents: f"{cents // 100},{cents % 100:02}",
    "points": lambda cents: f"{cents // 100:,}".replace(",", ".") + f",{cents % 100:02}",
    "float": lambda cents: f"{cents / 100:.17g}",
}
IDS = st.sampled_from(
    ["=1+1", "<b>", "007", "7", "NA", "a,b", 'say "x"', "Zoë", "x" * 40, "y" * 90]
)


@settings(max_examples=150)
@given(
    cents=st.dictionaries(
        st.tuples(IDS, st.integers(1951, 2030)), st.integers(0, 10**11), min_size=1, max_size=30
    ),
    style=st.sampled_from(list(STYLES)),
    separator=st.sampled_from(",;\t|"),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    block=st.sampled_from([60, 2**20]),
)
def test_a_written_panel_reads_back(folder, cents, style, separator, quoting, encoding, block):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, quoting=quoting)
    writer.writerow(["worker_id", "year", "earnings"])
    writer.writerows((*key, STYLES[style](amount)) for key, amount in cents.items())
    (folder / "e").write_bytes(text.getvalue().encode(encoding))
    with mock.patch.object(delimited, "PIECE_BYTES", block):
        table = read_earnings(folder / "e", ReadOptions(missing=["none"]))
    assert table.to_numpy().tolist() == [[*key, amount] for key, amount in cents.items()]


@settings(max_examples=200)
@given(
    dollars=st.lists(st.integers(0, 3000) | st.integers(0, 200_000), min_size=1, max_size=45),
    first=st.sampled_from([1961, 1965, 1980]),
    sign=st.sampled_from(["", "$"]),
    glue=st.sampled_from(["", " ", "\n"]),
    between_cells=st.sampled_from(["\t", " \t", " ", " \r\n"]),
    between_rows=st.sampled_from(["\n", " ", " \r\n"]),
    newest_first=st.booleans(),
)
def test_ssas_table_reads_back_in_any_layout(
    dollars, first, sign, glue, between_cells, between_rows, newest_first
):
    def medicare(year, amount):
        before = ["Medicare Began in 1966"] if year == 1965 else []
        return before if year < 1966 else [f"{sign}{amount + 900:,}"]

    earned = dict(enumerate(dollars, first))
    rows = [(str(y), f"{sign}{d:,}", *medicare(y, d)) for y, d in earned.items()]
    rows.append((str(max(earned) + 1), "Not yet recorded", "Not Yet Recorded"))
    table = between_rows.join(map(between_cells.join, sorted(rows, reverse=newest_first)))
    cells = ["Work Year", "Taxed Social Security Earnings", "Taxed Medicare Earnings", table]
    record = parse_record(f"{glue.join(cells)}\nA footer of 2026.".encode(), "f")
    assert record.earnings == {year: 100 * amount for year, amount in earned.items()}
    assert record.not_yet_recorded == (max(earned) + 1,)
