"""The expected figures are those of the same people, simulated one by one."""

import numpy as np
import pytest

import paaw
from paaw.analysis.liability.flows import cohort_years, years_table
from paaw.analysis.markets.pools import pool_years
from paaw.population.reuse import reusing_draws
from paaw.simulation import shards, world
from paaw.simulation.paygo import PayGo
from paaw.simulation.accounts import Reform
from paaw.simulation.world import Nation, World

SMALL = {"population.one_in": 4000, "years": 3, "risk.paths": 0}
"""Deaths are spread so evenly that no two people of a smaller sample would share a group."""


@pytest.fixture(autouse=True)
def _one_core(monkeypatch):
    monkeypatch.setenv("PAAW_CORES", "1")


def simulated(settings):
    return Reform(World(paaw.load_scenario(None, SMALL | settings))).simulate()


@pytest.mark.parametrize(
    ("settings", "tolerance"),
    [
        ({"pools.by_sex": True, "balance.rule": "contribution-rate", "replay.path": 1}, 1e-5),
        ({"account.retirement": "market", "transition.haircut": 0.1}, 1e-5),
        # A group averages the factors of claims in different months.
        ({"account.retirement": "statute", "transition.cutoff_age": 72}, 1e-3),
    ],
)
def test_groups_give_the_figures_of_their_members(settings, tolerance, monkeypatch):
    with reusing_draws():
        direct = simulated(settings)
        monkeypatch.setattr(shards, "LARGEST_UNSHARDED", 10**6)
        grouped = simulated(settings)

    assert grouped.lives == direct.lives
    assert grouped.totals != direct.totals  # It did run on groups.
    for table in (cohort_years, pool_years):
        found, wanted = (table(reform).select_dtypes("number") for reform in (grouped, direct))
        assert found.shape == wanted.shape
        gap = (found - wanted).abs().max() / wanted.abs().max().clip(lower=1e-9)
        assert gap.max() < tolerance, gap.idxmax()


def test_a_sample_in_parts_is_the_mean_of_its_parts(monkeypatch):
    monkeypatch.setattr(shards, "LARGEST_UNSHARDED", 10**6)
    monkeypatch.setattr(world, "FINEST_DRAW", 200_000)
    monkeypatch.setattr("paaw.simulation.paygo._FEWEST_YEARS", 1)
    settings = {"population.one_in": 70_000, "years": 1}
    reform = simulated(settings)
    nation = reform.world
    assert (nation.parts, nation.weight) == (3, 210_000)

    parts = [[nation.draw(born, part) for born in range(1907, 2012)] for part in range(3)]
    assert len({cohorts[70].earnings.sum() for cohorts in parts}) == 3
    people = [cohort for cohorts in parts for cohort in cohorts]
    terms, year = nation.terms[2026], years_table(reform, cohort_years(reform)).iloc[0]
    dollars = np.concatenate([p.earnings_in(2026) for p in people]) * terms.average_wage / 100
    alive = sum(np.count_nonzero(p.arrival_year <= 2026) for p in people)
    assert reform.lives == alive
    assert year["people"] == pytest.approx(70_000 * alive)
    payroll = 70_000 * np.minimum(dollars, terms.cap / 100).sum()
    assert year["taxable_payroll"] == pytest.approx(payroll)
    assert year["contributions"] == pytest.approx(0.106 * payroll)

    today = PayGo(Nation(paaw.load_scenario("current-law", SMALL | settings))).simulate()
    assert today.by_year("payroll")[0] == pytest.approx(payroll)


def test_a_ledger_of_more_than_one_in_100_is_refused_before_anything_is_written(cli, tmp_path):
    done = cli("run", "--set", "population.one_in=10", "--out", tmp_path / "run")
    assert (done.returncode, list(tmp_path.iterdir())) == (2, [])
    assert "population.one_in is 10" in done.stderr
    assert "--no-ledger" in done.stderr
