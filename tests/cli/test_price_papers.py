import json

import pytest


def rows(cli, *arguments):
    return json.loads(cli("price", *arguments, "--format", "json").stdout)


def test_wage_indexing_is_the_cheaper_from_year_5(cli):
    table = rows(cli, "indexing", "--set", "economy.wage_growth=0.011")
    assert [row["market_ratio"] < 1 for row in table[3:5]] == [False, True]
    assert table[29]["market_ratio"] == pytest.approx(0.43, abs=0.005)  # Checked independently.


def test_a_wage_above_its_trend_falls_back_by_kappa(cli):
    table = rows(cli, "process", "--gap", 0.4, "--wage-drift", 0.06, "--set", "economy.real_rate=0")
    assert table[0]["price"] == pytest.approx(1)  # exp(0.06 − 0.15 × 0.4)
    assert all(abs(r["simulated_price"] - r["price"]) < 4 * r["standard_error"] for r in table)


def test_simulated_wage_bonds_come_with_their_standard_errors(cli):
    (row,) = rows(cli, "wage-bond", "--maturities", 20, "--set", "pricing.model=monte-carlo")
    assert abs(row["price"] - 0.506827 * row["actuarial_price"]) < 4 * row["standard_error"] < 0.002
