from functools import cache

import numpy as np
import pytest

from paaw.analysis.liability.flows import cohort_years
from paaw.analysis.markets.pools import pool_tables, pool_years
from paaw.errors import InputError
from paaw.scenario.loading import load_scenario
from paaw.simulation.accounts import Accounts, people_of, simulate
from paaw.simulation.replay import observed_prices
from paaw.simulation.world import World

CRASH = ("issuers.share=0.3", "replay.stress=crash", "risk.stress_delay=5")


@cache
def market(*settings):
    scenario = load_scenario(None, ["population.one_in=200000", "years=12", *settings])
    reform = simulate(World.of(scenario))
    flows = cohort_years(reform)
    return pool_tables(reform, flows) | {"flows": flows.groupby("year").sum(), "reform": reform}


@pytest.mark.parametrize(
    "settings",
    [(), ("pools.by_sex=true",), ("pools.seller=government",), CRASH],
)
def test_pools_keep_no_cash_and_investors_get_the_payouts_that_they_paid_for(settings):
    found = market(*settings)
    cash, flows = found["pool_cash"].set_index("year"), found["flows"]
    cent_a_pool = 200_000 * 0.01 * len(found["pools"])
    assert cash["pools"].abs().max() <= cent_a_pool < 1e-3 * flows["contributions"].min()
    pools = found["pools"][["payouts", "value"]].sum()
    investors = cash[["dealers", "funds"]].sum().sum()
    assert investors == pytest.approx(pools["payouts"] - pools["value"])
    if not settings:  # The government's cash is what the agency invests.
        trades = [
            sum(entry["stock_cost"] + entry["bond_cost"] for entry in year.values())
            for year in found["reform"].trades
        ]
        assert list(cash["government"]) == pytest.approx(np.multiply(trades, 2000), rel=1e-6)


def test_funds_buy_a_fifth_of_the_first_pools_a_year_after_their_sale():
    found = market()
    pools = pool_years(found["reform"]).query("vintage == 2026 and year == 2027")
    value = (pools["paaws"] * pools["price"] - pools["payouts"]).sum()
    assert list(found["pool_cash"]["funds"][:2]) == pytest.approx([0, -0.2 * value])


def test_workers_keep_all_their_paaws_when_the_government_sells():
    extra, usual = market("pools.seller=government"), market()
    assert not extra["flows"]["sold_paaws"].any()

    def before_lambda(found):
        """Pools pay no income tax on benefits, so who holds the PAAWs moves later years' λ."""
        lambdas = [year.lambda_ for year in found["reform"].basis.years.values()]
        return list(found["pools"].groupby("year")["paaws"].sum() / lambdas)

    assert before_lambda(extra) == pytest.approx(before_lambda(usual))
    first, same = (list(found["pools"].query("year == 2026")["paaws"]) for found in (extra, usual))
    assert first == same


def test_pools_by_sex_divide_the_same_paaws_and_womens_cost_more():
    apart, together = market("pools.by_sex=true")["pools"], market()["pools"]
    assert list(apart.groupby(["year", "born"])["paaws"].sum()) == pytest.approx(
        list(together["paaws"])
    )
    prices = apart.query("year == 2026 and born > 1970").pivot(
        index="born", columns="sex", values="price"
    )
    assert (prices["F"] / prices["M"]).median() > 1.03


def test_a_pool_yields_the_safe_rate_and_holds_pants_once_its_sellers_retire():
    history = market()["pool_history"].set_index(["born", "year"])
    old = history.loc[1966]
    assert list(old["kind"]) == ["PAAW"] * 7 + ["PANT"] * 5
    assert list(old["payouts"] > 0) == [False] * 7 + [True] * 5
    assert list(old["yield"]) == pytest.approx([0.023] * 12, abs=1e-5)
    # At 25, the markdown exp(−0.05 × 28.4) is spread over a wait of about 51 years.
    assert history["yield"][2001, 2026] == pytest.approx(1.023 * np.exp(1.418 / 51) - 1, abs=0.001)
    expected = 1.023 * np.exp(0.05 * (1 - 0.85**34)) - 1
    assert history["return"][2001, 2026] == pytest.approx(expected, abs=0.005)


def test_the_boldest_issuer_fails_in_a_crash_and_the_government_covers_it():
    found = market(*CRASH)
    firms = found["issuers"].set_index(["year", "firm"])
    assert list(firms.query("defaulted > 0").index) == [(2031, 1)]
    assert 0 < firms["government_loss"][2031, 1] < firms["defaulted"][2031, 1]
    awards = found["flows"]["awarded_value"]
    assert firms["premiums"][2030, 1] == pytest.approx(0.3 * 1.01 * awards[2030])
    assert firms["premiums"][2031, 2] == pytest.approx(0.3 * 1.02 * awards[2031])


def test_there_is_adverse_selection_only_if_life_tables_differ():
    same = market("population.mortality=men-1980", "years=1")["selection"]
    assert list(same["share_sold"]) == pytest.approx([1] * len(same))
    assert market()["selection"]["share_sold"].mean() < 0.95


def test_observed_prices_replace_the_models_and_give_back_the_kappa_that_made_them(tmp_path):
    other = market("pricing.kappa=0.06", "years=1")
    file = tmp_path / "prices.csv"
    other["pools"][["year", "born", "price"]].to_csv(file, index=False)
    found = market(f"pools.prices={file}", "years=2")
    assert found["implied_kappa"]["kappa"].tolist() == [0.06]
    # Top-ups are foreseen at the model's own prices, so both are given the same prospects.
    world, made = found["reform"].world, other["reform"]
    observed = Accounts(world, people_of(world, 0), prospects=made.prospects)
    lambdas = [each.basis.years[2026].lambda_ for each in (observed, made)]
    assert lambdas[0] == pytest.approx(lambdas[1])


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("2026,1990,4.1", r"line 2: \$4.10 is far from the model's"),
        ("2026,1990,-300000", "line 2: .* is far from"),
        ("2026,1990,300000\n2026,1990,310000", "line 3: .* second price"),
        ("2020,1990,300000", "line 2: there is no pool in 2020"),
        ("2026,90,300000", "line 2: '90' is not a year of birth"),
        ("2026,1990,300,000", "line 2: the row has more cells"),
        ("2026,1990,300000\n,1991,290000", "line 3: '' is not a date"),
    ],
)
def test_a_faulty_price_is_refused_by_its_line(rows, message, tmp_path):
    file = tmp_path / "prices.csv"
    file.write_text(f"year,born,price\n{rows}\n")
    world = World.of(load_scenario(None, {"years": 12, "pools.prices": str(file)}))
    with pytest.raises(InputError, match=message):
        observed_prices(world)


def test_the_command_prints_one_pool_or_says_which_there_are(cli):
    small = ("--set", "population.one_in=200000", "--set", "years=3", "--format", "csv")
    lines = cli("pools", "--born", 1980, "--year", 2027, *small).stdout.splitlines()
    assert [line.split(",")[3] for line in lines] == ["year", "2027", "2028"]
    refused = cli("pools", "--born", 1980, "--year", 2040, *small)
    assert (refused.returncode, "2026-2028" in refused.stderr) == (2, True)
