"""One worker's statutory benefit, with every step that leads to it."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from paaw.law import claiming, pia
from paaw.law.benefit import CAUTIONS, Benefits, credits_by_claim, earnings_grid, statutory_benefits
from paaw.law.claiming import Ints
from paaw.law.credits import credits_earned
from paaw.law.recomputation import pia_of_record
from paaw.law.statute import FIRST_WAGE_YEAR, Statute


class YearStep(NamedTuple):
    """A year up to that of the claim. One that cannot enter the average is not indexed."""

    year: int
    earnings_cents: int
    capped_cents: int
    index_factor: float | None
    indexed_cents: int | None
    counted: bool
    credits: int


class ColaStep(NamedTuple):
    year: int
    cola: float
    pia_cents: int


@dataclass(frozen=True)
class Benefit:
    """The benefit for the month of the claim, in dollars of that month."""

    born: datetime.date
    claim_month: datetime.date
    years: tuple[YearStep, ...]
    credits: int
    credits_needed: int
    insured: bool
    eligibility_year: int
    computation_years: int
    aime_dollars: int
    bend_points_dollars: tuple[int, ...]
    brackets_dollars: tuple[int, ...]
    pia_at_eligibility_cents: int
    colas: tuple[ColaStep, ...]
    pia_at_claim_cents: int
    claim_age_months: int
    full_retirement_age_months: int
    reduction_months: int
    delayed_credit_months: int
    deferred_credit_months: int
    """Delayed credits earned in the claim year, which are payable only later."""
    age_factor: Fraction
    monthly_benefit_dollars: int
    next_january_dollars: int | None
    """With December's COLA, the claim year's earnings and its credits. None if not insured."""
    projected: bool
    warnings: tuple[str, ...]


def statutory_benefit(
    statute: Statute,
    earnings: Mapping[int, int],
    born: datetime.date,
    claim: datetime.date | None = None,
) -> Benefit:
    """The benefit from uncapped cents by year, claimed by default at the full retirement age."""
    claim = (claim or claiming.full_retirement_month(statute, born)).replace(day=1)
    births, claims = np.array([born], "datetime64[D]"), np.array([claim], "datetime64[M]")
    years = np.array(sorted(year for year in earnings if year <= claim.year), dtype=np.int64)
    cents = np.array([earnings[year] for year in years.tolist()], dtype=np.int64)
    first_year, grid = earnings_grid(np.zeros_like(years), years, cents, 1)
    result = statutory_benefits(statute, births, claims, first_year, grid)

    eligibility, insured = result.eligibility_year, result.insured.item()
    month, birth = claiming.month_number(claims), claiming.birth_month(births)
    bends = pia.bend_points(statute, eligibility)
    return Benefit(
        born=born,
        claim_month=claim,
        years=_year_steps(statute, years, cents, eligibility, month),
        credits=result.credits.item(),
        credits_needed=result.credits_needed.item(),
        insured=insured,
        eligibility_year=eligibility.item(),
        computation_years=pia.computation_years(eligibility).item(),
        aime_dollars=result.aime_dollars.item(),
        bend_points_dollars=tuple(bend.item() for bend in bends),
        brackets_dollars=tuple(part.item() for part in pia.brackets(result.aime_dollars, bends)),
        pia_at_eligibility_cents=result.pia_at_eligibility_cents.item(),
        colas=_cola_steps(statute, result.pia_at_eligibility_cents, eligibility, month),
        pia_at_claim_cents=result.pia_at_claim_cents.item(),
        claim_age_months=(month - birth).item(),
        full_retirement_age_months=(claiming.full_retirement(statute, births) - birth).item(),
        reduction_months=result.age.reduction_months.item(),
        delayed_credit_months=result.age.delayed_months.item(),
        deferred_credit_months=result.age.deferred_months.item(),
        age_factor=Fraction(result.age.factor.item(), claiming.FACTOR_UNIT),
        monthly_benefit_dollars=result.monthly_benefit_dollars.item(),
        next_january_dollars=(
            _next_january(statute, years, cents, birth, month, result) if insured else None
        ),
        projected=result.cautions["projected"].item(),
        warnings=tuple(CAUTIONS[name] for name, holds in result.cautions.items() if holds.item()),
    )


def _next_january(
    statute: Statute, years: Ints, cents: Ints, birth: Ints, claim: Ints, at_claim: Benefits
) -> int:
    """The benefit recomputed with the claim year's earnings (42 U.S.C. 415(f))."""
    age, january = at_claim.age, 12 * (claim // 12 + 1)
    amount = pia_of_record(statute, at_claim.eligibility_year, claim, january, years, cents[None])
    factor = age.factor + age.deferred_months * claiming.monthly_credit(statute, birth)
    return int(claiming.benefit_dollars(amount, factor).item())


def _year_steps(
    statute: Statute, years: Ints, cents: Ints, eligibility: Ints, claim: Ints
) -> tuple[YearStep, ...]:
    capped = pia.capped_earnings(statute, years, cents)
    indexed = pia.indexed_earnings(statute, years, capped[None, :], eligibility)[0]
    credits = credits_by_claim(credits_earned(statute, years, cents), years, claim)[0]
    usable = (years >= FIRST_WAGE_YEAR) & (years < claim // 12)
    best = np.argsort(-indexed * usable, kind="stable")[: pia.computation_years(eligibility).item()]
    indexing_year: int = eligibility.item() - pia.INDEXING_LAG
    wage = statute.wage_index
    return tuple(
        YearStep(
            year,
            int(cents[place]),
            int(capped[place]),
            wage[indexing_year] / wage[min(int(year), indexing_year)] if usable[place] else None,
            int(indexed[place]) if usable[place] else None,
            bool(usable[place] and indexed[place] and place in best),
            int(credits[place]),
        )
        for place, year in enumerate(years.tolist())
    )


def _cola_steps(
    statute: Statute, cents: Ints, eligibility: Ints, claim: Ints
) -> tuple[ColaStep, ...]:
    return tuple(
        ColaStep(
            year,
            statute.cola[year],
            pia.with_colas(statute, cents, eligibility, np.array([year])).item(),
        )
        for year in range(eligibility.item(), pia.last_cola_year(claim).item() + 1)
    )
