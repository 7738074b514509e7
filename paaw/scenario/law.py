"""The keys that change the law, and those of the transition from it."""

from typing import Annotated

from pydantic import Field

from paaw.scenario.section import Rate, Section, rate_between


class Law(Section):
    tax_rate: Annotated[Rate, rate_between(0, 0.5)] = 0.106
    """The contribution, of employer and employee together. Unset, the statute's OASI rate."""


class Transition(Section):
    haircut: float = Field(0.0, ge=0, le=1)
    """The share of accrued benefits that is not recognised."""
    cutoff_age: int | None = Field(None, ge=15, le=120)
    """Workers this old at the start stay in the old system, with no haircut. Unset, nobody does."""
    legacy_tax: bool = True
    """Whether to work out the perpetual tax, which needs a real rate above GDP growth."""
    gdp_growth: float | None = Field(None, ge=-0.05, le=0.1)
    """Long-run real GDP growth. Unset, the Trustees' 1.33%, moved with long-run wage growth."""
