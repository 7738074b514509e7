"""The keys for random economies, the hedging agency and the path in the ledger."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from ledger.strategies import STRATEGIES
from paaw.scenario.section import FILE, Section, one_of

MOST_PATHS = 1_000_000
STRESSES = ("crash", "lost-decade", "longer-lives")


class Risk(Section):
    paths: int = Field(1000, ge=0, le=MOST_PATHS)
    """The number of random economies; 0 turns them off."""
    wage_volatility: float = Field(0.02, ge=0, le=0.1)
    """σw: the yearly noise in the log wage, which no asset hedges."""
    stock_volatility: float = Field(0.16, ge=0, le=0.3)
    """σd: the yearly volatility of dividends, and so of stocks."""
    longevity_volatility: float = Field(0.0, ge=0, le=0.05)
    """The yearly volatility of lasting shocks to the log of every age's mortality."""
    risk_neutral: bool = False
    """Whether stocks earn only the safe rate on random paths, as they do in prices."""
    rebalancings: int = Field(1, ge=1, le=52)
    """How many times a year the fund trades on random paths. In the ledger it trades once."""
    other_kappa: float = Field(0.02, ge=0, le=1)
    """The world's κ in the test of model risk."""
    stress_delay: int = Field(10, ge=1, le=200)
    """The years from the start until a named stress strikes."""


class Hedge(Section):
    strategy: Annotated[str, one_of(STRATEGIES)] = "hedged"
    """How the agency invests: `hedged` (the replicating hedge), `bonds`, `stocks` or `mix`."""
    mix: float = Field(0.6, ge=0, le=1)
    """The share in stocks under `mix`, and in the invested account that PAAWs are compared with."""
    trading_cost: float = Field(0.0, ge=0, le=0.05)
    """The cost of each dollar of stocks that the agency buys or sells."""


class Replay(Section):
    path: int | None = Field(None, ge=1, le=MOST_PATHS)
    """The number of a random path to run, and to record, in place of the central one."""
    stress: Annotated[str, one_of(STRESSES)] | None = None
    """A stress to run in its place: `crash`, `lost-decade` or `longer-lives`."""
    history: str | None = Field(None, json_schema_extra=FILE)
    """A table of `year`, real `wage_growth` and real returns on `stocks` to run in its place."""

    @model_validator(mode="after")
    def _one_path(self) -> Self:
        if sum(value is not None for value in (self.path, self.stress, self.history)) > 1:
            raise ValueError("Give only one of replay.path, replay.stress and replay.history")
        return self
