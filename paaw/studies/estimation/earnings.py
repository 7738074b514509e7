"""A random-effects model of relative earnings (Blocker, Kotlikoff and Ross 2008, section 4)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar

from market.arrays import Floats
from paaw.errors import InputError
from paaw.law.formula import FIRST_WAGE_YEAR
from paaw.law.statute import current_law
from paaw.population.random_effects import TERMS, terms
from paaw.readers.panel import Panel
from paaw.scenario.earnings import EarningsFit
from paaw.studies.estimation.regression import SPARE_OBSERVATIONS
from paaw.studies.estimation.samples import require_observations


@dataclass(frozen=True)
class EarningsEstimate:
    fit: EarningsFit
    standard_errors: tuple[float, ...]
    observations: int
    workers: int


def relative_earnings(panel: Panel) -> pd.DataFrame:
    """The rows that ``fit_earnings`` takes, with ``sex``. Years before 1951 have no wage index."""
    rows = panel.earnings[panel.earnings["year"] >= FIRST_WAGE_YEAR]
    worker = rows["worker_id"].cat.codes.to_numpy()
    year = rows["year"].to_numpy(dtype=np.int64)
    wage = current_law(int(year.max(initial=2100))).wage_index[year]
    return pd.DataFrame(
        {
            "worker_id": worker,
            "sex": panel.workers["sex"].to_numpy()[worker],
            "birth_year": panel.workers["birth_date"].dt.year.to_numpy()[worker],
            "year": year,
            "relative_earnings": rows["cents"].to_numpy() / 100 / wage,
        }
    )


def fit_by_sex(rows: pd.DataFrame) -> dict[str, EarningsEstimate]:
    """``men`` and ``women``; or ``all``, unless the sex of every worker is known."""
    if not rows["sex"].isin(("M", "F")).all() or rows["sex"].nunique() < 2:
        return {"all": fit_earnings(rows)}
    fits = {}
    for name, sex in (("men", "M"), ("women", "F")):
        try:
            fits[name] = fit_earnings(rows[rows["sex"] == sex])
        except InputError as error:
            raise InputError(f"For {name}: {error}") from None
    return fits


def fit_earnings(panel: pd.DataFrame) -> EarningsEstimate:
    """Maximum likelihood, from ``worker_id, birth_year, year, relative_earnings``.

    As in the paper, years without earnings are left out, and each group of sex and education is
    meant to be fitted on its own. A panel of one cohort has its ``b`` terms fixed at zero.

    Given the workers' share of the variance, the estimate is least squares after taking part of
    each worker's mean out of their rows. So only that share is searched for, and a million rows
    take seconds.
    """
    panel = panel[panel["relative_earnings"] > 0]
    require_observations(len(panel), len(TERMS) + 2 + SPARE_OBSERVATIONS, "the earnings model")
    worker = pd.factorize(panel["worker_id"])[0]
    spell = np.bincount(worker)
    if len(spell) < 3 or spell.max() < 2:
        raise InputError("The earnings model needs three or more workers, seen in several years.")
    born = panel["birth_year"].to_numpy(dtype=np.int64)
    centre = round(float(born.mean()))
    used = len(TERMS) if np.ptp(born) else TERMS.index("b")
    age = panel["year"].to_numpy(dtype=np.int64) - born
    design = terms(age, born - centre)[:, :used]
    if np.linalg.matrix_rank(design) < used:
        raise InputError(
            "The panel covers too few ages for a cubic in age that varies by cohort. "
            "Give at least four years of earnings for each cohort."
        )
    data = np.column_stack((design, np.log(panel["relative_earnings"].to_numpy(dtype=np.float64))))
    means = np.column_stack([np.bincount(worker, column) / spell for column in data.T])
    deviations = data - means[worker]
    within = deviations.T @ deviations

    def fit(ratio: float) -> tuple[Floats, float, Floats]:
        """Coefficients, residual variance and X′X, if φ has ``ratio`` times the variance of ε."""
        moments = within + (means.T * (spell / (1 + spell * ratio))) @ means
        theta = np.linalg.solve(moments[:-1, :-1], moments[:-1, -1]).astype(np.float64)
        variance = (moments[-1, -1] - moments[-1, :-1] @ theta) / len(data)
        return theta, max(float(variance), 1e-300), moments[:-1, :-1]

    def deviance(log_ratio: float) -> float:
        ratio = np.exp(log_ratio)
        return float(len(data) * np.log(fit(ratio)[1]) + np.log1p(spell * ratio).sum())

    ratio = float(np.exp(minimize_scalar(deviance, bounds=(-20, 15), method="bounded").x))
    theta, variance, moments = fit(ratio)
    errors = np.sqrt(variance * np.diag(np.linalg.inv(moments)))
    fixed = (0.0,) * (len(TERMS) - used)
    deviations_found = (ratio * variance) ** 0.5, variance**0.5
    if max(deviations_found) > 5:
        raise InputError("The panel's earnings are implausibly spread. Check that all are dollars.")
    found = EarningsFit(
        coefficients=[*theta.tolist(), *fixed],
        central_birth_year=centre,
        ages=[int(age.min()), int(age.max())],
        birth_years=[int(born.min()), int(born.max())],
        worker_deviation=deviations_found[0],
        residual_deviation=deviations_found[1],
    )
    return EarningsEstimate(found, (*errors.tolist(), *fixed), len(data), len(spell))
