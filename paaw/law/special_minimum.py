"""Whether the special minimum benefit could matter (42 U.S.C. 415(a)(1)(C)).

It pays $11.50 a month, raised by every COLA since 1979, for each year of coverage from the 11th
to the 30th. This is a screen that errs towards yes, not a computation of that benefit.
"""

import numpy as np
from numpy.typing import NDArray

from paaw.law.claiming import Ints, last_cola_year
from paaw.law.formula import FIRST_WAGE_YEAR
from paaw.law.law import Law

_CENTS_A_YEAR_1979 = 11_50
_UNPAID_YEARS = 10
_MOST_YEARS = 30
_OLD_LAW_BASE_1994 = 45_000
_MARGIN = 0.95  # The old-law base is rounded, and sometimes frozen: it is only approximated here.


def special_minimum_could_apply(
    law: Law, years: Ints, cents: Ints, claim: Ints, pia_cents: Ints
) -> NDArray[np.bool_]:
    last_cola = last_cola_year(claim)
    rise = law.benefit_index[last_cola] * (1 + law.cola[last_cola])
    per_year = _CENTS_A_YEAR_1979 * rise / law.benefit_index[1979]
    low = np.flatnonzero(pia_cents < per_year * (_MOST_YEARS - _UNPAID_YEARS))
    covered = (cents[low] >= _year_of_coverage_cents(law, years)) & (years < claim[low, None] // 12)
    could = np.zeros(len(claim), bool)
    could[low] = pia_cents[low] < per_year[low] * (covered.sum(axis=1) - _UNPAID_YEARS)
    return could


def _year_of_coverage_cents(law: Law, years: Ints) -> NDArray[np.float64]:
    """25% of the maximum as it would be without the 1977 amendments, and 15% from 1991."""
    wage = law.wage_index[np.maximum(years - 2, FIRST_WAGE_YEAR)]
    indexed = _MARGIN * _OLD_LAW_BASE_1994 * wage / law.wage_index[1992]
    base = np.where(years < 1979, law.taxable_maximum[years], indexed)
    return np.where(years < 1991, 25 * base, 15 * base)
