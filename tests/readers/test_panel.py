"""Expected values are the figures that each test wrote."""

import pandas as pd
import pytest

from paaw.errors import InputError
from paaw.readers.options import DEFAULTS, DateOrder, DecimalMark, ReadOptions
from paaw.readers.panel import read_earnings, read_panel
from paaw.readers.tables import delimited
from paaw.readers.text import read_text
from paaw.readers.workers import OPTIONAL, read_worker_rows

pytestmark = pytest.mark.filterwarnings("ignore::paaw.errors.InputWarning")

HEAD = "worker_id,year,earnings\n"
CLEAN = HEAD + "Zoë,1990,12345.5\nZoë,1991,0\n007,1990,2005\n"
ROWS = [("Zoë", 1990, 12345_50), ("Zoë", 1991, 0), ("007", 1990, 2005_00)]


def read_workers(path, options=DEFAULTS):
    rows = read_worker_rows(path, options, OPTIONAL)
    rows.problems.check()
    return rows.frame


@pytest.fixture
def file(tmp_path):
    def write(content, name="e.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


def rows(table):
    return list(table.itertuples(index=False, name=None))


def refusal(read, *arguments):
    with pytest.raises(InputError) as refused:
        read(*arguments)
    return str(refused.value)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("cp1252"),
        CLEAN.replace("\n", "\r\n").rstrip(),
        CLEAN.replace("\n", ",,\n"),
        CLEAN.replace(",", ", "),
        CLEAN.replace(",", "\t"),
        CLEAN.replace("ë,1991", "e\u0308 ,1991"),
        "Panel of 2026\n\n" + CLEAN.replace("\n", "\n\n") + "Total,,14350.5\nSource: invented\n",
        "Worker ID;YEAR;Earnings\nZoë;1990;12.345,50\nZoë;1991;0\n007;1990;2.005\n",
        "Worker ID;YEAR;Earnings\nZoë;1990;12345,5\nZoë;1991;0\n007;1990;2005\n",
        HEAD + 'Zoë,1990,"$12,345.50"\nZoë,1991, $-  \n007,1990,"2,005"\n',
        '"","id","year","wages"\n"1","Zoë",1990,12345.5\n"2","Zoë",1991,0\n"3","007",1990,2.005e3\n',
        'note,earnings,year,id\n"a\n""b""",12345.5,1990,Zoë\n,0,1991,Zoë\n,2005,1990.0,007\n',
        CLEAN.replace("007", HEAD + "007"),
        "worker_id,1990,1991\nZoë,12345.5,0\n007,2005,\n",
        "id,sex,earn1990,earn1991\nZoë,F,12345.5,0\n007,M,2005,Not yet recorded\n",
    ],
)
def test_earnings_as_people_save_them(file, content):
    assert rows(read_earnings(file(content))) == ROWS


def test_a_file_of_many_blocks_keeps_every_row_and_line_number(file, monkeypatch):
    monkeypatch.setattr(delimited, "PIECE_BYTES", 300)
    wanted = [(f"worker-{n // 7:03}", 1990 + n % 7, 10_000 * n + n % 3) for n in range(700)]
    lines = [f"{worker},{year},{cents / 100}" for worker, year, cents in wanted]
    lines[350] += "\n"
    assert rows(read_earnings(file(HEAD + "\n".join(lines)))) == wanted
    lines[5], lines[400], lines[699] = "A,1990,x", "A,1991,1,000", "A,19,5"
    message = refusal(read_earnings, file(HEAD + "\n".join(lines)))
    assert [line.split(":")[0].split()[-1] for line in message.splitlines()[1:]] == [
        *("7", "403", "702")
    ]


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("", "no rows follow"),
        (",1990,5", "line 2: the worker_id is empty"),
        ("A,1990,", "line 2: the earnings are empty"),
        ("A,1990,-5", "negative"),
        ("A,1990,inf", "not an amount"),
        ("A,1990,1.2.3", "not an amount"),
        ("A,1990,99999999999", "too large"),
        ("A,1990.5,5", "not a year"),
        ("A,1990,12,345", "more cells than there are headings"),
        ('A,1990,"5\nB,1990,6', "line 2: a quotation mark is not closed"),
        ('A,1990,1.5\nA,1991,2.5\nA,1992,"3,5"', "line 4: '3,5' does not fit the decimal point"),
        ("A,1990,5\nA,1991,5\nA,1990,6", "line 4: 1990 appears twice for worker 'A' ($5 on line 2"),
        ("123-45-6789,1990,5", "Social Security number"),
        ("123456789,1990,5", "Social Security number"),
    ],
)
def test_bad_earnings_are_refused_with_the_cause(file, body, words):
    message = refusal(read_earnings, file(HEAD + body))
    assert words in message
    assert "6789" not in message.split("e.csv")[-1]


def test_a_flood_of_faults_is_counted_but_not_all_listed(file):
    message = refusal(read_earnings, file(HEAD + "A,1990,x\n" * 2000))
    assert "has 2,000 problems" in message
    assert message.endswith("and 1,500 more.")


