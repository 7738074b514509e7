"""Small files are invented, in SSA's layouts. Figures from SSA's own are as they print."""

import gzip
import io
import math

import pandas as pd
import pytest

from paaw.errors import InputError
from paaw.readers.ssa import distributions
from paaw.readers.ssa.folder import find_file
from paaw.readers.ssa.life_tables import LIFE_TABLES, read_life_table
from paaw.readers.ssa.population import POPULATION, read_population
from paaw.readers.ssa.supplement import age_range, read_supplement, supplement_kind
from paaw.readers.ssa.trustees import WORKBOOK, TrusteesReport, read_trustees

SUPPLEMENT = """"Table 9.Z1 Invented workers, by sex and age, 2021–2022",,,
Year,"Total, all ages",Under 20,20 or older
,Men,,
2021,"1,200",[a] 200,1000
2022 [b],1300,. . .,1050
,Women,,
2021,900,100,800
SOURCE: Invented.,,,
"""


def life_table(report=2031, sex="Males"):
    return (
        "United States life table functions and actuarial functions at 2 percent interest\n"
        f"based on the Alternative 2 probabilities used in the {report} Trustees Report.\n"
        f"{sex}\n\nBirth,,\nYear,x,q(x)\n"
    ) + "".join(f"{year},{age},0.{age + 100}\n" for year in (1990, 1991) for age in range(120))


def write(path, text, encoding="utf-8"):
    path.write_text(text, encoding=encoding)
    return path


def test_the_latest_vintage_is_found_by_content(tmp_path):
    write(tmp_path / "a.csv", life_table(2030))
    write(tmp_path / "c.csv", life_table(2032, "Females"))
    (tmp_path / "deeper").mkdir()
    wanted = write(tmp_path / "deeper" / "b.CSV", life_table(2031), "utf-16")
    (tmp_path / "noise.csv").write_bytes(bytes(range(256)))
    assert find_file(tmp_path, LIFE_TABLES[0]) == wanted
    assert read_life_table(wanted).loc[1991, 65] == 0.165


def test_two_different_files_of_one_vintage_are_refused(tmp_path):
    write(tmp_path / "a.csv", life_table())
    write(tmp_path / "b.csv", life_table().replace("0.165", "0.166"))
    with pytest.raises(InputError, match=r"a\.csv and .*b\.csv both look like"):
        find_file(tmp_path, LIFE_TABLES[0])


