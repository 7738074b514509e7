"""The form's inputs for a scenario. They follow the schema, and the rules that are registered."""

from paaw.scenario.keys import holds, is_file, known_keys, takes
from paaw.scenario.units import Choice
from paaw.web.forms import Input
from paaw.web.settings import as_text, bundled_settings

MAIN_LEVERS = {
    "The reform": {
        "law.tax_rate": "Contribution rate",
        "accrual.rule": "Accrual rule",
        "balance.rule": "Balancing rule",
        "transition.haircut": "Haircut on past benefits",
        "pools.sale_share": "Share sold to pools",
        "law.retirement_age": "Full retirement age",
    },
    "The economy and prices": {
        "economy.real_rate": "Real interest rate",
        "economy.wage_growth": "Real wage growth",
        "hedge.strategy": "Investment strategy",
        "pricing.model": "Pricing model",
        "pricing.kappa": "Link of wages to stocks",
        "pricing.equity_premium": "Equity premium",
    },
    "The size of the run": {
        "years": "Years",
        "population.one_in": "Sample, 1 in",
        "risk.paths": "Random economies",
    },
}
_LONGEST_SHOWN = 30


def main_inputs(base: dict[str, str]) -> dict[str, list[Input]]:
    """By heading. ``base`` is what ``bundled_values`` gives for the scenario to start from."""
    return {
        heading: [_input(key, label, base) for key, label in labels.items()]
        for heading, labels in MAIN_LEVERS.items()
    }


def other_inputs(base: dict[str, str]) -> dict[str, list[Input]]:
    """By section, every other key that a request may set."""
    main = {"title", *(key for labels in MAIN_LEVERS.values() for key in labels)}
    sections: dict[str, list[Input]] = {}
    for key in known_keys():
        if key not in main and not is_file(key):
            sections.setdefault(key.rpartition(".")[0] or "general", []).append(
                _input(key, key, base)
            )
    return sections


def bundled_values() -> dict[str, dict[str, str]]:
    """What each bundled scenario sets each key to, in a few characters."""
    return {
        name: {key: _brief(value) for key, value in settings.items()}
        for name, settings in bundled_settings().items()
    }


def _brief(value: object) -> str:
    text = as_text(value)
    return "varies by year" if isinstance(value, dict) and len(text) > _LONGEST_SHOWN else text


def _input(key: str, label: str, base: dict[str, str]) -> Input:
    field = known_keys()[key]
    hint = " ".join((field.description or "").split())
    hint = hint.replace(" `paaw rules` lists the choices.", "")
    names = ["true", "false"] if holds(key, bool) else []
    if isinstance(mark := takes(key), Choice) and not holds(key, list):
        names = list(mark.names)
    return Input(key, label, hint, {name: name for name in names}, base.get(key, "unset"))
