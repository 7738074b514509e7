"""The size of each cohort on paths of births, immigration and deaths, over its expected size."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from paaw.law.series import Floats
from paaw.population.alternatives import CHILD_IMMIGRANTS_AGE, MOTHERS_AGES, child_share, joining
from paaw.population.arrivals import FIRST_WORK_AGE, expected_alive
from paaw.population.mortality import LAST_AGE
from paaw.population.nation import Nation

_AGES = np.arange(LAST_AGE + 1)


class Turnover(NamedTuple):
    """What is expected, by year from the start and by age."""

    arrived: Floats
    """The share of those alive who came in the last year."""
    hazard: Floats
    """The force of mortality."""
    mothers: Floats
    """The share of the year's births that are to people of that age."""

    @classmethod
    def of(cls, nation: Nation, start_year: int, years: int) -> "Turnover":
        births, calibration = (
            np.arange(start_year - LAST_AGE, start_year + years),
            nation.calibration,
        )
        immigration = calibration.economy.net_immigration
        joined, dying = joining(calibration, immigration, births), nation.mortality.plain(births)
        alive = expected_alive(joined, dying)
        arrived = joined / np.where(alive > 0, alive, np.inf)
        children = child_share(calibration) * immigration(births + CHILD_IMMIGRANTS_AGE)
        arrived[:, : FIRST_WORK_AGE + 1] = (children / alive[:, FIRST_WORK_AGE])[:, None]
        arrived[:, : FIRST_WORK_AGE + 1] /= FIRST_WORK_AGE
        cell = np.arange(years)[:, None] + LAST_AGE - _AGES, _AGES
        mothers = alive[cell] * np.isin(_AGES, MOTHERS_AGES)
        hazard = -np.log(np.maximum(1 - dying[cell], 0.01))
        return cls(arrived[cell], hazard, mothers / mothers.sum(axis=1, keepdims=True))

    def sizes(
        self, fertility: Floats, immigration: Floats, longevity: Floats | None
    ) -> Iterator[Floats]:
        """Each year's, by age and path. The arguments are by year and path.

        The first two are multiples of what is expected, and ``longevity`` is as in ``Paths``.
        """
        size = np.ones((len(_AGES), fertility.shape[1]))
        yield size
        for year in range(1, len(self.arrived)):
            older, size = size[:-1], np.ones_like(size)
            if longevity is not None:
                spared = np.outer(self.hazard[year - 1, :-1], 1 - np.exp(-longevity[year - 1]))
                older = older * np.exp(spared)
            size[1:] = older + self.arrived[year, 1:, None] * (immigration[year] - older)
            size[0] = fertility[year] * (self.mothers[year] @ size)
            yield size
