from dataclasses import replace

import numpy as np
import pytest

import paaw
from market.economies import Dynamics, draw_block
from paaw.api import estimates
from paaw.errors import InputError
from paaw.scenario.resolving import risk_of
from paaw.scenario.risk import HISTORY
from paaw.studies.estimation.exposure import HORIZONS, estimate_exposure


def histories(dynamics, years=74):
    """Log wages by year and path, from the run's own economies once they have settled."""
    return np.log(draw_block(dynamics, 51 + years, 1, 0).wage)[50:]


def test_known_values_are_recovered_and_the_intervals_cover_them():
    wages = histories(Dynamics(0.15, 0.15, 0.018, exposure=0.25))[:, :60]
    found = [estimate_exposure(np.expm1(np.diff(wage)), 0.15, 0.16) for wage in wages.T]
    for name, true in (("exposure", 0.25), ("wage_volatility", 0.018)):
        squares = np.array([getattr(one, name) for one in found]) ** 2
        assert abs(squares.mean() - true**2) < 3 * squares.std() / np.sqrt(len(found))
        low, high = np.array([getattr(one, f"{name}_interval") for one in found]).T
        assert np.count_nonzero((low <= true) & (true <= high)) >= 52  # 57, less 3 deviations.
        assert np.median(low) > true / 3


def test_history_is_the_estimate_and_its_wages_vary_as_the_index_has():
    found = estimates.exposure(paaw.load_scenario(), None, None, None, (None, None), None).fields
    dynamics = risk_of(paaw.load_scenario("history")).dynamics
    assert dynamics.exposure == dynamics.pricing_exposure == round(found["exposure"], 3)
    assert dynamics.wage_volatility == round(found["wage_volatility"], 4)
    assert replace(dynamics, rate_volatility=0, rate_persistence=0.97) == HISTORY
    wages = histories(dynamics)
    simulated = [(wages[n:] - wages[:-n]).std(axis=0, ddof=1).mean() for n in HORIZONS]
    index = [0.021, 0.056, 0.083, 0.101]  # Worked out apart, from SSA's index and the CPI.
    assert simulated == pytest.approx(index, rel=0.25)
    assert list(found["deviations"]["observed"]) == pytest.approx(index, rel=0.04)


@pytest.mark.parametrize(
    ("growth", "kappa", "named"),
    [
        (np.linspace(0, 0.02, 39), 0.15, "at least 40"),
        (np.full(60, 0.01), 0.15, "must vary"),
        (np.linspace(-1, 0, 60), 0.15, "−100%"),
        (np.linspace(0, 0.02, 60), 0.0, "pricing.kappa"),
    ],
)
def test_what_cannot_be_estimated_is_refused(growth, kappa, named):
    with pytest.raises(InputError, match=named):
        estimate_exposure(growth, kappa, 0.16)
