"""The whole scorecard, from as many of SSA's files as are given."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple, TypeVar

import pandas as pd

from paaw.errors import InputError, warn
from paaw.readers.ssa.folder import MissingFileError, find_file
from paaw.readers.ssa.trustees import WORKBOOK
from paaw.scenario.layers import Overrides
from paaw.scenario.loading import load_scenario
from paaw.simulation.paygo import project
from paaw.simulation.world import World
from paaw.studies.equivalence import paaws_against_statute
from paaw.studies.fitting.targets import Targets
from paaw.studies.scorecard import projection, trustees
from paaw.studies.scorecard.lines import COLUMNS, Line
from paaw.studies.scorecard.moneys_worth import Note, moneys_worth_lines, read_note
from paaw.studies.scorecard.obligation import obligation_lines
from paaw.studies.scorecard.provisions import provision_lines
from paaw.studies.scorecard.supplement import december_lines, read_december

Read = TypeVar("Read")

_GAPS = {
    "total": "PAAWs less the statute, over lifetimes",
    "late_earnings": "PAAWs: earnings after 60 are indexed",
    "timing": "PAAWs: whole years are paid in advance",
    "uninsured": "PAAWs: the uninsured are paid",
    "disabled": "PAAWs: the disabled follow the accrual rule",
    "unlawful": "PAAWs: immigrants with no lawful status are paid",
    "died_unclaimed": "PAAWs: those who die just before a claim are paid",
    "earnings_test": "PAAWs: there is no earnings test",
    "rounding": "PAAWs: widest gap from rounding, for one worker",
}
_GROUPS = {"couples": "couples", "widowed": "widow(er)s", "divorced": "the divorced"}
_GROUP_AIM = 0.03
_PARTS = {
    "own": "own PAAWs",
    "on_the_living": "top-ups on a living worker",
    "on_early_deaths": "top-ups on a worker who died before 62",
    "on_later_deaths": "top-ups on a worker who died later",
    "unlawful": "left out, immigrants with no lawful status",
}


class Published(NamedTuple):
    yearly: trustees.Yearly
    december: Targets | None = None
    note: Note | None = None


def scorecard(
    workbook: Path | None = None,
    overrides: Overrides = (),
    progress: Callable[[str, float], None] = lambda *_: None,
) -> pd.DataFrame:
    """``figure, unit, published, model, miss, aim, fitted, status, standard_error``.

    The Trustees' ``workbook`` adds every year. A folder of SSA's files in its place also adds the
    Supplement's December and the model families of Actuarial Note 2025.7.
    """
    today, fixed = load_scenario("current-law", overrides), {"system", "start_year", "years", "law"}
    if today.model_dump(include=fixed) != load_scenario("current-law").model_dump(include=fixed):
        raise InputError("The scorecard is for today's law over 2026 to 2100. Drop that --set.")
    published, world = read_published(workbook), World.of(today)

    progress("Projecting today's law", 0)
    lines = list(projection.current_law(project([world])[0], published.yearly))
    for name in trustees.ALTERNATIVE_BALANCES:
        progress(f"Projecting the {name} assumptions", 0)
        lines += projection.alternative(name, World.of(load_scenario(name, overrides)))
    if published.december:
        progress("Counting beneficiaries in December", 0)
        lines += december_lines(world.nation, published.december)
    if published.note:
        progress("Following the model families", 0)
        lines += moneys_worth_lines(world, published.note)
    lines += provision_lines(world, overrides, progress)
    progress("Setting PAAWs against the statute", 0)
    gaps = paaws_against_statute(today)
    lines += (Line(_GAPS[name], "share", None, gap) for name, gap in gaps.workers.items())
    for group, own in gaps.families.items():
        label = f"Accounts for {_GROUPS[group]}"
        lines.append(
            Line(f"{label}, over the statute", "share", 1, 1 + own.pop("total"), _GROUP_AIM)
        )
        lines += (Line(f"{label}: {_PARTS[name]}", "share", None, x) for name, x in own.items())
    progress("Valuing accrued benefits as SSA does", 0)
    lines += obligation_lines(today, world.nation)
    table = pd.DataFrame([line.row() for line in lines], columns=list(COLUMNS))
    return table.astype(dict.fromkeys([*COLUMNS[2:6], COLUMNS[-1]], float))


def read_published(path: Path | None) -> Published:
    """A folder must hold the workbook. Lines that need a file which it lacks are left out."""
    if path is None:
        return Published(trustees.HEADLINES)
    if not path.is_dir():
        return Published(trustees.every_year(trustees.read_report(path)))
    report = trustees.read_report(find_file(path, WORKBOOK))
    return Published(
        trustees.every_year(report),
        _if_there("December's beneficiaries", lambda: read_december(path)),
        _if_there("The model families", lambda: read_note(path, report)),
    )


def _if_there(subject: str, read: Callable[[], Read]) -> Read | None:
    try:
        return read()
    except MissingFileError as error:
        warn(f"{subject} are left out. {error}")
        return None
