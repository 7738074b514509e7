"""Identities of a whole run, on small samples."""

import numpy as np
import pandas as pd
import pytest

import paaw
from ledger.audit import audit_ledger
from ledger.store.database import Database
from ledger.store.schema import open_ledger
from paaw.analysis.liability.flows import accrued_by_cohort, cohort_years
from paaw.analysis.liability.summary import accrued_error, spare_accrued
from paaw.simulation.accounts import simulate
from paaw.simulation.world import World
from tests.simulation.budget import spent

SMALL = {"population.one_in": 250_000, "years": 6, "risk.paths": 0}


def small(name="baseline", db=None, **overrides):
    return paaw.run(name, SMALL | overrides, db=db)


@pytest.fixture(scope="module")
def baseline():
    return small(years=12)


@pytest.mark.parametrize("name", ["baseline", "fastest", "actuarial-prices"])
def test_awards_and_family_cover_are_worth_the_contributions_under_lambda(name):
    years = small(name).tables["years"]
    assert spent(years).to_numpy() == pytest.approx(years["contributions"], rel=1e-7)
    assert years["contributions"].to_numpy() == pytest.approx(0.106 * years["taxable_payroll"])
    assert years["sold_value"].to_numpy() == pytest.approx(0.1 * years["awarded_value"], rel=1e-5)


def test_figures_agree_with_and_without_a_ledger_and_the_ledger_passes_its_audit(new_location):
    options = {"account.vesting": True, "account.retirement": "statute", "transition.haircut": 0.1}
    database = Database(location := new_location())
    kept, unkept = small(db=location, **options), small(**options)
    for name, table in unkept.tables.items():
        pd.testing.assert_frame_equal(kept.tables[name], table, check_exact=True)
    audit = audit_ledger(database, open_ledger(database))
    assert (audit.findings, audit.seal) == ([], kept.summary["seal"])
    with database.reading() as connection:
        paid = connection.exec_driver_sql("SELECT sum(contribution) FROM entry").scalar()
    assert int(paid) / 100 * 250_000 == pytest.approx(kept.tables["years"]["contributions"].sum())


def test_the_stated_sampling_error_is_the_spread_over_seeds():
    def opening(seed):
        settings = {"population.one_in": 10_000, "years": 1, "seed": seed, "family.covered": False}
        return simulate(World.of(paaw.load_scenario(None, settings)))

    reforms = [opening(seed) for seed in (2, 4, 6)]
    cohorts = pd.concat([accrued_by_cohort(r)["actuarial"] for r in reforms], axis=1).fillna(0)
    spread = cohorts.var(axis=1).sum() ** 0.5  # Cohorts are independent.
    stated = accrued_error(reforms[0], spare_accrued(reforms[0].world))
    assert stated["actuarial"] == pytest.approx(spread, rel=0.35)


def test_lambda_is_undefined_when_nobody_accrues():
    assert np.isnan(small(years=1, **{"transition.cutoff_age": 15}).tables["years"]["lambda"][0])


def test_same_seed_gives_the_same_seal(tmp_path):
    seals = [
        small(db=tmp_path / f"{n}.db", seed=seed, years=2).summary["seal"]
        for n, seed in enumerate((1, 1, 2))
    ]
    assert seals[0] == seals[1] != seals[2]


def test_scenarios_meet_the_same_people_and_a_longer_run_begins_the_same(baseline):
    years = baseline.tables["years"]
    assert small("fastest").tables["years"]["taxable_payroll"].equals(years["taxable_payroll"][:6])
    assert small().tables["years"]["lambda"].equals(years["lambda"][:6])


def test_liability_rolls_forward_with_interest_awards_and_payments():
    """Deaths are random, so only a large sample comes close to its prices' expected survival."""
    years = small("actuarial-prices", **{"population.one_in": 20_000}).tables["years"]
    closing = years["liability_actuarial"] + years["awarded_value"] - years["benefits"]
    real = years["liability_actuarial"] / years["price_level"]
    expected = (closing / years["price_level"] * 1.023)[:-1]
    assert real[1:].to_numpy() == pytest.approx(expected.to_numpy(), rel=0.003)


def test_haircut_cuts_the_transition_cost_but_not_the_accrued_liability(baseline):
    cut = small(**{"transition.haircut": 0.1}).summary
    assert cut["accrued_liability"] == baseline.summary["accrued_liability"]
    assert cut["family_benefits"] == pytest.approx(baseline.summary["family_benefits"])
    for basis in ("actuarial", "market"):
        reserves = 2338e9  # 2026 Trustees Report
        family = cut["family_recognised"][basis]
        # Not exactly: the family maximum and the earnings test do not shrink with the PAAWs.
        assert family == pytest.approx(0.9 * cut["family_benefits"][basis], rel=1e-3)
        expected = 0.9 * cut["accrued_liability"][basis] + family - reserves
        assert cut["transition_cost"][basis] == pytest.approx(expected)


