import json
import shutil

import numpy as np
import pandas as pd
import pytest

from paaw.errors import InputError, InputWarning
from paaw.reports.scorecard import as_written
from paaw.scenario.loading import load_scenario
from paaw.scenario.provisions import catalogue
from paaw.simulation.paygo import project
from paaw.simulation.world import World
from paaw.studies.scorecard import projection, trustees
from paaw.studies.scorecard.lines import Line, mean_and_error
from paaw.studies.scorecard.supplement import december_lines, read_december
from paaw.studies.scorecard.table import read_published

SAMPLE = {"population.one_in": 500_000}


@pytest.fixture(scope="module")
def workbook(ssa_data):
    return next((ssa_data / "trustees").glob("*.xlsx"))


@pytest.fixture(scope="module")
def world():
    return World.of(load_scenario("current-law", SAMPLE))


def test_the_command_gives_every_aim_that_needs_no_file(cli, monkeypatch, tmp_path):
    some = [row for row in catalogue() if row["id"] in ("E1.1", "B1.1", "A3", "A6")]
    monkeypatch.setattr("paaw.studies.scorecard.provisions.catalogue", lambda: some)
    done = cli("scorecard", "--set=population.one_in=500000", "--format=json", "--out", tmp_path)
    table = pd.DataFrame(json.loads(done.stdout)).set_index("figure")
    released = ["unit", "published", "model", "miss", "aim", "fitted", "status"]
    assert list(table) == [*released, "standard_error"]
    aimed = table.dropna(subset="aim")
    assert ((aimed["miss"].abs() <= aimed["aim"]) == (aimed["status"] == "met")).all()
    aims = table["aim"] / table["published"].where(table["unit"] == "people", 1)
    for figure, aim, fitted in (
        ("DI: 75-year balance", 0.001, "no"),
        ("OASI: reserves run out", 0, "no"),
        ("OASDI cost rate, 2026", 0.003, "partly"),
        ("Retired workers, 2100", 0.03, "no"),
        ("Disabled workers, 2050", 0.1, "no"),
        ("Spouses on OASI, 2026", 0.1, "partly"),
        ("Children on OASI, 2100", 0.25, "no"),
        ("High-cost OASDI: 75-year balance", 0.003, "no"),
        ("Payroll over the Trustees', 2026", 0.03, "yes"),
    ):
        assert (aims[figure], table["fitted"][figure]) == (pytest.approx(aim), fitted)
    for code in ("E1.1", "B1.1", "A3"):  # Against SSA's own scores.
        assert table["status"][table.index.str.contains(code, regex=False)].item() == "met"
    blind = table.loc["Provision A6 (2026, withheld)"]
    assert blind["model"] < 0
    assert blind[["published", "aim", "status"]].isna().all()
    assert table["model"]["Provisions of 2026: mean miss"] == abs(
        table["miss"]["Provision A3 (2026)"]
    )
    assert "Our scores against SSA" in (tmp_path / "provisions.svg").read_text("utf-8")


def test_another_law_is_refused(cli):
    assert cli("scorecard", "--set", "law.cap=2").returncode == 2


def test_the_headline_figures_are_the_workbooks(workbook):
    report = trustees.read_report(workbook)
    yearly = trustees.every_year(report)
    for name, figures in trustees.HEADLINES.items():
        assert {year: yearly[name][year] for year in figures} == pytest.approx(figures)
    for alternative, place, year in (
        ("intermediate", 0, trustees.DEPLETION_YEARS["oasi"]),
        ("intermediate", 2, trustees.DEPLETION_YEARS["oasdi"]),
        *((name, 2, year) for name, year in trustees.ALTERNATIVE_DEPLETION_YEARS.items()),
    ):
        ratios = report.table("IV.B5", alternative)[place].loc[2026:]
        assert ratios.isna().idxmax() - 1 == year


def test_the_worst_year_is_the_furthest_in_proportion(world):
    disabled = {2026: 7e6, 2040: 1e6, 2050: 9e6, 2060: 40e6, 2100: 10e6}  # About 9 million draw.
    published = {**trustees.HEADLINES, "disabled_workers": disabled}
    lines = {line.figure: line for line in projection.current_law(*project([world]), published)}
    worst = lines["Disabled workers, worst of 5 years (2040)"]
    assert (worst.published, worst.aim, worst.row()["status"]) == (1e6, 1e5, "missed")
    # A count of rare lives is close to Poisson.
    children = lines["Children on OASI, 2026"]
    assert 0.4 < children.standard_error / np.sqrt(2_785e3 * world.weight) < 2.5


def test_december_has_each_type_of_benefit_and_says_which_were_fitted(ssa_data, monkeypatch):
    monkeypatch.setenv("PAAW_CORES", "1")
    monkeypatch.setattr("paaw.studies.scorecard.supplement._FEWEST_BLOCKS", 2)
    nation = World.of(load_scenario("current-law", {"population.one_in": 200_000})).nation
    lines = {line.figure: line for line in december_lines(nation, read_december(ssa_data))}
    assert len(lines) == 18
    for name, published, fitted in (  # Supplement Tables 5.A1 and 5.A14.
        ("benefit, retired women", 1779.93, "yes"),
        ("benefit, nondisabled widow(er)s", 1832.47, "partly"),
        ("benefit, spouses of retired workers, men", 645.34, "no"),
        ("women dually entitled as wives", 3_178_000, "yes"),
    ):
        line = lines[f"Dec 2024: {name}"]
        assert (line.published, line.aim, line.fitted) == (published, 0.05 * published, fitted)
    assert lines["Dec 2024: benefit, retired men"].model == pytest.approx(2181.34, rel=0.1)


def test_a_folder_needs_the_workbook_and_says_what_else_it_lacks(workbook, tmp_path):
    with pytest.raises(InputError, match="does not hold the Trustees' single-year tables"):
        read_published(tmp_path)
    shutil.copy(workbook, tmp_path)
    with pytest.warns(InputWarning, match="are left out") as warnings:
        yearly, december, note = read_published(tmp_path)
    assert (len(yearly["cost_rate"]), december, note, len(warnings)) == (75, None, None, 2)


def test_a_sample_with_nobody_of_a_kind_is_left_out_of_the_mean():
    assert mean_and_error(np.array([1, np.nan, 3])) == (2, pytest.approx(1))
    assert mean_and_error(np.array([np.nan])) == (None, None)


def test_text_gives_a_counts_miss_as_a_share_and_leaves_out_each_family():
    lines = [
        Line("Spouses", "people", 2e6, 2.3e6, 2e5, "no", 1e5),
        Line("Reserves", "year", 2034, None, 0),
        Line("A family", "ratio", 1.1, 1.2, 0.077),
    ]
    table = pd.DataFrame([line.row() for line in lines])
    assert as_written(table).to_numpy().tolist() == [
        ["Spouses", "2.00m", "2.30m", "5.0%", "+15.0%", "10.0%", "no", "missed"],
        ["Reserves", "2034", "never", "", "", "0", "no", "missed"],
    ]
