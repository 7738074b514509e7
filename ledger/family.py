"""The spousal account and the survivor's step-up (GZ 2009, section 3.2.3).

Both compare PAAWs one for one, as they were issued: like the statute, they ignore what an early
or late claim did to either partner's benefit. Only a partner's ``own`` PAAWs count. Each function
gives the PAAWs to which every worker is raised.
"""

import numpy as np

from ledger.members import Marriages
from ledger.units import Bools, Ints

VESTING_YEARS = 10


def spouses(marriages: Marriages, death_year: Ints, own: Ints, year: int) -> Ints:
    """Half the partner's balance, once a marriage has lasted ten years, even if it ends."""
    alive = death_year[marriages.worker] >= year
    return _highest(marriages, alive & _vested(marriages, year), own // 2)


def survivors(marriages: Marriages, death_year: Ints, own: Ints, year: int) -> Ints:
    """The whole balance of a partner who dies, married or divorced after ten years."""
    widowed = (death_year[marriages.partner] == year) & (death_year[marriages.worker] > year)
    return _highest(marriages, widowed & _entitled(marriages, year), own)


def earlier_survivors(marriages: Marriages, death_year: Ints, own: Ints, year: int) -> Ints:
    """In the reform's first ``year``, what a partner who died before it had accrued."""
    died = death_year[marriages.partner]
    due = (died < year) & (death_year[marriages.worker] >= year) & _entitled(marriages, died)
    return _highest(marriages, due, own)


def _entitled(marriages: Marriages, died: int | Ints) -> Bools:
    married = (marriages.start_year <= died) & (died < marriages.end_year)
    return married | _vested(marriages, died)


def _vested(marriages: Marriages, year: int | Ints) -> Bools:
    return np.minimum(marriages.end_year, year) - marriages.start_year >= VESTING_YEARS


def _highest(marriages: Marriages, due: Bools, levels: Ints) -> Ints:
    target: Ints = np.zeros_like(levels)
    np.maximum.at(target, marriages.worker[due], levels[marriages.partner[due]])
    return target
