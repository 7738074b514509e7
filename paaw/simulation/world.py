"""What a scenario fixes before anyone acts: the law, the economy, the rules and who can be born."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ledger.terms import LAST_AGE, CohortTerms, Rules, YearTerms
from paaw.errors import InputError
from paaw.law.law import Law
from paaw.population.facts import NationalFacts
from paaw.population.nation import Nation
from paaw.population.people import FIRST_WORK_AGE
from paaw.scenario.economy import Economy
from paaw.scenario.resolving import economy_of, law_of, risk_of, rules_of, sample_of
from paaw.scenario.risk import Replay, Risk
from paaw.scenario.rules import Issuers, Pools
from paaw.scenario.schema import Scenario
from paaw.simulation.prices import PriceBook
from paaw.simulation.terms import cohort_terms, year_terms


@dataclass(frozen=True, eq=False)
class World:
    """A variation is ``dataclasses.replace`` of one of these, and meets the same people."""

    law: Law
    economy: Economy
    rules: Rules
    nation: Nation
    years: int
    risk: Risk
    replay: Replay
    pools: Pools
    issuers: Issuers
    legacy_tax: bool
    has_accounts: bool
    family_loading: float | None
    """None to simulate families."""

    @classmethod
    def of(cls, scenario: Scenario, nation: Nation | None = None) -> "World":
        """The one place where the model sees a scenario. ``nation`` is its own, if at hand."""
        economy = economy_of(scenario)
        nation = nation or Nation.of(sample_of(scenario, economy.assumed))
        return cls(
            law_of(scenario, economy.today, NationalFacts(nation, scenario.start_year)),
            economy,
            rules_of(scenario),
            nation,
            scenario.years,
            risk_of(scenario),
            scenario.replay,
            scenario.pools,
            scenario.issuers,
            scenario.transition.legacy_tax,
            not scenario.pay_as_you_go,
            scenario.population.family_loading,
        )

    @classmethod
    def with_accounts(cls, scenario: Scenario) -> "World":
        if scenario.pay_as_you_go:
            raise InputError(
                f"The scenario {scenario.title!r} is pay-as-you-go, so it has no accounts, no "
                "statements and no ledger. Choose one with accounts, such as baseline, or add "
                "--set system=paaw. `paaw benefit` gives a worker's benefit under today's law."
            )
        return cls.of(scenario)

    @property
    def start_year(self) -> int:
        return self.economy.start_year

    @property
    def last_year(self) -> int:
        return self.start_year + self.years - 1

    @property
    def weight(self) -> int:
        """The people that each life stands for."""
        return self.nation.sample.one_in

    @property
    def births(self) -> range:
        """Of all who are of working age or older at some time in the run."""
        return range(self.start_year - LAST_AGE, self.last_year - FIRST_WORK_AGE + 1)

    @property
    def is_central(self) -> bool:
        return self.replay == Replay() and not self.pools.prices

    def central(self, years: int | None = None) -> "World":
        """On the central path, at the model's prices."""
        pools = self.pools.model_copy(update={"prices": None})
        return replace(self, replay=Replay(), pools=pools, years=years or self.years)

    @cached_property
    def terms(self) -> dict[int, YearTerms]:
        return year_terms(self.law, self.economy, self.years, self.rules.family is not None)

    @cached_property
    def cohorts(self) -> dict[int, CohortTerms]:
        births = range(self.rules.opening_year - LAST_AGE, self.last_year + 1)
        return {born: cohort_terms(self.law, born) for born in births}

    @cached_property
    def prices(self) -> PriceBook:
        mortality, births = self.nation.mortality, np.array(list(self.cohorts))
        tables = np.hstack([mortality.by_class(births), mortality.plain(births)[:, None]])
        return PriceBook(self.law, self.economy, list(self.cohorts.values()), tables)


def accounts_law(scenario: Scenario, economy: Economy) -> Law:
    """For a ledger, whose scenario's population is opened only if a lever depends on it."""
    national = scenario.law.cap_share is not None or scenario.law.longevity_indexing
    return World.of(scenario).law if national else law_of(scenario, economy.today)