def test_a_december_population_or_another_table_is_not_taken(tmp_path):
    write(tmp_path / "SSPopDec_TR2030.csv", "Year,Age,Total,M Tot,F Tot\n")
    write(tmp_path / "table.csv", SUPPLEMENT.replace("9.Z1", "9.Z13"))
    for kind in (POPULATION, supplement_kind("9.Z1")):
        with pytest.raises(InputError, match="does not hold"):
            find_file(tmp_path, kind)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1990,3,0.103\n", "", "no row for 1990, age 3"),
        ("1990,3,0.103", "1990,2,0.103", "line 10: its Year and x repeat"),
        ("1990,3,0.103", "1990,3,10.3", "line 10: q.x. must be above 0 and at most 1"),
        ("1990,3,0.103", "1990,3", "line 10: column 3 should hold a number, and has nothing"),
        ("1990,3,0.103", "1990,3,nan", "line 10: column 3 should hold a number"),
        ("q(x)", "p(x)", "no row of headings .* Year, x, q.x."),
    ],
)
def test_a_damaged_life_table_is_refused(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        read_life_table(write(tmp_path / "table.csv", life_table().replace(old, new)))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_supplement_table_keeps_panels_and_drops_footnotes(tmp_path, encoding):
    table = read_supplement(write(tmp_path / "table.csv", SUPPLEMENT, encoding))
    men = table.by_year("Men")
    assert list(men.loc[2021]) == [1200, 200, 1000]
    assert math.isnan(men.loc[2022, 1])
    assert list(table.by_year("Women").index) == [2021]
    assert table.year == 2022
    assert [age_range(name) for name in table.headings] == [None, (0, 19), (20, 119)]


def test_a_supplement_table_that_was_cut_short_is_refused(tmp_path):
    with pytest.raises(InputError, match="not a whole Supplement table"):
        read_supplement(write(tmp_path / "table.csv", SUPPLEMENT[: SUPPLEMENT.index("800")]))


def test_a_decimal_comma_is_never_read_as_thousands(tmp_path):
    text = "year;lower_bound;wage_earners;aggregate_dollars\n2030;5000;10;51,250\n"
    with pytest.raises(InputError, match="line 2: column 4"):
        distributions.read_net_compensation(write(tmp_path / "pay.csv", text))


def test_a_damaged_workbook_is_refused(tmp_path):
    for text in ("PK\x03\x04 cut short", "year,rate\n"):
        with pytest.raises(InputError, match="not a workbook"):
            read_trustees(write(tmp_path / "SingleYearTRTables.xlsx", text))


@pytest.mark.parametrize("kind", ["csv.gz", "parquet", "dta", "json"])
def test_a_life_table_is_found_and_read_in_each_kind_of_file(tmp_path, kind):
    table = pd.read_csv(io.StringIO(life_table()), skiprows=5)
    path = tmp_path / f"CohLifeTables_M_Alt2_TR2031.{kind}"
    {
        "csv.gz": lambda: path.write_bytes(gzip.compress(life_table().encode())),
        "parquet": lambda: table.to_parquet(path),
        "dta": lambda: table.rename(columns={"q(x)": "q_x_"}).to_stata(path),
        "json": lambda: table.to_json(path, orient="records"),
    }[kind]()
    assert read_life_table(find_file(tmp_path, LIFE_TABLES[0])).loc[1991, 65] == 0.165


def test_a_population_in_thousands_is_refused(tmp_path):
    rows = "".join(f"2020,{age},1650,1700\n" for age in range(101))
    with pytest.raises(InputError, match="338,350 people in 2020"):
        read_population(write(tmp_path / "people.csv", f"Year,Age,M Tot,F Tot\n{rows}"))


def test_pay_in_millions_and_percentages_as_fractions_are_refused(tmp_path):
    text = "year,lower_bound,wage_earners,aggregate_dollars\n2030,5000,1000000,7500\n"
    with pytest.raises(InputError, match=r"line 2: .* a unit is wrong"):
        distributions.read_net_compensation(write(tmp_path / "pay.csv", text))
    rows = "".join(f"{name},0.4,0.6\n" for name in distributions.SCALED_WORKERS)
    path = write(tmp_path / "aime.csv", f"scaled_worker,pct_below_men,pct_below_women\n{rows}")
    with pytest.raises(InputError, match="needs percentages"):
        distributions.read_career_averages(path)


def test_a_trustees_column_that_has_moved_is_refused(tmp_path):
    rows = [["Selected Economic Variables"], ["2000", "52.16", "32,154.82", "10,251", "3,992"]]
    sheet = dict(enumerate([*rows, ["Intermediate:"], ["2030", "1", "1", "1", "1"]], 1))
    with pytest.raises(InputError, match="column 4 has 10251 for 2000, and should have about 3992"):
        TrusteesReport(tmp_path, {"VI.G1": sheet}).table("VI.G1")


@pytest.fixture(scope="module")
def report(ssa_data):
    return read_trustees(find_file(ssa_data, WORKBOOK))


@pytest.mark.parametrize(
    ("name", "alternative", "year", "column", "printed"),
    [
        ("IV.B1", "intermediate", 2026, 1, 13.84),
        ("IV.B1", "high-cost", 1970, 1, 7.39),
        ("IV.B4", "intermediate", 2025, 0, 184_666),  # d184,666
        ("V.A2", "intermediate", 2025, 7, -716),  # g-716
        ("V.A3", "intermediate", 2024, 3, 346_098),  # 2024d
        ("Selected Economic Variables", "low-cost", 2026, 2, 11_278),
        ("IV.B5", "high-cost", 2026, 1, 130),
        ("IV.B5", "low-cost", 1975, 0, 63),
        ("V.A5", "low-cost", 2100, 2, 20.1),
        ("V.C7", "scaled very low", 1940, 1, 2_756),
    ],
)
def test_trustees_cells(report, name, alternative, year, column, printed):
    assert report.table(name, alternative).loc[year, column] == printed


def test_every_sheet_reads_under_every_alternative(report):
    assert report.year == 2026
    for name in set(report.sheets) - {"V.C7"}:
        tables = [report.table(name, which) for which in ("intermediate", "low-cost", "high-cost")]
        assert len({table.shape[1] for table in tables}) == 1, name
        assert all(table.index.is_monotonic_increasing for table in tables), name
        assert len({tuple(table.loc[2030].fillna(0)) for table in tables}) == 3, name


def test_an_unknown_table_or_alternative_lists_the_choices(report):
    with pytest.raises(InputError, match=r"no table called 'X\.1'.*IV\.B1"):
        report.table("X.1")
    with pytest.raises(InputError, match="Choose from: intermediate, low-cost, high-cost"):
        report.table("IV.B1", "medium")


def test_ssas_other_files(ssa_data):
    men, women = read_population(find_file(ssa_data, POPULATION))
    assert (men.loc[1941, 0], women.loc[2024, 100]) == (1_276_328, 76_617)
    awards, _ = distributions.read_claiming_ages(find_file(ssa_data, distributions.CLAIMING_AGES))
    assert awards.loc[1998, "age62"] == pytest.approx(902_000 * 0.508)
    below = distributions.read_career_averages(find_file(ssa_data, distributions.CAREER_AVERAGES))
    assert below.loc[1.0, "women"] == pytest.approx(0.702)
