"""Life annuities. A PANT pays one indexed dollar at the start of each year alive."""

import numpy as np

from market.arrays import Floats, Years


def life_annuity(death_rate: Floats, payment: Floats, discount: Floats) -> Floats:
    """The value at each age of ``payment`` at that age and every later one, to someone alive.

    ``value[x] = payment[x] + (1 − q[x]) × discount[x] × value[x + 1]``. Ages run along the last
    axis, and nobody outlives it. ``discount[x]`` carries a dollar from age x + 1 back to x.
    """
    carry = (1 - death_rate) * discount
    value = np.array(np.broadcast_to(payment, carry.shape), dtype=np.float64)
    for age in range(value.shape[-1] - 2, -1, -1):
        value[..., age] += carry[..., age] * value[..., age + 1]
    return value


def by_maturity(values: Floats, age: Years) -> Floats:
    """From present values by row and age, each row's shares by years after its own ``age``."""
    ages = values.shape[-1]
    place = age[:, None] + np.arange(ages)
    left = values[..., np.arange(len(age))[:, None], np.minimum(place, ages - 1)] * (place < ages)
    total = left.sum(axis=-1, keepdims=True)
    return np.asarray(left / np.where(total != 0, total, np.inf))
