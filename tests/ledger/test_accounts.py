"""What a close posts. Expected amounts are by hand in the toy world, where f(1) = 0.4592."""

import pytest

from ledger.store.database import Database
from paaw.analysis.personal.statement import account_statement
from tests.ledger.toy import Ledger, person, steady

F1, F2 = 0.4592, 0.6687


@pytest.fixture
def closed(tmp_path):
    def close(people, earnings, through, **rules):
        ledger = Ledger(Database(tmp_path / "ledger.db"), **rules)
        ledger.load(people, earnings)
        ledger.close(through)
        assert ledger.audit() == []
        return ledger

    return close


def test_a_working_year(closed):
    year = closed([person("A", 2006)], steady("A", 2026, 2026), 2026).years("A")[2026]
    awarded = 1.5 * F1 / 35  # 0.01968
    assert (year["contribution"], year["awarded"], year["sold"]) == (5000, 0.01968, 0.001968)
    assert year["balance"] == pytest.approx(0.9 * awarded)
    assert (year["value"], year["fund_value"]) == (7084.80, 787.20)
    assert year["average_match_rate"] == pytest.approx(7872 / 5000 - 1)
    assert year["marginal_match_rate"] == pytest.approx(8 * 1.5 * 0.32 / (35 * 0.1) - 1)


def test_match_rates_are_undefined_with_no_contribution_and_above_the_cap(closed):
    years = closed([person("A", 2006)], {("A", 2026): 250_000}, 2027).years("A")
    assert (years[2026]["contribution"], years[2026]["marginal_match_rate"]) == (10_000, None)
    assert years[2027]["average_match_rate"] is None
    assert years[2027]["awarded"] == pytest.approx(1.5 * (2 * F1 - F2) / 35, abs=3e-9)


def test_recognition_takes_the_haircut_and_is_neither_scaled_nor_pooled(closed):
    ledger = closed([person("A", 1996)], steady("A", 2016, 2026), 2026, haircut=0.1)
    assert ledger.account("A").recognition == pytest.approx(0.9 * F1 * 10 / 35)
    assert ledger.years("A")[2026]["awarded"] == pytest.approx(1.5 * F1 / 35)
    assert ledger.query("SELECT sum(bought) FROM pool_entry") == [(1_968_000,)]


def test_retirement_pays_worker_pool_and_fund_until_death(closed):
    people = [person("A", 1960, death_year=2028)]
    ledger = closed(people, steady("A", 2026, 2026), 2030, accrual="fastest")
    years, awarded = ledger.years("A"), 1.5 * 0.9 / 35
    assert [years[y]["payout"] for y in (2026, 2027, 2028)] == [0, 1735.71, 1735.71]
    assert years[2027]["fund_payout"] == pytest.approx(0.1 * awarded * 400_000 / 11, abs=0.01)
    assert (max(years), years[2028]["balance"]) == (2028, 0)
    pool = ledger.query("SELECT year, payout, ended FROM pool_entry ORDER BY year")
    assert pool == [(2026, 0, 0), (2027, 192_86, 0), (2028, 192_86, 3_857_143)]


def test_fund_passes_to_the_estate_at_a_death_before_retirement(closed):
    ledger = closed([person("A", 2006, death_year=2026)], steady("A", 2026, 2026), 2027)
    assert ledger.years("A")[2026]["fund_bequest"] == 787.20
    assert ledger.query("SELECT amount FROM posting WHERE account = 'estates'") == [(787_200_000,)]


def test_retiree_is_paid_at_once_and_a_disabled_worker_does_not_accrue_twice(closed):
    people = [
        person("R", 1962, standing="retired", benefit=300_000_000),
        person("D", 1990, standing="disabled", benefit=400_000_000),
    ]
    ledger = closed(people, steady("R", 1985, 2023) | steady("D", 2010, 2020), 2030)
    assert ledger.years("R")[2026]["payout"] == 15_000
    assert ledger.years("R")[2026]["value"] == 0.3 * 800_000
    assert (ledger.years("D")[2030]["balance"], ledger.years("D")[2030]["payout"]) == (0.4, 0)


def test_whole_population_awards_are_worth_its_contributions(closed):
    earnings = {("A", 2026): 10_000, ("B", 2026): 100_000}
    ledger = closed([person("A", 2006), person("B", 2006)], earnings, 2026, own_lambda=True)
    assert ledger.years("A")[2026]["lambda"] == pytest.approx(11_000 / ((0.18 + F2) / 35 * 400_000))


