"""Two people's records, with the dates given for them on the command line."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from paaw.errors import InputError
from paaw.law import claiming
from paaw.law.at_claim import (
    FIRST_ELIGIBILITY_YEAR,
    OLDEST_CLAIM_AGE,
    impossible_claims,
    why_impossible,
)
from paaw.law.couple import earliest_as_widow
from paaw.law.lives import NO_MONTH, YOUNGEST_MARRIAGE, Lives
from paaw.law.statute import current_law
from paaw.readers.dates import LAST_YEAR, parse_born, parse_claim
from paaw.readers.options import ReadOptions
from paaw.readers.record import read_record, settle_birth


class Person(NamedTuple):
    """As typed. A partner who never worked needs no file."""

    file: Path | None
    born: str | None
    claim: str | None
    died: str | None


class CoupleRecords(NamedTuple):
    lives: Lives
    earnings: list[dict[int, int]]
    survivor_claim: int | None
    warnings: list[str]


def read_couple(
    you: Person, spouse: Person, survivor_claim: str | None, options: ReadOptions
) -> CoupleRecords:
    warnings: list[str] = []
    pair = _read(you, "--", options, warnings), _read(spouse, "--spouse-", options, warnings)
    born, claim, death, _ = zip(*pair, strict=True)
    lives = Lives.retiring(np.array(born), np.array(claim))._replace(death=np.array(death))
    births = claiming.month_number(lives.born)
    last = int(np.minimum(lives.death, births + 12 * OLDEST_CLAIM_AGE).min())
    if last < births.max() + 12 * YOUNGEST_MARRIAGE:
        raise InputError(
            f"The two cannot have married: one is not yet {YOUNGEST_MARRIAGE} in {_written(last)}, "
            "by when one has died. Check --born, --spouse-born and any death."
        )
    earliest, month = int(earliest_as_widow(lives).min()), None
    if survivor_claim is not None:
        month = _month(survivor_claim, "--survivor-claim", options)
        if earliest >= NO_MONTH:
            raise InputError("--survivor-claim needs a death. Give --died or --spouse-died.")
        if month < earliest:
            raise InputError(
                "--survivor-claim: the benefit begins no earlier than the month of the death, and "
                f"of turning 60. Give {_written(earliest)} or later."
            )
    elif earliest < lives.death.max():
        warnings.append(
            f"No --survivor-claim is given, so it is {_written(earliest)}, the earliest."
        )
    return CoupleRecords(lives, [earnings for *_, earnings in pair], month, warnings)


def _read(
    person: Person, flag: str, options: ReadOptions, warnings: list[str]
) -> tuple[np.datetime64, int, int, dict[int, int]]:
    """The birth, the months of the claim and of the death, and the earnings."""
    birth = (
        None if person.born is None else parse_born(person.born, options.date_order, f"{flag}born")
    )
    earnings: dict[int, int] = {}
    if person.file is not None:
        record = read_record(person.file, options)
        try:
            birth = settle_birth(record, birth, str(person.file))
        except InputError as error:
            raise InputError(str(error).replace("--born", f"{flag}born")) from None
        earnings = dict(record.earnings)
        warnings += [f"{person.file}: {text}" for text in record.warnings_if_born(birth.year)]
    if birth is None:
        raise InputError(
            "Give the partner's record with --spouse, or if there is none, --spouse-born."
        )
    born = np.array([birth], "datetime64[D]")
    full = int(claiming.full_retirement(current_law(LAST_YEAR), born)[0])
    claim = full if person.claim is None else _month(person.claim, f"{flag}claim", options)
    if impossible_claims(born, month := claiming.months(np.array([claim]))).size:
        cause = "born" if person.claim is None else "claim"
        raise InputError(f"{flag}{cause}: {why_impossible(born[0], month[0])}")
    if person.died is None:
        if person.claim is None:
            warnings.append(f"No {flag}claim is given, so it is {_written(full)}, at the full age.")
        return born[0], claim, NO_MONTH, earnings

    death, age = _month(person.died, f"{flag}died", options), int(claiming.month_number(born)[0])
    if not max(age, 12 * FIRST_ELIGIBILITY_YEAR) <= death <= age + 12 * OLDEST_CLAIM_AGE:
        raise InputError(
            f"{flag}died: a death must come after the birth on {birth}, by {OLDEST_CLAIM_AGE}, and "
            f"from {FIRST_ELIGIBILITY_YEAR} on: older rules are not implemented. Check the dates."
        )
    if person.claim is None:
        claim = NO_MONTH
        warnings.append(f"No {flag}claim is given, so none was made before the death.")
    elif claim > death:
        raise InputError(
            f"{flag}claim is after {flag}died. Leave it out for someone who dies before claiming."
        )
    if any(cents and year > death // 12 for year, cents in earnings.items()):
        warnings.append(f"{person.file}: Earnings after the year of death are ignored.")
    return born[0], claim, death, {y: c for y, c in earnings.items() if y <= death // 12}


def _month(text: str, flag: str, options: ReadOptions) -> int:
    first = parse_claim(text, options.date_order, flag)
    return 12 * first.year + first.month - 1


def _written(month: int) -> str:
    return f"{claiming.month_start(month):%Y-%m}"
