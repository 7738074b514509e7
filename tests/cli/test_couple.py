"""A couple from two records. Each case is worked by hand from the POMS sections that it names.

The careers are those of reference cases, whose PIAs are from SSA's Detailed Calculator.
"""

import io
import json
from pathlib import Path

import pandas as pd
import pytest

EARNINGS = pd.read_csv(Path(__file__).parents[1] / "data" / "families" / "earnings.csv")


@pytest.fixture
def record(tmp_path):
    def write(case):
        rows = EARNINGS.loc[EARNINGS["worker_id"] == case, ["year", "earnings"]].to_numpy().tolist()
        path = tmp_path / f"{case}.csv"
        path.write_text("".join(f"{int(year)},{dollars}\n" for year, dollars in rows))
        return path

    return write


@pytest.fixture
def couple(cli):
    def run(file, flags):
        done = cli("benefit", file, *flags.split(), "--format=json")
        assert done.returncode == 0, done.stderr
        found = json.loads(done.stdout)
        months = pd.DataFrame(found["months"]).query("case == 'as_given'").set_index("month")
        return lambda month: months.loc[:month].iloc[-1], " ".join(
            map(" ".join, found["working"].values())
        )

    return run


@pytest.mark.parametrize(
    ("died", "months", "dollars"), [("2011-12", 46, 3064), ("2012-11", 50, 3123)]
)
def test_dying_unclaimed_leaves_credits_up_to_the_death_and_none_past_70(
    couple, record, died, months, dollars
):
    # RS 00615.690 and .706. The full age is in 2008-02 and 70 in 2012-04. Each month adds 0.625%
    # to a PIA of 2,380.10.
    at, words = couple(record("F001"), f"--born 1942-04-02 --died {died} --spouse-born 1939-05-25")
    assert at(died)["spouse_paid"] == dollars
    assert f"They are for {months} months" in words


def test_a_spouse_is_told_why_nothing_came_before_an_unclaimed_death(cli, record):
    # 42 U.S.C. 402(b)(1): the worker must be entitled. Her default claim, in 2004, pays nothing.
    flags = ("--born=1942-04-02", "--died=2011-12", "--spouse-born=1939-05-25", "--format=json")
    found = json.loads(cli("benefit", record("F001"), *flags).stdout)
    assert found["months"][0]["month"] == "2011-12"
    assert "until your own benefit begins" in found["working"]["Your partner: spouse's benefit"][0]


def test_the_spouses_part_is_reduced_from_the_month_that_it_starts(couple, record):
    # RS 00615.250. Her own claim is 47 months early, and the spouse's part 22: the excess of
    # 855.90 - 515.20 pays 122/144, or 288.60, on top of her own 388.50.
    partner = f"--spouse {record('F037')} --spouse-born 1941-10-27 --spouse-claim 2011-10"
    at, words = couple(record("F037S"), f"--born 1947-08-26 --claim 2009-09 {partner}")
    assert at("2011-09")["family_benefit"] == 0
    assert at("2017-09")[["own_benefit", "paid", "spouse_paid"]].tolist() == [388, 677, 2268]
    for part in ("half of the PIA, and not of", "22 months before", "stays reduced", "never added"):
        assert part in words


def late_husband(record):
    """His PIA in 2017 is 1,711.80. With 42 months of credits, at 0.625%, that is 2,161.10."""
    return f"--spouse {record('F037')} --spouse-born 1941-10-27 --spouse-died 2010-12"


def test_a_widow_takes_the_survivors_benefit_and_then_her_own_at_70(couple, record):
    # RS 00615.020, method B. She is 24 of 72 months early, and loses 9.5%. Her own PIA of 1,910.40
    # is 2,041.20 by 2020, and has all 32% of credits.
    flags = f"--born 1950-05-17 --claim 2020-05 --survivor-claim 2014-05 {late_husband(record)}"
    at, words = couple(record("F151S"), flags)
    assert at("2017-09")[["own_benefit", "paid"]].tolist() == [0, 1955]
    assert at("2020-05")[["family_benefit", "paid"]].tolist() == [0, 2694]
    assert "Only the higher of the two" in words


def test_a_widow_takes_her_own_early_and_then_an_unreduced_survivors_benefit(couple, record):
    flags = f"--born 1950-05-17 --claim 2014-05 --survivor-claim 2016-05 {late_husband(record)}"
    at, _ = couple(record("F151S"), flags)
    assert (at("2015-04")["paid"], at("2017-09")["paid"]) == (1655, 2161)


