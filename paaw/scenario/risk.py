"""The keys for random economies, the hedging agency and the path in the ledger."""

from dataclasses import dataclass
from typing import Annotated, Self

from pydantic import model_validator

from ledger.strategies import STRATEGIES
from market.economies import Dynamics
from paaw.scenario.section import Section
from paaw.scenario.units import amount, file, fraction, one_of

MOST_PATHS = 1_000_000
STRESSES = ("crash", "lost-decade", "longer-lives", "lower-rates")
HISTORY = Dynamics(0.15, 0.15, wage_volatility=0.0183, exposure=0.207, pricing_exposure=0.207)
"""Wages as they have behaved: those of the bundled scenario ``history``."""
MORTALITY_VOLATILITY = 0.014
"""Of ten-year changes in the log death rate from 65, over √10 (Table V.A1, 1976 to 2019)."""


@dataclass(frozen=True)
class Risk:
    """The random economies and stresses of a run. Its fields are as in ``RiskKeys``."""

    dynamics: Dynamics
    paths: int
    seed: int
    other_kappa: float
    stress_delay: int
    birth_volatility: float
    immigration_volatility: float


class RiskKeys(Section):
    paths: Annotated[int, amount("a whole number", 0, MOST_PATHS, 1000)] = 1000
    """The number of random economies; 0 turns them off."""
    wage_volatility: Annotated[float, fraction(0, 0.1, 0.02)] = 0.02
    """σw: the yearly noise in the log wage, which no asset hedges."""
    stock_volatility: Annotated[float, fraction(0, 0.3, 0.16)] = 0.16
    """σd: the yearly volatility of dividends, and so of stocks."""
    longevity_volatility: Annotated[float, fraction(0, 0.05, 0.01)] = 0.0
    """The yearly volatility of lasting shocks to the log of every age's mortality. Under
    pay-as-you-go it is history's 0.014 unless set."""
    rate_volatility: Annotated[float, fraction(0, 0.025, 0.005)] = 0.0104
    """σr: the yearly volatility of the one-year real rate, from TIPS. 0 holds rates fixed."""
    rate_persistence: Annotated[float, fraction(0, 0.97, 0.9)] = 0.82
    """The share of a move in that rate that is left a year later, from TIPS."""
    birth_volatility: Annotated[float, fraction(0, 0.1, 0.02)] = 0.035
    """Under pay-as-you-go, the yearly volatility of the log of fertility."""
    immigration_volatility: Annotated[float, fraction(0, 1, 0.2)] = 0.41
    """Under pay-as-you-go, that of net immigration, as a share of its expected level."""
    risk_neutral: bool = False
    """Whether random paths are those behind prices: stocks and bonds earn only the safe rate."""
    rebalancings: Annotated[int, amount("a whole number of trades a year", 1, 52, 12)] = 1
    """How many times a year the fund trades on random paths. In the ledger it trades once."""
    other_kappa: Annotated[float, fraction(0, 1, 0.02)] = 0.02
    """The world's κ in the test of model risk."""
    stress_delay: Annotated[int, amount("a whole number of years", 1, 200, 10)] = 10
    """The years from the start until a named stress strikes."""


class Hedge(Section):
    strategy: Annotated[str, one_of(STRATEGIES)] = "hedged"
    """How the agency invests: `hedged` (the replicating hedge), `bonds`, `stocks` or `mix`."""
    mix: Annotated[float, fraction(0, 1, 0.6)] = 0.6
    """The share in stocks under `mix`, and in the invested account that PAAWs are compared with."""
    trading_cost: Annotated[float, fraction(0, 0.05, 0.001)] = 0.0
    """The cost of each dollar of stocks that the agency buys or sells."""


class Replay(Section):
    path: Annotated[int | None, amount("a whole number", 1, MOST_PATHS, 7)] = None
    """The number of a random path to run, and to record, in place of the central one."""
    stress: Annotated[str | None, one_of(STRESSES)] = None
    """A stress to run in its place: `crash`, `lost-decade`, `longer-lives` or `lower-rates`."""
    history: Annotated[str | None, file("history.csv")] = None
    """A table of `year`, real `wage_growth` and real returns on `stocks` to run in its place."""

    @model_validator(mode="after")
    def _one_path(self) -> Self:
        if sum(value is not None for value in (self.path, self.stress, self.history)) > 1:
            raise ValueError("Give only one of replay.path, replay.stress and replay.history")
        return self
