"""The sampling error of a national figure."""

import numpy as np
from numpy.typing import ArrayLike


def standard_error(by_cohort: ArrayLike, are_noise: bool = False) -> float | None:
    """Of the sum of these terms, one for each year of birth in order.

    With several blocks the terms ``are_noise``, from ``blocks.contrasts``. One block has only its
    cohorts. They are drawn independently, and their true terms lie close to a smooth curve, so a
    second difference is nearly all noise, with six times a term's variance. Real bumps, such as
    the baby boom, count as noise too, which errs on the high side.
    """
    terms = np.asarray(by_cohort, np.float64)
    if are_noise:
        return float(np.linalg.norm(terms))
    if len(terms) < 3:
        return None
    return float(np.sqrt(np.mean(np.diff(terms, 2) ** 2) / 6 * len(terms)))


def ratio_error(parts: ArrayLike, wholes: ArrayLike) -> float | None:
    """Of ``sum(parts) / sum(wholes)``."""
    part, whole = np.asarray(parts, np.float64), np.asarray(wholes, np.float64)
    if not whole.sum():
        return None
    return standard_error((part - whole * part.sum() / whole.sum()) / whole.sum())
