import numpy as np
import pandas as pd
import pytest
from statsmodels.regression.mixed_linear_model import MixedLM

from paaw.errors import InputError
from paaw.population.random_effects import mean_log
from paaw.studies.estimation.earnings import fit_earnings


def true_profile(age, born):
    return -3 + 0.13 * age - 0.0014 * age**2 + 0.002 * (born - 1950) * (age - 40) / 10


def panel(workers, seed=0):
    """Unbalanced, with workers' effects of 0.7 and yearly noise of 0.4."""
    random = np.random.default_rng(seed)
    worker, age = np.nonzero(random.random((workers, 35)) < 0.4)
    age, born = age + 26, random.integers(1930, 1971, workers)[worker]
    noise = random.normal(0, 0.7, workers)[worker] + random.normal(0, 0.4, len(age))
    earnings = np.exp(true_profile(age, born) + noise)
    columns = {"birth_year": born, "year": born + age, "relative_earnings": earnings}
    return pd.DataFrame({"worker_id": worker, **columns})


def test_known_parameters_are_recovered():
    model = fit_earnings(panel(20_000)).fit
    assert (model.worker_deviation, model.residual_deviation) == pytest.approx(
        (0.7, 0.4), rel=0.015
    )
    ages = np.arange(26, 61)
    for born in (1935, 1965):
        assert mean_log(model, ages, born) == pytest.approx(true_profile(ages, born), abs=0.03)


def test_the_fit_is_statsmodels_maximum_likelihood():
    rows = panel(120)
    model = fit_earnings(rows).fit
    age = (rows["year"] - rows["birth_year"]).to_numpy()
    cubic = np.vander((age - 45) / 10, 4, increasing=True)
    cohort = (rows["birth_year"].to_numpy()[:, None] - model.central_birth_year) / 10
    design, outcome = np.hstack((cubic, cubic * cohort)), np.log(rows["relative_earnings"].values)
    theirs = MixedLM(outcome, design, rows["worker_id"]).fit(reml=False)
    assert model.coefficients == pytest.approx(theirs.fe_params, abs=1e-5)
    assert model.worker_deviation**2 == pytest.approx(theirs.cov_re[0, 0], rel=1e-3)


def test_a_cross_section_cannot_separate_workers_from_years():
    with pytest.raises(InputError, match="several years"):
        fit_earnings(panel(100).drop_duplicates("worker_id"))
