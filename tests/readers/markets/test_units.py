"""The BEA's figures are those of NIPA table 2.1, August 2021, in billions."""

import pytest

from paaw.errors import InputError, InputWarning
from paaw.readers.markets.files import MarketFiles
from paaw.readers.markets.periods import Frequency
from paaw.readers.markets.yields import read_par_yields
from paaw.studies.estimation.flow_series import read_flow_series

YEARLY = Frequency.YEARLY


@pytest.fixture
def save(tmp_path):
    def write(text):
        (tmp_path / "table.csv").write_text(text)
        return str(tmp_path / "table.csv")

    return write


def bea(unit="", times=1, label="Social security2"):
    return f"Table 2.1\n{unit}\nLine,,2000,2020\n18,{label},{401.4 * times},{1077.9 * times}\n"


def yearly(heading, values):
    return f"year,{heading}\n" + "".join(f"{1990 + n},{v}\n" for n, v in enumerate(values))


@pytest.mark.parametrize(("times", "unit"), [(1, "billions"), (1e3, "millions"), (1e9, "dollars")])
def test_the_beas_table_without_its_unit_takes_the_only_one_that_fits(save, times, unit):
    with pytest.warns(InputWarning, match=f"states no unit. It is read in {unit}"):
        flow = MarketFiles().flow(save(bea(times=times)), "benefits", YEARLY)
    assert list(flow) == pytest.approx([401.4e9, 1077.9e9])


def test_quarters_without_a_unit_are_still_yearly_rates(save):
    path = save("Line,,2020Q1,2020Q2\n18,Social security2,1068,1076\n")
    with pytest.warns(InputWarning, match="billions"):
        assert list(MarketFiles().flow(path, "benefits", Frequency.QUARTERLY)) == [267e9, 269e9]


def test_ssas_table_without_its_title_is_in_millions(save):
    path = save("Year,Net payroll tax contributions [b]\n2013,726217\n")
    with pytest.warns(InputWarning, match="millions"):
        assert list(MarketFiles().flow(path, "contributions", YEARLY)) == [726_217e6]


@pytest.mark.parametrize(
    ("text", "column", "message"),
    [
        (bea(times=30), "", "does not state its unit"),  # Between millions and billions.
        (bea(label="Medicaid"), ":Medicaid", "does not state its unit"),
        (bea("[Millions of dollars]"), "", "1e-03 times Social Security's benefits"),
    ],
)
def test_a_doubtful_unit_is_refused_until_scale_is_given(save, text, column, message):
    with pytest.raises(InputError, match=f"{message}.*--scale"):
        MarketFiles().flow(save(text) + column, "benefits", YEARLY)
    scale = 1e9 / 30 if "12042" in text else 1e9
    flow = MarketFiles().flow(save(text) + column, "benefits", YEARLY, scale)
    assert flow["2000"] == pytest.approx(401.4e9)


def test_a_users_own_small_flow_is_kept_with_a_warning(save):
    with pytest.warns(InputWarning, match="--scale"):
        assert list(MarketFiles().flow(save(yearly("benefits", [250])), "benefits", YEARLY)) == [
            250
        ]


@pytest.mark.parametrize("heading", ["cost_bn", "cost ($bn)", "Cost in billions"])
def test_a_unit_in_a_heading_is_used(save, heading):
    source = f"{save(yearly(heading, [250]))}:{heading}"
    assert list(MarketFiles().flow(source, "benefits", YEARLY)) == [250e9]


def test_two_flows_in_different_units_are_refused(save):
    path = save(yearly("benefits (billions),contributions,stocks", ["250,290,0.1"]))
    with pytest.warns(InputWarning), pytest.raises(InputError, match="units differ"):
        read_flow_series(MarketFiles(), path, path, [path], real=True)


@pytest.mark.parametrize(
    ("kind", "heading", "values", "message"),
    [
        ("people", "population", [250_000, 253_000_000], "jumps to 2.53e\\+08 in 1991"),
        ("prices", "cpi", [391.4, 136.2], "jumps to 136.2"),  # From the base of 1967 to 1982-84's.
        ("wage", "wage", [21_028, 99_999_999, 22_935], "jumps .* in 1991"),
        ("wage", "wage (log)", [9.95, 9.99], "headed 'log'"),
        ("prices", "CPIAUCSL_PC1", [5.4, 4.2], "headed 'pc1'"),
        ("dividend", "dividend (%)", [3.6, 3.2], "headed '%'"),
        ("prices", "PAYEMS", [109_000, 108_000], "no column headed 'prices'"),
    ],
)
def test_a_level_that_is_not_what_it_claims_is_refused(save, kind, heading, values, message):
    with pytest.raises(InputError, match=message):
        MarketFiles().levels(save(yearly(heading, values)), kind)


def test_fractions_under_a_heading_of_percent_are_refused(save):
    with pytest.raises(InputError, match="should be in percent"):
        MarketFiles().returns(save(yearly("bonds (%)", [0.12, -0.05] * 6)))
    with pytest.raises(InputError, match="should be in percent"):
        MarketFiles().wage_growth(save(yearly("wage growth (%)", [0.02, -0.01] * 6)))


def test_years_that_are_not_chosen_still_show_unmarked_percentages(save):
    path = save(yearly("bills", [4.8, 4.7, 1.6, 0.1, 0.1]))
    with pytest.raises(InputError, match="percentages"):
        MarketFiles(first=1993).returns(path)


def test_a_bad_yield_matters_only_in_its_year(save):
    path = save("DATE,DFII10\n2004-06-01,999\n2004-06-02,x\n2005-06-01,1.5\n")
    with pytest.warns(InputWarning, match="2004"):
        assert read_par_yields(MarketFiles(), [path], "2005")[1] == {10: 0.015}
    with pytest.raises(InputError, match="line 3"):
        read_par_yields(MarketFiles(), [path], "2004")
