"""A key that the user set and that nothing reads draws a warning, and no other does."""

import warnings

import numpy as np
import pytest

import paaw
from paaw.errors import InputWarning
from paaw.runs.comparing import run_comparison
from paaw.runs.grid import make_cases
from paaw.scenario.ignored import ignored_keys
from paaw.scenario.keys import known_keys
from paaw.scenario.layers import bundled_scenarios
from paaw.scenario.loading import load_scenario, quiet_scenario, scenario_to_toml
from paaw.scenario.resolving import economy_of

SMALL = {"population.one_in": 1_000_000, "years": 3, "risk.paths": 20}
PRICING = {
    **{"kappa": 0.1, "equity_premium": 0.03, "step": 0.5, "paths": 200, "alpha": 0.01},
    **{"betas": [0.1, 0.2], "lag": 2, "last_returns": [0.2, 0.3], "excess_returns": True},
}
ACCOUNTS = {
    **{"balance.rule": "corridor", "balance.years": 3, "balance.smoothing": 0.9},
    **{"balance.floor": 0.1, "balance.ceiling": 0.2},
    **{"pools.sale_share": 0.3, "pools.seller": "government"},
    **{"pools.by_sex": True, "pools.resale": 0.5, "pools.sale_motive": 0.3, "issuers.share": 0.3},
    **{"issuers.bids": [0.05], "issuers.extra_stocks": [0.9], "issuers.margin": 0.3},
    **{"issuers.capital": 0, "transition.cutoff_age": 50, "transition.legacy_tax": False},
    **{"transition.gdp_growth": 0.005},
    **{"risk.rebalancings": 4, "risk.other_kappa": 0.3},
    **{"risk.stress_delay": 1, "hedge.strategy": "stocks", "hedge.mix": 0.2},
    **{"hedge.trading_cost": 0.02, "risk.risk_neutral": True},
}
ACCRUED = {
    **{"paaw.wage_age": 63, "accrual.rule": "fastest", "account.vesting": True},
    **{"account.retirement": "market", "transition.haircut": 0.2},
    **{"family.covered": False, "account.spousal": True, "account.survivor": True},
}


def warned(load, *arguments):
    with warnings.catch_warnings(record=True, action="always", category=InputWarning) as caught:
        load(*arguments)
    return [str(one.message) for one in caught]


def test_pay_as_you_go_does_with_each_key_what_its_warning_says():
    plain, unused, accrued = (
        paaw.run(quiet_scenario("current-law", SMALL | changes))
        for changes in ({}, ACCOUNTS, ACCRUED)
    )
    assert unused.summary == plain.summary
    assert all(unused.tables[name].equals(table) for name, table in plain.tables.items())
    assert accrued.summary["solvency"] == plain.summary["solvency"]
    assert accrued.summary["transition_cost"] != plain.summary["transition_cost"]
    for changes, words in ((ACCOUNTS, "is ignored"), (ACCRUED, "changes no tax or benefit")):
        messages = warned(load_scenario, "current-law", changes)
        assert len(messages) == len(changes)
        for key, message in zip(changes, messages, strict=True):
            assert message.startswith(f'Override: {key} {words} under system = "pay-as-you-go"')


@pytest.mark.parametrize("model", ["cointegrated", "actuarial", "news", "apt", "monte-carlo"])
def test_pricing_key_draws_a_warning_just_when_it_moves_no_price_or_hedge(model):
    """Where past returns were the safe rate, ``lag`` moves the hedge alone."""

    def quotes(changes):
        scenario = quiet_scenario(None, {"pricing.model": model, "pricing.paths": 100} | changes)
        bonds, maturities = economy_of(scenario).model(2026), np.arange(10)
        return bonds.markdown(maturities), bonds.stock_share(maturities)

    plain = quotes({})
    for name, value in PRICING.items():
        change = {f"pricing.{name}": value}
        messages = warned(load_scenario, None, {"pricing.model": model} | change)
        assert bool(messages) == np.array_equal(quotes(change), plain), name


@pytest.mark.parametrize(
    ("reform", "levers"),
    [
        ("D1", {}),
        ("A3+D4", {}),
        ("current-law", {"law.widows_age": 62}),
        ("current-law", {"law.spouse_share": 0.3}),
        ("current-law", {"law.spouse_cap": 0.1}),
        ("current-law", {"law.child_cap": 0.1}),
    ],
)
def test_family_levers_draw_a_warning_under_a_flat_loading(reform, levers):
    (message,) = warned(load_scenario, reform, levers | {"population.family_loading": 0.1})
    assert message.startswith("Override: law." if levers else f"{reform[-2:]}: law.")
    assert "changes no national total" in message
    assert not warned(load_scenario, reform, levers)


def test_keys_of_another_rule_draw_a_warning():
    (message,) = warned(load_scenario, None, ["balance.floor=1"])
    assert (
        message == '--set: balance.floor is ignored by balance.rule = "lambda". It is for corridor.'
    )
    assert not warned(load_scenario, None, ["balance.floor=1", "balance.rule=corridor"])
    assert warned(load_scenario, None, ["issuers.margin=0.2"])
    assert not warned(load_scenario, None, ["issuers.margin=0.2", "issuers.share=0.1"])


@pytest.mark.parametrize("name", bundled_scenarios())
def test_bundled_saved_and_loaded_scenarios_draw_none(name, tmp_path):
    saved = tmp_path / "scenario.toml"
    saved.write_text(scenario_to_toml(load_scenario(name)), encoding="utf-8")
    for source in (name, saved, load_scenario(name)):
        assert not warned(load_scenario, source)
    assert ignored_keys(load_scenario(name)).keys() <= known_keys().keys()


def test_users_file_is_named_but_not_the_keys_that_it_inherits(tmp_path, cli):
    mine = tmp_path / "mine.toml"
    mine.write_text('extends = "fastest"\nsystem = "pay-as-you-go"\nhedge.mix = 0.5')
    result = cli("scenarios", mine, "--resolved")
    assert result.returncode == 0
    (line,) = result.stderr.splitlines()
    assert line.startswith(f"Warning: {mine}: hedge.mix is ignored")


def test_override_that_one_case_of_a_sweep_uses_draws_none():
    fastest = ["accrual.rule=fastest"]
    assert not warned(make_cases, "baseline", ["system=paaw,pay-as-you-go"], fastest)
    (message,) = warned(make_cases, "current-law", ["hedge.mix=0.1,0.2"])
    assert message.startswith("--vary: hedge.mix is ignored")


def test_comparison_warns_only_of_an_override_that_none_of_its_scenarios_uses(monkeypatch):
    monkeypatch.setattr("paaw.runs.comparing._compared", lambda scenarios, progress: None)
    fastest = {"accrual.rule": "fastest"}
    assert not warned(run_comparison, ["current-law", "baseline"], fastest)
    assert len(warned(run_comparison, ["current-law", "no-cap"], fastest)) == 1


def test_price_commands_warn_only_of_what_they_do_not_read(cli):
    assert "pricing.lag is ignored" in cli("price", "wage-bond", "--set", "pricing.lag=2").stderr
    assert not cli("price", "process", "--set", "pricing.paths=100").stderr
    aged = ["--scenario", "current-law", "--set", "paaw.wage_age=65"]
    assert not cli("price", "paaw", "--born", "1990", *aged).stderr
