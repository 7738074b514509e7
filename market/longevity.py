"""How a lasting change in mortality moves survival and the price of an annuity."""

import numpy as np

from market.annuities import life_annuity
from market.arrays import Floats

_PROBE = 0.25


def shifted(death_rate: Floats, longevity: Floats | float) -> Floats:
    """Death probabilities once the force of mortality is multiplied by ``exp(−longevity)``."""
    return np.asarray(1 - (1 - death_rate) ** np.exp(-longevity))


def price_response(death_rate: Floats, payment: Floats, discount: Floats) -> Floats:
    """``a`` and ``b``, along a new last axis, such that a price moves by ``exp(a x + b x²)``.

    ``x`` is longevity. The curve is exact at 0 and at ±0.25. Arguments are ``life_annuity``'s.
    """
    less, same, more = (
        np.log(np.maximum(life_annuity(shifted(death_rate, x), payment, discount), 1e-300))
        for x in (-_PROBE, 0.0, _PROBE)
    )
    return np.stack([(more - less) / (2 * _PROBE), (more + less - 2 * same) / (2 * _PROBE**2)], -1)


def price_factor(response: Floats, longevity: Floats) -> Floats:
    """By row of ``response``, then by path."""
    return np.exp(response @ np.array([longevity, longevity**2]))
