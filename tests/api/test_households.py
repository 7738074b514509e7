"""``paaw impact``. Expected values are the Trustees', SSA's calculator's, or worked by hand."""

import io
import json
import math
import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import paaw
from paaw.api.households import About, household_impact
from paaw.errors import InputWarning
from paaw.law.series import parameters
from paaw.population.mortality import survival
from paaw.readers.ssa.trustees import read_trustees

SPARSE = {"population.one_in": 1_000_000, "risk.paths": 500}
SET = [word for key, value in SPARSE.items() for word in ("--set", f"{key}={value}")]
YOU = {"born": 1985, "salary": 80_000}
AT_HOME = {"spouse_born": 1985, "spouse_salary": 0}
DATA = Path(__file__).parents[1] / "data"
RECORD = DATA / "records" / "statement-v2.xml"


def rows(reforms="current-law", overrides=None, **about):
    return paaw.impact(reforms, SPARSE | (overrides or {}), **about).set_index("reform")


def today(**about):
    return rows(**about).loc["current-law"]


@pytest.fixture(scope="module")
def alone():
    return rows(["current-law", "A1", "C1.2", "E1.1", "E2.1", "baseline"], **YOU)


@pytest.mark.parametrize("born", [1965, 1985, 2004])
def test_scaled_medium_earner_is_within_two_percent_of_table_v_c7(born, ssa_data, statute):
    """The salary is from the 2026 factors, which the product does not hold."""
    report = read_trustees(ssa_data / "trustees" / "SingleYearTRTables_TR2026.xlsx")
    factors = pd.read_csv(ssa_data / "figures" / "scaled_factors_2026_derived.csv", index_col="age")
    salary = factors["medium"][2026 - born] * statute.wage_index[2026]
    theirs = report.table("V.C7", "scaled medium").loc[born + 65]
    for age, column in ((67, 1), (65, 4)):
        ours = today(born=born, salary=salary, claim_age=age)["monthly_benefit"]
        assert 12 * ours == pytest.approx(theirs[column], rel=0.02)


def test_scaled_career_is_the_actuarial_notes(ssa_data):
    theirs = pd.read_csv(ssa_data / "figures" / "scaled_factors_2025.csv", index_col="age")
    assert parameters()["scaled_career"].by_year == theirs["medium"].to_dict()


@pytest.mark.filterwarnings("ignore::paaw.errors.InputWarning")
@pytest.mark.parametrize(
    ("born", "age"),
    [("1966-06-15", 68), ("1964-01-01", 64), ("1962-12-20", 67), ("1962-03-02", 70)],
)
def test_on_a_record_it_agrees_with_paaw_benefit(born, age, cli, tmp_path, statute):
    """That command matches SSA's calculator. A birth on 1 January belongs to the year before."""
    file = tmp_path / "pay.csv"
    file.write_text(
        "year,earnings\n" + "".join(f"{y},{y * 37 % 90}000\n" for y in range(1988, 2026))
    )
    claim = (pd.Timestamp(born) - pd.Timedelta(days=1)).to_period("M") + 12 * age
    theirs = cli("benefit", file, "--born", born, "--claim", claim, "--format", "json")
    # A month's benefit is paid in the next.
    prices = statute.price_index[(claim + 1).year] / statute.price_index[2026]
    ours = today(born=born, record=file, claim_age=age)["monthly_benefit"]
    assert ours * prices == pytest.approx(json.loads(theirs.stdout)["monthly_benefit"], abs=0.01)


def test_a_record_counts_alone_unless_future_earnings_are_given():
    with pytest.warns(InputWarning, match="Only the record's earnings count"):
        stopped = today(record=RECORD)
    working = today(record=RECORD, future_earnings=90_000)
    assert working["monthly_benefit"] > stopped["monthly_benefit"]


def test_reforms_change_the_benefit_and_taxes_as_their_terms_say(alone):
    change = alone / alone.loc["current-law"]
    # Five COLAs from 62 to 67, each 1.4% and not 2.4%.
    assert change["monthly_benefit"]["A1"] == pytest.approx((1.014 / 1.024) ** 5, abs=1e-3)
    # Twelve months early, at 5/9 of 1% each.
    assert change["monthly_benefit"]["C1.2"] == pytest.approx(1 - 12 * 5 / 900, abs=1e-3)
    # Neither tax changes a benefit, and this salary is under the maximum.
    assert list(change["monthly_benefit"][["E1.1", "E2.1"]]) == [1, 1]
    assert change["lifetime_taxes"]["E2.1"] == 1


