"""What a reform means for one person or couple."""

import datetime
import re
from collections.abc import Sequence
from contextlib import suppress
from numbers import Integral, Real
from typing import Any, NamedTuple, Unpack

import pandas as pd

from paaw.analysis.personal.household import CLAIM_AGES, Person
from paaw.analysis.personal.impact import Household, Impact
from paaw.analysis.personal.outlook import MOST_DOLLARS, parse_dollars
from paaw.api import arguments
from paaw.api.arguments import Data, Progress, Reading
from paaw.errors import InputError, warn
from paaw.readers.dates import parse_born
from paaw.readers.entries import Record
from paaw.readers.options import DateOrder
from paaw.readers.record import read_record, settle_birth
from paaw.runs import impact as runs
from paaw.runs.scoring import label_of
from paaw.scenario.layers import Overrides, override_layers
from paaw.scenario.loading import Source, resolve, warn_of
from paaw.scenario.schema import Scenario
from paaw.scenario.today import CHANGED, TODAY, todays_law

__all__ = ["CLAIM_AGES", "USUAL_AGE", "About", "household_impact", "household_of", "impact"]

Birth = int | str | datetime.date | None
Dollars = float | str | None
USUAL_AGE = 67


class About(NamedTuple):
    """A household as it was given. Each field is the option of ``paaw impact`` of that name."""

    born: Birth
    salary: Dollars
    claim_age: int
    future_earnings: Dollars
    spouse_born: Birth
    spouse_salary: Dollars


def impact(
    reforms: Source | Sequence[Source] = None,
    overrides: Overrides | None = None,
    *,
    born: Birth = None,
    salary: Dollars = None,
    claim_age: int = USUAL_AGE,
    record: Data | None = None,
    future_earnings: Dollars = None,
    spouse_born: Birth = None,
    spouse_salary: Dollars = None,
    progress: Progress | None = None,
    **reading: Unpack[Reading],
) -> pd.DataFrame:
    """A row for today's law and for each reform, by default the accounts, in start-year dollars.

    ``born`` is a year or a date. ``salary`` is this year's, on SSA's scaled career, or else
    ``record`` gives the earnings. ``monthly_benefit`` is your first on your own record, and
    ``payable_benefit`` what the funds could pay of it. Lifetime sums include any partner's.
    """
    about = About(born, salary, claim_age, future_earnings, spouse_born, spouse_salary)
    return household_impact(reforms, overrides, about, record, progress, reading).table


def household_impact(
    reforms: Source | Sequence[Source],
    overrides: Overrides | None,
    about: About,
    file: Data | None,
    progress: Progress | None,
    reading: Any,
) -> Impact:
    options = arguments.read_options(reading)
    path = None if file is None else arguments.file_of(file, "record")
    record = None if path is None else read_record(path, options)
    household = household_of(about, record, str(path), options.date_order)
    scenarios = _scenarios(reforms, overrides)
    found = runs.household_impact(scenarios, household, arguments.watcher(progress))
    for caution in found.cautions:
        warn(caution)
    return found


def household_of(
    about: About, record: Record | None, name: str, order: DateOrder | None
) -> Household:
    """``name`` is what messages call the record. Each message starts with the flag at fault."""
    if arguments.whole(about.claim_age, "claim_age") not in CLAIM_AGES:
        raise InputError(f"--claim-age must be from {CLAIM_AGES[0]} to {CLAIM_AGES[-1]}.")
    if record is None:
        if about.salary is None:
            raise InputError("--salary is needed, or else an earnings record as --record.")
        if about.future_earnings is not None:
            raise InputError("--future-earnings goes with a record. A salary sets a whole career.")
        you = Person(_birth(about.born, "--born", order), _dollars(about.salary, "--salary"))
    elif about.salary is not None:
        raise InputError(
            "--salary and a record cannot both set your career. Leave one out. For work after "
            "the record, give --future-earnings."
        )
    else:
        future = about.future_earnings
        pay = None if future is None else _dollars(future, "--future-earnings")
        you = Person(_recorded_birth(about.born, record, name, order), pay, record)
    if about.spouse_born is None and about.spouse_salary is None:
        return Household([you], about.claim_age)
    birth = _birth(about.spouse_born, "--spouse-born", order)
    if about.spouse_salary is None:
        raise InputError("--spouse-salary is needed too. Give 0 for a partner who never worked.")
    partner = Person(birth, _dollars(about.spouse_salary, "--spouse-salary"))
    return Household([you, partner], about.claim_age)


def _year(given: Birth) -> int | None:
    is_year = isinstance(given, Integral | str) and re.fullmatch(
        r"[12][0-9]{3}", str(given).strip()
    )
    return int(str(given)) if is_year else None


def _birth(given: Birth, flag: str, order: DateOrder | None) -> datetime.date:
    """A year alone stands for its January, as for the Trustees' scaled workers."""
    if year := _year(given):
        return datetime.date(year, 1, 15)
    if given is None or re.fullmatch(r"[-\d.]{0,5}|\d+\.\d*|\w+", str(given).strip()):
        raise InputError(f"{flag} needs a year of birth, such as 1985, or a date, as 1985-06-15.")
    return parse_born(str(given).removesuffix(" 00:00:00"), order, flag)


def _recorded_birth(
    given: Birth, record: Record, name: str, order: DateOrder | None
) -> datetime.date:
    year = _year(given)
    if year and record.born and year != record.born.year:
        raise InputError(f"--born is {year}, but {name} gives {record.born.year}. Correct one.")
    unsaid = given is None or (year and record.born)
    return settle_birth(record, None if unsaid else _birth(given, "--born", order), name)


def _dollars(given: Dollars, flag: str) -> float:
    amount: object = given
    if isinstance(given, str):
        with suppress(InputError):
            amount = parse_dollars(given)
    if isinstance(amount, bool) or not isinstance(amount, Real):
        amount = -1
    if not 0 <= float(amount) <= MOST_DOLLARS:
        raise InputError(f"{flag} must be dollars a year, such as 52000, from 0 to a billion.")
    return float(amount)


def _scenarios(
    reforms: Source | Sequence[Source], overrides: Overrides | None
) -> dict[str, Scenario]:
    """Today's law takes only the overrides that are no reform."""
    several = isinstance(reforms, Sequence | pd.Series) and not isinstance(reforms, str)
    given: list[Any] = list(reforms) if several else [reforms]  # type: ignore[arg-type]
    sources = [arguments.checked(x, overrides)[0] or "baseline" for x in given or [None]]
    layers = override_layers(overrides or ())
    resolved = [resolve(source, layers, is_scored=True) for source in sources]
    warn_of([today := todays_law(layers), *resolved])
    scenarios = {TODAY: today.scenario}
    changes = [f"{k} = {v}" for x in layers for k, v in x.settings.items() if k.startswith("law.")]
    for source, one in zip(sources, resolved, strict=True):
        label, title = label_of(source), " + ".join([one.scenario.title, *changes])
        scenario = one.scenario.model_copy(update={"title": title})
        while scenarios.setdefault(label, scenario) != scenario:
            label += CHANGED
    return scenarios
