"""Random real rates: what they reach, and what a hedge leaves of them."""

from dataclasses import replace

import numpy as np
import pytest

from market.annuities import life_annuity
from market.economies import draw_block, given_path
from paaw.analysis.liability.flows import cohort_years, years_table
from paaw.analysis.liability.legacy import transition_table
from paaw.analysis.markets.pools import issuers_table, pool_tables
from paaw.analysis.risk.hedging import hedging_table, opening_durations
from paaw.analysis.risk.sources import sources_table
from paaw.analysis.risk.spread import spread_of
from paaw.scenario.loading import load_scenario, scenario_from_toml, scenario_to_toml
from paaw.scenario.resolving import risk_of
from paaw.simulation.paths import simulate_block, simulate_paths
from paaw.simulation.prices import payments
from paaw.simulation.replay import as_lived, stress_path
from tests.analysis.risk.test_risk import central, run, varied, width, with_flows


def lower_rates():
    return run(replay__stress="lower-rates", hedge__strategy="mix")


def test_matched_bonds_leave_a_third_at_most_of_what_one_year_bonds_do():
    spread = spread_of(varied())
    assert width(spread, "hedged") < width(spread, "30_years") < width(spread, "unmatched") / 3
    fixed = simulate_block(varied(20, rate_volatility=0), 0)
    for fund in ("30_years", "unmatched"):
        assert np.array_equal(fixed[f"funded_ratio_{fund}"], fixed["funded_ratio_hedged"])
    assert (fixed["real_rate"] == 0.023).all()


def test_paaws_discounted_at_each_paths_own_rates_average_to_their_prices():
    world = central()[0].world
    dynamics = risk_of(load_scenario(None, {"risk.risk_neutral": True})).dynamics
    blocks = [draw_block(dynamics, 80, 0, block) for block in range(20)]
    rates = np.hstack([[own.bonds(t, np.array([1]))[0] for t in range(80)] for own in blocks])
    for born in (1960, 1985):
        age, years = 2026 - born, np.arange(2026, born + 120)
        carry = (1 - world.nation.mortality.plain(born)[age:]) * world.economy.discount[
            : len(years)
        ]
        carried = np.cumprod(carry[:, None] * rates[: len(years)], axis=0)[:-1]
        paid = payments(world.law, world.economy, born, years) * (years >= born + 67)
        payouts = paid[1:] @ carried * np.hstack([own.wage[max(60 - age, 0)] for own in blocks])
        price, error = world.prices.mark(born, 2026).price / 100, payouts.std() / 100
        assert abs(payouts.mean() - price) < 3 * error < 0.06 * price


def test_a_fall_in_rates_reprices_annuities_at_the_forward_rates_that_investors_expect():
    world = lower_rates().world
    ages, dying = np.arange(120), world.nation.mortality.plain(1990)
    expected = np.exp(0.02 * 0.97 ** (ages - 46.0))  # In 2036 the cohort is 46.
    annuities = [
        life_annuity(dying, pays * 1.0, factor / 1.023)[46]
        for pays in (ages >= 67, ages >= 0)
        for factor in (expected, np.ones(120))
    ]
    now, then = as_lived(world).prices.mark(1990, 2036), world.prices.mark(1990, 2036)
    assert now.price / then.price == pytest.approx(annuities[0] / annuities[1], rel=1e-4)
    assert now.paying_price / then.paying_price == pytest.approx(
        annuities[2] / annuities[3], rel=1e-4
    )
    assert now.payment == then.payment


def test_it_reaches_pools_the_legacy_debt_and_the_families_parts():
    moved, calm = (with_flows(reform) for reform in (lower_rates(), central()[0]))
    after, before = (years_table(*own).set_index("year") for own in (moved, calm))
    assert after.loc[:2035].equals(before.loc[:2035].assign(family_reserve=after["family_reserve"]))
    for name in ("pool_value", "family_liability", "family_legacy_market", "recognition_market"):
        assert 1.15 < after[name][2036] / before[name][2036] < 1.6, name
    debt = transition_table(moved[0], after.reset_index(), 0.0).set_index("year")
    owed = debt["debt"][2040] - debt["interest"][2040]
    inflation = moved[0].world.economy.inflation[14]
    assert debt["interest"][2040] / owed == pytest.approx(
        1.023 * (1 + inflation) / np.exp(0.02) - 1
    )
    yields = [pool_tables(*own[:2])["pool_history"].query("year == 2040") for own in (moved, calm)]
    falls = yields[1]["yield"].to_numpy() - yields[0]["yield"].to_numpy()
    assert 0.009 < falls.min() < falls.max() < 0.02  # B(n) / n of two points, for n of 1 to 60.


def test_private_issuers_hold_matching_bonds_too():
    settings = {"issuers__share": 0.5, "years": 4, "risk__stress_delay": 2}
    reform = run(replay__stress="lower-rates", **settings)
    table = issuers_table(reform, cohort_years(reform)).query("firm == 1").set_index("year")
    assert table["margin_call"][2028] < 0.01 * table["liability"][2027]


def test_duration_is_the_fall_in_value_for_each_point_of_interest():
    higher = run(years=1, economy__real_rate=0.0231)
    before, after = (hedging_table(*with_flows(own)) for own in (central()[0], higher))
    durations = opening_durations(before)
    for part, name in (("legacy", "duration"), ("family_legacy", "family_duration")):
        then, now = (own[own["part"] == part]["liability"].iloc[0] for own in (before, after))
        assert durations[name] == pytest.approx(np.log(then / now) * 1.023 / 0.0001, rel=0.005)


def test_only_the_hedge_with_no_limit_comes_through_a_fall_whole():
    reform, inputs = central()
    paths = stress_path(reform.world, "lower-rates"), given_path(inputs.dynamics, 31)
    after, before = (simulate_paths(inputs, path) for path in paths)
    funded = {n: after[n][10, 0] / before[n][10, 0] for n in after if n.startswith("funded")}
    assert funded["funded_ratio_hedged"] == pytest.approx(1, abs=0.005)
    assert funded["funded_ratio_unmatched"] < funded["funded_ratio_30_years"] < 0.98
    assert after["real_rate"][10:, 0] == pytest.approx(1.023 / np.exp(0.02) - 1)


def test_independent_risks_add_as_variances_and_one_that_is_off_has_no_share():
    table = sources_table(varied(500), 0.02).set_index("source")
    squares = table["deviation"] ** 2
    parts = squares[["wages", "rates", "longevity"]].sum()
    assert squares["all_but_model"] == pytest.approx(parts, rel=0.25)
    assert table["share"].sum() == pytest.approx(1)
    inputs = replace(varied(20, rate_volatility=0), years=varied().years[:4])
    shares = sources_table(inputs, 0.15).set_index("source")["share"]
    assert shares["rates"] == shares["model"] == 0
    assert table["deviation"]["exposure"] > 0.1
    mistaken = replace(inputs, dynamics=replace(inputs.dynamics, exposure=0.5))
    assert list(sources_table(mistaken, 0.02).iloc[3][["kappa", "exposure"]]) == [0.15, 0.5]


def test_a_scenario_saved_before_rates_could_move_keeps_them_fixed():
    text = scenario_to_toml(load_scenario(None, {"replay.path": 7}))
    older = "".join(line for line in text.splitlines(True) if not line.startswith("rate_"))
    found = [scenario_from_toml(own, "saved").risk.rate_volatility for own in (text, older)]
    assert found == [0.0104, 0]