def test_lifetime_taxes_are_the_rate_times_earnings_at_todays_prices(statute):
    record = pd.DataFrame({"year": [2010, 2030], "earnings": [50_000, 60_000]})
    with pytest.warns(InputWarning) as caught:
        taxes = rows("E1.1", born=1985, record=record)["lifetime_taxes"]
    assert "too few credits" in str(caught[-1].message)
    past, future = 50_000 / 0.6608, 60_000 * 100 / statute.price_index[2030]
    expected = [0.124 * (past + future), 0.124 * past + 0.164 * future]
    assert list(taxes) == pytest.approx(expected, rel=1e-4)


def test_lifetime_benefits_are_the_benefit_for_the_years_that_are_expected(alone, mortality):
    """January's is paid in February, so the first year has eleven payments."""
    row, years = alone.loc["current-law"], survival(mortality.plain(1985)[67:]).sum()
    assert row["lifetime_benefits"] == pytest.approx(
        row["monthly_benefit"] * (12 * years - 1), rel=1e-3
    )


def test_payable_benefit_is_the_share_that_a_full_run_can_pay(alone):
    years = paaw.run("current-law", SPARSE | {"risk.paths": 0}).tables["years"].set_index("year")
    row = alone.loc["current-law"]
    assert row["payable_benefit"] / row["monthly_benefit"] == pytest.approx(
        years["oasdi_share_payable"][2052], abs=1e-5
    )
    assert alone["payable_benefit"]["E1.1"] == alone["monthly_benefit"]["E1.1"]


def test_a_partner_at_home_gets_half_and_as_a_survivor_all(alone, mortality):
    row, own = today(**YOU, **AT_HOME), alone.loc["current-law"]
    benefit = own["monthly_benefit"]
    assert (row["monthly_benefit"], row["lifetime_taxes"]) == (benefit, own["lifetime_taxes"])
    assert list(row[["partner_benefit", "household_benefit", "survivor_benefit"]]) == pytest.approx(
        [benefit / 2, 1.5 * benefit, benefit], abs=1
    )
    alive = survival(mortality.plain(1985)[67:])
    years = (1.5 * alive**2 + 2 * alive * (1 - alive)).sum()
    assert row["lifetime_benefits"] == pytest.approx(benefit * (12 * years - 1.5), rel=1e-3)


def test_early_claims_reduce_a_spouse_and_a_survivor(alone):
    """At 63: 25% off the worker's and 30% off the spouse's. A widow is held to 82.5%."""
    row = today(**YOU, spouse_born=1980, spouse_salary=0, claim_age=63)
    pia = row["monthly_benefit"] / 0.75
    # This partner is 68 when the worker claims, and so is not early.
    assert list(row[["partner_benefit", "survivor_benefit"]]) == pytest.approx(
        [pia / 2, 0.825 * pia], abs=2
    )
    row = today(**YOU, **AT_HOME, claim_age=63)
    assert row["partner_benefit"] == pytest.approx(0.7 * pia / 2, abs=2)


def test_survivor_of_two_equal_earners_gains_only_under_d4():
    """It offers 75% of the two benefits. These are well under its limit."""
    table = rows("D4", born=1985, salary=20_000, spouse_born=1985, spouse_salary=20_000)
    share = table["survivor_benefit"] / table["household_benefit"]
    assert list(share) == pytest.approx([0.5, 0.75], abs=1e-3)


def test_accounts_agree_with_the_statement_and_cover_a_partner(cli):
    plan = "--record", RECORD, "--future-earnings", 70_000, "--format", "json", *SET
    statement = json.loads(cli("statement", *plan, "--year", 2060).stdout)
    outlook = statement["outlook"]
    _, ours = json.loads(cli("impact", *plan).stdout)
    assert ours["reform"] == "baseline"
    income = outlook["paaw_benefit_today"] + outlook["fund_income_today"]
    assert 12 * ours["monthly_benefit"] == pytest.approx(income, abs=0.1)
    assert ours["monthly_low"] < ours["monthly_benefit"] < ours["monthly_high"]

    # A partner draws on all the PAAWs that were awarded, and not on the fund.
    row = rows("baseline", record=RECORD, future_earnings=70_000, spouse_born=1960, spouse_salary=0)
    paaws = statement["recognition"] + sum(year["awarded"] or 0 for year in statement["years"])
    whole = outlook["paaw_benefit_today"] / outlook["balance"] * paaws / 12
    found = row.loc["baseline", ["partner_benefit", "survivor_benefit"]]
    assert list(found) == pytest.approx([whole / 2, whole], abs=1)


