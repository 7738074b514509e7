import numpy as np
import pytest

import paaw
from paaw.analysis.distribution.generations import RunOfAccounts
from paaw.analysis.distribution.lifetimes import Yardstick
from paaw.analysis.liability.flows import cohort_years
from paaw.analysis.liability.transition import trust_fund
from paaw.analysis.risk.hedging import agency_table
from paaw.reports.sections.generations import generations
from paaw.scenario.loading import load_scenario
from paaw.simulation.accounts import simulate
from paaw.simulation.priced import as_priced
from paaw.simulation.world import World

SMALL = {"population.one_in": 300_000, "risk.paths": 0}
AIM = 0.2e12


@pytest.fixture(scope="module")
def gains():
    fixed_pay = SMALL | {"responses.pass_through": 0}
    table = paaw.compare(["current-law", "baseline", "tax-up-4", "lower-cola"], fixed_pay)
    return table.tables["generations"].set_index(["scenario", "group"])


@pytest.mark.parametrize("scenario", ["baseline", "tax-up-4", "lower-cola"])
def test_market_gains_sum_to_zero(gains, scenario):
    own = gains.loc[scenario]
    assert (own.filter(like="gain_market").sum().abs() < AIM).all()
    assert own["gain_market"]["later"] > 10 * AIM
    assert own["gain_market"]["2040"] < 0


def test_at_the_safe_rate_only_the_accounts_gain_the_equity_premium(gains):
    sums = gains["gain_actuarial"].groupby("scenario").sum()
    run = simulate(World.of(load_scenario(None, SMALL)))
    stocks = (
        agency_table(run)["stocks"] + cohort_years(run).groupby("year")["fund_value"].sum().values
    )
    discount = np.cumprod(np.append(1, run.world.economy.discount))[: len(stocks)]
    assert sums["baseline"] == pytest.approx(np.expm1(0.05) * stocks @ discount, abs=AIM)
    assert sums["baseline"] > 10e12
    assert abs(sums[["tax-up-4", "lower-cola"]]).max() < AIM


def test_a_tax_rise_costs_each_birth_year_its_four_points_of_payroll(gains):
    births = gains.loc["tax-up-4"].drop(["later", "administration"])
    assert births["gain_market"].to_numpy() == pytest.approx(
        -0.04 * births["payroll_market"], rel=1e-6, abs=1
    )


def test_a_legacy_tax_on_earnings_alone_spares_the_old_and_falls_on_the_young(gains):
    moved = gains.eval("gain_market_tax_on_earnings - gain_market")["baseline"]
    assert moved["1950"] > 0 > moved["2000"]


def priced_books(**keys):
    world = World.of(load_scenario(None, SMALL | {"years": 51} | keys))
    true = World.of(load_scenario(None, SMALL)).economy
    run = RunOfAccounts(simulate(as_priced(world, true)), 0.07)
    return run.books(Yardstick(true), 50)


def imbalance(books, without=None):
    flows = sum(x.sum() for name, x in books.flows.items() if name != without)
    return flows + books.administration + books.later - trust_fund(2026)


def test_dropping_any_one_flow_breaks_the_sum():
    """Investors buy at fair prices, so their own result is next to nothing."""
    books = priced_books()
    assert abs(imbalance(books)) < 1e9
    assert abs(books.flows["investors"].sum()) < AIM
    for name in books.flows.keys() - {"investors", "annuities", "bequests", "index_funds"}:
        assert abs(imbalance(books, without=name)) > AIM, name
    for name in ("annuities", "bequests", "index_funds"):
        assert abs(imbalance(books, without=name)) > 1e10, name


@pytest.mark.parametrize(
    "keys",
    [
        {"family.covered": False, "transition.haircut": 0.1},
        {"transition.cutoff_age": 45, "balance.rule": "contribution-rate"},
        {"pricing.model": "actuarial", "account.retirement": "statute", "hedge.trading_cost": 0.01},
    ],
    ids=str,
)
def test_the_books_close_under_other_rules(keys):
    assert abs(imbalance(priced_books(**keys))) < 1e9


def test_the_priced_path_values_a_wage_at_the_closed_form():
    """exp(−π d), where d = j − (1 − (1 − κ)^j) / κ (GZ 2011, equation 22)."""
    world = World.of(load_scenario(None, SMALL))
    ratio = as_priced(world, world.economy).law.wage_index[2056] / world.law.wage_index[2056]
    assert ratio == pytest.approx(np.exp(-0.05 * (30 - (1 - 0.85**30) / 0.15)))


@pytest.mark.parametrize(("other", "said"), [("todays-rates", True), ("baseline", False)])
def test_the_report_says_when_other_interest_rates_keep_the_sum_from_zero(other, said):
    found = paaw.compare(["current-law", other], SMALL | {"years": 10, "population.one_in": 10**6})
    assert ("and not to zero" in str(generations(found))) == said


def test_the_report_states_the_legacy_tax_that_each_basis_levies():
    keys = SMALL | {"years": 1, "population.one_in": 10**6}
    text = str(generations(paaw.compare(["current-law", "baseline"], keys)))
    taxes = paaw.run("baseline", keys).summary["legacy_tax"]
    assert f"At the safe rate, baseline levies a legacy tax of {taxes['actuarial']:.2%}" in text
    assert f"at market, it levies {taxes['market']:.2%}" in text
