"""The spouses, children and survivors who draw on workers' records."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from paaw.law import claiming
from paaw.law.at_claim import OLDEST_CLAIM_AGE
from paaw.law.claiming import Bools, Ints
from paaw.law.family import DISABLED_WIDOW_AGE, IS_DIVORCED, IS_SPOUSE, IS_WIDOW, WIDOW_AGE, Role
from paaw.law.lives import NO_MONTH, NOBODY, YOUNGEST_MARRIAGE, Lives, Members
from paaw.readers import headings
from paaw.readers.amounts import Cell
from paaw.readers.events import Events
from paaw.readers.ids import field_place, read_ids
from paaw.readers.options import ReadOptions
from paaw.readers.panel import Panel
from paaw.readers.problems import quoted
from paaw.readers.tables.files import LARGE, open_sheets
from paaw.readers.tables.table import find_table
from paaw.readers.workers import NOT_GIVEN, read_births

ROLES = tuple(role.name.lower() for role in Role)

_NEEDED = ("worker_id", "role", "birth_date", "entitlement_month")
_OPTIONAL = ("member", "onset_date", "own_worker_id")
_OTHER_NAMES = {
    **{name.replace("widow", "widower"): name for name in ROLES if name.endswith("widow")},
    **{"wife": "spouse", "husband": "spouse", "son": "child", "daughter": "child"},
    **{"widowed_mother": "widowed_parent", "widowed_father": "widowed_parent"},
}
_CARE_AGE, _ADULT_AGE, _STUDENT_AGE, _DISABLED_CHILD_AGE = 16, 18, 19, 22
_LONGEST_PREGNANCY = 10
_PRESCRIBED_YEARS = 7  # 42 U.S.C. 402(e)(4).


class MemberRows(NamedTuple):
    members: Members
    names: list[str]
    """Of each member within the family: as in the file, or else 1, 2, 3."""
    events: Events


def read_members(path: Path, panel: Panel, options: ReadOptions) -> MemberRows:
    """Refuses what is wrong in any month. ``check_members`` is still to be called."""

    def heads(cells: Sequence[Cell]) -> bool:
        return all(headings.candidates(cells, field) for field in _NEEDED)

    needs = f"the columns {', '.join(_NEEDED[:-1])} and {_NEEDED[-1]}"
    table = find_table(open_sheets(path, options, LARGE), heads, needs, str(path), options)
    fields = (*_NEEDED, *_OPTIONAL)
    worker_at, role_at, born_at, *others = (
        place for field in fields if (place := field_place(table, field)) is not None
    )
    table.notes.clear()  # ``Events`` chooses the same columns, and says so again.
    table = table.without_asides([worker_at, born_at], [role_at, *others])
    events = Events(table, fields, options)
    born = read_births(table, events.columns["birth_date"], events.order, whole=True)
    members = Members(
        _positions(events, "worker_id", panel),
        _positions(events, "own_worker_id", panel),
        events.choices("role", ROLES, _OTHER_NAMES),
        born,
        events.months("entitlement_month", born),
        events.months("onset_date", born),
    )
    for field in ("role", "entitlement_month"):
        column = events.columns[field]
        blank = np.array([text.lower() in NOT_GIVEN for text in column.texts])[column.codes]
        events.refuse(blank, f"the {field} is empty. Give each member one.")
    workers = pd.Series(members.worker)
    names = (workers.groupby(workers).cumcount() + 1).astype(str).tolist()
    if (place := events.places["member"]) is not None:
        column = read_ids(table, place, required=False)
        names = [column.texts[code] for code in column.codes.tolist()]
        events.refuse(column.codes == 0, "the member is empty. Give each a number or a name.")
        again = _repeats(members.worker, column.codes) & (column.codes > 0) & (members.worker >= 0)
        events.refuse(again, "this worker's member appears twice. Keep one row, or number them.")
    table.problems.check()
    return MemberRows(members, names, events)


def check_members(rows: MemberRows, lives: Lives, months: Ints) -> list[str]:
    """Gathers the faults of each family in its worker's month, and returns any warnings."""
    members, events = rows.members, rows.events
    month = months[members.worker]
    _check_worker(events, members, lives.take(members.worker), month)
    _check_ages(events, members, month)
    _check_own_records(events, members, lives, month)
    _check_marriages(events, members, lives, month)
    role, age = members.role, month - claiming.birth_month(members.born)
    partner = (role != Role.CHILD) & ~IS_DIVORCED[role]
    events.refuse(
        _repeats(members.worker, partner) & partner,
        "the worker already has a spouse or widow in this file. Keep one row for each person, and "
        "make an earlier partner a divorced_spouse or divorced_widow.",
    )
    child, able = role == Role.CHILD, members.onset >= NO_MONTH
    in_care = members.worker[child & (~able | (age < 12 * _CARE_AGE))]
    caring = np.isin(role, [Role.SPOUSE_WITH_CHILD, Role.WIDOWED_PARENT])
    doubts = {
        "a parent's benefit needs a child in care who is under 16 or disabled, and none is "
        "listed. One is assumed, with no share of the maximum.": caring
        & ~np.isin(members.worker, in_care),
        "a child of 18 is paid only while at secondary school, which is assumed.": child
        & able
        & (age >= 12 * _ADULT_AGE),
        f"a widow's disability must begin within {_PRESCRIBED_YEARS} years of the death, or of the "
        "end of a widowed parent's benefit. Such a benefit is assumed.": (
            role == Role.DISABLED_WIDOW
        )
        & (members.onset > lives.death[members.worker] + 12 * _PRESCRIBED_YEARS),
    }
    table = events.table
    return [
        *(f"{table.problems.name}: {note}" for note in table.notes),
        *events.misspelt(),
        *(
            f"{table.problems.name}, {table.problems.unit} {table.grid.lines[whom][0]}"
            f"{f' and {whom.sum() - 1:,} more' * bool(whom.sum() > 1)}: {doubt}"
            for doubt, whom in doubts.items()
            if whom.any()
        ),
    ]


