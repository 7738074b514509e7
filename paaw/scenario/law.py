"""The keys that change the law, and those of the transition from it."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from paaw.law.formula import BRACKET_RATES, COMPUTATION_YEARS
from paaw.scenario.section import Rate, Section, steps_from
from paaw.scenario.units import amount, fraction, one_of, year

_FORMULA = (
    *("first_bend_point", "second_bend_point", "low_rate", "middle_rate", "top_rate"),
    *("new_formula", "rate_above_maximum", "benefit_factor", "minimum_benefit", "cola_change"),
)
OF_FAMILIES = (
    "widows_age",
    "spouse_share",
    "spouse_cap",
    "child_cap",
    "survivor_share",
    "student_age",
)
"""The levers that change only what spouses, children and survivors get."""
_YEARLY_WITHOUT_ACCOUNTS = (
    *("credit_limit", "tax_free_after", "newly_covered", "benefit_change", "low_rate_rise"),
    *("earliest_age", "latest_age", "old_age_rise", "old_age_cola"),
    *OF_FAMILIES,
    *("equity_share", "benefit_tax_share", "revenue_of_payroll", "revenue_of_gdp"),
)
_CREDIT_RATES = ("cap_credit_rate", "threshold_credit_rate")
LEVERS = (
    *("tax_rate", "tax_rise", "cap", "cap_share", "threshold", "threshold_multiple"),
    *("threshold_rate", *_CREDIT_RATES, *_FORMULA, "computation_years", "retirement_age"),
    *_YEARLY_WITHOUT_ACCOUNTS,
)
"""The keys that take a table by year."""
SPARABLE = (*_FORMULA, "price_indexing", "longevity_indexing")
ABOUT_LEVERS = ("phased", "spared", "spared_until_conversion")
"""The keys that list levers."""
_MINIMUM = ("years", "shares", "earnings", "care_years", "scaled")
_NEEDS = {
    "new_formula": "bend_points",
    "credit_limit": "threshold_credit_rate",
    "old_age_cola_age": "old_age_cola",
    "equity_return": "equity_share",
    **{f"minimum_{name}": "minimum_benefit" for name in _MINIMUM},
    **{f"old_age_{name}": "old_age_rise" for name in ("of", "steps", "from_eligibility")},
}
"""Each detail, and the lever without which it means nothing."""

Year = Annotated[int | None, year(2000, 2400, 2033)]

_MULTIPLE = "a multiple of today's law"
_WAGES = "a multiple of the average wage"
_AGE = "an age in years"
_MAXIMUM = "a multiple of today's taxable maximum"


class LawKeys(Section):
    """Levers of the benefit formula are dated by the year in which a worker turns 62."""

    tax_rate: Annotated[Rate, fraction(0, 0.5, 0.124)] = 0.106
    """The contribution, of employer and employee together. Unset, the statute's OASI rate."""
    tax_rise: Annotated[Rate, fraction(-0.1, 0.2, 0.01)] = 0.0
    """Added to `tax_rate`."""
    cap: Annotated[Rate, amount(_MULTIPLE, 0.1, 100, 1.5)] = 1.0
    """The taxable maximum, as a multiple of today's law."""
    cap_share: Annotated[Rate | None, fraction(0.5, 0.98, 0.9)] = None
    """The maximum is set to tax this share of all pay, or by `cap` if that is set and is lower."""
    cap_ends: Year = None
    """The first year with no taxable maximum."""
    cap_credit: bool = True
    """Whether earnings that are taxed above today's maximum count toward benefits."""
    cap_credit_rate: Annotated[Rate | None, fraction(0, 1, 0.025)] = None
    """What a higher maximum taxes counts only toward a second average, paid at this rate."""
    rate_above_maximum: Annotated[Rate | None, fraction(0, 1, 0.03)] = None
    """The formula's rate above a new bend point at today's maximum, by the year of turning 62."""
    threshold: Annotated[Rate | None, amount("dollars a year", 10_000, 10**12, 250_000)] = None
    """Earnings above this many dollars are taxed too. It is not indexed, so the cap catches up."""
    threshold_multiple: Annotated[Rate | None, amount(_MAXIMUM, 1, 1000, 2.5)] = None
    """A threshold that follows wages, as a multiple of today's maximum."""
    threshold_rate: Annotated[Rate | None, fraction(0, 0.5, 0.02)] = None
    """The tax on earnings above both the cap and the threshold, all of it OASI's. Unset, each
    fund's own rate."""
    threshold_credit_rate: Annotated[Rate | None, fraction(0, 1, 0.02)] = None
    """As `cap_credit_rate`, for earnings above the threshold. 0 gives them no credit."""
    credit_limit: Annotated[Rate | None, amount(_MAXIMUM, 1, 1000, 4)] = None
    """The top of the earnings on which that rate is paid, as a multiple of today's maximum."""
    tax_free_after: Annotated[Rate | None, amount("a number of credits", 40, 280, 180)] = None
    """Earnings are neither taxed nor credited once a worker has this many credits."""
    newly_covered: Annotated[Rate, fraction(0, 0.05, 0.03)] = 0.0
    """Jobs that become covered for those hired from then on, as a share of today's covered jobs."""
    first_bend_point: Annotated[Rate, amount(_MULTIPLE, 0.1, 10, 1.15)] = 1.0
    """As a multiple of today's law, by the year of turning 62."""
    second_bend_point: Annotated[Rate, amount(_MULTIPLE, 0.1, 10, 0.9)] = 1.0
    """As a multiple of today's law, by the year of turning 62."""
    low_rate: Annotated[Rate, fraction(0, 2, 0.95)] = BRACKET_RATES[0]
    """The formula's rate below the first bend point, by the year of turning 62."""
    middle_rate: Annotated[Rate, fraction(0, 2, 0.3)] = BRACKET_RATES[1]
    """The formula's rate between the bend points, by the year of turning 62."""
    top_rate: Annotated[Rate, fraction(0, 2, 0.1)] = BRACKET_RATES[2]
    """The formula's rate above the second bend point, by the year of turning 62."""
    bend_points: Annotated[list[float], amount(_WAGES, 0.01, 100, [0.25, 1.0])] = Field([])
    """Those of a new formula, in average wages: any number, rising."""
    bracket_rates: Annotated[list[float], fraction(0, 2, [0.95, 0.3, 0.05])] = Field([])
    """Its rates, from the lowest bracket: one more than there are bend points."""
    new_formula: Annotated[Rate | None, fraction(0, 1, 0.5)] = None
    """The new formula's weight in a blend with the old, by the year of turning 62. Unset, 1."""
    benefit_factor: Annotated[Rate, fraction(0, 3, 0.95)] = 1.0
    """Multiplies every rate of the formula, by the year of turning 62."""
    longevity_indexing: Year = None
    """From those who turn 62 in this year, the formula falls as life expectancy at 67 rises."""
    benefit_change: Annotated[Rate, fraction(-1, 1, -0.05)] = 0.0
    """The change in every benefit, those in payment too, by the year of payment."""
    low_rate_rise: Annotated[Rate, fraction(0, 1, 0.03)] = 0.0
    """Added to `low_rate` for everyone, those in payment too, by the year of payment."""
    computation_years: Annotated[Rate, amount("a number of years", 10, 50, 38)] = float(
        COMPUTATION_YEARS
    )
    """How many of the highest years count, by the year of turning 62."""
    retirement_age: Annotated[Rate | None, amount(_AGE, 62, 75, 68.5)] = None
    """The full retirement age in years, by the year of turning 62. Unset, today's law."""
    earliest_age: Annotated[Rate | None, amount(_AGE, 62, 70, 64)] = None
    """Of a worker's or spouse's claim, by the year of turning 62. Unset, 62."""
    latest_age: Annotated[Rate | None, amount(_AGE, 70, 78, 72)] = None
    """The last age for delayed credits, by the year of turning 62. Unset, 70."""
    widows_age: Annotated[Rate | None, amount(_AGE, 60, 68, 62)] = None
    """The earliest age of a widow's claim, by the year of turning 60. Unset, 60. Her 28.5%
    reduction is spread from it to her full age, but over no fewer months than today's 84. A
    disabled widow still claims from 50."""
    cola_change: Annotated[Rate, fraction(-0.03, 0.03, -0.003)] = 0.0
    """Added to each December's cost-of-living adjustment, which never goes below zero."""
    price_indexing: Year = None
    """From those who turn 62 in this year, first benefits grow with prices, not wages."""
    price_indexing_above: Annotated[float, amount(_WAGES, 0, 1.9, 0.55)] = 0.0
    """Progressive price indexing: career averages up to this many average wages are spared."""
    minimum_benefit: Annotated[Rate, amount(_WAGES, 0, 1, 0.27)] = 0.0
    """In average wages, by the year of turning 62: the least that a full career gets."""
    minimum_years: Annotated[list[float], amount("a number of years", 0, 70, [10, 30])] = Field(
        [10.0, 30.0]
    )
    """Rising years of work, at which `minimum_shares` of the minimum are paid. Fewer get none."""
    minimum_shares: Annotated[list[float], fraction(0, 2, [0, 1])] = Field([0.0, 1.0])
    """One for each of `minimum_years`, with straight lines between them."""
    minimum_earnings: Annotated[float | None, amount(_WAGES, 0.001, 2, 0.1)] = None
    """The pay that makes a year of work, in average wages. Unset, each credit is a quarter."""
    minimum_care_years: Annotated[int, amount("a whole number of years", 0, 30, 5)] = 0
    """Up to this many years with a child under six count as years of work."""
    minimum_scaled: bool = False
    """Whether the years needed are fewer for a career that disability or death cuts short."""
    old_age_rise: Annotated[Rate, fraction(0, 1, 0.05)] = 0.0
    """A rise in old age, as a share of `old_age_of`, by the year of payment."""
    old_age_of: Annotated[str, one_of(["own", "average-earner", "average-wage"])] = "own"
    """The `own` benefit; or, as a flat rise in the worker's primary amount, that of an
    `average-earner`, or the `average-wage` of the year before it begins."""
    old_age_steps: Annotated[list[int], amount("an age in whole years", 62, 110, [81, 85])] = Field(
        [85], min_length=1
    )
    """The ages at each of which an equal part of that rise is added."""
    old_age_from_eligibility: bool = False
    """Whether, for a flat rise, a worker counts as 62 in the year of disability or early death."""
    old_age_cola: Annotated[Rate, fraction(0, 0.05, 0.01)] = 0.0
    """Added to each December's COLA for those past `old_age_cola_age`."""
    old_age_cola_age: Annotated[float | None, amount(_AGE, 62, 110, 85)] = None
    """Unset, 65 and the cohort's life expectancy then."""
    spouse_share: Annotated[Rate, fraction(0, 1, 0.33)] = 0.5
    """Of the worker's primary amount, by the year in which the spouse is first eligible."""
    spouse_cap: Annotated[Rate | None, amount(_WAGES, 0, 2, 0.22)] = None
    """The most that this share may be, in average wages, dated in the same way."""
    child_cap: Annotated[Rate | None, amount(_WAGES, 0, 2, 0.22)] = None
    """The same for the child of a living worker."""
    survivor_share: Annotated[Rate, fraction(0, 1, 0.75)] = 0.0
    """A widow may take this share of the couple's two benefits, up to an average earner's
    primary amount. By the year of payment."""
    student_age: Annotated[Rate | None, amount(_AGE, 19, 26, 22)] = None
    """Children of disabled or dead workers are paid until this age while they study."""
    equity_share: Annotated[Rate, fraction(0, 1, 0.4)] = 0.0
    """The share of the trust funds that is held in stocks."""
    equity_return: Annotated[float, fraction(-0.05, 0.15, 0.048)] = 0.058
    """Their expected real return."""
    benefit_tax_share: Annotated[Rate, amount(_MULTIPLE, 0, 5, 0.5)] = 1.0
    """What the funds get from the income tax on benefits, as a multiple of today's law."""
    revenue_of_payroll: Annotated[Rate, fraction(0, 0.2, 0.01)] = 0.0
    """Outside revenue for OASI, as a share of today's taxable payroll."""
    revenue_of_gdp: Annotated[Rate, fraction(0, 0.1, 0.003)] = 0.0
    """The same as a share of GDP."""
    phased: Annotated[list[str], one_of(LEVERS)] = Field([])
    """The levers that move in a straight line between their dated values, not in steps."""
    spared: Annotated[list[str], one_of(SPARABLE)] = Field([])
    """The levers that never apply to a disabled worker."""
    spared_until_conversion: Annotated[list[str], one_of(SPARABLE)] = Field([])
    """Those that apply from the full retirement age: a COLA in full, and a change in the formula
    for the share of the years from 22 to 62 without disability."""

    def changed(self, name: str) -> bool:
        value, default = getattr(self, name), type(self).model_fields[name].default
        return any(x != default for x in (value.values() if isinstance(value, dict) else [value]))

    @property
    def beyond_accounts(self) -> list[str]:
        """The keys that are set, and that only pay-as-you-go can honour."""
        names = (*_YEARLY_WITHOUT_ACCOUNTS, *(f"minimum_{x}" for x in _MINIMUM), *ABOUT_LEVERS[1:])
        rates = {name: steps_from(getattr(self, name) or 0.0, 0) for name in _CREDIT_RATES}
        return [*filter(self.changed, names), *(n for n, x in rates.items() if any(x.values()))]

    @model_validator(mode="after")
    def _details_need_their_levers(self) -> Self:
        for detail in ("threshold_rate", "threshold_credit_rate"):
            if self.changed(detail) and self.threshold is self.threshold_multiple is None:
                raise ValueError(f"law.{detail} needs law.threshold, above which it is levied")
        if self.price_indexing_above and self.price_indexing is None:
            raise ValueError("law.price_indexing_above needs law.price_indexing, its first year")
        if self.cap_share is not None and self.cap_ends is not None:
            raise ValueError("law.cap_share and law.cap_ends both set the maximum. Keep one")
        return self

    @model_validator(mode="after")
    def _lists_fit(self) -> Self:
        for points, values, more in (
            ("bend_points", "bracket_rates", 1),
            ("minimum_years", "minimum_shares", 0),
        ):
            knots, given = getattr(self, points), getattr(self, values)
            if knots != sorted(set(knots)):
                raise ValueError(f"law.{points} must rise from each value to the next")
            if (knots or given or not more) and not (knots and len(given) == len(knots) + more):
                raise ValueError(
                    f"law.{values} needs a value for each of "
                    f"law.{points}{', and one more' * more}. It has {len(given)}, for {len(knots)}"
                )
        return self

    def idle_details(self) -> dict[str, str]:
        """Each key that means nothing without a lever that is not set, and that lever."""
        return {detail: lever for detail, lever in _NEEDS.items() if not self.changed(lever)}


