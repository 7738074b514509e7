"""Expected values are the figures that each test wrote."""

import pandas as pd
import pytest

from paaw.errors import InputError, InputWarning
from paaw.readers.cash_flows import read_cash_flows
from paaw.readers.pool_prices import read_pool_prices

YEARS = range(2026, 2100)
TABLE = pd.DataFrame(
    {"year": [2026, 2027], "born": 1960, "taxes": [1.5, 0], "benefits": [2.0, 3], "price": 9.25}
)


@pytest.mark.parametrize("kind", ["csv.gz", "parquet", "dta", "json", "xlsx"])
def test_cash_flows_and_prices_in_each_kind_of_file(tmp_path, kind):
    path = tmp_path / f"table.{kind}"
    {
        "csv.gz": TABLE.to_csv,
        "parquet": TABLE.to_parquet,
        "dta": TABLE.to_stata,
        "json": lambda path: TABLE.to_json(path, orient="records"),
        "xlsx": lambda path: TABLE.to_excel(path, engine="xlsxwriter"),
    }[kind](path)
    assert read_cash_flows(path, YEARS).equals(TABLE.drop(columns="price"))
    assert [row[1:] for row in read_pool_prices(path)[0]] == [
        (2026, 1960, 9.25),
        (2027, 1960, 9.25),
    ]


def test_a_second_column_of_taxes_is_named(tmp_path):
    (tmp_path / "t.csv").write_text("year,born,contributions,taxes,benefits\n2026,1960,1,2,3\n")
    with pytest.warns(InputWarning, match="'taxes' is read .* and not 'contributions'"):
        assert list(read_cash_flows(tmp_path / "t.csv", YEARS)["taxes"]) == [2]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,born,taxes,taxes,benefits\n2026,1960,1,2,3\n", "both 'taxes' and 'taxes'"),
        ("In billions of dollars\nyear,born,taxes,benefits\n2026,1960,1,2\n", "scaled"),
        ("year,born,taxes,benefits\n,,(millions),(millions)\n2026,1960,1,2\n", "scaled"),
        ("year,born,taxes,benefits\n2026,1960,1,2\n20x7,1960,1,2\n", "line 3: '20x7'"),
    ],
)
def test_cash_flows_that_could_be_misread_are_refused(tmp_path, text, message):
    (tmp_path / "t.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read_cash_flows(tmp_path / "t.csv", YEARS)
