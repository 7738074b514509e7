"""Fitting the ages at which each cohort claims."""

import numpy as np
import pandas as pd
from scipy.special import ndtri

from paaw.law.formula import ELIGIBILITY_AGE
from paaw.population.curves import Curve, curve

_STAGES = (
    # The columns of awards in each stage, with the age of those who receive them.
    {"age62": 62},
    {"age63": 63, "age64": 64, "age65_before_fra": 65, "age66_before_fra": 66},
    {"age65_at_fra": 65, "age66_at_fra": 66},
    {"age65_after_fra": 65, "age66_after_fra": 66, "age67_69": 68},
    {"age70plus": 70},
)
_BIRTHS_APART = 3


def fit_claiming(awards: pd.DataFrame, people: pd.DataFrame) -> tuple[Curve, Curve, Curve, Curve]:
    """Awards over people of that age, followed along each cohort and scaled to add up to one.

    An age that a cohort reached outside the years of the table takes the nearest year's rate.
    """
    years = awards.index.to_numpy()
    births = np.arange(years[-1], years[0] - 1, -_BIRTHS_APART)[::-1] - ELIGIBILITY_AGE
    rates = [
        np.sum(
            [
                np.interp(births + age, years, awards[column] / people.loc[years, age])
                for column, age in stage.items()
            ],
            axis=0,
        )
        for stage in _STAGES
    ]
    so_far = np.clip(np.cumsum(rates, axis=0) / np.sum(rates, axis=0), 1e-4, 1 - 1e-4)
    first, early, full, late = (curve(births, ndtri(stage)) for stage in so_far[:-1])
    return first, early, full, late
