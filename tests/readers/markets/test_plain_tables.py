import pandas as pd
import pytest

from paaw.errors import InputError, InputWarning
from paaw.readers.markets.files import MarketFiles
from paaw.readers.markets.periods import Frequency
from paaw.readers.markets.yields import read_par_yields


@pytest.fixture
def save(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "table.csv").write_bytes(text.encode(encoding))
        return str(tmp_path / "table.csv")

    return write


@pytest.mark.parametrize(
    "text",
    [
        "year,wage\n1990,1200.5\n1991,1300\n",
        "Wages\n\nWage (USD);Year\r\n1.300;1991\r\n1.200,5;1990\r\n\r\nSource: us\r\n",
        ',year,wage\n0,1990.0,"$1,200.50"\n1,1991.0,"$1,300"\n',
        "observation_date,AWI_X\n1990-01-01,1200.5\n1991-01-01,1300\n1992-01-01,.\n",
        "date\twage\n12/31/1990\t1200.5\ndate\twage\n12/31/1991\t1.3e3\nTotal\t2500.5\n",
        "year,quarter,wage\n"
        + "".join(f"1990,{q},1200.5\n1991,Q{q},{1275 + 10 * q}\n" for q in (1, 2, 3, 4)),
        "Table 2.1\nLine,,1990,1991\n1,Wages,1200.5,1300\n",
    ],
)
def test_the_same_series_however_it_is_laid_out(save, text):
    column = ":Wages" if "Line" in text else ""
    wage = MarketFiles().levels(save(text, "utf-16") + column, "wage").dropna()
    assert {period.year: value for period, value in wage.items()} == {1990: 1200.5, 1991: 1300}


def test_the_beas_web_download_puts_quarters_under_years(save):
    path = save(
        "Table 2.1. Personal Income\n[Billions of dollars] at annual rates\n"
        "Line,,2019,2019,2020\nLine,,Q3,Q4,Q1\n18,Social security2,1000,1040,1080\n"
    )
    flow = MarketFiles().flow(path, "benefits", Frequency.QUARTERLY)
    assert flow.rename(index=str).to_dict() == {"2019Q3": 250e9, "2019Q4": 260e9, "2020Q1": 270e9}


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("1990,1\n1990,2\n", "line 3: 1990 appears twice"),
        ("1990,1\n19x1,2\n1992,3\n", "line 3: '19x1' is not a date"),
        ("1990,1\n1991,2\n2O02,3\n", "line 4: '2O02' is not a date"),
        ("1990,1\n1991,two\n", "line 3: 'two' is not a number"),
        ("1990,1\n1991,1,200\n", "line 3: the row has more cells"),
        ("1990,1\n1991Q1,2\n", "line 3: .* is quarterly"),
        ("1990,1\n1991,-2\n", "-2 in 1991, but must be positive"),
        ("", "no dated table"),
    ],
)
def test_faults_name_their_line(save, rows, message):
    with pytest.raises(InputError, match=message):
        MarketFiles().levels(save(f"year,wage\n{rows}"), "wage")


def test_a_number_that_reads_two_ways_is_refused(save):
    with pytest.raises(InputError, match="--decimal-mark"):
        MarketFiles().levels(save("year;wage\n1990;1.200\n1991;1.300\n"), "wage")


@pytest.mark.parametrize("kind", ["csv.gz", "parquet", "dta", "json"])
def test_each_kind_of_file_gives_the_same_series(tmp_path, kind):
    months = pd.date_range("1990", periods=24, freq="MS")
    table, path = pd.DataFrame({"date": months, "wage": range(100, 124)}), tmp_path / f"t.{kind}"
    {
        "csv.gz": lambda: table.to_csv(path),
        "parquet": lambda: table.to_parquet(path),
        "dta": lambda: table.to_stata(path, convert_dates={"date": "tm"}),
        "json": lambda: table.to_json(path, orient="records", date_format="iso"),
    }[kind]()
    wage = MarketFiles().levels(str(path), "wage")
    assert wage.rename(index=str).to_dict() == {"1990": 105.5, "1991": 117.5}


def test_a_column_that_was_passed_over_is_named(save):
    with pytest.warns(InputWarning, match="'wage' is read as the wage, and not 'AWI'"):
        assert list(MarketFiles().levels(save("year,AWI,wage\n1990,1,2\n"), "wage")) == [2]


def test_two_columns_that_fit_alike_are_refused_until_one_is_named(save):
    path = save("year,wage (real),wage (nominal)\n1990,1,2\n")
    with pytest.raises(InputError, match=r"both 'wage .real.' and 'wage .nominal.'.*:COLUMN"):
        MarketFiles().levels(path, "wage")
    assert list(MarketFiles().levels(f"{path}:wage (nominal)", "wage")) == [2]


def test_a_second_table_alongside_never_takes_the_firsts_years(save):
    with pytest.raises(InputError, match="side by side"):
        MarketFiles().levels(save("year,wage,year,dividend\n1990,1,1871,2\n"), "dividend")


def test_a_wage_is_never_taken_for_a_dividend(save):
    with pytest.raises(InputError, match=r"no column headed 'dividend'\. It has 'wage'"):
        MarketFiles().levels(save("year,wage\n1990,1\n"), "dividend")


@pytest.mark.parametrize(
    "text",
    [
        "year,stocks\n1990,0.12\n1991,-0.05\n",
        "year,Stocks (%)\n1990,12\n1991,−5\n",
        "year,stocks\n1990,12%\n1991,(5%)\n",
    ],
)
def test_returns_become_fractions(save, text):
    assert list(MarketFiles().returns(save(text))["stocks"]) == pytest.approx([0.12, -0.05])


@pytest.mark.parametrize("rows", ["1990,12\n1991,-5\n", "199001,0.4\n199002,0.3\n"])
def test_unmarked_percentages_are_refused(save, rows):
    with pytest.raises(InputError, match="percentages"):
        MarketFiles().returns(save(f"date,bills\n{rows}"))


@pytest.mark.parametrize(
    "text",
    [
        'Date,"5 YR","10 YR","30 YR"\n01/04/2021,-1.62,-1.08,\n01/01/2021,-1.5,-1,\n',
        "Date,5 YR,10 YR,30 YR\n01/04/21,-1.62,-1.08,N/A\n01/01/21,-1.5,-1,N/A\n",
    ],
)
def test_the_treasurys_real_yields(save, text):
    day, yields, absent = read_par_yields(MarketFiles(), [save(text)])
    assert (day, absent) == ("2021-01-04", [30])
    assert yields == pytest.approx({5: -0.0162, 10: -0.0108})
    assert read_par_yields(MarketFiles(), [save(text)], "2021-01-03")[0] == "2021-01-01"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Date,1 Mo,10 Yr\n01/04/2021,0.09,0.93\n", "nominal"),
        ("DATE,DFII10\n2005-01-03,0.0171\n2005-01-04,0.0176\n", "fractions"),
        ("DATE,DFII10\n2005-01-03,0.0171\n2012-01-04,-0.0076\n", "fractions"),
        ("DATE,DFII10\n2005-01-03,171\n", "too large"),
        ("DATE,DFII10\n2004-01-05,1.71\n", "no yields for 2005"),
    ],
)
def test_yields_that_cannot_be_used(save, text, message):
    with pytest.raises(InputError, match=message):
        read_par_yields(MarketFiles(), [save(text)], "2005")
