"""The keys that change the law, and those of the transition from it."""

from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from paaw.law.formula import BRACKET_RATES, COMPUTATION_YEARS
from paaw.scenario.section import Rate, Section, one_of, rate_between

LEVERS = (
    *("tax_rate", "cap", "threshold", "threshold_rate", "first_bend_point", "second_bend_point"),
    *("low_rate", "middle_rate", "top_rate", "computation_years", "retirement_age"),
    *("cola_change", "minimum_benefit"),
)
"""The keys that take a table by year."""

Year = Annotated[int, Field(ge=2000, le=2400)]


def _between(low: float, high: float, unit: str) -> AfterValidator:
    def check(lever: Rate | None) -> Rate | None:
        for value in lever.values() if isinstance(lever, dict) else [lever]:
            if value is not None and not low <= value <= high:
                raise ValueError(f"it must be {unit}, from {low:,} to {high:,}")
        return lever

    return AfterValidator(check)


_MULTIPLE = "a multiple of today's law"


class Law(Section):
    """Levers of the benefit formula are dated by the year in which a worker turns 62."""

    tax_rate: Annotated[Rate, rate_between(0, 0.5)] = 0.106
    """The contribution, of employer and employee together. Unset, the statute's OASI rate."""
    cap: Annotated[Rate, _between(0.1, 100, _MULTIPLE)] = 1.0
    """The taxable maximum, as a multiple of today's law."""
    cap_ends: Year | None = None
    """The first year with no taxable maximum."""
    cap_credit: bool = True
    """Whether earnings that are taxed above today's maximum count toward benefits."""
    threshold: Annotated[Rate | None, _between(10_000, 10**12, "dollars a year")] = None
    """Earnings above this many dollars are taxed too. It is not indexed, so the cap catches up."""
    threshold_rate: Annotated[Rate | None, rate_between(0, 0.5)] = None
    """The tax on earnings above both the cap and the threshold. Unset, `law.tax_rate`."""
    first_bend_point: Annotated[Rate, _between(0.1, 10, _MULTIPLE)] = 1.0
    """As a multiple of today's law, by the year of turning 62."""
    second_bend_point: Annotated[Rate, _between(0.1, 10, _MULTIPLE)] = 1.0
    """As a multiple of today's law, by the year of turning 62."""
    low_rate: Annotated[Rate, rate_between(0, 2)] = BRACKET_RATES[0]
    """The formula's rate below the first bend point, by the year of turning 62."""
    middle_rate: Annotated[Rate, rate_between(0, 2)] = BRACKET_RATES[1]
    """The formula's rate between the bend points, by the year of turning 62."""
    top_rate: Annotated[Rate, rate_between(0, 2)] = BRACKET_RATES[2]
    """The formula's rate above the second bend point, by the year of turning 62."""
    computation_years: Annotated[Rate, _between(10, 50, "years")] = float(COMPUTATION_YEARS)
    """How many of the highest years count, by the year of turning 62."""
    retirement_age: Annotated[Rate | None, _between(62, 75, "an age in years")] = None
    """The full retirement age in years, by the year of turning 62. Unset, today's law."""
    cola_change: Annotated[Rate, rate_between(-0.03, 0.03)] = 0.0
    """Added to each December's cost-of-living adjustment, which never goes below zero."""
    price_indexing: Year | None = None
    """From those who turn 62 in this year, first benefits grow with prices, not wages."""
    price_indexing_above: float = Field(0.0, ge=0, le=1.9)
    """Progressive price indexing: career averages up to this many average wages are spared."""
    minimum_benefit: Annotated[Rate, _between(0, 1, "in average wages")] = 0.0
    """In average wages, by the year of turning 62: whole after 30 years of work, nil at 10."""
    phased: list[Annotated[str, one_of(LEVERS)]] = Field([])
    """The levers that move in a straight line between their dated values, not in steps."""

    @model_validator(mode="after")
    def _details_need_their_levers(self) -> Self:
        if self.threshold_rate is not None and self.threshold is None:
            raise ValueError("law.threshold_rate needs law.threshold, above which it is levied")
        if self.price_indexing_above and self.price_indexing is None:
            raise ValueError("law.price_indexing_above needs law.price_indexing, its first year")
        return self


class Transition(Section):
    haircut: float = Field(0.0, ge=0, le=1)
    """The share of accrued benefits that is not recognised."""
    cutoff_age: int | None = Field(None, ge=15, le=120)
    """Workers this old at the start stay in the old system, with no haircut. Unset, nobody does."""
    legacy_tax: bool = True
    """Whether to work out the perpetual tax, which needs a real rate above GDP growth."""
    gdp_growth: float | None = Field(None, ge=-0.05, le=0.1)
    """Long-run real GDP growth. Unset, the Trustees' 1.33%, moved with long-run wage growth."""
