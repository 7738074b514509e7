import numpy as np
import pytest

from market.cointegrated import Cointegrated
from paaw.errors import InputError
from paaw.scenario.loading import load_scenario, scenario_from_toml, scenario_to_toml
from paaw.scenario.pricing import PRICING_MODELS, register_pricing_model
from paaw.scenario.resolving import economy_of


def model_for(*settings):
    return economy_of(load_scenario(None, settings)).model(2026)


@pytest.fixture
def register():
    yield lambda model: register_pricing_model("mine", lambda pricing, outlook: model)
    PRICING_MODELS.pop("mine", None)


@pytest.mark.parametrize("name", ["cointegrated", "news", "monte-carlo"])
def test_three_models_take_kappa_and_the_premium_from_the_scenario(name):
    model = model_for(f"pricing.model={name}", "pricing.kappa=0.5", "pricing.equity_premium=0.04")
    assert model.markdown(np.array([3])) == pytest.approx(np.exp(-0.04 * 1.25), rel=1e-3)


def test_half_year_steps_by_hand():
    model = model_for("pricing.step=0.5", "pricing.kappa=0.4")
    assert model.markdown(np.array([1])) == pytest.approx(np.exp(-0.05 * 0.5 * 0.2))


def test_tips_set_the_short_end_and_the_scenarios_path_the_rest():
    scenario = load_scenario(
        None, ["pricing.tips_yields={2=0.02}", "economy.real_rate={2026=0.05, 2029=0.03}"]
    )
    assert economy_of(scenario).curve.forward_rates(5) == pytest.approx(
        [0.0201, 0.0201, 0.05, 0.03, 0.03]
    )
    assert scenario_from_toml(scenario_to_toml(scenario), "stored") == scenario


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (["pricing.tips_yields={10=1.8}"], "pricing.tips_yields.*fraction"),
        (["pricing.tips_yields={ten=0.01}"], "whole number"),
        (["pricing.tips_yields={20=-0.05, 30=0.12}"], "too steeply"),
        (["pricing.step=4", "pricing.kappa=0.5"], "at most 1"),
        (
            ["pricing.model=apt", "pricing.betas=[2]", "pricing.last_returns=[-0.9]"],
            "maturity 1 its price is not a positive",
        ),
    ],
)
def test_impossible_settings_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        model_for(*settings)


def test_a_users_model_is_found_by_name(register):
    register(mine := Cointegrated(0.9, 0.01))
    assert model_for("pricing.model=mine") is mine
    with pytest.raises(InputError, match="cannot name"):
        register_pricing_model("actuarial", lambda pricing, outlook: mine)


def test_a_users_model_that_marks_down_a_known_wage_is_refused(register):
    class Haircut(Cointegrated):
        def markdown(self, maturity):
            return np.full(np.shape(maturity), 0.9)

    register(Haircut(0.1, 0.05))
    with pytest.raises(InputError, match="markdown of 1"):
        model_for("pricing.model=mine")
