"""The keys for how PAAWs accrue, are balanced and are sold."""

from collections.abc import Collection
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from ledger.accrual import ACCRUAL_RULES
from ledger.balancing import BALANCING_RULES, Tuning
from paaw.scenario.plugins import load_installed
from paaw.scenario.section import FILE, Section, nearest, one_of


def _rule_in(names: Collection[str]) -> AfterValidator:
    def check(name: str) -> str:
        known = name.strip().lower()
        if known not in names:
            load_installed()
        if known not in names:
            raise ValueError(
                f"it must be one of {', '.join(names)}{nearest(name, names)}. For a rule of your "
                "own, give its file as --plugin"
            )
        return known

    return AfterValidator(check)


class Accrual(Section):
    rule: Annotated[str, _rule_in(ACCRUAL_RULES)] = "straight-line"
    """How PAAWs accrue over a career. `paaw rules` lists the choices."""


class Balance(Section):
    rule: Annotated[str, _rule_in(BALANCING_RULES)] = "lambda"
    """How awards are scaled to the budget. `paaw rules` lists the choices."""
    years: float = Field(Tuning.years, ge=1, le=100)
    """For `smoothed` and `pay-down`: each year's awards make up one part in this many of a gap."""
    smoothing: float = Field(Tuning.smoothing, gt=0, le=1)
    """For `smoothed`: how much of the way to its target λ moves in a year."""
    floor: float = Field(Tuning.floor, ge=0, le=100)
    """For `corridor`: the lowest λ."""
    ceiling: float = Field(Tuning.ceiling, ge=0, le=100)
    """For `corridor`: the highest λ."""

    @model_validator(mode="after")
    def _floor_under_ceiling(self) -> Self:
        if self.floor > self.ceiling:
            raise ValueError(
                f"balance.floor ({self.floor:g}) must not exceed balance.ceiling "
                f"({self.ceiling:g}). Change one"
            )
        return self

    @property
    def tuning(self) -> Tuning:
        return Tuning(self.years, self.smoothing, self.floor, self.ceiling)


class Pools(Section):
    sale_share: float = Field(0.1, ge=0, le=1)
    """The share of each new award that is sold into that year's pool."""
    seller: Annotated[str, one_of(["workers", "government"])] = "workers"
    """`government`: workers keep all their PAAWs, and it issues that share again to the pools."""
    by_sex: bool = False
    """Whether investors buy men's and women's pools apart. Workers still get one price."""
    resale: float = Field(0.2, ge=0, le=1)
    """The share of their holdings that dealers, who buy each new pool, resell each year."""
    sale_motive: float = Field(0.1, ge=0, le=1)
    """In a voluntary sale: the share of a PAAW's value that a worker would forgo to sell it."""
    prices: str | None = Field(None, json_schema_extra=FILE)
    """A table of `year`, `born` and the observed `price` of a PAAW, to replace the model's."""


class Issuers(Section):
    share: float = Field(0.0, ge=0, le=1)
    """The share of each year's awards that private firms bid to issue."""
    bids: list[Annotated[float, Field(ge=-0.5, le=1)]] = Field([0.01, 0.02, 0.03], min_length=1)
    """Each firm's price, as a markup on the pool's. The lowest that has not defaulted wins."""
    extra_stocks: list[Annotated[float, Field(ge=-1, le=1)]] = Field([0.4, 0.2, 0.0])
    """The share of each firm's collateral that it holds in stocks beyond the hedge's."""
    margin: float = Field(0.1, ge=0, le=1)
    """The collateral required beyond the value of a firm's PAAWs, as a share of it."""
    capital: float = Field(0.1, ge=0, le=10)
    """The largest margin call that a firm can meet in a year, as a share of that value."""

    @model_validator(mode="after")
    def _one_of_each_for_a_firm(self) -> Self:
        if len(self.bids) != len(self.extra_stocks):
            raise ValueError(
                f"issuers.bids names {len(self.bids)} firms, and issuers.extra_stocks "
                f"{len(self.extra_stocks)}. Give both a value for each firm"
            )
        return self
