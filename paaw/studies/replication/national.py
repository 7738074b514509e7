"""The national figures of Geanakoplos and Zeldes, from runs on their assumptions."""

from collections.abc import Iterator, Mapping
from functools import cache, partial
from typing import Any

from paaw.analysis.liability.flows import accrued_by_cohort, cohort_years
from paaw.analysis.liability.methods import by_method
from paaw.analysis.liability.summary import opening_summary
from paaw.analysis.liability.transition import legacy_tax
from paaw.scenario.loading import load_scenario
from paaw.scenario.resolving import economy_of
from paaw.simulation.accounts import Accounts, simulate
from paaw.simulation.world import World
from paaw.studies.replication.figures import ARITHMETIC, Figure

_SAMPLE = 4_000
_TRILLION = 1e12
_INPUTS = "The paper's inputs from SSA are not public; these are this model's simulated people."
_LEVELS = (
    f"{_INPUTS} They live as long as today's Trustees expect, and include those not yet insured. "
    "Under paper-2007 family benefits take today's loading, which is more than the paper's. That "
    "may not explain the whole gap."
)


def accrued_benefits() -> Iterator[Figure]:
    """Every figure is at the start, so one year of each run is enough."""

    @cache
    def run(name: str) -> Accounts:
        settings = {"years": 1, "population.one_in": _SAMPLE}
        return simulate(World.of(load_scenario(name, settings)))

    @cache
    def summary(name: str) -> Mapping[str, Any]:
        return opening_summary(run(name))

    def ratio(name: str, field: str = "accrued_liability", unretired: bool = False) -> float:
        values = summary(name)[field]
        paying = values["in_payment"] if unretired else 0
        return float((values["market"] - paying) / (values["actuarial"] - paying))

    def trillions(name: str, basis: str, family: bool) -> float:
        own, others = (summary(name)[f][basis] for f in ("accrued_liability", "family_benefits"))
        return float(own + family * others) / _TRILLION

    for source, title, published, tolerance, compute in (
        ("GZ07", "Accrued benefits", 0.76, 0.04, partial(ratio, "paper-2007")),
        ("GZ07", "Those not retired", 0.68, 0.04, partial(ratio, "paper-2007", unretired=True)),
        ("GZ11", "Accrued benefits", 0.85, 0.03, partial(ratio, "paper-2011")),
        ("GZ11", "Transition cost", 0.82, 0.03, partial(ratio, "paper-2011", "transition_cost")),
    ):
        title = f"{title}, market over actuarial (Table 1)"
        yield Figure(source, title, published, tolerance, compute, "", _INPUTS)
    for source, name, title, family, actuarial, market in (
        ("GZ07", "paper-2007", "Workers' own accrued benefits", False, 12.3, 9.1),
        ("GZ07", "paper-2007", "Accrued benefits with families'", True, 14.2, 10.8),
        ("GZ11", "paper-2011", "Accrued benefits with families'", True, 16.7, 14.1),
    ):
        for basis, published in (("actuarial", actuarial), ("market", market)):
            yield Figure(
                source,
                f"{title}, {basis}, $tn (Table 1)",
                published,
                round(published / 10, 1),
                partial(trillions, name, basis, family),
                if_different=_LEVELS,
            )

    def at_market(step: float) -> float:
        accounts = run("paper-2011")
        economy = economy_of(load_scenario("paper-2011", {"pricing.step": step}))
        table = by_method(economy, cohort_years(accounts), accrued_by_cohort(accounts))
        return float(table.set_index("model")["accrued_liability"]["cointegrated"])

    yield Figure(
        "GZ11",
        "Accrued benefits at market, yearly over hundredth-year steps (note 14)",
        1.0,
        0.005,
        lambda: at_market(1.0) / at_market(0.01),
    )


def perpetual_tax() -> Iterator[Figure]:
    def compute() -> float:
        settings = {"start_year": 2007, "economy.real_rate": 0.029, "transition.gdp_growth": 0.021}
        world = World.of(load_scenario(None, settings))
        cost = dict.fromkeys(("actuarial", "market"), 16.7 * _TRILLION)
        return legacy_tax(world, cost)["actuarial"] or 0.0

    note = "On the paper's $16.7tn. Income is 92% of GDP, the paper's ratio."
    title = "Legacy tax on all income (note 38)"
    yield Figure("GZ09", title, 0.01, 0.0005, compute, note, kind=ARITHMETIC)
