"""Keeping a ledger of real workers: a scenario's terms and users' files, joined to the ledger."""

import datetime
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ledger.history import Record
from ledger.intake import Imported, import_records
from ledger.keeping import close_through, require_imported
from ledger.rows import Rows
from ledger.store.database import Database
from ledger.store.schema import Setup, create_ledger, open_ledger
from paaw.errors import InputError
from paaw.readers.options import ReadOptions
from paaw.readers.panel import read_earnings, read_panel
from paaw.readers.record import read_record, settle_birth
from paaw.scenario.loading import scenario_from_toml, scenario_to_toml
from paaw.scenario.schema import Scenario
from paaw.simulation.appraisal import Appraiser
from paaw.simulation.national import national_basis
from paaw.simulation.terms import FIRST_TAX_YEAR
from paaw.simulation.world import World

Batch = tuple[list[Record], Rows, list[str]]
"""People and earnings as ``import_records`` takes them, and warnings."""


def init_ledger(database: Database, scenario: Scenario, whole_population: bool) -> None:
    """Repeating it with the same scenario changes nothing."""
    rules = replace(World(scenario).rules, own_lambda=whole_population)
    setup = Setup("import", rules, scenario_to_toml(scenario))
    if create_ledger(database, setup) != setup:
        raise InputError(
            f"{database.name} already holds a ledger with other rules. Give --db a new file or "
            "database."
        )


def read_many(earnings: Path, workers: Path | None, options: ReadOptions) -> Batch:
    """Without a workers file, every worker must be in the ledger already."""
    if workers is None:
        table = read_earnings(earnings, options)
        people: list[Record] = [{"worker_id": i} for i in table["worker_id"].cat.categories]
        return people, _earnings(table), []
    panel = read_panel(earnings, workers, options)
    marriages: dict[str, list[tuple[str, int, int | None]]] = {}
    for worker_id, *marriage in zip(
        *map(_values, (c for _, c in panel.marriages.items())), strict=True
    ):
        marriages.setdefault(worker_id, []).append((marriage[0], marriage[1], marriage[2]))
    table = panel.workers
    columns = {
        "worker_id": _values(table["worker_id"]),
        "cohort": _values(table["birth_date"].dt.year),
        "birth_date": _values(table["birth_date"].dt.strftime("%Y-%m-%d")),
        "sex": [sex or None for sex in _values(table["sex"])],
        "claim_month": _values(table["claim_month"].dt.strftime("%Y-%m")),
        "death_year": _values(table["death_year"]),
        "marriages": [marriages.get(worker_id) for worker_id in table["worker_id"]],
    }
    people = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    return people, _earnings(panel.earnings), list(panel.warnings)


def read_one(
    file: Path,
    worker_id: str,
    born: datetime.date | None,
    sex: str | None,
    claim: datetime.date | None,
    options: ReadOptions,
) -> Batch:
    record = read_record(file, options)
    person: Record = {"worker_id": worker_id.strip(), "sex": sex or record.sex}
    person["claim_month"] = claim and f"{claim:%Y-%m}"
    if born or record.born:
        birth = settle_birth(record, born, str(file))
        person |= {"cohort": birth.year, "birth_date": birth.isoformat()}
    years, cents = np.array(list(record.earnings.items()), np.int64).reshape(-1, 2).T
    return [person], {"person": 0 * years, "year": years, "cents": cents}, list(record.warnings)


def import_batch(database: Database, batch: Batch, correct: bool) -> tuple[Imported, list[str]]:
    people, earnings, warnings = batch
    setup = open_ledger(database)
    require_imported(database, setup)
    if earnings["year"].min(initial=FIRST_TAX_YEAR) < FIRST_TAX_YEAR:
        raise InputError(f"There are earnings before {FIRST_TAX_YEAR}, when the payroll tax began.")
    appraise = Appraiser(_scenario(database, setup))
    done = import_records(database, setup, people, earnings, appraise, correct)
    rules = setup.rules
    claims = (p.get("claim_month") or "" for p in people)
    if rules.retirement == "full-age" and any(c >= str(rules.start_year) for c in claims):
        appraise.warnings.append(
            f"Claims from {rules.start_year} on are recorded, but under this ledger's rules "
            "(account.retirement) PAAWs pay from the full retirement age."
        )
    return done, warnings + appraise.warnings


def close_ledger(database: Database, through: int) -> Iterator[dict[str, object]]:
    setup = open_ledger(database)
    return close_through(
        database, setup, through, lambda: national_basis(_scenario(database, setup), through)
    )


def _scenario(database: Database, setup: Setup) -> Scenario:
    return scenario_from_toml(setup.scenario, f"The scenario in {database.name}")


def _earnings(table: pd.DataFrame) -> Rows:
    return {
        "person": table["worker_id"].cat.codes.to_numpy(np.int32),
        "year": table["year"].to_numpy(np.int64),
        "cents": table["cents"].to_numpy(np.int64),
    }


def _values(column: "pd.Series[Any]") -> list[Any]:
    """Plain Python values, with None for what is missing."""
    return [
        None if gap else value for value, gap in zip(column.tolist(), column.isna(), strict=True)
    ]
