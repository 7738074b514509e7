"""Ages under the statute, and what claiming early or late does to a benefit (42 U.S.C. 402).

Months are counted from January of the year 0, so that ``month // 12`` is the year.
"""

import datetime
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from paaw.law.formula import ELIGIBILITY_AGE, LAST_CREDIT_AGE
from paaw.law.statute import Statute

Ints = NDArray[np.int64]
Dates = NDArray[np.datetime64]

FACTOR_UNIT = 36_000
"""Every age factor is a whole number of these parts."""

_FIRST_EARLY_MONTHS = 36
_FIRST_REDUCTION = FACTOR_UNIT * 5 // 900
_FURTHER_REDUCTION = FACTOR_UNIT * 5 // 1200


class AgeAdjustment(NamedTuple):
    reduction_months: Ints
    delayed_months: Ints
    """Those payable in the claim month."""
    deferred_months: Ints
    """Those earned in the claim year, which are payable only later."""
    factor: Ints
    """In parts of ``FACTOR_UNIT``."""


def month_number(dates: Dates) -> Ints:
    return dates.astype("datetime64[M]").astype(np.int64) + 12 * 1970


def months(numbers: Ints) -> Dates:
    return (numbers - 12 * 1970).astype("datetime64[M]")


def month_start(month: int) -> datetime.date:
    return datetime.date(month // 12, month % 12 + 1, 1)


def birth_month(born: Dates) -> Ints:
    """The month from which ages count: an age is attained the day before the birthday."""
    return month_number(born.astype("datetime64[D]") - np.timedelta64(1, "D"))


def earliest_claim(born: Dates) -> Ints:
    """The first month throughout which the worker is 62."""
    return month_number(born.astype("datetime64[D]") - np.timedelta64(2, "D")) + (
        12 * ELIGIBILITY_AGE + 1
    )


def full_retirement(statute: Statute, born: Dates) -> Ints:
    """The month in which the full retirement age is attained."""
    birth = birth_month(born)
    return birth + statute.full_retirement_months[birth // 12].astype(np.int64)


def full_retirement_month(statute: Statute, born: datetime.date) -> datetime.date:
    """The same for one worker, as the first day of the month."""
    return month_start(int(full_retirement(statute, np.array([born], "datetime64[D]"))[0]))


def age_adjustment(statute: Statute, born: Dates, claim: Ints, insured_from: Ints) -> AgeAdjustment:
    """The reduction (402(q)) or the delayed credits (402(w)) in the month of the claim.

    Delayed credits accrue only while insured. Those of the claim year wait until the next
    January, unless the worker is already 70.
    """
    birth, full = birth_month(born), full_retirement(statute, born)
    early = np.maximum(full - claim, 0)
    first_months = np.minimum(early, _FIRST_EARLY_MONTHS)
    reduction = first_months * _FIRST_REDUCTION + (early - first_months) * _FURTHER_REDUCTION

    start, seventy = np.maximum(full, insured_from), birth + 12 * LAST_CREDIT_AGE
    earned = np.maximum(np.minimum(claim, seventy) - start, 0)
    payable = np.where(claim >= seventy, earned, np.maximum(claim // 12 * 12 - start, 0))
    factor = FACTOR_UNIT - reduction + payable * monthly_credit(statute, birth)
    return AgeAdjustment(early, payable, earned - payable, factor)


def monthly_credit(statute: Statute, birth: Ints) -> Ints:
    """What a month's delay adds to the age factor."""
    return np.rint(statute.delayed_credit[birth // 12] * FACTOR_UNIT / 12).astype(np.int64)


def benefit_dollars(pia_cents: Ints, factor: Ints) -> Ints:
    """The primary insurance amount times the age factor, rounded down to a dollar."""
    return pia_cents * factor // (100 * FACTOR_UNIT)
