"""Who may draw on which partner, and in which years (42 U.S.C. 402(b) to (f)).

What holds in a year depends on nothing that happens later, so a replay on fuller records agrees.

An imported worker claims as a spouse when her own PAAWs begin, and as a widow then or at the full
age if that is sooner.
"""

from typing import NamedTuple

import numpy as np

from ledger.members import Marriages
from ledger.units import NEVER, Ints

SPOUSE, DIVORCED_SPOUSE, WIDOW = range(3)
WIDOW_AGE = 60
DIVORCED_AFTER = 10
"""The years of marriage that give a claim on a former partner."""

_ELIGIBILITY_AGE = 62
_YEARS_APART = 2
"""After which the divorced need not wait for the worker's claim."""


class Claims(NamedTuple):
    """The years from ``first`` until ``end``, which is not included, in order of ``member``."""

    member: Ints
    worker: Ints
    role: Ints
    first: Ints
    end: Ints


def find_claims(
    marriages: Marriages, born: Ints, death: Ints, drawing: Ints, as_spouse: Ints, as_widow: Ints
) -> Claims:
    """The last three are the years from which each person would draw in each way."""
    order = np.lexsort((marriages.end_year, marriages.start_year, marriages.worker))
    person, partner, wedding, divorce = (column[order] for column in vars(marriages).values())
    over = np.minimum(divorce, np.minimum(death[person], death[partner]) + 1)
    again = np.append(person, -1)[1:] == person
    remarries = np.where(again, np.roll(wedding, -1), death[person] + 1)
    ready = np.maximum(np.maximum(as_spouse[person], drawing[partner]), wedding + 1)
    parts = [(person, partner, SPOUSE, ready, over)]

    # Each marriage counts in every later spell of being unmarried, and to a widow after 60.
    (own,) = (divorce - wedding >= DIVORCED_AFTER).nonzero()
    gap = own
    while own.size:
        member, worker, free, taken = person[own], partner[own], over[gap], remarries[gap]
        apart = np.minimum(divorce[own] + _YEARS_APART, drawing[worker])
        ready = np.maximum(np.maximum(free, as_spouse[member]), apart)
        ready = np.maximum(ready, born[worker] + _ELIGIBILITY_AGE)
        until = np.minimum(taken, death[worker] + 1) * (divorce[own] < NEVER)
        parts.append((member, worker, DIVORCED_SPOUSE, ready, until))

        sixty = born[member] + WIDOW_AGE
        ready = np.maximum(np.maximum(free, as_widow[member]), death[worker] + 1)
        unbroken = (gap > own) & (wedding[gap] >= sixty)  # The earlier claim goes on.
        until = np.where(taken >= sixty, death[member] + 1, taken) * ~unbroken
        parts.append((member, worker, WIDOW, np.maximum(ready, sixty), until))
        own, gap = own[again[gap]], gap[again[gap]] + 1
    found = Claims(*np.hstack([np.array(np.broadcast_arrays(*part), np.int64) for part in parts]))
    (rows,) = (found.first < found.end).nonzero()
    rows = rows[found.member[rows].argsort(kind="stable")]
    return Claims(*(column[rows] for column in found))
