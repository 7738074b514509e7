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

__version__ = "0.2.0"
__all__ = [
    "Decision", "InputError", "Ledger", "LedgerError", "Run", "Scenario", "accrual_rule",
    "balancing_rule", "benefit", "compare", "impact", "load_plugin", "load_run", "load_scenario",
    "price_paaws", "price_wage_bonds", "provisions", "read_record", "register_pricing_model", "run",
    "score", "solve", "statement", "sweep",
]  # fmt: skip

_HOMES = {
    "ledger.balancing": ["Decision"],
    "ledger.errors": ["LedgerError"],
    "paaw.api.benefits": ["benefit", "read_record"],
    "paaw.api.households": ["impact"],
    "paaw.api.ledgers": ["Ledger"],
    "paaw.api.pricing": ["price_paaws", "price_wage_bonds"],
    "paaw.api.running": ["Run", "compare", "load_run", "run", "sweep"],
    "paaw.api.scenarios": ["load_scenario"],
    "paaw.api.scoring": ["provisions", "score", "solve"],
    "paaw.api.statements": ["statement"],
    "paaw.errors": ["InputError"],
    "paaw.scenario.plugins": ["accrual_rule", "balancing_rule", "load_plugin"],
    "paaw.scenario.pricing": ["register_pricing_model"],
    "paaw.scenario.schema": ["Scenario"],
}

if TYPE_CHECKING:
    from ledger.balancing import Decision
    from ledger.errors import LedgerError
    from paaw.api.benefits import benefit, read_record
    from paaw.api.households import impact
    from paaw.api.ledgers import Ledger
    from paaw.api.pricing import price_paaws, price_wage_bonds
    from paaw.api.running import Run, compare, load_run, run, sweep
    from paaw.api.scenarios import load_scenario
    from paaw.api.scoring import provisions, score, solve
    from paaw.api.statements import statement
    from paaw.errors import InputError
    from paaw.scenario.plugins import accrual_rule, balancing_rule, load_plugin
    from paaw.scenario.pricing import register_pricing_model
    from paaw.scenario.schema import Scenario
else:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(home), name)
        raise AttributeError(f"module 'paaw' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
