"""The dates of real workers and their families. Months count from January of the year 0."""

from typing import NamedTuple

import numpy as np

from ledger.units import NEVER
from paaw.law.claiming import Bools, Dates, Ints

NO_MONTH = 12 * NEVER
WAITING_MONTHS = 5
NOBODY = -1
YOUNGEST_MARRIAGE = 12  # At common law.


class Lives(NamedTuple):
    """One element for each worker. What never happens is at ``NO_MONTH``."""

    born: Dates
    claim: Ints
    """Of the retirement benefit. A disability benefit converts at the full age, if not before."""
    death: Ints
    onset: Ints
    """Of a disability, which lasts until the retirement benefit, the full age or the death."""
    disabled_throughout: Ints
    """The first whole month of it: that of the onset only if it came on the 1st."""
    award: Ints
    """The first month of the disability benefit, if that is known."""

    @classmethod
    def retiring(cls, born: Dates, claim: Ints) -> "Lives":
        never = np.full(len(born), NO_MONTH)
        return cls(born, claim, never, never, never, never)

    def take(self, rows: Ints | slice) -> "Lives":
        return Lives(self.born[rows], *(months[rows] for months in self[1:]))

    @property
    def disabled_from(self) -> Ints:
        """The first month of the disability benefit, after five whole months (42 U.S.C. 423(c))."""
        return np.where(
            self.award < NO_MONTH, self.award, self.disabled_throughout + WAITING_MONTHS
        )

    def on_rolls(self, month: Ints, full: Ints) -> Bools:
        """Whether it is a month of the disability benefit, for a worker who is insured for one."""
        end = np.minimum(np.minimum(self.claim, full), self.death)
        return (self.disabled_from <= month) & (month < end)


class Members(NamedTuple):
    """One element for each person who draws on a worker's record."""

    worker: Ints
    """A position in ``Lives``, as is ``own``."""
    own: Ints
    """The member's own record, or ``NOBODY``."""
    role: Ints
    born: Dates
    first: Ints
    """The first month of entitlement in this role."""
    onset: Ints

    @classmethod
    def nobody(cls) -> "Members":
        none = np.zeros(0, np.int64)
        return cls(none, none, none, none.astype("datetime64[D]"), none, none)

    def take(self, rows: Ints) -> "Members":
        worker, own, role, first, onset = (
            values[rows] for values in (self.worker, self.own, self.role, self.first, self.onset)
        )
        return Members(worker, own, role, self.born[rows], first, onset)