class ResponseKeys(Section):
    """How people answer a reform under pay-as-you-go. 0 turns each off."""

    pass_through: Annotated[float, fraction(0, 1, 0.5)] = 1.0
    """The share of their half of a new tax that employers pass on as lower pay. SSA takes it to be
    all."""
    later_claims: Annotated[float, fraction(0, 1, 0.5)] = 1.0
    """How far claims at the full retirement age move with it: in step (Behaghel and Blau 2012).
    Those at 62 stay, and others move in proportion."""
    disability_awards: Annotated[float, fraction(0, 0.05, 0.004)] = 0.008
    """The further share of a cohort that is awarded DI, for each year that the full or the
    earliest age rises: 1.6 points for two years (Duggan, Singleton and Song 2006)."""


class Transition(Section):
    haircut: Annotated[float, fraction(0, 1, 0.1)] = 0.0
    """The share of accrued benefits that is not recognised."""
    cutoff_age: Annotated[int | None, amount("an age in whole years", 15, 120, 55)] = None
    """Workers this old at the start stay in the old system, with no haircut. Unset, nobody does."""
    legacy_tax: bool = True
    """Whether to work out the perpetual tax, which needs a real rate above GDP growth. Unset, it
    is left out if faster wage growth is what lifts GDP growth to that rate."""
    gdp_growth: Annotated[float | None, fraction(-0.2, 0.2, 0.015)] = None
    """Long-run real GDP growth. Unset, the Trustees' 1.33%, moved with long-run wage growth."""
