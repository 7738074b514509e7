"""Earnings, workers and family members, read together for their benefits."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from ledger.childhood import paid_as_children
from paaw.errors import InputError
from paaw.law.family import Role
from paaw.law.lives import NOBODY
from paaw.law.statute import current_law
from paaw.readers.dates import LAST_YEAR
from paaw.readers.lives import DETAILS, Cases, check_months, read_cases
from paaw.readers.members import MemberRows, check_members, read_members
from paaw.readers.options import ReadOptions
from paaw.readers.panel import Panel, read_panel


class FamilyPanel(NamedTuple):
    panel: Panel
    cases: Cases
    members: MemberRows | None
    warnings: list[str]


def read_families(
    earnings: Path, workers: Path, members: Path | None, options: ReadOptions
) -> FamilyPanel:
    """A family with no benefit month is taken in the first in which all of it is entitled."""
    panel = read_panel(earnings, workers, options, optional=["claim_month", *DETAILS])
    law = current_law(LAST_YEAR)
    cases = read_cases(panel, law, options, members is not None)
    may_wait, rows, warnings = np.zeros(len(cases.month), bool), None, []
    if members is not None:
        rows = read_members(members, panel, options)
        worker, own, role, _, first, _ = rows.members
        np.maximum.at(cases.month, worker, np.where(cases.month_stated[worker], 0, first))
        may_wait[own[own != NOBODY]] = may_wait[worker[role == Role.DIVORCED_SPOUSE]] = True
        warnings = check_members(rows, cases.lives, cases.month)
    if cases.detailed:
        check_months(panel, law, cases, may_wait)
    files = [panel.worker_problems, *([rows.events.table.problems] if rows else [])]
    if faults := "\n".join(file.report() for file in files).strip():
        raise InputError(faults)
    warnings += _paid_as_children(panel)
    return FamilyPanel(panel, cases, rows, [*panel.warnings, *cases.warnings, *warnings])


def _paid_as_children(panel: Panel) -> list[str]:
    born, ids = panel.workers["birth_date"].dt.year.to_numpy(), panel.workers["worker_id"]
    who = panel.earnings["worker_id"].cat.codes.to_numpy()
    year, cents = (panel.earnings[name].to_numpy() for name in ("year", "cents"))
    return paid_as_children(born, who, year, cents, lambda place: ids.iloc[place])