def _positions(events: Events, field: str, panel: Panel) -> Ints:
    """Among the panel's workers. A blank is ``NOBODY``."""
    if (place := events.places[field]) is None:
        return np.full(len(events.table.grid.lines), NOBODY)
    column = read_ids(events.table, place, required=field == "worker_id")
    places = pd.Index(panel.workers["worker_id"]).get_indexer(pd.Index(column.texts))
    blanks = ("",) if field == "worker_id" else NOT_GIVEN
    faults = {
        code: f"the {field} {quoted(column.texts[code])} is not in {panel.worker_problems.name}. "
        "Add a row there, or make the ids match letter for letter."
        for code in np.flatnonzero(places < 0).tolist()
        if column.texts[code].lower() not in blanks
    }
    events.table.report(column, faults)
    return np.asarray(places[column.codes], np.int64)


def _repeats(*keys: np.ndarray) -> Bools:
    return pd.DataFrame(dict(enumerate(keys))).duplicated().to_numpy()


def _check_worker(events: Events, members: Members, worker: Lives, month: Ints) -> None:
    role, first, refuse = members.role, members.first, events.refuse
    dead, spouse, child = worker.death <= month, IS_SPOUSE[role], role == Role.CHILD
    refuse(
        ~spouse & ~child & ~dead,
        "this is a survivor's role, but the worker is alive in the benefit month, {}. Give the "
        "worker's death_date and a later benefit_month, or a spouse's role.",
        month,
    )
    refuse(
        spouse & dead,
        "this is a spouse's role, but the worker died in {}. Make it widow, divorced_widow or "
        "widowed_parent, or choose an earlier benefit_month.",
        worker.death,
    )
    birth = claiming.month_number(members.born)
    late = child & (birth > worker.death + _LONGEST_PREGNANCY)
    refuse(
        late,
        "the child is born in {}, but the worker died in {}. Correct one of the dates.",
        birth,
        worker.death,
    )
    refuse(
        child & (members.born <= worker.born),
        "the child is older than the worker. Correct a date of birth.",
    )
    refuse(
        ~child & (birth >= worker.death),
        "the member is born after the worker's death, in {}. Correct one of the dates.",
        worker.death,
    )
    married_by = np.minimum(first, worker.death)
    refuse(
        ~child & (birth < married_by) & (married_by < birth + 12 * YOUNGEST_MARRIAGE),
        "the member is born in {}, and so is too young to have married the worker by {}. Correct "
        "the birth_date, or make the role child.",
        *(birth, married_by),
    )
    refuse(
        dead & ~spouse & (first < worker.death),
        "the entitlement is before the worker's death, in {}. Give the first month as a survivor.",
        worker.death,
    )
    begins = np.minimum(worker.claim, worker.disabled_from)
    divorced = role == Role.DIVORCED_SPOUSE
    begins = np.where(divorced, np.minimum(begins, claiming.earliest_claim(worker.born)), begins)
    refuse(
        ~dead & (spouse | child) & (first < begins),
        "the worker's record pays no such benefit until {}. Give that month or a later one, or "
        "check the worker's claim_month, which if empty is at the full retirement age.",
        begins,
    )
    refuse(
        first > month,
        "the entitlement, in {}, is after the worker's benefit_month, {}. Choose a later "
        "benefit_month, or leave this member out.",
        *(first, month),
    )


