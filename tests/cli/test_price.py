import io
import json

import pandas as pd
import pytest


def test_wage_bond_prices_match_the_closed_form(cli):
    arguments = ["--maturities", "1,20,75", "--set", "economy.wage_growth=0.011", "--format", "csv"]
    table = pd.read_csv(io.StringIO(cli("price", "wage-bond", *arguments).stdout))
    # The markdowns are those checked against GZ 2011; the rest is by hand.
    assert table["markdown"].tolist() == pytest.approx([1, 0.506827, 0.032822], abs=1e-6)
    actuarial = [(1.011 / 1.023) ** j for j in (1, 20, 75)]
    assert table["actuarial_price"].tolist() == pytest.approx(actuarial, rel=1e-6)
    assert table["stock_share"].tolist() == pytest.approx([0, 1 - 0.85**19, 1 - 0.85**74])


def test_paaw_at_retirement_costs_ssas_annuity_value(cli, ssa_data):
    file = ssa_data / "life_tables" / "CohLifeTables_M_Alt2_TR2025.csv"
    table = pd.read_csv(file, skiprows=5).query("Year == 1980").set_index("x")
    arguments = ["--born", 1980, "--sex", "M", "--set", f"population.life_tables={file.parent}"]
    rows = json.loads(cli("price", "paaw", *arguments, "--format", "json").stdout)
    by_age = {row["age"]: row for row in rows}
    assert by_age[67]["pant_price"] == pytest.approx(table.loc[67, "a(x)"], rel=1e-4)  # At 2.3%
    deferred = table.loc[67, "N(x)"] / table.loc[50, "D(x)"]
    assert by_age[50]["pant_price"] == pytest.approx(deferred, rel=1e-3)


@pytest.mark.parametrize(
    "arguments", [("wage-bond", "--maturities", "1,x"), ("paaw", "--born", "1700")]
)
def test_bad_option_is_named(cli, arguments):
    result = cli("price", *arguments)
    assert (result.returncode, arguments[1] in result.stderr) == (2, True)
