"""The terms of a law that are not one figure for each year."""

from typing import NamedTuple

import numpy as np

from paaw.law.series import Floats


class PriceIndexing(NamedTuple):
    """From those eligible in ``first_year``, first benefits grow with prices and not wages."""

    first_year: int
    spared: float
    """Career averages up to this many average wages still follow wages."""
    base_wage: float = 1.0
    """Scales the real wage at which benefits are held, to find how much of them rests on it."""


class Minimum(NamedTuple):
    """How much of the minimum benefit a career earns."""

    years: tuple[float, ...] = (10, 30)
    shares: tuple[float, ...] = (0, 1)
    """At those years of work. It is straight between them, and nothing before the first."""
    earnings: float | None = None
    """In average wages, what makes a year. None counts each credit as a quarter of one."""
    care_years: int = 0
    scaled: bool = False
    """Whether the years of a career that disability or death cut short count for more."""

    def share(self, worked: Floats) -> Floats:
        return np.asarray(np.interp(worked, self.years, self.shares, left=0))


class OldAge(NamedTuple):
    """When a rise in old age comes, and what it is a share of."""

    of: str = "own"
    ages: tuple[int, ...] = (85,)
    """An equal part is added at each."""
    from_eligibility: bool = False
    """Whether a worker counts as 62 in the year of eligibility, though disabled or dead."""


class Responses(NamedTuple):
    """How people answer a change in the law. A scenario's keys explain them."""

    pass_through: float = 0.0
    later_claims: float = 0.0
    disability_awards: float = 0.0