def _check_ages(events: Events, members: Members, month: Ints) -> None:
    role, first, onset, refuse = members.role, members.first, members.onset, events.refuse
    birth, disabled = claiming.birth_month(members.born), role == Role.DISABLED_WIDOW
    earliest = np.select(
        [disabled, IS_WIDOW[role], np.isin(role, [Role.SPOUSE, Role.DIVORCED_SPOUSE])],
        [
            birth + 12 * DISABLED_WIDOW_AGE,
            birth + 12 * WIDOW_AGE,
            claiming.earliest_claim(members.born),
        ],
        claiming.month_number(members.born),
    )
    refuse(
        first < earliest,
        "the member is too young in {}: the first possible month in this role is {}. Correct the "
        "entitlement_month, the role or the birth_date.",
        *(first, earliest),
    )
    refuse(
        month > birth + 12 * OLDEST_CLAIM_AGE,
        f"the member is over {OLDEST_CLAIM_AGE} in {{}}. Check the birth_date.",
        month,
    )
    refuse(
        disabled & (first >= birth + 12 * WIDOW_AGE),
        "the member is 60 by the entitlement, so the disability does not matter. "
        "Make the role widow.",
    )
    refuse(
        disabled & (onset > first),
        "a disabled_widow needs an onset_date no later than the entitlement, in {}.",
        first,
    )
    since_youth = (onset < birth + 12 * _DISABLED_CHILD_AGE) & (onset <= month)
    refuse(
        (role == Role.CHILD) & (month >= birth + 12 * _STUDENT_AGE) & ~since_youth,
        "the child is 19 or over in {}. Leave the child out, or give the onset_date of a "
        "disability that began before 22.",
        month,
    )


def _check_own_records(events: Events, members: Members, lives: Lives, month: Ints) -> None:
    dual, own, refuse = members.own != NOBODY, lives.take(members.own), events.refuse
    same = members.own == members.worker
    refuse(same, "the own_worker_id is the worker's. Give that of the member's record, or none.")
    dual &= ~same
    refuse(
        dual & (own.born != members.born),
        "the birth_date is not that of the own_worker_id in the workers file. Correct one of them.",
    )
    refuse(
        dual & (own.death <= month),
        "the member's own record has a death in {}, by the benefit month. Leave the member out.",
        own.death,
    )
    refuse(
        dual & _repeats(members.own),
        "an earlier member has this own_worker_id. Benefits on the records of two others are not "
        "implemented: keep one row at a time.",
    )


def _check_marriages(events: Events, members: Members, lives: Lives, month: Ints) -> None:
    """The spouse of someone who is a spouse too, in the same month, must be that same worker."""
    married = IS_SPOUSE[members.role] & ~IS_DIVORCED[members.role]
    (rows,) = np.nonzero(married & (members.own != NOBODY) & (members.own != members.worker))
    spouse_row = np.full(len(lives.born), NOBODY)
    spouse_row[members.own[rows]] = rows
    other = spouse_row[members.worker]
    partner = members.worker[other]
    same = np.where(
        members.own == NOBODY, members.born == lives.born[partner], members.own == partner
    )
    overlap = np.maximum(members.first, members.first[other]) <= np.minimum(month, month[other])
    events.refuse(
        married & (other != NOBODY) & overlap & ~same,
        "another row has this worker as the spouse of someone else in {}. Correct an "
        "own_worker_id or a birth_date, or make one of them a divorced_spouse.",
        np.maximum(members.first, members.first[other]),
    )