def test_a_working_widow_of_60_meets_the_earnings_test_and_gets_the_months_back(
    couple, record, tmp_path
):
    # RS 02501.100 and RS 00615.582. She has 71.5%, or 1,545.10, and (36,920 - 16,920) / 2 takes six
    # months and 729.40 of the seventh. At 62 she is 67 of 74 months early, on 2,265.90.
    (tmp_path / "hers.csv").write_text("2016,36000\n2017,36920\n")
    at, words = couple(tmp_path / "hers.csv", f"--born 1957-01-15 {late_husband(record)}")
    paid = [at(month)["paid"] for month in ("2017-01", "2017-06", "2017-07", "2017-08", "2019-01")]
    assert paid == [0, 0, 815, 1545, 1681]
    assert "$10,000.00 is withheld, from 7 months" in words


def test_a_switch_within_the_year_does_not_charge_the_excess_twice(couple, record):
    # RS 02501.145. (19,120 - 15,120) / 2 = 2,000 is taken once, from the first months of 2013.
    hers = record("F151S")
    hers.write_text(hers.read_text().partition("2013,")[0] + "2013,19120\n2014,1\n")
    late = f"--spouse {record('F037S')} --spouse-born 1947-08-26 --spouse-died 2012-12"
    at, words = couple(hers, f"--born 1950-05-17 --claim 2013-09 {late}")
    assert at("2013-01")["withheld"] > 0 == at("2013-09")["withheld"]
    assert "$2,000.00 is withheld" in words


@pytest.mark.parametrize(("pay", "withheld"), [(30_000, False), (41_000, True)])
def test_pay_that_stops_before_the_claim_is_not_tested(cli, tmp_path, pay, withheld):
    years = dict.fromkeys(range(1990, 2020), 40_000) | {2020: pay}
    (tmp_path / "r.csv").write_text("".join(f"{year},{pay}\n" for year, pay in years.items()))
    text = cli("benefit", tmp_path / "r.csv", "--born=1957-06-15", "--claim=2020-10").stdout
    assert ("from 3 months" in text, "Pay falls in the first year" in text) == (
        withheld,
        not withheld,
    )


def test_one_worker_gets_the_withheld_months_back_at_the_full_age(cli, tmp_path):
    # RS 00615.490. All 12 months before the full age are withheld, so no reduction is left.
    (tmp_path / "r.csv").write_text("".join(f"{year},400000\n" for year in range(1980, 2021)))
    early, full = (
        json.loads(cli("benefit", tmp_path / "r.csv", "--born=1954-06-15", *flags).stdout)
        for flags in (("--claim=2019-06", "--format=json"), ("--format=json",))
    )
    assert early["months_withheld"] == 12
    assert early["benefit_from_full_age"] == full["monthly_benefit"] > early["monthly_benefit"]


def test_text_and_csv_say_what_the_survivor_of_either_would_get(cli, record):
    flags = "--born 1947-08-26 --claim 2009-09 --spouse-born 1941-10-27 --spouse-claim 2011-10"
    arguments = ("benefit", record("F037S"), "--spouse", record("F037"), *flags.split())
    table = pd.read_csv(io.StringIO(cli(*arguments, "--format=csv").stdout))
    last, hers, his = (row for _, row in table.tail(3).iterrows())
    assert (hers["case"], his["case"]) == ("you_survive", "spouse_survives")
    assert hers["total"] == his["total"] == last["spouse_paid"]  # Each has his, with its credits.
    assert f"you alone would get ${hers['total']:,} a month" in cli(*arguments).stdout


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--died 2015-01", "--spouse-born"),
        ("--spouse-born 1950-13-01", "--spouse-born: "),
        ("--spouse-born 1950-01-05 --spouse-claim 2011-01", "--spouse-claim: "),
        ("--spouse-born 1950-01-05 --spouse-died 1949-01", "--spouse-died: "),
        ("--spouse-born 1950-01-05 --claim 2012-01 --died 2011-01", "--claim is after --died"),
        ("--spouse-born 1950-01-05 --survivor-claim 2015-01", "needs a death"),
        ("--spouse-born 1950-01-05 --died 2005-01 --survivor-claim 2009-12", "Give 2010-01"),
        ("--spouse-born 2010-01-01 --died 2015-06", "not yet 12 in 2015-06"),
        ("--spouse-born 1990-01-01 --spouse-died 1995-06", "not yet 12 in 1995-06"),
        ("--spouse-born 1950-01-05 --workers w.csv", "one person or couple"),
    ],
)
def test_an_impossible_couple_is_refused_with_the_flag(cli, record, flags, words):
    done = cli("benefit", record("F001"), "--born=1942-04-02", *flags.split())
    assert (done.returncode, done.stdout) == (2, "")
    assert words in done.stderr
