"""Wage and price indexes that were published after a ledger was made."""

from paaw.law.series import parameters
from paaw.scenario.risk import Replay
from paaw.scenario.schema import Scenario
from paaw.scenario.section import steps_from

_INDEXES = {"wage_growth": "wage_index", "inflation": "price_index"}


def first_projected_year() -> int:
    """Of the Trustees' assumptions that come with this release."""
    return min(parameters()["wage_growth"].by_year)


def with_published(scenario: Scenario, first_projected: int) -> Scenario:
    """The scenario with its projections begun after the last published year, from that level.

    One that left the published path before ``first_projected``, or that replays another, is about
    a different history, and keeps it.
    """
    if scenario.replay != Replay():
        return scenario
    later = {}
    for key, index in _INDEXES.items():
        steps = steps_from(getattr(scenario.economy, key), scenario.start_year)
        begins, unknown = (
            max(min(steps), scenario.start_year + 1),
            parameters()[index].last_year + 1,
        )
        if first_projected <= begins < unknown:
            current = steps[max(year for year in steps if year <= unknown)]
            later[key] = {unknown: current} | {y: rate for y, rate in steps.items() if y > unknown}
    return scenario.model_copy(update={"economy": scenario.economy.model_copy(update=later)})
