"""The keys for how PAAWs accrue, are balanced and are sold."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from ledger.accrual import ACCRUAL_RULES
from ledger.balancing import BALANCING_RULES, Tuning
from paaw.scenario.plugins import load_installed
from paaw.scenario.section import Section
from paaw.scenario.units import amount, file, fraction, one_of

_MULTIPLE = "a multiple of the formula's award"
_MARKUPS = fraction(-0.5, 1, [0.01, 0.02, 0.05])


class Accrual(Section):
    rule: Annotated[str, one_of(ACCRUAL_RULES, load_installed)] = "straight-line"
    """How PAAWs accrue over a career. `paaw rules` lists the choices."""


class Balance(Section):
    rule: Annotated[str, one_of(BALANCING_RULES, load_installed)] = "lambda"
    """How awards are scaled to the budget. `paaw rules` lists the choices."""
    years: Annotated[float, amount("a number of years", 1, 100, 20)] = Tuning.years
    """For `smoothed` and `pay-down`: each year's awards make up one part in this many of a gap."""
    smoothing: Annotated[float, fraction(0, 1, 0.5, low_allowed=False)] = Tuning.smoothing
    """For `smoothed`: how much of the way to its target λ moves in a year."""
    floor: Annotated[float, amount(_MULTIPLE, 0, 100, 1.1)] = Tuning.floor
    """For `corridor`: the lowest λ."""
    ceiling: Annotated[float, amount(_MULTIPLE, 0, 100, 1.9)] = Tuning.ceiling
    """For `corridor`: the highest λ."""

    @model_validator(mode="after")
    def _floor_under_ceiling(self) -> Self:
        if self.floor > self.ceiling:
            raise ValueError(
                f"balance.floor ({self.floor:g}) must not exceed balance.ceiling "
                f"({self.ceiling:g}). Change one"
            )
        return self


class Pools(Section):
    sale_share: Annotated[float, fraction(0, 1, 0.1)] = 0.1
    """The share of each new award that is sold into that year's pool."""
    seller: Annotated[str, one_of(["workers", "government"])] = "workers"
    """`government`: workers keep all their PAAWs, and it issues that share again to the pools."""
    by_sex: bool = False
    """Whether investors buy men's and women's pools apart. Workers still get one price."""
    resale: Annotated[float, fraction(0, 1, 0.2)] = 0.2
    """The share of their holdings that dealers, who buy each new pool, resell each year."""
    sale_motive: Annotated[float, fraction(0, 1, 0.1)] = 0.1
    """In a voluntary sale: the share of a PAAW's value that a worker would forgo to sell it."""
    prices: Annotated[str | None, file("prices.csv")] = None
    """A table of `year`, `born` and the observed `price` of a PAAW, to replace the model's."""


class Issuers(Section):
    share: Annotated[float, fraction(0, 1, 0.25)] = 0.0
    """The share of each year's awards that private firms bid to issue."""
    bids: Annotated[list[float], Field(min_length=1), _MARKUPS] = Field([0.01, 0.02, 0.03])
    """Each firm's price, as a markup on the pool's. The lowest that has not defaulted wins."""
    extra_stocks: Annotated[list[float], fraction(-1, 1, [0.3, 0.1, 0.0])] = Field([0.4, 0.2, 0.0])
    """The share of each firm's collateral that it holds in stocks beyond the hedge's."""
    margin: Annotated[float, fraction(0, 1, 0.1)] = 0.1
    """The collateral required beyond the value of a firm's PAAWs, as a share of it."""
    capital: Annotated[float, fraction(0, 10, 0.1)] = 0.1
    """The largest margin call that a firm can meet in a year, as a share of that value."""

    @model_validator(mode="after")
    def _one_of_each_for_a_firm(self) -> Self:
        if len(self.bids) != len(self.extra_stocks):
            raise ValueError(
                f"issuers.bids names {len(self.bids)} firms, and issuers.extra_stocks "
                f"{len(self.extra_stocks)}. Give both a value for each firm"
            )
        return self
