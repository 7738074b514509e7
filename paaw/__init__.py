"""Social Security reform with progressive personal accounts.

    >>> import paaw
    >>> result = paaw.run("fastest", {"population.one_in": 100_000, "years": 10})
    >>> len(result.tables["years"])
    10

The names in ``__all__`` are the whole public interface. They load when first used, so that the
command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ledger.balancing import Decision
    from ledger.errors import LedgerError
    from paaw.api.running import Run, run
    from paaw.api.statements import statement
    from paaw.errors import InputError
    from paaw.scenario.loading import load_scenario
    from paaw.scenario.plugins import accrual_rule, balancing_rule, load_plugin
    from paaw.scenario.pricing import register_pricing_model
    from paaw.scenario.schema import Scenario

__all__ = [
    "Decision",
    "InputError",
    "LedgerError",
    "Run",
    "Scenario",
    "accrual_rule",
    "balancing_rule",
    "load_plugin",
    "load_scenario",
    "register_pricing_model",
    "run",
    "statement",
]

_HOMES = {
    "Decision": "ledger.balancing",
    "accrual_rule": "paaw.scenario.plugins",
    "balancing_rule": "paaw.scenario.plugins",
    "load_plugin": "paaw.scenario.plugins",
    "InputError": "paaw.errors",
    "LedgerError": "ledger.errors",
    "Run": "paaw.api.running",
    "Scenario": "paaw.scenario.schema",
    "load_scenario": "paaw.scenario.loading",
    "register_pricing_model": "paaw.scenario.pricing",
    "run": "paaw.api.running",
    "statement": "paaw.api.statements",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'paaw' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
