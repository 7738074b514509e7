import json

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import paaw
from paaw.errors import InputWarning
from paaw.reports.exports import to_csv, to_json
from tests.reports.described import described

SMALL = {"population.one_in": 500_000, "years": 3, "risk.paths": 20}
FLAGS = [f"--set={key}={value}" for key, value in SMALL.items()]


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", ["baseline", "current-law"])
def test_a_loaded_run_is_the_run_that_was_written(name, monkeypatch):
    keys = SMALL if name == "baseline" else {"population.one_in": 500_000}
    made = paaw.run(name, keys, out="out", microdata=True)
    monkeypatch.setattr("paaw.simulation.world.World.of", None)  # Nothing can be simulated.
    loaded = paaw.load_run("out")
    assert loaded.scenario == made.scenario
    assert loaded.summary == json.loads(to_json(made.summary))
    assert list(loaded.tables) == list(made.tables)
    for table, rows in made.tables.items():
        assert_frame_equal(loaded.tables[table], rows.reset_index(drop=True), check_exact=True)
    assert_frame_equal(loaded.people, made.people)
    specs = [{n: chart.to_dict() for n, chart in run.charts.items()} for run in (loaded, made)]
    assert to_json(specs[0]) == to_json(specs[1])


def test_microdata_go_with_the_run_that_wrote_them(cli, tmp_path):
    file, command = tmp_path / "out" / "people.parquet", ["run", "--no-ledger", "--out=out", *FLAGS]
    assert cli(*command, "--microdata").returncode == 0
    assert_frame_equal(pd.read_parquet(file), paaw.run(None, SMALL).people)
    assert cli(*command).returncode == 0
    assert not file.exists()

    file.write_text("mine")
    with pytest.raises(paaw.InputError, match="--microdata"):
        _ = paaw.load_run("out").people
    assert (cli(*command, "--microdata").returncode, file.read_text()) == (2, "mine")


def test_people_stand_for_the_population_and_each_column_is_documented():
    people = paaw.run(None, SMALL | {"population.one_in": 100_000}).people
    alive = people.query("arrival_year <= 2026 <= death_year and born <= 2026 - 65")
    # SSA's July population (SSPopJul_TR2024.csv) has 66.2 million of 65 and over in 2026.
    assert alive["weight"].sum() == pytest.approx(66.2e6, rel=0.1)
    assert people["worker_id"].is_unique
    assert set(people) == described("run", "people.parquet")


def test_a_comparison_has_the_commands_tables_and_is_silent(cli, tmp_path, capsys):
    compared = paaw.compare(["current-law", paaw.load_scenario("no-cap")], SMALL)
    assert (capsys.readouterr(), list(tmp_path.iterdir())) == (("", ""), [])
    title = paaw.load_scenario("no-cap").title
    assert list(compared.scenarios) == ["current-law", title]
    cli("compare", "current-law", "no-cap", "--out", "out", *FLAGS)
    assert {file.stem for file in (tmp_path / "out").glob("*.csv")} == set(compared.tables)
    written = pd.read_csv("out/years.csv")
    assert compared.tables["years"]["cost_rate"].tolist() == pytest.approx(
        written["cost_rate"].tolist(), rel=1e-14
    )


def test_a_sweep_has_the_commands_tables_and_is_silent(cli, tmp_path, capsys):
    steps = []
    with pytest.warns(InputWarning, match="Case 2 is refused"):
        swept = paaw.sweep(
            "fastest", {"pricing.kappa": [0.1, 7]}, SMALL, progress=lambda *step: steps.append(step)
        )
    assert (capsys.readouterr(), list(tmp_path.iterdir())) == (("", ""), [])
    assert steps == [("Cases: 0 of 1", 0), ("Cases: 1 of 1", 1)]
    cli("sweep", "fastest", "--vary=pricing.kappa=0.1,7", "--out", "out", *FLAGS)
    written = {file.stem: file.read_text("utf-8") for file in (tmp_path / "out").glob("*.csv")}
    assert {name: to_csv(table) for name, table in swept.tables.items()} == written


def test_a_sweep_takes_the_values_that_overrides_take():
    vary = {
        "title": ['a, "b"'],
        "transition.legacy_tax": [False],
        "economy.inflation": [{2030: "3%"}],
        "transition.haircut": pd.Series([0.25]).to_numpy(),
    }
    (row,) = paaw.sweep(None, vary, SMALL).tables["sweep"].to_dict("records")
    alone = paaw.run(None, SMALL | {key: values[0] for key, values in vary.items()})
    assert row["title"] == 'a, "b"'
    assert row["transition_cost.market"] == alone.summary["transition_cost"]["market"]