def test_each_ambiguity_names_the_option_that_settles_it(file):
    path = file(HEAD + "A,1990,12.345\nA,1991,500\n")
    assert "--decimal-mark" in refusal(read_earnings, path)
    assert read_earnings(path, ReadOptions(decimal_mark=DecimalMark.COMMA))["cents"][0] == 12345_00
    path = file(HEAD + "A,1990,5\nB,1990,1\nA,1990,6\n")
    assert "--sum-duplicates" in refusal(read_earnings, path)
    summed = read_earnings(path, ReadOptions(sum_duplicates=True))
    assert rows(summed) == [("A", 1990, 11_00), ("B", 1990, 1_00)]
    path = file((HEAD + "Иванов,1990,5\n").encode("cp1251"))
    assert "--encoding" in refusal(read_earnings, path)
    assert read_earnings(path, ReadOptions(encoding="cp1251"))["worker_id"][0] == "Иванов"
    path = file("worker_id,birth_date\nA,03/04/1970\n")
    assert "--date-order" in refusal(read_workers, path)
    born = read_workers(path, ReadOptions(date_order=DateOrder.MONTH_FIRST))["birth_date"]
    assert born[0] == pd.Timestamp("1970-03-04")


def test_other_cells_settle_an_ambiguous_one(file):
    workers = read_workers(file("id,DOB\nA,03/04/1970\nB,25/04/1970\n"))
    assert workers["birth_date"][0] == pd.Timestamp("1970-04-03")
    earnings = read_earnings(file(HEAD + "A,1990,12.345\nA,1991,5000.25\n"))
    assert earnings["cents"].tolist() == [12_35, 5000_25]


FAMILY = """worker_id,birth_date,sex,claim_month,death_year,spouse_id,marriage_year,divorce_year
A,1950-01-02,female,Mar-16,,B,1972,1985
A,1950-01-02,female,Mar-16,,C,6/20/1990,
B,1948-05-06,M,,2001-07-08,,,
C,1951-07-08,,2017-08,NA,,,
"""


def test_a_panel_joins_workers_marriages_and_earnings(file):
    earnings = file(HEAD + "C,1990,5\nA,1990,6\nA,1991,not yet recorded\n")
    panel = read_panel(earnings, file(FAMILY, "w.csv"))
    day = pd.Timestamp
    assert rows(panel.workers) == [
        ("A", day("1950-01-02"), "F", day("2016-03-01"), pd.NA),
        ("B", day("1948-05-06"), "M", pd.NaT, 2001),
        ("C", day("1951-07-08"), "", day("2017-08-01"), pd.NA),
    ]
    assert rows(panel.marriages) == [("A", "B", 1972, 1985), ("A", "C", 1990, pd.NA)]
    assert panel.earnings["worker_id"].cat.codes.tolist() == [2, 0]
    assert "not yet recorded (1)" in panel.warnings[0]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("1948-05-06", "1948-02-30", "line 4: under birth_date"),
        (",M,", ",2,", "line 4: the sex '2'"),
        (",B,1972", ",D,1972", "line 2: the spouse 'D' has no row"),
        (",B,1972", ",A,1972", "line 2: the spouse is the worker"),
        ("1972,1985", "1972,1971", "line 2: the divorce is before the marriage"),
        ("2017-08,NA", "2017-08,2010", "line 5: the claim is after the death"),
        ("2001-07-08", "1900", "line 4: the death_year '1900' is before the birth"),
        ("1972,1985", "1952,1985", "line 2: the marriage_year is 1952, but the worker is born"),
        ("1972,1985", ",1955", "line 2: the divorce_year is 1955, but the worker is born"),
        ("C,1951-07-08,,2017-08", "C,1995-07-08,,", "line 3: the marriage_year is 1990, but the s"),
        ("6/20/1990", "2190", "line 3: the marriage_year is 2190"),
        ("2001-07-08", "2190", "line 4: the death_year is 2190"),
        ("2001-07-08,,,", "2001,C,1999,2005", "line 4: the divorce is after the death"),
        ("C,1951", "B,1951", "line 5: worker 'B' appears twice"),
        ("birth_date", "age", "needs the columns worker_id and birth_date"),
    ],
)
def test_bad_workers_are_refused_with_the_cause(file, old, new, words):
    assert words in refusal(read_workers, file(FAMILY.replace(old, new)))


def test_years_of_a_marriage_to_nobody_draw_a_warning_unless_they_retract(file):
    def warnings(cells):
        workers = file(FAMILY.replace("NA,,,", f"NA,{cells}"), "w.csv")
        return read_panel(file(HEAD + "C,1990,5\n"), workers).warnings

    for cells in (",1990,", ",,1995"):
        (warning,) = warnings(cells)
        assert "On line 5, a marriage_year or divorce_year has no spouse_id" in warning
    assert warnings("none,1990,") == warnings(",1990,none") == ()


def test_the_faults_of_both_files_come_together(file):
    earnings = file(HEAD + "A,1940,5\nZ,1990,5\nZ,1991,5\n")
    message = refusal(read_panel, earnings, file(FAMILY.replace(",M,", ",?,"), "w.csv"))
    assert "e.csv, line 2: worker 'A' has earnings in 1940, before the birth" in message
    assert message.count("worker 'Z' is not in") == 1
    assert "w.csv, line 4" in message


def test_what_is_not_a_text_file_is_refused(file, tmp_path):
    assert "is a folder" in refusal(read_text, tmp_path)
    assert "does not exist" in refusal(read_text, tmp_path / "absent")
    assert "compressed archive" in refusal(read_text, file(b"\x1f\x8b\x08"))
    assert "not a text file" in refusal(read_text, file(bytes(range(256))))
    assert "--encoding" in refusal(read_text, file("a"), "cp125")
    with file("").open("wb") as huge:
        huge.truncate(21 * 2**20)
    assert "larger than 20 MB" in refusal(read_text, tmp_path / "e.csv")
