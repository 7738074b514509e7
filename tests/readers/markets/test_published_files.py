"""Expected values were read off the files in a spreadsheet."""

import pytest

from paaw.errors import InputError
from paaw.readers.markets.files import MarketFiles
from paaw.readers.markets.periods import Frequency
from paaw.readers.markets.yields import read_par_yields

YEARLY, QUARTERLY = Frequency.YEARLY, Frequency.QUARTERLY


@pytest.fixture(scope="module")
def files():
    return MarketFiles()


@pytest.fixture
def at(market_data):
    return lambda name: f"{market_data}/{name}"


def test_shillers_year_ends_in_december_and_his_1871_1_is_october(files, at):
    dividends = files.levels(at("ie_data.xls"), "dividend").dropna()
    assert (dividends.index[-1].year, dividends.iloc[-1]) == (2025, 79.52)
    shiller = files.prices_in_month(at("ie_data.xls"), 10, YEARLY)["1913":"2024"]
    fred = files.prices_in_month(at("fred/CPIAUCNS.csv"), 10, YEARLY)
    assert shiller.to_numpy() == pytest.approx(fred.to_numpy())


def test_fred_under_its_older_header_drops_an_unfinished_year(files, at):
    employment = files.levels(at("fred/PAYEMS.csv"), "people").dropna()
    assert employment.index[-1].year == 2017  # 2018 has one month.


def test_frenchs_yearly_block_is_in_percent(files, at):
    factors = files.returns(at("F-F_Research_Data_Factors.CSV"))
    assert {name: values["1927"] for name, values in factors.items()} == pytest.approx(
        {"Mkt-RF": 0.2947, "SMB": -0.0204, "HML": -0.0454}
    )


def test_frenchs_months_compound_into_quarters(files, at):
    stocks = files.returns(at("F-F_Research_Data_Factors.CSV"), QUARTERLY, ["stocks"])["stocks"]
    assert stocks["2024Q4"] == pytest.approx(0.9942 * 1.0691 * 0.9720 - 1)


def test_three_publishers_agree_on_the_crash_of_2008(files, at):
    for name in ("F-F_Research_Data_Factors.CSV", "histretSP.xls", "PredictorData2019.xlsx"):
        returns = files.returns(at(name), YEARLY, ["stocks", "bills"])
        assert returns["stocks"]["2008"] == pytest.approx(-0.367, abs=0.005)
        assert returns["bills"]["2008"] == pytest.approx(0.015, abs=0.003)


def test_damodarans_averages_are_not_years(files, at):
    assert len(files.returns(at("histretSP.xls"))["small"]) == 2025 - 1927


def test_nipa_quarters_are_yearly_rates_in_millions(files, at):
    nipa = at("Section2All_xls.xlsx")
    quarters = files.flow(nipa, "benefits", QUARTERLY)
    assert quarters["2021Q2"] == 1_109_694e6 / 4
    year = files.flow(nipa, "benefits", YEARLY)["2008"]
    assert quarters["2008Q1":"2008Q4"].sum() == pytest.approx(year, rel=1e-5)
    assert files.wage(nipa)["1929"] == pytest.approx(51_408 / 121_878)


def test_ssas_tables_have_headings_of_several_rows(files, at):
    assert files.wage(at("supplement14.xlsx:2.A8"))["1951"] == 2799.16
    assert files.flow(at("supplement14.xlsx:4.A3"), "contributions", YEARLY)["2013"] == 726_217e6
    with pytest.raises(InputError, match=r"several sheets.*4\.A1.*4\.A3"):
        files.flow(at("supplement14.xlsx"), "benefits", YEARLY)


def test_mean_tips_yields_of_2005_are_bkrs(files, at):
    sources = [at(f"fred/DFII{maturity}.csv") for maturity in (5, 7, 10, 20, 30)]
    _, yields, absent = read_par_yields(files, sources, "2005")
    assert yields == pytest.approx({5: 0.0150, 7: 0.0163, 10: 0.0181, 20: 0.0197}, abs=5e-5)
    assert absent == [30]
