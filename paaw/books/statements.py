"""Statements: of an account in a ledger, and from a person's own record."""

import datetime
from functools import partial
from typing import TYPE_CHECKING

from ledger.accrual import ACCRUAL_RULES
from ledger.store.accounts import read_account
from ledger.store.database import Database
from ledger.store.fingerprints import read_fingerprints, settings_in, setup_edits
from ledger.store.schema import Setup
from paaw.analysis.personal.statement import Statement, account_statement
from paaw.scenario.plugins import BUILT_IN

if TYPE_CHECKING:
    from paaw.analysis.personal.outlook import Plan
    from paaw.books.national import Progress
    from paaw.readers.entries import Record
    from paaw.scenario.schema import Scenario


def ledger_statement(
    database: Database, setup: Setup, worker_id: str, year: int | None = None
) -> Statement:
    """The account as it stood at the close of ``year``, by default the last."""
    settings = settings_in(setup.scenario)
    with database.reading() as connection:
        account = read_account(connection, setup.rules, worker_id, year)
        # The accrued totals are worked out afresh, by the rule.
        if setup.rules.accrual in ACCRUAL_RULES.keys() - BUILT_IN and not setup_edits(connection):
            from paaw.books.inputs import require_unchanged

            recorded = read_fingerprints(connection)
            require_unchanged(settings, {k: v for k, v in recorded.items() if k == "accrual.rule"})
    statement = account_statement(account)
    title, simulated = str(settings.get("title", "")), setup.origin == "run"
    statement.summary.update(scenario=title, simulated=simulated)
    return statement


def record_statement(
    scenario: "Scenario",
    record: "Record",
    born: datetime.date,
    sex: str | None = None,
    plan: "Plan | None" = None,
    year: int | None = None,
    progress: "Progress | None" = None,
) -> Statement:
    """As ``personal_statement``, on the λ and prices of the scenario's national run."""
    from paaw.analysis.personal.outlook import personal_statement
    from paaw.books.national import national_basis
    from paaw.simulation.world import World

    world, national = (
        World.with_accounts(scenario),
        partial(national_basis, scenario, progress=progress),
    )
    statement = personal_statement(world, national, record, born, sex, plan, year)
    statement.summary["scenario"] = scenario.title
    return statement
