"""Earnings records, and benefits under today's law."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Unpack

import pandas as pd

from paaw.api.arguments import Data, Reading, checked, file_of, read_options
from paaw.errors import warn
from paaw.law.claiming import birth_month
from paaw.law.couple import Couple, couple_benefits, last_event
from paaw.law.formula import LAST_CREDIT_AGE
from paaw.law.law import Law
from paaw.law.statute import current_law
from paaw.law.working import Benefit, statutory_benefit
from paaw.readers import record as records
from paaw.readers.couple import Person as Person
from paaw.readers.couple import read_couple
from paaw.readers.dates import parse_born, parse_claim
from paaw.readers.families import read_families
from paaw.reports.benefit import assumptions
from paaw.reports.panel_benefits import panel_benefits

if TYPE_CHECKING:
    from paaw.scenario.layers import Overrides
    from paaw.scenario.loading import Source

_PATH_KEYS = (
    *("start_year", "economy.assumptions", "economy.trustees"),
    *("economy.wage_growth", "economy.inflation"),
)


def read_record(file: Data, **reading: Unpack[Reading]) -> pd.DataFrame:
    """One person's ``year`` and ``earnings``, in dollars of each year.

    ``file`` is a statement from ssa.gov, an AnyPIA case, or a table or data frame of your own.
    Any date of birth in it is in the result's ``attrs["born"]``, as YYYY-MM-DD.
    """
    found = records.read_record(file_of(file, "record"), read_options(reading))
    for warning in found.warnings:
        warn(warning)
    dollars = [cents / 100 for cents in found.earnings.values()]
    table = pd.DataFrame({"year": list(found.earnings), "earnings": dollars})
    table.attrs["born"] = found.born and found.born.isoformat()
    return table


def benefit(
    earnings: Data,
    workers: Data,
    members: Data | None = None,
    *,
    scenario: "Source" = None,
    overrides: "Overrides | None" = None,
    **reading: Unpack[Reading],
) -> pd.DataFrame:
    """Each worker's monthly benefit under today's law, or with ``members`` each family member's.

    ``earnings`` has worker_id, year and earnings. ``workers`` has worker_id, birth_date and
    claim_month, and may have benefit_month, onset_date and death_date. ``members`` has worker_id,
    member, role, birth_date and entitlement_month, and may have own_worker_id and onset_date.
    The scenario sets only the wages and prices that are not yet published.
    """
    statute_through, unused = _statutes(*checked(scenario, overrides))
    files = read_families(
        file_of(earnings, "earnings"),
        file_of(workers, "workers"),
        None if members is None else file_of(members, "members"),
        read_options(reading),
    )
    table, warnings = panel_benefits(files, statute_through)
    for warning in (*unused, *files.warnings, *warnings):
        warn(warning)
    return table


def one_benefit(
    file: Data,
    born: str | None,
    claim: str | None,
    scenario: "Source" = None,
    overrides: "Overrides | None" = None,
    **reading: Unpack[Reading],
) -> tuple[Benefit, Law, list[str]]:
    """One person's benefit with its working, the law that gave it, and its warnings."""
    statute_through, unused = _statutes(scenario, overrides)
    path, options = file_of(file, "record"), read_options(reading)
    stated = None if born is None else parse_born(born, options.date_order)
    month = None if claim is None else parse_claim(claim, options.date_order)
    record = records.read_record(path, options)
    birth = records.settle_birth(record, stated, str(path))
    statute = statute_through(max(birth.year + LAST_CREDIT_AGE, (month or birth).year) + 1)
    result = statutory_benefit(statute, record.earnings, birth, month)
    warnings = [*unused, *record.warnings_if_born(birth.year), *result.warnings]
    warnings += assumptions(result, month is None)
    for warning in warnings:
        warn(warning)
    return result, statute, warnings


def couple_benefit(
    you: Person,
    spouse: Person,
    survivor_claim: str | None = None,
    scenario: "Source" = None,
    overrides: "Overrides | None" = None,
    **reading: Unpack[Reading],
) -> tuple[Couple, list[str]]:
    """Two married people's benefits month by month, and the warnings."""
    statute_through, unused = _statutes(scenario, overrides)
    lives, earnings, claim, notes = read_couple(you, spouse, survivor_claim, read_options(reading))
    seventy = int(birth_month(lives.born).max()) // 12 + LAST_CREDIT_AGE
    last = last_event(statute_through(seventy), lives, earnings, claim) // 12
    couple = couple_benefits(statute_through(max(seventy, last + 1)), lives, earnings, claim)
    warnings = [*unused, *notes, *couple.warnings]
    for warning in warnings:
        warn(warning)
    return couple, warnings


def _statutes(
    source: "Source", overrides: "Overrides | None"
) -> tuple[Callable[[int], Law], list[str]]:
    """Also a warning, if the scenario changes anything but the path of wages and prices."""
    if source is None and not overrides:  # The baseline's path, without the time to load it.
        return current_law, []
    from paaw.scenario.keys import settings_of
    from paaw.scenario.loading import load_scenario
    from paaw.scenario.resolving import economy_of

    chosen = load_scenario(source, overrides)
    given = settings_of(chosen)
    plain = settings_of(load_scenario(None, {k: given[k] for k in _PATH_KEYS if k in given}))
    unused = [key for key in given if key != "title" and given[key] != plain.get(key)]
    warning = (
        "This is the benefit under today's law. A scenario sets only its future wages and prices, "
        f"so these are ignored: {', '.join(unused)}."
    )
    return lambda year: economy_of(chosen, year).today, [warning] if unused else []
