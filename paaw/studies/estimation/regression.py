"""Least squares with a constant, HAC standard errors and information criteria."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from statsmodels.regression.linear_model import OLS

from paaw.errors import InputError
from paaw.studies.estimation.samples import require_observations

SPARE_OBSERVATIONS = 8
"""How many more observations than coefficients a regression must have."""


@dataclass(frozen=True, eq=False)
class Regression:
    coefficients: pd.DataFrame
    """``term, estimate, standard_error, t``; the first term is ``intercept``."""
    observations: int
    residual_error: float
    r_squared: float
    adjusted_r_squared: float
    aic: float
    aicc: float
    bic: float

    @property
    def alpha(self) -> float:
        return float(self.coefficients["estimate"].iloc[0])

    @property
    def betas(self) -> tuple[float, ...]:
        return tuple(self.coefficients["estimate"].iloc[1:])


def regress(outcome: pd.Series, regressors: pd.DataFrame) -> Regression:
    """Standard errors are Newey and West's, with ``⌊4 (n/100)^(2/9)⌋`` lags.

    The criteria count the error variance among the ``k`` parameters, as BKR's tables do:
    ``AIC = 2k − 2 log L``, ``AICc = AIC + 2k (k+1) / (n − k − 1)``, ``BIC = k log n − 2 log L``.
    """
    n = len(outcome)
    design = np.column_stack((np.ones(n), regressors.to_numpy(dtype=np.float64)))
    names = ", ".join(map(str, regressors.columns))
    require_observations(n, design.shape[1] + SPARE_OBSERVATIONS, f"a regression on {names}")
    if np.linalg.matrix_rank(design) < design.shape[1]:
        raise InputError(
            f"The effects of {names} cannot be told apart: one is constant, or a combination of "
            "the others. Leave it out."
        )
    if np.ptp(outcome.to_numpy()) < 1e-12:
        raise InputError(f"{outcome.name} never changes, so there is nothing to explain.")
    options = {"maxlags": int(4 * (n / 100) ** (2 / 9)), "use_correction": True}
    fit = OLS(outcome.to_numpy(), design).fit(cov_type="HAC", cov_kwds=options)
    k = design.shape[1] + 1
    with np.errstate(divide="ignore", invalid="ignore"):  # A perfect fit has no finite t.
        t, deviance = fit.tvalues, -2 * float(fit.llf)
    return Regression(
        coefficients=pd.DataFrame(
            {
                "term": ["intercept", *regressors.columns],
                "estimate": fit.params,
                "standard_error": fit.bse,
                "t": t,
            }
        ),
        observations=n,
        residual_error=math.sqrt(fit.mse_resid),
        r_squared=float(fit.rsquared),
        adjusted_r_squared=float(fit.rsquared_adj),
        aic=deviance + 2 * k,
        aicc=deviance + 2 * k + 2 * k * (k + 1) / (n - k - 1),
        bic=deviance + k * math.log(n),
    )