@pytest.mark.filterwarnings("ignore::paaw.errors.InputWarning")
def test_range_of_an_account_that_is_already_earned_is_that_of_the_wage_at_60():
    """It is lognormal, with the variance of Geanakoplos and Zeldes (2011) in yearly steps."""
    record = pd.DataFrame({"year": range(2000, 2026), "earnings": 50_000})
    row = rows("baseline", born=1976, record=record).loc["baseline"]
    left = 0.85 ** np.arange(10)
    variance = ((0.02 * left) ** 2 + (0.16 * (1 - left)) ** 2).sum()
    ends = [math.exp(z * math.sqrt(variance) - variance / 2) for z in (-1.645, 1.645)]
    found = row[["monthly_low", "monthly_high"]] / row["monthly_benefit"]
    assert list(found) == pytest.approx(ends, rel=0.08)


def test_someone_who_has_claimed_keeps_todays_benefit_under_accounts():
    with pytest.warns(InputWarning) as caught:
        table = rows(None, born=1950, salary=50_000)
    assert "taken as made in 2017" in str(caught[0].message)
    assert list(table["benefit_year"]) == [2026, 2026]
    for name in ("monthly_benefit", "lifetime_benefits"):
        assert table[name]["baseline"] == pytest.approx(table[name]["current-law"], rel=1e-3)


def test_an_override_of_the_law_leaves_the_row_for_todays_alone(alone):
    table = rows("current-law", {"law.benefit_factor": 0.9}, **YOU)["monthly_benefit"]
    benefit = alone["monthly_benefit"]["current-law"]
    expected = {"current-law": benefit, "current-law (changed)": 0.9 * benefit}
    assert table.to_dict() == pytest.approx(expected, abs=1)


def test_command_leads_with_the_answer_and_gives_the_same_rows(cli, alone):
    about = "impact", "A1", "--born", 1985, "--salary", "$80,000", *SET
    table = pd.read_csv(io.StringIO(cli(*about, "--format", "csv").stdout), index_col="reform")
    assert list(table)[:4] == [
        *("monthly_benefit", "payable_benefit", "lifetime_benefits", "lifetime_taxes")
    ]
    pd.testing.assert_frame_equal(table, alone.loc[["current-law", "A1"]])
    answer = f"You would get ${table['monthly_benefit'].iloc[0]:,.0f} a month under today's law"
    assert answer in cli(*about).stdout[:200]


@pytest.mark.parametrize(
    ("about", "message"),
    [
        ({"born": 1985}, "--salary is needed"),
        ({"salary": 1}, "--born needs a year"),
        ({"born": 85, "salary": 1}, "--born needs a year"),
        ({"born": 1900, "salary": 1}, "--born must be from 1922 to 2026"),
        (YOU | {"salary": -1}, "--salary must be dollars"),
        (YOU | {"salary": math.nan}, "--salary must be dollars"),
        (YOU | {"salary": "80k"}, "--salary must be dollars"),
        (YOU | {"claim_age": 61}, "from 62 to 70"),
        (YOU | {"record": RECORD}, "cannot both"),
        (YOU | {"future_earnings": 1}, "goes with a record"),
        ({"born": 1931, "record": RECORD}, "--born is 1931, but"),
        (YOU | {"spouse_born": 1985}, "--spouse-salary is needed"),
        (YOU | {"spouse_salary": 0}, "--spouse-born needs a year"),
        (YOU | AT_HOME | {"spouse_born": 1930}, "within 40 years"),
        (YOU | {"reforms": "C2.1", "claim_age": 62}, "before the earliest age.*Give 65 or more"),
        (YOU | {"reforms": "paper-2007"}, "their dollars differ"),
    ],
)
def test_bad_input_is_refused_with_its_remedy(about, message):
    with pytest.raises(paaw.InputError, match=message):
        rows(**about)


def test_the_cache_is_the_same_whoever_asks(alone):
    def cached():
        files = Path(os.environ["PAAW_CACHE"]).rglob("*.*")
        return {file.name: file.stat().st_mtime_ns for file in files}

    before = cached()
    rows(None, born=2004, salary=31_337, claim_age=70, **AT_HOME)
    assert before
    assert cached() == before


@pytest.mark.parametrize(
    ("reform", "keys", "age", "about"),
    [
        ("C2.1", {}, 65, {}),
        ("C2.5", {}, 64, AT_HOME),
        ("current-law", {"law.earliest_age": 67}, 67, {"born": "1985-12-15"}),
    ],
)
def test_a_claim_at_a_reforms_earliest_age_is_paid(reform, keys, age, about):
    """It waits a month, as one at 62 does today, which after a December is in the next year."""
    given = About(**dict.fromkeys(About._fields) | YOU | about | {"claim_age": age})
    found = household_impact(reform, SPARSE | keys, given, None, None, {})
    *_, outcome = found.outcomes.values()
    assert outcome.figures["monthly_benefit"] > 1000
    assert outcome.figures.get("partner_benefit", 1) > 0
    assert (outcome.by_claim_age.loc[age:] > 1000).all()
