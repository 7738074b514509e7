"""Every column that is written has a meaning in fields.toml, and every meaning has a column."""

import json
import sqlite3
from contextlib import closing

import pandas as pd
import pytest

import paaw
from paaw.reports.exports import heading_of
from tests.reports.described import GROUPS, described, entries
from tests.reports.written import SPARSE, written_in

BRIEF = SPARSE | {"years": 1, "risk.paths": 0}


@pytest.fixture
def written(tmp_path_factory):
    return written_in(tmp_path_factory.getbasetemp())


def dotted(value, path=()):
    if not isinstance(value, dict):
        return {".".join(path)}
    return {name for key, item in value.items() for name in dotted(item, (*path, key))}


def fields_in(folder):
    found = {file.name: set(heading_of(file).decode().split(",")) for file in folder.glob("*.csv")}
    for name, names in (("summary.json", dotted), ("comparison.json", set)):
        if (folder / name).exists():
            found[name] = names(json.loads((folder / name).read_text(encoding="utf-8")))
    if (folder / "people.parquet").exists():
        found["people.parquet"] = set(pd.read_parquet(folder / "people.parquet"))
    return found


def fields_of(group, *shared):
    outputs = {output for each in (group, *shared) for output in entries(GROUPS[each])}
    return {output: described(group, output) for output in outputs}


def test_a_run_of_accounts_with_its_optional_files_and_its_ledger(written, tmp_path):
    prices, out = tmp_path / "prices.csv", tmp_path / "out"
    prices.write_text("year,born,price\n2026,1980,520000\n", encoding="utf-8")
    options = {"issuers.share": 0.2, "pools.prices": str(prices)}
    paaw.run(None, BRIEF | options, out=out, db=tmp_path / "ledger.db", microdata=True)
    assert fields_in(out) | fields_in(written / "accounts") == fields_of("accounts", "run")
    with closing(sqlite3.connect(tmp_path / "ledger.db")) as ledger:
        rows = ledger.execute("SELECT name FROM sqlite_master WHERE type IN ('table', 'view')")
        tables = {name for (name,) in rows if "alembic" not in name}
    assert tables == described("ledger", "Tables and views")


def test_a_pay_as_you_go_run(written):
    found, expected = fields_in(written / "law"), fields_of("law", "run")
    found["cash_flows.csv"] |= set(paaw.run("price-indexing", BRIEF).tables["cash_flows"])
    del expected["people.parquet"]
    assert found == expected


def test_a_comparison(written):
    assert fields_in(written / "comparison") == fields_of("comparison")


def test_a_sweep_adds_its_own_fields_to_a_runs(written):
    found = fields_in(written / "sweep")
    of_a_run = {"sweep.csv": "summary.json", "sweep_years.csv": "years.csv"}
    own = {x: found[x] - described("law", of_a_run[x]) - {"law.tax_rate"} for x in found}
    assert own == fields_of("sweep")
