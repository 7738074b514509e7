"""Samples of several blocks. Expected values are identities, or sums over the people."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import paaw
from ledger.audit import audit_ledger
from ledger.store.database import Database
from ledger.store.schema import open_ledger
from paaw.analysis.liability.family import family_flows
from paaw.analysis.liability.flows import accrued_by_cohort, cohort_years, years_table
from paaw.analysis.liability.summary import accrued_error
from paaw.analysis.solvency.fund import Solvency
from paaw.population.people import People
from paaw.simulation.accounts import people_of, simulate
from paaw.simulation.blocks import contrasts
from paaw.simulation.paygo import project
from paaw.simulation.world import World
from tests.simulation.budget import spent

SMALL = {"population.one_in": 500_000, "years": 3, "risk.paths": 0}


@pytest.fixture(autouse=True)
def _three_blocks_on_one_core(monkeypatch):
    monkeypatch.setenv("PAAW_CORES", "1")
    monkeypatch.setattr("paaw.population.nation.LARGEST_BLOCK", 1_500_000)


def world_with(settings, name=None):
    world = World.of(paaw.load_scenario(name, SMALL | settings))
    assert world.nation.blocks == 3
    return world


def test_a_sample_is_the_sum_of_its_blocks():
    world = world_with({})
    blocks = [people_of(world, block).people for block in range(3)]
    assert len({people.earnings.sum() for people in blocks}) == 3
    people, accounts = People.join(blocks), simulate(world)
    assert len(set(people.ids)) == len(people)
    alive = people.death_year >= 2026  # The rest are there for their widows.
    assert accounts.lives == np.count_nonzero(alive & (people.arrival_year <= 2028))

    year = years_table(accounts, cohort_years(accounts), family_flows(accounts)).iloc[0]
    terms = world.terms[2026]
    assert year["people"] == 500_000 * np.count_nonzero(alive & (people.arrival_year <= 2026))
    cents = np.minimum(people.earnings_in(2026) * terms.average_wage, terms.cap)
    payroll = 500_000 * cents.sum() / 100
    assert payroll == pytest.approx(11_043e9, rel=0.2)  # The Trustees': no block counts twice.
    assert year["taxable_payroll"] == pytest.approx(payroll)
    assert year["contributions"] == pytest.approx(0.106 * payroll)
    (today,) = project([world_with({}, "current-law")])
    assert today.by_year("payroll")[0] == pytest.approx(payroll)


@pytest.mark.parametrize(
    "settings",
    [
        {"pools.by_sex": True, "balance.rule": "contribution-rate", "replay.path": 1},
        {"account.retirement": "market", "transition.haircut": 0.1},
        {"account.retirement": "statute", "transition.cutoff_age": 72},
    ],
    ids=str,
)
def test_a_ledger_of_several_blocks_balances_passes_its_audit_and_changes_no_figure(
    settings, tmp_path
):
    world_with(settings)
    database = Database(file := tmp_path / "ledger.db")
    kept, unkept = (paaw.run(None, SMALL | settings, db=db) for db in (file, None))
    for name, table in unkept.tables.items():
        pd.testing.assert_frame_equal(kept.tables[name], table, check_exact=True, obj=name)
    years = unkept.tables["years"]
    paid = years["contributions"]
    if "balance.rule" in settings:  # Each worker's cents are rounded again once the rate is set.
        paid = years["contribution_rate"] * years["taxable_payroll"]
    assert list(spent(years)) == pytest.approx(list(paid), rel=1e-7)
    assert audit_ledger(database, open_ledger(database)).findings == []
    with database.reading() as connection:
        workers = connection.exec_driver_sql(
            "SELECT count(DISTINCT worker_id) FROM worker "
            "WHERE worker_id NOT IN (SELECT worker_id FROM life WHERE death_year < 2026)"
        )
        assert workers.scalar() == kept.summary["lives"]


@pytest.mark.parametrize(("rule", "allowed"), [("smoothed", 1e-6), ("pay-down", 0.005)])
def test_a_rule_with_a_memory_sets_the_lambda_of_all_the_blocks_run_in_step(rule, allowed):
    """The fund also bears who dies and who is paid, which scaling by cohort only approximates."""
    world = world_with({"balance.rule": rule, "years": 20})
    apart, in_step = (
        [year.lambda_ for year in simulate(world, record=record).basis.years.values()]
        for record in (None, lambda *_: None)
    )
    assert apart == pytest.approx(in_step, rel=allowed)


@pytest.mark.parametrize("blocks", [2, 3, 10, 101])
def test_contrasts_cancel_what_blocks_share_and_keep_the_variance_of_their_sum(blocks):
    weights = contrasts(blocks)
    assert weights.sum() == pytest.approx(0, abs=1e-12)
    assert weights @ weights == pytest.approx(blocks)


def test_three_blocks_have_the_contrasts_worked_by_hand():
    assert contrasts(3) == pytest.approx(np.array([1, -2, 1]) / 2**0.5)


def test_the_stated_errors_of_several_blocks_are_the_spread_over_seeds():
    """Cohorts are independent, so the variances of their terms over a few seeds add up."""
    worlds = [world_with({"seed": seed, "years": 1}) for seed in range(4)]
    runs = list(map(simulate, worlds))
    cohorts = pd.concat([accrued_by_cohort(run)["actuarial"] for run in runs], axis=1).fillna(0)
    stated = np.mean([accrued_error(run, None)["actuarial"] for run in runs])
    assert stated == pytest.approx(cohorts.var(axis=1).sum() ** 0.5, rel=0.2)

    funds = [Solvency(*project([replace(world, years=75)])) for world in worlds]
    surplus = np.array([fund.surplus_by_cohort() for fund in funds])
    payroll = np.array([fund.by_cohort("current_law_payroll") for fund in funds])
    terms = (surplus - payroll * surplus.sum() / payroll.sum()) / payroll.sum(axis=1).mean()
    stated = np.mean([fund.summary()["standard_error"] for fund in funds])
    assert stated == pytest.approx(terms.var(axis=0, ddof=1).sum() ** 0.5, rel=0.2)


def test_a_ledger_of_more_than_one_in_100_is_refused_before_anything_is_written(cli, tmp_path):
    done = cli("run", "--set", "population.one_in=10", "--out", tmp_path / "run")
    assert (done.returncode, list(tmp_path.iterdir())) == (2, [])
    assert "population.one_in is 10" in done.stderr
    assert "--no-ledger" in done.stderr
