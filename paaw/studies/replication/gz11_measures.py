"""Tables 1 to 3 of The Market Value of Social Security (2011), from a pay-as-you-go run."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from market.arrays import Floats
from paaw.analysis.liability.transition import trust_fund
from paaw.analysis.solvency.measures import CashFlows, simulated_flows, value_flows
from paaw.scenario.loading import load_scenario
from paaw.simulation.paygo import project
from paaw.simulation.world import World
from paaw.studies.replication.figures import Figure

_NAMES = {
    "immediate_transition_cost": "Immediate transition cost",
    "closed_group": "Closed group",
    "open_group_75": "Open group, 75 years",
    "open_group_100": "Open group, 100 years",
    "open_group_500": "Open group, 500 years",
    "future_transition_cost": "Future transition cost",
}
_RATIOS = (
    ("closed_group", "taxes", 0.65, 0.05),
    ("closed_group", "benefits", 0.65, 0.05),
    ("open_group_75", "taxes", 0.41, 0.03),
    ("open_group_75", "benefits", 0.57, 0.05),
    ("open_group_500", "taxes", 0.26, 0.03),
    ("open_group_500", "benefits", 0.31, 0.05),
    ("future_transition_cost", "benefits", 0.47, 0.05),
    ("closed_group", "shortfall", 0.59, 0.05),
    ("open_group_75", "shortfall", 1.39, 0.05),
    ("open_group_100", "shortfall", 0.92, 0.05),
    ("open_group_500", "shortfall", 0.32, 0.05),
    ("future_transition_cost", "shortfall", 0.49, 0.05),
)
_TABLE_3 = {
    "immediate_transition_cost": ((14.2, 0.040, 0.855), (11.7, 0.124, 0.828)),
    "closed_group": ((13.7, 0.039, 0.457), (8.1, 0.086, 0.416)),
    "open_group_75": ((4.3, 0.012, 0.124), (6.1, 0.065, 0.303)),
    "open_group_500": ((19.9, 0.056, 0.300), (6.4, 0.068, 0.312)),
    "future_transition_cost": ((13.1, 0.037, 0.299), (6.4, 0.068, 0.315)),
}
"""Actuarial and then market: the shortfall in trillions, the tax rise, and the benefit cut."""
_COLUMNS = {
    "shortfall": ("shortfall, $tn", 1e12),
    "tax_rise_on_all_payroll": ("tax rise on 500 years' payroll", 1),
    "benefit_cut": ("benefit cut", 1),
}
_TAX_GROWTH, _BENEFIT_GROWTH = 0.0148, 0.0187
_PROJECTED_YEARS = 75
_TAIL = "After 75 years, taxes and benefits grow at the paper's 1.48% and 1.87%."
_TAX = " The paper's payroll is OASI taxes over 12.4%, and ours is over the actual 10.6%."
_INPUTS = (
    "The paper has the 2009 Trustees' projections, which are not public. These people follow "
    "today's births and deaths. The paper's family loading of 9.2% is on top of benefits that "
    "include dual entitlement, and ours leave it out. The first year is maturity 0 here and 1 "
    "there, which raises the ratios a little."
)


def solvency_measures() -> Iterator[Figure]:
    world = World.of(load_scenario("paper-2011", {"system": "pay-as-you-go"}))
    flows = _with_papers_tail(simulated_flows(*project([world])))
    valued = value_flows(flows, world.economy, world.law, trust_fund(world.start_year))
    table = valued.measures.set_index(["measure", "basis"])
    for measure, column, published, tolerance in _RATIOS:
        title = f"{_NAMES[measure]}: {column}, market over actuarial (Tables 1 and 2)"
        ratio = table[column][measure, "market"] / table[column][measure, "actuarial"]
        yield Figure("GZ11", title, published, tolerance, ratio, _TAIL, _INPUTS)
    for measure, bases in _TABLE_3.items():
        for basis, figures in zip(("actuarial", "market"), bases, strict=True):
            for (column, (label, unit)), published in zip(_COLUMNS.items(), figures, strict=True):
                title = f"{_NAMES[measure]}: {label}, {basis} (Table 3)"
                ours, note = table[column][measure, basis] / unit, _TAIL + _TAX * ("tax" in column)
                tolerance = round(published / 10, 4)
                yield Figure("GZ11", title, published, tolerance, ours, note, _INPUTS)


def _with_papers_tail(flows: CashFlows) -> CashFlows:
    """Each later year keeps its own spread over cohorts (section III.B and appendix C)."""
    passed = flows.year - flows.year.min()
    beyond = np.maximum(passed - (_PROJECTED_YEARS - 1), 0)

    def scale(amounts: Floats, growth: float) -> Floats:
        totals = np.bincount(passed, amounts)
        return np.asarray(totals[passed - beyond] * (1 + growth) ** beyond / totals[passed])

    taxes, benefits = scale(flows.taxes, _TAX_GROWTH), scale(flows.benefits, _BENEFIT_GROWTH)
    return replace(
        flows,
        taxes=flows.taxes * taxes,
        payroll=flows.payroll * taxes,
        benefits=flows.benefits * benefits,
        accrued=flows.accrued * benefits,
        accrued_later=flows.accrued_later * benefits,
    )
