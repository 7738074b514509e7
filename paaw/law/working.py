"""One worker's statutory benefit, with every step that leads to it."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from paaw.law import claiming
from paaw.law.at_claim import CAUTIONS, earnings_grid, statutory_benefits
from paaw.law.benefit import Records
from paaw.law.claiming import Ints
from paaw.law.credits import credit_cents, credits_by_claim, credits_earned
from paaw.law.formula import FIRST_WAGE_YEAR, INDEXING_LAG
from paaw.law.law import Law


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
    law: Law,
    earnings: Mapping[int, int],
    born: datetime.date,
    claim: datetime.date | None = None,
) -> Benefit:
    """The benefit from uncapped cents by year, claimed by default at the full retirement age."""
    claim = (claim or claiming.full_retirement_month(law, born)).replace(day=1)
    births, claims = np.array([born], "datetime64[D]"), np.array([claim], "datetime64[M]")
    years = np.array(sorted(year for year in earnings if year <= claim.year), dtype=np.int64)
    cents = np.array([earnings[year] for year in years.tolist()], dtype=np.int64)
    first_year, grid = earnings_grid(np.zeros_like(years), years, cents, 1)
    result = statutory_benefits(law, births, claims, first_year, grid)

    records, insured = result.records, result.insured.item()
    month, birth = claiming.month_number(claims), claiming.birth_month(births)
    aime, eligibility = result.aime_dollars.item(), records.eligibility.item()
    bends = np.ravel(records.formula().bend_points).astype(int)
    first = result.pia_at_eligibility_cents.astype(np.float64)
    return Benefit(
        born=born,
        claim_month=claim,
        years=_year_steps(records, years, cents, month),
        credits=result.credits.item(),
        credits_needed=records.credits_needed.item(),
        insured=insured,
        eligibility_year=eligibility,
        computation_years=records.computation_years.item(),
        aime_dollars=aime,
        bend_points_dollars=tuple(bends.tolist()),
        brackets_dollars=tuple(np.diff(np.minimum(bends, aime), prepend=0, append=aime).tolist()),
        pia_at_eligibility_cents=int(first.item()),
        colas=tuple(
            ColaStep(year, law.cola[year], int(records.with_colas(first, year).item()))
            for year in range(eligibility, claiming.last_cola_year(month).item() + 1)
        ),
        pia_at_claim_cents=result.pia_at_claim_cents.item(),
        claim_age_months=(month - birth).item(),
        full_retirement_age_months=(claiming.full_retirement(law, births) - birth).item(),
        reduction_months=result.age.reduction_months.item(),
        delayed_credit_months=result.age.delayed_months.item(),
        deferred_credit_months=result.age.deferred_months.item(),
        age_factor=Fraction(result.age.factor.item(), claiming.FACTOR_UNIT),
        monthly_benefit_dollars=result.monthly_benefit_dollars.item(),
        next_january_dollars=int(records.monthly_in(claim.year + 1).item()) if insured else None,
        projected=result.cautions["projected"].item(),
        warnings=tuple(CAUTIONS[name] for name, holds in result.cautions.items() if holds.item()),
    )


def _year_steps(records: Records, years: Ints, cents: Ints, claim: Ints) -> tuple[YearStep, ...]:
    law, indexing_year = records.law, records.eligibility.item() - INDEXING_LAG
    capped, wage = law.tax(years).credited(cents.astype(np.float64)), law.wage_index
    indexed = records.indexed[0, years - records.first_year]
    credits = credits_by_claim(credits_earned(cents, credit_cents(law, years)), years, claim)[0]
    usable = (years >= FIRST_WAGE_YEAR) & (years < claim // 12)
    best = np.argsort(-indexed * usable, kind="stable")[: records.computation_years.item()]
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
