"""A low-rank surface through a table of ages by years."""

import numpy as np
from numpy.typing import ArrayLike

from paaw.law.series import Floats
from paaw.population.curves import Surface, rounded

_ROUNDS = 60
_RIDGE = 1e-4


def fit_surface(
    ages: ArrayLike, years: ArrayLike, table: Floats, rank: int, weights: Floats | None = None
) -> Surface:
    """Weighted alternating least squares, started from the singular vectors. It has no drift."""
    weight = np.ones(table.shape) if weights is None else weights
    profile = table.mean(axis=1)
    indexes = np.linalg.svd(table - profile[:, None], full_matrices=False).Vh[:rank].T
    for _ in range(_ROUNDS):
        by_age = _regress(np.column_stack([np.ones(len(indexes)), indexes]), table, weight)
        profile, patterns = by_age[:, 0], by_age[:, 1:]
        indexes = _regress(patterns, (table - profile[:, None]).T, weight.T)
    # The product is unique but its factors are not: store them in one standard form.
    left, sizes, right = np.linalg.svd(patterns @ indexes.T, full_matrices=False)
    signs = np.sign(left[:, :rank].sum(axis=0))
    return Surface(
        ages=rounded(ages),
        years=rounded(years),
        profile=rounded(profile),
        patterns=tuple(rounded(row) for row in (left[:, :rank] * signs).T),
        indexes=tuple(rounded(row, 3) for row in right[:rank] * (sizes[:rank] * signs)[:, None]),
        drift=rounded(np.zeros_like(profile)),
    )


def _regress(design: Floats, rows: Floats, weights: Floats) -> Floats:
    """The coefficients of each row on the same design, with that row's weights."""
    weighted = weights[:, None, :] * design.T
    normal = weighted @ design + _RIDGE * np.eye(design.shape[1])
    return np.asarray(np.linalg.solve(normal, weighted @ rows[..., None])[..., 0], np.float64)
