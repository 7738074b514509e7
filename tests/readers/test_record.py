"""Expected values are those of tests/data/records, or the figures that a test itself wrote."""

import datetime
from pathlib import Path

import pandas as pd
import pytest

from paaw.errors import InputError
from paaw.readers.options import DateOrder, DecimalMark, ReadOptions
from paaw.readers.record import parse_born, parse_record, read_record, settle_birth

DATA = Path(__file__).parents[1] / "data" / "records"
DETAILS = pd.read_csv(DATA / "expected-details.csv", dtype=str, keep_default_na=False)
EXPECTED = {
    file: dict(zip(rows["year"], (100 * rows["earnings"]).round(), strict=True))
    for file, rows in pd.read_csv(DATA / "expected.csv").groupby("file")
}
SSA_HEADINGS = "Work Year\nTaxed Social Security Earnings\nTaxed Medicare Earnings\n"


def sample(name):
    return (DATA / name).read_text(encoding="utf-8")


def read(text, **options):
    return parse_record(text.encode(), "f", ReadOptions(**options))


def refusal(text, **options):
    with pytest.raises(InputError) as refused:
        read(text, **options)
    return str(refused.value)


@pytest.mark.parametrize("details", list(DETAILS.itertuples()), ids=DETAILS["file"])
def test_each_sample_gives_its_earnings_birth_and_warnings(details):
    record = read_record(DATA / details.file)
    assert list(record.earnings.items()) == list(EXPECTED[details.file].items())
    assert str(record.born or "") == details.birth_date
    assert " ".join(map(str, record.not_yet_recorded)) == details.not_yet_recorded
    spread = [warning for warning in record.warnings if "by the wage index" in warning]
    assert len(spread) == bool(details.grouped_years)
    assert all(span in spread[0] for span in details.grouped_years.split())


SAVES = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "cp1252": lambda text: text.replace("Sample", "Zoë").replace("SAMPLE", "ZOË").encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: text.replace("\n", "\n\n").encode(),
    "trailing spaces": lambda text: text.replace("\n", "  \n").encode(),
    "capitals": lambda text: text.upper().encode(),
}


@pytest.mark.parametrize("save", SAVES)
def test_every_sample_reads_the_same_however_it_is_saved(save):
    for name, expected in EXPECTED.items():
        assert parse_record(SAVES[save](sample(name)), name).earnings == expected, name


@pytest.mark.parametrize("name", [name for name in EXPECTED if name.startswith(("paste", "pdf"))])
@pytest.mark.parametrize("space", [" ", "\n", " \t", "\xa0"])
def test_ssas_table_reads_the_same_wherever_its_lines_break(name, space):
    assert read(space.join(sample(name).split())).earnings == EXPECTED[name]


def test_xml_without_line_breaks_or_with_another_prefix():
    text = sample("statement-v2-unquoted.xml").replace("\n", "").replace("osss:", "ns2:")
    assert read(text).earnings == EXPECTED["statement-v2-unquoted.xml"]


@pytest.mark.parametrize(
    "text",
    [
        "year,earnings\n1990,12345.5\n1991,2005\n",
        'My pay\n\nYEAR,Earnings ($)\n1991,"$2,005"\n,\n1990,"$12,345.50"\nTotal,14350.5\n',
        "Year;Earnings\n1990;12.345,50\n1991;2.005\n",
        "sep=;\nyear;earnings\n1990;12 345,5\n1991;2005\n",
        "year,earnings\n,(USD)\n1990.0,12345.5\n1991.0,2005\n",
        "Age,Medicare earnings,Social Security earnings,Year\n25,9,12345.5,1990\n26,9,2005,1991\n",
        "1990 12345.5\n1991 2005\n",
        "1990: $12,345.50\n1991: $2,005\n",
        "| year | earnings |\n|---|---|\n| 1990 | $12,345.50 |\n| 1991 | 2005 |\n",
        "name,1989,1990,1991\nA,,12345.5,2005\n",
        "Year,1990,1991\nMedicare,1,2\nSocial Security,12345.5,2005\n",
        "worker_id,earnings_1990,earnings_1991\nA,12345.5,2005\n",
        SSA_HEADINGS + "1991\t2005\t2005\n1990\t12345.5\t20000\n",
        "<table><tr><td>1990</td><td>$12,345.50</td><td>$1</td></tr>\n"
        "<tr><td>1991</td><td>$2,005</td><td>$1</td></tr></table>",
    ],
)
def test_a_persons_own_table_in_many_shapes(text):
    assert read(text).earnings == {1990: 12345_50, 1991: 2005_00}


@pytest.mark.parametrize("span", ["1937-1950", "1937-50", "1937 – 1950", "1937 to 1950"])
def test_the_total_before_1951_is_kept(span):
    earnings = read(f"{SSA_HEADINGS}{span} 1,400\n1951 900\n1952 1,952\n").earnings
    assert earnings == dict.fromkeys(range(1937, 1951), 100_00) | {1951: 900_00, 1952: 1952_00}


def test_not_yet_recorded_and_empty_are_never_zero():
    record = read("year,earnings\n1990,0\n1991,\n1992,Not yet recorded\n")
    assert (record.earnings, record.not_yet_recorded) == ({1990: 0}, (1992,))
    assert "1992" in record.warnings[0]
    assert "1991" in record.warnings[1]


