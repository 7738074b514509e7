"""The two shapes in which fitted parameters are stored: curves and age-by-year surfaces."""

from itertools import pairwise
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import BaseModel, ConfigDict, model_validator

from paaw.law.series import Floats

Numbers = tuple[float, ...]


class Stored(BaseModel):
    """A part of a calibration file."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Curve(Stored):
    """Straight lines between knots, and level beyond the first and the last."""

    knots: Numbers
    values: Numbers

    @model_validator(mode="after")
    def _check(self) -> Self:
        require_rising(self.knots, "knots")
        if len(self.values) != len(self.knots):
            raise ValueError("there must be one value for each knot")
        return self

    def __call__(self, at: ArrayLike) -> Floats:
        return np.asarray(np.interp(np.asarray(at), self.knots, self.values))


class Surface(Stored):
    """An age profile plus a few products of an age pattern and a time index (Lee and Carter).

    It is straight between the stored ages and years. Before the first year it is level, and
    after the last it moves by ``drift`` a year.
    """

    ages: Numbers
    years: Numbers
    profile: Numbers
    patterns: tuple[Numbers, ...]
    indexes: tuple[Numbers, ...]
    drift: Numbers

    @model_validator(mode="after")
    def _check(self) -> Self:
        require_rising(self.ages, "ages")
        require_rising(self.years, "years")
        if any(len(row) != len(self.ages) for row in (self.profile, self.drift, *self.patterns)):
            raise ValueError("the profile, drift and patterns need one value for each age")
        if [len(index) for index in self.indexes] != [len(self.years)] * len(self.patterns):
            raise ValueError("each pattern needs an index with one value for each year")
        return self

    def __call__(self, age: ArrayLike, year: ArrayLike) -> Floats:
        """The arrays broadcast."""
        ages, years = np.asarray(age), np.asarray(year)
        beyond = np.maximum(years - self.years[-1], 0)
        value: Floats = np.interp(ages, self.ages, self.drift) * beyond
        value = value + np.interp(ages, self.ages, self.profile)
        for pattern, index in zip(self.patterns, self.indexes, strict=True):
            value += np.interp(ages, self.ages, pattern) * np.interp(years, self.years, index)
        return np.asarray(value)


def require_rising(values: Numbers, name: str) -> None:
    if not values or any(later <= earlier for earlier, later in pairwise(values)):
        raise ValueError(f"the {name} must rise, and there must be at least one")


def rounded(values: ArrayLike, places: int = 4) -> Numbers:
    """Values as they are stored. Adding zero turns a negative zero into a plain one."""
    return tuple((np.round(np.asarray(values, dtype=np.float64), places) + 0.0).tolist())


def curve(knots: ArrayLike, values: ArrayLike, places: int = 4) -> Curve:
    return Curve(knots=rounded(knots), values=rounded(values, places))
