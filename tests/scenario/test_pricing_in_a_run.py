"""A whole run under each model. Expected values follow from the models' definitions."""

import subprocess
import sys
from pathlib import Path

import pytest

import paaw
from market.cointegrated import Cointegrated
from paaw.scenario.pricing import PRICING_MODELS, register_pricing_model

SMALL = {"years": 2, "population.one_in": 500_000, "risk.paths": 0, "economy.wage_growth": 0.01}


def figures(settings):
    summary = paaw.run(None, SMALL | settings).summary
    return [summary["accrued_liability"]["market"], summary["lambda"]["last"]]


def test_equivalent_models_give_the_same_run(monkeypatch):
    monkeypatch.setitem(PRICING_MODELS, "mine", None)
    register_pricing_model("mine", lambda pricing, outlook: Cointegrated(0.3, 0.05))
    expected = figures({"pricing.kappa": 0.3})
    assert figures({"pricing.model": "mine"}) == expected
    for name in ("news", "monte-carlo"):
        found = figures({"pricing.model": name, "pricing.kappa": 0.3})
        assert found == pytest.approx(expected, rel=1e-3)


def test_riskless_factors_at_flat_tips_are_the_actuarial_method_at_that_rate():
    riskless = {"pricing.model": "apt", "pricing.alpha": 0.01, "pricing.betas": [0.0]}
    tips = {"pricing.tips_yields": {"99": 0.03}, "economy.real_rate": 0.05}
    actuarial = {"pricing.model": "actuarial", "economy.real_rate": 1.015**2 - 1}
    assert figures(riskless | tips) == pytest.approx(figures(actuarial), rel=1e-4)


def test_a_run_never_imports_statsmodels():
    code = f"import paaw, sys; paaw.run(None, {SMALL}); sys.exit('statsmodels' in sys.modules)"
    assert (
        subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parents[2]).returncode == 0
    )