def test_an_amount_with_no_year_is_not_dropped_silently():
    assert "line 3 ('bonus')" in read("year,earnings\n1990,100\nbonus,50\n").warnings[0]


def test_all_bad_rows_are_reported_with_their_lines():
    message = refusal("year,earnings\n1990,abc\n\n199l,5\n1992,-4\n1993,1\n1993,2\n")
    assert [line.split(":")[0] for line in message.splitlines()[1:]] == [
        f"f, line {line}" for line in (2, 4, 5, 7)
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "is empty"),
        ("Dear diary", "holds no earnings"),
        ("year,earnings\n1990,\n", "every amount is empty"),
        ("year,earnings\n90,100\n", "line 2: '90' is not a year"),
        ("year,earnings\n1990,12,345\n", "line 2: '12,345' could be one amount or two"),
        ("1990,5000,1992,7000\n1991,6000,1993,8000\n", "another year and amount follow"),
        ("1990 - 12345\n1991 - 13000\n", "the dash could mean zero"),
        ("year,earnings (thousands)\n1990,10\n", "in dollars"),
        ("year,wages,salary\n1990,1,2\n", "both 'wages' and 'salary'"),
        ("1990,25,100\n1991,26,200\n1992,27,300\n", "holds ages"),
        ("worker_id,year,earnings\nA,1990,1\nB,1991,2\n", "--workers"),
        (SSA_HEADINGS + "2011\t$2,500\t$2,500\n2010\t$2,009\t$2,009\n2009\t$5", "line 6"),
        (SSA_HEADINGS + "2011\t$2,500\t$2,500\n2010\t\t$2,009\n2009\t$5\t$5", "line 5"),
        (SSA_HEADINGS + "•2011\t$2,500\t$2,500\n2010\t$2,009\t$2,009\n", "line 4"),
        (sample("statement-v1.xml")[:5000], "damaged or cut short"),
        (sample("statement-v1.xml") * 2, "a second statement"),
        ('<!DOCTYPE a [<!ENTITY b "c">]>' + sample("statement-v1.xml"), "entities"),
        ("<OnlineSocialSecurityStatementData>" + "<a>" * 60, "nested more than 50"),
        (sample("anypia-case.pia") * 2, "a second worker"),
        (sample("anypia-case.pia").replace("0619762019", "0619762017"), "more amounts than years"),
        ("1990,5\n" * 20_001, "more than 20,000 lines"),
        (" " * 2**21 + "x", "larger than 2 MB"),
    ],
    ids=lambda value: repr(value[-30:]),
)
def test_refusals_name_the_cause(text, words):
    assert words in refusal(text)


def test_each_ambiguity_names_the_option_that_settles_it():
    thousands = "year;earnings\n1990;12.345\n"
    assert "--decimal-mark" in refusal(thousands)
    assert read(thousands, decimal_mark=DecimalMark.COMMA).earnings == {1990: 12345_00}
    assert read(thousands, decimal_mark=DecimalMark.POINT).earnings == {1990: 12_35}
    dated = "year,earnings,birth date\n1990,5,03/04/1970\n"
    assert "--date-order" in refusal(dated)
    assert read(dated, date_order=DateOrder.DAY_FIRST).born == datetime.date(1970, 4, 3)
    two_jobs = "year,earnings\n1990,5\n1990,6\n"
    assert "--sum-duplicates" in refusal(two_jobs)
    assert read(two_jobs, sum_duplicates=True).earnings == {1990: 11_00}


def test_anypias_standard_earners_are_worked_out():
    # The 1990 maximum; 160% of the 1991 wage index, 21,811.60; 1992's; 45% of 1993's, 23,132.67.
    record = read("01900110001110011957\n0619901993\n201234\n")
    assert list(record.earnings.values()) == [51300_00, 34898_56, 22935_42, 10409_70]
    assert record.sex == "F"


def test_a_social_security_number_is_neither_kept_nor_quoted():
    assert "900110001" not in repr(read_record(DATA / "anypia-case.pia"))
    assert "900110001" not in refusal(sample("anypia-case.pia").replace("10011957", "13011957"))
    assert "6789" not in refusal("year,earnings\n1990,123-45-6789\n")


@pytest.mark.parametrize(
    "text",
    [
        *("1965-06-19", "6/19/1965", "19/06/1965", "19.6.1965", "1965/6/19", "19650619", "6/19/65"),
        *("June 19, 1965", "19th of June 1965", "19-Jun-65", "19JUN1965", "1965-06-19 00:00:00"),
    ],
)
def test_dates_in_their_usual_spellings(text):
    assert parse_born(text) == datetime.date(1965, 6, 19)


@pytest.mark.parametrize("text", ["", "1965", "June 1965", "1965-02-30", "23912", "1/13/05", "x"])
def test_what_is_not_a_whole_date_is_refused(text):
    with pytest.raises(InputError, match="--born"):
        parse_born(text)


def test_the_birth_must_be_known_and_fit_the_record():
    dated, undated = read_record(DATA / "statement-v2.xml"), read("1990,5\n")
    assert settle_birth(dated, None, "f") == datetime.date(1971, 3, 2)
    for record, born, words in (
        (dated, datetime.date(1971, 2, 3), "but --born is"),
        (undated, None, "gives no date of birth"),
        (undated, datetime.date(1995, 1, 1), "before the birth"),
    ):
        with pytest.raises(InputError, match=words):
            settle_birth(record, born, "f")
