"""How much a request may ask of the server. The command line has none of these limits."""

from dataclasses import dataclass

from paaw.readers.text import MEGABYTE
from paaw.scenario.keys import settings_of
from paaw.scenario.schema import Scenario

MOST_RECORD_BYTES = 5 * MEGABYTE
MOST_BODY_BYTES = 13 * MEGABYTE
"""A form can hold a record that is carried over, in base 64, and a new one."""
MOST_SETTING_CHARACTERS = 5_000
LARGEST_SAMPLE = 2_000
"""As ``population.one_in``."""
MOST_RISK_STEPS = 20_000
MOST_PRICING_STEPS = 200_000
LONGEST_LIST = 50


@dataclass(frozen=True)
class Limits:
    concurrent: int = 2
    """Runs, comparisons and statements from a record, together; and as many plans."""
    run_seconds: float = 1800
    statement_seconds: float = 300
    waiting_seconds: float = 5
    """How long a statement waits for its turn. A run is refused at once."""
    plan_seconds: float = 120
    plans_waiting: int = 64


def oversized(scenario: Scenario) -> dict[str, str]:
    """What is too large to run here, by key."""
    risk, pricing, found = scenario.risk, scenario.pricing, {}
    if scenario.population.one_in < LARGEST_SAMPLE:
        found["population.one_in"] = f"population.one_in must be at least {LARGEST_SAMPLE:,}"
    if risk.paths * risk.rebalancings > MOST_RISK_STEPS:
        found["risk.paths"] = (
            f"risk.paths times risk.rebalancings must be at most {MOST_RISK_STEPS:,}"
        )
    if pricing.model == "monte-carlo" and pricing.paths / pricing.step > MOST_PRICING_STEPS:
        found["pricing.paths"] = (
            f"pricing.paths over pricing.step must be at most {MOST_PRICING_STEPS:,}"
        )
    for key, value in settings_of(scenario).items():
        if isinstance(value, list) and len(value) > LONGEST_LIST:
            found[key] = f"{key} may have at most {LONGEST_LIST} values"
    return {key: f"{text} here. For a larger run, use `paaw run`." for key, text in found.items()}
