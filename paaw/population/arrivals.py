"""How many people join a cohort at each age, and how many of them are then alive."""

import numpy as np

from paaw.law.series import Floats
from paaw.population.calibration import Arrivals
from paaw.population.curves import Curve
from paaw.population.mortality import LAST_AGE

FIRST_WORK_AGE = 15


def expected_arrivals(arrivals: Arrivals, net_immigration: Curve, born: int) -> Floats:
    """By age from 0: everyone present at 15, then each later year's net immigrants."""
    ages = np.arange(LAST_AGE + 1)
    # Those counted at an age came during the twelve months to the middle of its year.
    joining = arrivals.immigrant_share(ages) * net_immigration(born + ages - 0.5)
    joining[:FIRST_WORK_AGE] = 0
    beyond = max(born - arrivals.log_entrants.knots[-1], 0)
    joining[FIRST_WORK_AGE] = np.exp(arrivals.log_entrants(born) + arrivals.entrant_growth * beyond)
    return joining


def expected_alive(joining: Floats, dying: Floats) -> Floats:
    """People alive at each age, along the last axis."""
    alive = joining.copy()
    for age in range(1, alive.shape[-1]):
        alive[..., age] += alive[..., age - 1] * (1 - dying[..., age - 1])
    return alive
