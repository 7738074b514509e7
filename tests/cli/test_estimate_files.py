"""Each file must give what the same figures give in a plain table, written here with pandas."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from paaw.scenario.loading import load_scenario

DATA = Path(__file__).parents[1] / "data" / "markets"


@pytest.fixture
def estimate(cli, tmp_path):
    def run(*arguments):
        *arguments, source = arguments
        if isinstance(source, pd.DataFrame):
            source.to_csv(tmp_path / "plain.csv")
            source = tmp_path / "plain.csv"
        done = cli("estimate", *arguments, source, "--format", "json")
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    return run


def test_goyals_current_headings(estimate):
    path = DATA / "goyal-renamed.xlsx"
    months = pd.read_excel(path, engine="calamine")
    year = (months["yyyymm"] // 100).rename("year")
    december = months.groupby(year)[["d12"]].last().set_axis(["dividend"], axis=1)
    ours, plain = (estimate("kappa", "--dividend", source) for source in (path, december))
    assert ours["kappa"] == pytest.approx(plain["kappa"])
    returns = (1 + months[["Rfree", "ltr", "ret"]]).groupby(year).prod() - 1
    returns.columns = ["bills", "bonds", "stocks"]
    ours, plain = (estimate("apt", "--returns", source) for source in (path, returns))
    assert (ours["factors"], ours["betas"]) == (plain["factors"], pytest.approx(plain["betas"]))


@pytest.mark.parametrize("factor", ["Mom", "ST_Rev"])
def test_one_of_frenchs_factors_is_in_percent_and_is_not_the_market(estimate, tmp_path, factor):
    text = (DATA / "french-one-factor.csv").read_text().replace("Mom", factor)
    (tmp_path / "f.csv").write_text(text)
    years = pd.read_csv(tmp_path / "f.csv", skiprows=307, index_col=0).rename_axis("year") / 100
    ours = estimate("apt", "--save", tmp_path / "f.toml", "--returns", tmp_path / "f.csv")
    plain = estimate("apt", "--returns", years)
    assert (ours["factors"], ours["betas"]) == ([factor], pytest.approx(plain["betas"]))
    assert list(load_scenario(tmp_path / "f.toml").pricing.betas) == [*ours["betas"], 0]


def test_zeros_matter_only_within_the_chosen_years(cli, estimate):
    path = DATA / "zero-outside.csv"
    cut = pd.read_csv(path, index_col=0).loc[:2015]
    ours = estimate("kappa", "--to", 2015, "--dividend", path)
    assert ours["kappa"] == estimate("kappa", "--dividend", cut)["kappa"]
    done = cli("estimate", "kappa", "--dividend", path, "--to", 2017)
    assert (done.returncode, "is 0 in 2017" in done.stderr) == (2, True)


@pytest.mark.parametrize("bad", [-999, 9e18, "see note"])
@pytest.mark.parametrize(
    ("command", "field"),
    [(["kappa"], "kappa"), (["apt"], "betas"), (["flows", "--adjust-seasons"], "values")],
)
def test_no_estimate_minds_bad_values_outside_its_years(estimate, command, field, bad):
    quarters = pd.period_range("1960", "2009Q4", freq="Q", name="date")
    noise = np.random.default_rng(0).normal(0, 0.01, (len(quarters), 6))
    levels = np.exp(noise[:, 1:].cumsum(0)) * [1, 1, 1, 2e10, 2e10]
    table = pd.DataFrame(levels, quarters, ["wage", "dividend", "cpi", "benefits", "contributions"])
    table = table.assign(stocks=5 * noise[:, 0]).astype(object)
    clean = table.loc["1961":"2008"].copy()
    table.loc["1960"] = table.loc["2009"] = bad
    arguments = (*command, "--from", 1980, "--to", 2005)
    ours, plain = (estimate(*arguments, source)[field] for source in (table, clean))
    assert ours == (plain if field == "values" else pytest.approx(plain, rel=1e-9))
