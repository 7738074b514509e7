import json

import numpy as np
import pandas as pd
import pytest

from paaw.scenario.loading import load_scenario
from paaw.scenario.resolving import economy_of

YEARS = np.arange(1000, 2000)


@pytest.fixture
def table(tmp_path):
    """A world with κ = 0.3, and real wage growth of 0.2% plus 0.1 of last year's stock return."""
    random = np.random.default_rng(0)
    stocks = random.normal(0.03, 0.1, len(YEARS))
    growth = 0.002 + 0.1 * np.roll(stocks, 1) + random.normal(0, 0.002, len(YEARS))
    gap = [0.0]
    for shock in random.normal(0, 0.1, len(YEARS) - 1):
        gap.append(0.7 * gap[-1] + shock)
    wage = np.cumprod(1 + growth)
    columns = {"wage": wage, "dividend": wage / np.exp(gap), "cpi": 1.0, "stocks": stocks}
    pd.DataFrame({"year": YEARS, **columns}).to_csv(tmp_path / "world.csv", index=False)
    return tmp_path / "world.csv"


def test_kappa_is_estimated_saved_and_loaded(cli, table, tmp_path):
    result = json.loads(
        cli("estimate", "kappa", table, "--format", "json", "--save", tmp_path / "k.toml").stdout
    )
    assert result["kappa"] == pytest.approx(0.3, abs=0.06)
    assert load_scenario(tmp_path / "k.toml").pricing.kappa == result["kappa"]


def test_factors_are_estimated_saved_and_loaded(cli, table, tmp_path):
    result = cli("estimate", "apt", table, "--factors", "Stocks", "--save", tmp_path / "a.toml")
    assert "Chosen: lagged" in result.stdout
    pricing = load_scenario(tmp_path / "a.toml").pricing
    assert (pricing.model, pricing.lag, pricing.last_returns) == ("apt", 1, None)
    assert [pricing.alpha, *pricing.betas] == pytest.approx([0.002, 0.1], rel=0.1)


def test_flows_are_valued_in_dollars_of_the_last_year(cli, tmp_path):
    years = np.arange(60)
    stocks = np.random.default_rng(0).normal(0.05, 0.1, 60)
    cpi = 1.03 ** (years - 59)
    flows = {"benefits (billions)": 1.04 ** (years - 59) * cpi, "contributions (billions)": 2 * cpi}
    path = tmp_path / "flows.csv"
    pd.DataFrame({"year": years + 1950, **flows, "cpi": 70 * cpi, "stocks": stocks}).to_csv(path)
    result = cli("estimate", "flows", path, "--format", "json")
    best = json.loads(result.stdout)["values"][0]
    assert best["contributions"] == pytest.approx(2e9 / 0.023)  # A level perpetuity.
    assert (best["benefits"], best["liability"], best["status"]) == (None, None, "divergent")


def test_contributions_per_worker_are_saved_as_a_model_of_wages(cli, table, tmp_path):
    world = pd.read_csv(table).tail(200).assign(workers=1.02 ** np.arange(200))
    world["benefits"] = world["contributions"] = world["wage"] * world["workers"]
    world.to_csv(table)
    cli("estimate", "flows", table, "--per", table, "--save", tmp_path / "f.toml")
    pricing = load_scenario(tmp_path / "f.toml").pricing
    assert [pricing.lag, pricing.alpha, *pricing.betas] == pytest.approx([1, 0.002, 0.1], rel=0.2)


def test_a_curve_is_saved_with_its_long_end(cli, tmp_path):
    (tmp_path / "tips.csv").write_text("Date,5 YR,10 YR\n01/04/2021,-1,-1\n")
    arguments = ("--set", "economy.real_rate=0.03", "--save", tmp_path / "c.toml")
    assert cli("estimate", "curve", tmp_path / "tips.csv", *arguments).returncode == 0
    rates = economy_of(load_scenario(tmp_path / "c.toml")).curve.forward_rates(12)
    assert rates == pytest.approx([0.995**2 - 1] * 10 + [0.03] * 2)


def test_the_critique_follows_the_scenarios_kappa(cli):
    rows = json.loads(
        cli("estimate", "critique", "--set", "pricing.kappa=0.5", "--format", "json").stdout
    )
    assert [row["slope"] for row in rows[:4]] == pytest.approx([0, 0.5, 0.5, 0.9375], abs=0.01)


def test_saving_never_overwrites_another_file(cli, table):
    before = table.read_bytes()
    result = cli("estimate", "kappa", table, "--save", table)
    assert (result.returncode, table.read_bytes()) == (2, before)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["kappa", "--from", 1995], "Too few observations"),
        (["apt", "--factors", "gold"], "no return called 'gold'"),
        (["apt", "--factors", "stocks", "--model", "best"], "there is no 'best'"),
        (["apt", "--terms", "stocks:x"], "--terms"),
        (["apt", "--factors", "stocks", "--known-year", 2050], "do not reach 2050"),
        (["flows"], "no column headed 'benefits'"),
        (["curve"], "no real yields"),
    ],
)
def test_bad_input_is_explained(cli, table, arguments, message):
    result = cli("estimate", arguments[0], table, *arguments[1:])
    assert result.returncode == 2
    assert message in result.stderr