def test_fastest_rule_recognises_more_than_straight_line(baseline):
    fastest, straight = small("fastest").summary, baseline.summary
    assert fastest["accrued_liability"]["actuarial"] > straight["accrued_liability"]["actuarial"]


@pytest.mark.parametrize("key", ["pricing.kappa", "pricing.equity_premium"])
def test_market_equals_actuarial_with_no_price_for_wage_risk(key):
    years = small(**{key: 0}).tables["years"]
    assert years["liability_market"].equals(years["liability_actuarial"])


def test_each_legacy_tax_values_the_cost_and_future_income_alike(baseline):
    summary = baseline.summary
    income = 0.92 * 32_289e9  # GDP in 2026, from the Trustees
    expected = summary["transition_cost"]["actuarial"] / income * (0.023 - 0.0133)
    assert summary["legacy_tax"]["actuarial"] == pytest.approx(expected)
    j = np.arange(1, 2000)
    markdown = np.exp(-0.05 * (j - (1 - 0.85**j) / 0.15))
    base = (income * 1.0133 ** (j - 1) / 1.023**j * markdown).sum()
    expected = summary["transition_cost"]["market"] / base
    assert summary["legacy_tax"]["market"] == pytest.approx(expected)
    assert summary["legacy_tax"]["market_base"] == summary["legacy_tax"]["market"]


def test_hedge_holds_each_cohorts_closed_form_share_of_stocks(baseline):
    cohorts = baseline.tables["cohorts"]
    maturity = 60 - cohorts["age_at_start"]
    share = np.where(maturity > 0, 1 - 0.85 ** (maturity - 1.0), 0)
    stocks = (share * cohorts["accrued_market"]).sum()
    expected = stocks / baseline.summary["accrued_liability"]["market"]
    assert baseline.summary["hedge"]["stock_share"] == pytest.approx(expected)


def test_scenarios_own_model_in_the_methods_table_gives_its_headline_figures(baseline):
    row = baseline.tables["methods"].set_index("model").loc["cointegrated"]
    assert row["accrued_liability"] == pytest.approx(
        baseline.summary["accrued_liability"]["market"]
    )
    assert row["balancing_lambda"] == pytest.approx(baseline.summary["lambda"]["first"])


def test_pools_add_up_to_the_years_sales_and_payouts(baseline):
    pools, years = baseline.tables["pools"], baseline.tables["years"]
    sold = pools.groupby("year")["value"].sum().to_numpy()
    assert sold == pytest.approx(years["sold_value"], rel=1e-5)
    assert pools["payouts"].sum() == pytest.approx(years["pool_benefits"].sum())


def test_average_workers_match_on_the_papers_terms():
    """GZ 2009, figure 3.12: about −40% at first, and later positive."""
    rates = small("paper-2009", years=35).tables["match_rates"]
    steady = rates[rates["earner"] == "steady"].set_index("age")["average_match_rate"]
    assert steady[20] == pytest.approx(-0.40, abs=0.01)
    assert steady[54] > 0


def test_default_sample_has_the_trustees_payroll_and_its_holders_outlive_the_plain_table():
    from paaw.analysis.markets.quotes import paaw_prices

    run = paaw.run(None, {"years": 1, "risk.paths": 0})
    assert run.tables["years"]["taxable_payroll"][0] == pytest.approx(11_043e9, rel=0.03)
    price = run.tables["cohorts"].set_index("born")["price"][1980]
    assert 1.01 < price / paaw_prices(World.of(run.scenario), 1980, None)["price"][0] < 1.15


@pytest.mark.parametrize(
    "overrides",
    [
        {"population.one_in": 1_000_000, "years": 1},
        {"start_year": 2000, "paaw.terms": "paper"},
        {"start_year": 2060, "account.retirement": "market", "paaw.wage_age": 67},
        {"pools.sale_share": 0, "law.tax_rate": 0, "transition.haircut": 1},
        {"pools.sale_share": 1, "pricing.model": "apt", "economy.inflation": -0.01},
    ],
)
def test_scenario_at_the_edge_of_its_limits_runs_and_is_reported(tmp_path, overrides):
    run = paaw.run(None, SMALL | overrides, out=tmp_path, db=tmp_path / "ledger.db")
    assert run.summary["accrued_liability"]["market"] > 0
    database = Database(tmp_path / "ledger.db")
    assert audit_ledger(database, open_ledger(database)).findings == []


def test_an_early_claim_at_market_prices_leaves_the_value_of_recognition_paaws_alone():
    def opening(retirement):
        keys = SMALL | {"years": 1, "account.retirement": retirement, "family.covered": False}
        run = simulate(World.of(paaw.load_scenario(None, keys)))
        return accrued_by_cohort(run)["market"].sum(), cohort_years(run)["recognition_market"].sum()

    assert opening("market") == pytest.approx(opening("full-age"), rel=1e-9)
