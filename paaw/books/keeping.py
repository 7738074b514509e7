"""Keeping a ledger of real workers: a scenario's terms and users' files, joined to the ledger."""

import datetime
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ledger.audit import Audit, audit_ledger
from ledger.errors import LedgerError
from ledger.history import Record
from ledger.intake import import_records
from ledger.keeping import close_through, require_imported
from ledger.marriages import Report
from ledger.retraction import NONE, Retraction
from ledger.rows import Rows
from ledger.store.database import Database
from ledger.store.fingerprints import settings_in
from ledger.store.schema import Setup, create_ledger, holds_ledger, open_ledger, upgrade_ledger
from ledger.terms import Basis
from paaw.books.inputs import fingerprints
from paaw.books.national import Progress, national_basis
from paaw.books.provenance import Provenance
from paaw.errors import InputError, warn
from paaw.readers.options import ReadOptions
from paaw.readers.panel import Panel, read_earnings, read_panel
from paaw.readers.problems import quoted
from paaw.readers.record import read_record, settle_birth
from paaw.readers.tables.table import NoHeadingsError
from paaw.readers.workers import OPTIONAL
from paaw.scenario.layers import Overrides, override_layers
from paaw.scenario.loading import scenario_to_toml
from paaw.scenario.resolving import economy_of
from paaw.scenario.schema import Scenario
from paaw.simulation.appraisal import Appraiser
from paaw.simulation.terms import FIRST_TAX_YEAR
from paaw.simulation.world import World, accounts_law

Batch = tuple[list[Record], Rows, list[str]]
"""People and earnings as ``import_records`` takes them, and warnings."""


def init_ledger(database: Database, scenario: Scenario, whole_population: bool) -> None:
    """Repeating it with the same scenario changes nothing."""
    rules = replace(World.with_accounts(scenario).rules, own_lambda=whole_population)
    setup = Setup("import", rules, scenario_to_toml(scenario))
    is_new = not holds_ledger(database)
    if is_new:
        fingerprints(settings_in(setup.scenario))  # A file that cannot be read leaves no ledger.
    if create_ledger(database, setup) != setup:
        raise InputError(
            f"{database.name} already holds a ledger with other rules. Give --db a new file or "
            "database."
        )
    provenance = Provenance(database, setup)
    provenance.require_unchanged()
    if is_new:
        provenance.record(is_new)


def read_many(earnings: Path, workers: Path | None, options: ReadOptions) -> Batch:
    """Without a workers file, every worker must be in the ledger already."""
    if workers is None:
        table = _read_earnings(earnings, options)
        people: list[Record] = [{"worker_id": i} for i in table["worker_id"].cat.categories]
        return people, _earnings(table), []
    panel = read_panel(earnings, workers, options)
    marriages = _marriages(panel)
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
    for name in ("claim_month", "death_year"):
        retracting = set(panel.retractions["worker_id"][panel.retractions[name].isin([NONE])])
        for person in people if retracting else ():
            if person["worker_id"] in retracting:
                person[name] = NONE
    warnings = list(panel.warnings)
    if panel.ignored:
        warnings.append(
            f"These columns of {workers} were ignored: {', '.join(map(quoted, panel.ignored))}. "
            f"Those that are read are worker_id, birth_date, {', '.join(OPTIONAL)}."
        )
    return people, _earnings(panel.earnings), warnings


def _read_earnings(file: Path, options: ReadOptions) -> pd.DataFrame:
    try:
        return read_earnings(file, options)
    except InputError as error:
        if not isinstance(error, NoHeadingsError):
            try:
                read_record(file, options)
            except InputError:
                raise error from None
        raise InputError(f"{error}\nIf it is one person's record, pass --worker ID.") from None


def _marriages(panel: Panel) -> dict[str, list[Report]]:
    reports: dict[str, list[Report]] = {}
    for table in (panel.marriages, panel.retractions):
        columns = (_values(table[name]) for name in panel.marriages.columns)
        for who, spouse, year, divorce in zip(*columns, strict=True):
            if table is panel.marriages or NONE in (spouse, year, divorce):
                reports.setdefault(who, []).append((spouse, year, divorce))
    return reports


def read_one(
    file: Path,
    worker_id: str,
    born: datetime.date | None,
    sex: str | None,
    claim: datetime.date | Retraction | None,
    options: ReadOptions,
) -> Batch:
    record = read_record(file, options)
    person: Record = {"worker_id": worker_id.strip(), "sex": sex or record.sex}
    person["claim_month"] = f"{claim:%Y-%m}" if isinstance(claim, datetime.date) else claim
    if born or record.born:
        birth = settle_birth(record, born, str(file))
        person |= {"cohort": birth.year, "birth_date": birth.isoformat()}
    years, cents = np.array(list(record.earnings.items()), np.int64).reshape(-1, 2).T
    return [person], {"person": 0 * years, "year": years, "cents": cents}, list(record.warnings)


def import_batch(
    database: Database, batch: Batch, correct: bool, moved: Overrides = ()
) -> dict[str, int]:
    people, earnings, warnings = batch
    setup = open_ledger(database)
    require_imported(database, setup)
    if earnings["year"].min(initial=FIRST_TAX_YEAR) < FIRST_TAX_YEAR:
        raise InputError(f"There are earnings before {FIRST_TAX_YEAR}, when the payroll tax began.")
    scenario = Provenance(database, setup, _places(moved)).for_import()
    economy = economy_of(scenario)
    appraise = Appraiser(accounts_law(scenario, economy), economy, setup.rules.family is not None)
    done = import_records(database, setup, people, earnings, appraise, correct)
    rules = setup.rules
    claims = (p["claim_month"] for p in people if p.get("claim_month") not in (None, NONE))
    if rules.retirement == "full-age" and any(c >= str(rules.start_year) for c in claims):
        appraise.warnings.append(
            f"Claims from {rules.start_year} on are recorded, but under this ledger's rules "
            "(account.retirement) PAAWs pay from the full retirement age."
        )
    for warning in (*warnings, *done.warnings, *appraise.warnings):
        warn(warning)
    return {name: count for name, count in vars(done).items() if name != "warnings"}


def close_ledger(
    database: Database, through: int, moved: Overrides = (), progress: Progress | None = None
) -> Iterator[dict[str, object]]:
    """``moved`` has, by key, any of the scenario's files that is in a new place."""
    setup, places = open_ledger(database), _places(moved)

    def outside() -> Basis:
        scenario = Provenance(database, setup, places).for_close()
        upgrade_ledger(database)
        return national_basis(scenario, through, progress)

    return close_through(database, setup, through, outside)


def check_ledger(database: Database) -> Audit:
    """The ledger's own audit, after that of its scenario and plug-ins.

    An older ledger that passes is upgraded if it can be written, so that its setup is copied.
    """
    setup = open_ledger(database)
    audit, provenance = audit_ledger(database, setup), Provenance(database, setup)
    findings = provenance.findings()
    unexplained = not findings and audit.counts.keys() & {"entry", "lambda"}
    if unexplained and "seal" not in audit.counts and (rules := provenance.replayed_plug_ins()):
        findings.append(("plug-in", f"The sealed rows are intact, so {rules} has changed."))
    own, audit.findings = audit.findings, []
    for check, message in findings:
        audit.add(check, None, message)
    audit.findings += own
    if not audit.counts:
        with suppress(LedgerError):
            upgrade_ledger(database)
    return audit


def _places(moved: Overrides) -> dict[str, str]:
    return {key: place for layer in override_layers(moved) for key, place in layer.settings.items()}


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
