"""Ages under the statute, and what claiming early or late does to a benefit (42 U.S.C. 402).

Months are counted from January of the year 0, so that ``month // 12`` is the year.
"""

import datetime
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from paaw.law.formula import ELIGIBILITY_AGE
from paaw.law.law import Law
from paaw.law.series import Floats

Ints = NDArray[np.int64]
Dates = NDArray[np.datetime64]
Bools = NDArray[np.bool_]

FACTOR_UNIT = 36_000
"""Every age factor is a whole number of these parts."""

FIRST_EARLY_MONTHS = 36
_FIRST_REDUCTION = FACTOR_UNIT * 5 // 900
FURTHER_REDUCTION = FACTOR_UNIT * 5 // 1200
_SHORT_BY = 1e-6  # What a binary fraction may lack of a whole dime.
_FEW_DATES, _DAYS = 1000, 2**16  # The second reaches 179 years either side of 1970.


class AgeAdjustment(NamedTuple):
    reduction_months: Ints
    delayed_months: Ints
    """Those payable in the claim month."""
    deferred_months: Ints
    """Those earned in the claim year, which are payable only later."""
    factor: Ints
    """In parts of ``FACTOR_UNIT``, as is ``lasting``."""
    lasting: Ints
    """From the next January on."""


def month_number(dates: Dates) -> Ints:
    if dates.dtype == "datetime64[D]" and dates.size > _FEW_DATES:
        days = dates.view(np.int64)
        if days.min() >= -_DAYS and days.max() < _DAYS:
            return np.asarray(_month_of_day().take(days + _DAYS))
    return dates.astype("datetime64[M]").astype(np.int64) + 12 * 1970


@cache
def _month_of_day() -> Ints:
    """Looking a day up is quicker than NumPy's calendar."""
    days = np.arange(-_DAYS, _DAYS).view("datetime64[D]")
    return month_number(days.astype("datetime64[M]"))


def months(numbers: Ints) -> Dates:
    return (numbers - 12 * 1970).astype("datetime64[M]")


def month_start(month: int) -> datetime.date:
    return datetime.date(month // 12, month % 12 + 1, 1)


def birth_month(born: Dates) -> Ints:
    """The month from which ages count: an age is attained the day before the birthday."""
    return month_number(born.astype("datetime64[D]", copy=False) - np.timedelta64(1, "D"))


def earliest_claim(born: Dates) -> Ints:
    """The first month throughout which the worker is 62."""
    return month_number(born.astype("datetime64[D]", copy=False) - np.timedelta64(2, "D")) + (
        12 * ELIGIBILITY_AGE + 1
    )


def full_retirement(law: Law, born: Dates) -> Ints:
    """The month in which the full retirement age is attained."""
    birth = birth_month(born)
    return birth + law.full_retirement_months.near(birth // 12).astype(np.int64)


def full_retirement_month(law: Law, born: datetime.date) -> datetime.date:
    """The same for one worker, as the first day of the month."""
    return month_start(int(full_retirement(law, np.array([born], "datetime64[D]"))[0]))


def early_factor(months_early: Ints, first_rate: int = _FIRST_REDUCTION) -> Ints:
    """The parts of ``FACTOR_UNIT`` that are left: less 5/9 of 1% for 36 months, then 5/12 of 1%."""
    first_months = np.minimum(months_early, FIRST_EARLY_MONTHS)
    further = (months_early - first_months) * FURTHER_REDUCTION
    return np.asarray(FACTOR_UNIT - first_months * first_rate - further)


def age_adjustment(law: Law, born: Dates, claim: Ints, insured_from: Ints) -> AgeAdjustment:
    """The reduction (402(q)) or the delayed credits (402(w)) in the month of the claim.

    Delayed credits accrue only while insured. Those of the claim year wait until the next
    January, unless the worker has reached the law's latest age, which is 70 today.
    """
    birth, full = birth_month(born), full_retirement(law, born)
    early = np.maximum(full - claim, 0)
    start = np.maximum(full, insured_from)
    seventy = birth + law.latest_months.near(birth // 12).astype(np.int64)
    earned = np.maximum(np.minimum(claim, seventy) - start, 0)
    payable = np.where(claim >= seventy, earned, np.maximum(claim // 12 * 12 - start, 0))
    credit = np.rint(law.delayed_credit.near(birth // 12) * FACTOR_UNIT / 12).astype(np.int64)
    factor, lasting = (early_factor(early) + count * credit for count in (payable, earned))
    return AgeAdjustment(early, payable, earned - payable, factor, lasting)


def claim_factors(law: Law, born: Dates, claim: Ints) -> Floats:
    """The lasting reduction or increase, as a fraction, for someone who is insured in time."""
    return age_adjustment(law, born, claim, np.zeros_like(claim)).lasting / FACTOR_UNIT


def last_cola_year(month: Ints) -> Ints:
    """The year of the latest December, up to and including ``month``."""
    return (month + 1) // 12 - 1


def to_dimes(cents: Floats) -> Floats:
    """Rounded down to a dime, and still in cents."""
    dimes = np.asarray(cents / 10)
    dimes += _SHORT_BY
    np.floor(dimes, out=dimes)
    dimes *= 10
    return dimes


def benefit_cents(pia_cents: Floats, factor: Ints) -> Floats:
    """The primary insurance amount times the age factor, rounded down to a dime."""
    return to_dimes(pia_cents * factor / FACTOR_UNIT)


def benefit_dollars(pia_cents: Floats, factor: Ints) -> Floats:
    """The primary insurance amount times the age factor, rounded down to a dollar."""
    return np.asarray(np.floor(pia_cents * factor / (100 * FACTOR_UNIT)))