def test_vesting_holds_awards_back_until_the_fortieth_credit(closed):
    ledger = closed([person("A", 1998)], steady("A", 2018, 2028), 2028, vesting_credits=40)
    years = ledger.years("A")
    assert (ledger.account("A").recognition, years[2026]["balance"]) == (0, 0)
    assert years[2027]["awarded"] == pytest.approx(1.5 * F1 * 10 / 35)
    assert years[2028]["awarded"] == pytest.approx(1.5 * F1 / 35)


@pytest.mark.parametrize(
    ("retirement", "claim", "factor", "kept"),
    [
        ("full-age", 2027, 0.7, 1),
        ("statute", 2027, 0.7, 0.7),
        ("statute", 2035, 1.24, 1.24),
        ("market", 2027, 0.7, 400 / 800),
        ("market", 2034, 1.16, 1.1**2),  # Each $50,000 forgone buys a tenth of a $500,000 PAAW.
    ],
)
def test_retiring_early_sells_paaws_and_late_buys_them(closed, retirement, claim, factor, kept):
    people = [person("A", 1965, claim_month=f"{claim}-07", claim_factor=factor)]
    years = closed(people, steady("A", 1985, 2019), 2036, retirement=retirement).years("A")
    first = 2032 if retirement == "full-age" else claim
    assert years[first - 1]["payout"] == 0
    assert years[first]["payout"] == years[2036]["payout"] == round(kept * F1 * 50_000, 2)


@pytest.mark.parametrize("retired", [{}, {"standing": "retired", "benefit": 400_000_000}])
@pytest.mark.parametrize("year", [2026, 2027])
def test_change_in_the_year_of_death_shows_all_that_ended(closed, year, retired):
    people = [person("A", 1962, death_year=year, **retired)]
    change = account_statement(closed(people, steady("A", 1985, 2019), 2027).account("A"))
    change = change.summary["change"]
    value, paid = (0.4 * 800_000, 0.4 * 50_000) if retired else (F1 * 400_000, 0)
    assert (change["ended_at_death"], change["paid_this_year"]) == (paid - value, -paid)
    assert change["recognition" if year == 2026 else "opening_value"] == value
    assert sum(change.values()) == pytest.approx(0, abs=0.02)


def test_first_payment_is_at_the_start_for_anyone_already_retired(closed):
    people = [person("R", 1962, standing="retired", benefit=1), person("O", 1950)]
    ledger = closed([*people, person("W", 1962)], {}, 2026)
    years = [account_statement(ledger.account(w)).summary["first_payment_year"] for w in "ROW"]
    assert years == [2026, 2026, 2029]


def couple(marriage, **partner):
    people = [person("H", 1975, marriages=[("P", *marriage)]), person("P", 1970, **partner)]
    return people, steady("P", 1990, 2024)


def test_spousal_account_vests_after_ten_years_and_is_never_taken_back(closed):
    people, earnings = couple((2018, None))
    ledger = closed(people, earnings | steady("H", 2030, 2031), 2031, spousal=True)
    years = ledger.years("H")
    assert (min(years), years[2028]["balance"]) == (2028, pytest.approx(F1 / 2))
    assert years[2031]["family_balance"] == years[2028]["family_balance"]
    assert years[2031]["balance"] == pytest.approx(F1 / 2 + 0.9 * 1.5 * 0.9 * 2 / 35)
    assert ledger.years("P")[2031]["balance"] == F1


@pytest.mark.parametrize(
    ("marriage", "before", "after"),
    [((2000, 2010), F1 / 2, F1), ((2000, 2009), 0, 0), ((2027, None), 0, F1)],
)
def test_survivor_steps_up_if_married_or_divorced_after_ten_years(closed, marriage, before, after):
    ledger = closed(*couple(marriage, death_year=2029), 2030, spousal=True, survivor=True)
    balance = {year: row["balance"] for year, row in ledger.years("H").items()}
    assert (balance.get(2028, 0), balance.get(2030, 0)) == pytest.approx((before, after))


@pytest.mark.parametrize(
    ("marriage", "due"), [((2012, None), 1), ((2000, 2010), 1), ((2005, 2014), 0)]
)
def test_survivor_of_a_death_before_the_reform_steps_up_at_the_start(closed, marriage, due):
    people, _ = couple(marriage, death_year=2014)
    ledger = closed(people, steady("P", 1990, 2014), 2027, survivor=True, haircut=0.1)
    awarded = [row["family_awarded"] for row in ledger.years("H").values()]
    assert awarded == pytest.approx([0.9 * F1 * 25 / 35, 0] * due)
