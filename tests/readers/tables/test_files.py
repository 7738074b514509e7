"""Expected values are those that pandas or PyArrow was given to write."""

import gzip
import json

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from paaw.errors import InputError
from paaw.readers.options import DEFAULTS
from paaw.readers.panel import read_panel
from paaw.readers.record import read_record
from paaw.readers.tables.files import Limits, open_sheets

EARNINGS = pd.DataFrame(
    {"id": [7, 7, 7, 12], "year": [1990, 1991, 1992, 1990], "earnings": [12.345, None, 3e6, 0]}
)
WORKERS = pd.DataFrame(
    {
        "id": [7.0, 12.0],
        "birth_date": pd.to_datetime(["1950-02-03", "1961-12-31"]),
        "sex": pd.Categorical(["female", "male"]),
    }
)
WRITERS = {
    "parquet": lambda table, path: table.to_parquet(path),
    "stata 114": lambda table, path: table.to_stata(path, write_index=False),
    "stata 118": lambda table, path: table.to_stata(path, version=118),
    "json": lambda table, path: table.to_json(path, orient="records", date_format="iso"),
    "json lines": lambda t, path: t.to_json(path, orient="records", lines=True, date_format="iso"),
    "json table": lambda table, path: table.to_json(path, orient="table"),
    "gzip": lambda table, path: table.to_csv(
        path, na_rep="NA", float_format="%.9g" if "sex" in table else "%.4f", compression="gzip"
    ),
}


@pytest.mark.parametrize("kind", WRITERS)
def test_each_kind_of_file_gives_the_same_panel_and_record(tmp_path, kind):
    for name, table in {"e": EARNINGS, "w": WORKERS, "r": EARNINGS[:3]}.items():
        WRITERS[kind](table, tmp_path / name)
    panel = read_panel(tmp_path / "e", tmp_path / "w")
    rows = [["7", 1990, 12_35], ["7", 1992, 3_000_000_00], ["12", 1990, 0]]
    assert panel.earnings.to_numpy().tolist() == rows
    assert "no data (1)" in " ".join(panel.warnings)
    assert panel.workers["birth_date"].tolist() == WORKERS["birth_date"].tolist()
    assert panel.workers["sex"].tolist() == ["F", "M"]
    assert read_record(tmp_path / "r").earnings == {1990: 12_35, 1992: 3_000_000_00}


@pytest.mark.parametrize("kind", WRITERS)
def test_a_file_that_is_cut_short_is_refused(tmp_path, kind):
    WRITERS[kind](EARNINGS, path := tmp_path / "e")
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 3 // 5])
    with pytest.raises(InputError, match="cut short"):
        open_sheets(path, DEFAULTS)


@pytest.mark.parametrize("unit", ["ty", "tm"])
def test_statas_years_and_months_gain_no_day(tmp_path, unit):
    EARNINGS.to_stata(tmp_path / "e")
    WORKERS.to_stata(tmp_path / "w", convert_dates={"birth_date": unit})
    with pytest.raises(InputError, match=r"record 1: .* not a whole date"):
        read_panel(tmp_path / "e", tmp_path / "w")


def test_pandas_periods_are_read_as_their_years_and_months(tmp_path, cli):
    years = pd.PeriodIndex(["1990", "1991"], freq="Y")
    earnings = pd.DataFrame({"id": ["a", "b"], "year": years, "earnings": [18_200, 19_450]})
    claims = pd.PeriodIndex(["2017-03", None], freq="M")
    workers = pd.DataFrame({"id": ["a", "b"], "dob": "1950-06-15", "claim_month": claims})
    earnings.to_parquet(tmp_path / "e")
    workers.to_parquet(tmp_path / "w")
    assert read_panel(tmp_path / "e", tmp_path / "w").earnings["year"].tolist() == [1990, 1991]
    # A new process has not yet registered pandas' types with PyArrow.
    result = cli("benefit", tmp_path / "e", "--workers", tmp_path / "w", "--format", "json")
    assert [row["claim_month"] for row in json.loads(result.stdout)] == ["2017-03", "2016-06"]


def test_a_birth_is_on_the_day_that_its_own_clock_showed(tmp_path):
    born = pd.to_datetime(["1950-01-01 23:00"] * 2).tz_localize("America/Chicago")
    EARNINGS.to_parquet(tmp_path / "e")
    WORKERS.assign(birth_date=born).to_parquet(tmp_path / "w")
    assert read_panel(tmp_path / "e", tmp_path / "w").workers["birth_date"][0].day == 1


def test_the_limit_is_on_the_unpacked_size(tmp_path):
    (tmp_path / "gzip").write_bytes(gzip.compress(b"1,2\n" * 2**19))
    pq.write_table(pa.table({"zeros": [0] * 2**19}), tmp_path / "rows")
    pq.write_table(pa.table({"text": ["x" * 2**11] * 2**10}), tmp_path / "repeats")
    for path in tmp_path.iterdir():
        assert path.stat().st_size < 2**16
        with pytest.raises(InputError, match="unpacked, is larger than 1 MB"):
            open_sheets(path, DEFAULTS, Limits(2**20))


def test_a_json_key_given_twice_is_refused(tmp_path):
    (tmp_path / "r").write_text('[{"year": 1990, "earnings": 5, "earnings": 6}]')
    with pytest.raises(InputError, match="'earnings' twice"):
        read_record(tmp_path / "r")


def test_one_json_file_may_hold_both_tables_of_a_panel(tmp_path):
    earnings = [{"id": "007", "year": 1990, "earnings": 5}]
    both = {"earnings": earnings, "workers": [{"id": "007", "dob": "1950-02-03"}]}
    (path := tmp_path / "p").write_text(json.dumps(both, indent=2))
    assert read_panel(path, path).earnings.to_numpy().tolist() == [["007", 1990, 5_00]]
