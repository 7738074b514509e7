"""The retired worker's benefit under today's law, for any number of workers at once."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from paaw.errors import InputError
from paaw.law import claiming, pia
from paaw.law.claiming import Dates, Ints
from paaw.law.credits import CREDITS_A_YEAR, FIRST_YEARLY_CREDITS, credits_earned, fewest_credits
from paaw.law.formula import CREDITS_TO_INSURE, ELIGIBILITY_AGE
from paaw.law.series import parameters
from paaw.law.special_minimum import special_minimum_could_apply
from paaw.law.statute import FIRST_WAGE_YEAR, Statute

Bools = NDArray[np.bool_]

FIRST_BIRTH = np.datetime64("1922-01-02")
"""Those born earlier were eligible before 1984, under guarantees and dates not implemented."""
OLDEST_CLAIM_AGE = 120

CAUTIONS = {
    "projected": "The benefit rests on projected wages or cost-of-living adjustments, and is in "
    "dollars of the claim year.",
    "special_minimum": "The special minimum for long careers at low pay could give more. "
    "It is not implemented.",
    "old_start": "There are earnings before 1951, so the old-start method could give more. "
    "It is not implemented.",
    "credits_uncertain": "Being insured depends on credits before 1978, which went by calendar "
    "quarter. Yearly totals cannot show them, and the most possible are assumed.",
}

_WORKERS_AT_A_TIME = 1024  # Few enough for their careers to stay in the processor's cache.
_LOWEST_WAGE, _HIGHEST_WAGE = 1_000, 10**10


@dataclass(frozen=True, eq=False)
class Benefits:
    """One value a worker. The uninsured have a benefit of 0, but the formula's AIME and PIA."""

    credits: Ints
    credits_needed: Ints
    insured: Bools
    eligibility_year: Ints
    aime_dollars: Ints
    pia_at_eligibility_cents: Ints
    pia_at_claim_cents: Ints
    age: claiming.AgeAdjustment
    monthly_benefit_dollars: Ints
    cautions: dict[str, Bools]
    """Whom each of ``CAUTIONS`` concerns."""


class _Careers(NamedTuple):
    total_cents: Ints
    credits: Ints
    insured_from: Ints


def statutory_benefits(
    statute: Statute, born: Dates, claim: Dates, first_year: int, cents: Ints
) -> Benefits:
    """The benefit for the month of each claim.

    ``cents`` holds uncapped earnings, with a row for each worker and a column for each year from
    ``first_year``. Only years before the claim year enter the average. ``statute`` must reach
    the year of the last claim.
    """
    for row in impossible_claims(born, claim)[:1]:
        raise InputError(why_impossible(born[row], claim[row]))
    month = claiming.month_number(claim)
    _check_range(statute, int(month.max(initial=0)) // 12)
    eligibility = claiming.birth_month(born) // 12 + ELIGIBILITY_AGE
    cents = cents[:, : max(0, int(month.max(initial=0)) // 12 + 1 - first_year)]
    years = first_year + np.arange(cents.shape[1])
    needed = np.minimum(CREDITS_TO_INSURE, eligibility - FIRST_WAGE_YEAR)

    careers = _Careers(*np.zeros((3, len(born)), np.int64))
    for rows in _batches(len(born) if len(years) else 0, _WORKERS_AT_A_TIME):
        batch = _careers(statute, years, cents[rows], eligibility[rows], month[rows], needed[rows])
        for whole, part in zip(careers, batch, strict=True):
            whole[rows] = part

    insured = careers.credits >= needed
    aime = pia.monthly_average(careers.total_cents, eligibility)
    at_eligibility = pia.primary_amount(aime, pia.bend_points(statute, eligibility))
    last_cola = pia.last_cola_year(month)
    at_claim = pia.with_colas(statute, at_eligibility, eligibility, last_cola)
    age = claiming.age_adjustment(statute, born, month, careers.insured_from)
    projected_wage = eligibility - pia.INDEXING_LAG > statute.last_published_wage_year
    return Benefits(
        credits=careers.credits,
        credits_needed=needed,
        insured=insured,
        eligibility_year=eligibility,
        aime_dollars=aime,
        pia_at_eligibility_cents=at_eligibility,
        pia_at_claim_cents=at_claim,
        age=age,
        monthly_benefit_dollars=np.where(
            insured, claiming.benefit_dollars(at_claim, age.factor), 0
        ),
        cautions={
            "projected": projected_wage | (last_cola > _last_published_cola(statute)),
            "special_minimum": insured
            & special_minimum_could_apply(statute, years, cents, month, at_claim),
            "old_start": cents[:, years < FIRST_WAGE_YEAR].sum(axis=1) > 0,
            "credits_uncertain": _uncertain(statute, years, cents, month, careers.credits, needed),
        },
    )


def earnings_grid(
    workers: NDArray[np.integer[Any]], years: Ints, cents: Ints, worker_count: int
) -> tuple[int, Ints]:
    """``first_year`` and ``cents`` for ``statutory_benefits``, from one row a worker and year."""
    if not len(years):
        return FIRST_WAGE_YEAR, np.zeros((worker_count, 0), np.int64)
    first_year = int(years.min())
    width = int(years.max()) - first_year + 1
    grid = np.zeros(worker_count * width, np.int64)
    for rows in _batches(len(years), 64 * _WORKERS_AT_A_TIME):
        grid[workers[rows] * np.int64(width) + years[rows] - first_year] = cents[rows]
    return first_year, grid.reshape(worker_count, width)


def impossible_claims(born: Dates, claim: Dates) -> Ints:
    """The positions of the workers for whom no benefit can be worked out."""
    month = claiming.month_number(claim)
    too_late = month > claiming.birth_month(born) + 12 * OLDEST_CLAIM_AGE
    too_early = month < claiming.earliest_claim(born)
    return np.flatnonzero(np.isnat(claim) | (born < FIRST_BIRTH) | too_early | too_late)


def why_impossible(born: np.datetime64, claim: np.datetime64) -> str:
    day, month = born.astype("datetime64[D]"), claim.astype("datetime64[M]")
    if day < FIRST_BIRTH:
        return (
            f"A birth on {day} falls under older rules that are not implemented. "
            f"Benefits are worked out for births from {FIRST_BIRTH}."
        )
    earliest = f"{claiming.month_start(int(claiming.earliest_claim(np.array([day]))[0])):%Y-%m}"
    if np.isnat(month):
        return f"The claim month is missing. Give it as YYYY-MM, from {earliest} on."
    if month < np.datetime64(earliest):
        return (
            f"A worker born on {day} cannot claim in {month}. The first month at age 62 "
            f"throughout is {earliest}: claim then or later."
        )
    return f"A worker born on {day} is over {OLDEST_CLAIM_AGE} in {month}. Check both dates."


def _check_range(statute: Statute, last_year: int) -> None:
    """Whole cents in 64 bits hold any plausible path, but not centuries of an extreme one."""
    wages = statute.wage_index[np.arange(FIRST_WAGE_YEAR, last_year + 1)]
    if np.any((wages < _LOWEST_WAGE) | (wages > _HIGHEST_WAGE)):
        raise InputError(
            f"By {last_year} the average wage leaves the range of ${_LOWEST_WAGE:,} to "
            f"${_HIGHEST_WAGE:,}. Choose an earlier claim, or milder wage growth and inflation."
        )


def _last_published_cola(statute: Statute) -> int:
    """A scenario that starts in the past may have replaced some that SSA has published."""
    published = parameters()["cola"]
    last = min(published.last_year, statute.cola.last_year, statute.last_published_wage_year + 1)
    replaced = [y for y, cola in published.by_year.items() if y <= last and statute.cola[y] != cola]
    return min(replaced, default=last + 1) - 1


def _batches(count: int, size: int) -> list[slice]:
    return [slice(start, start + size) for start in range(0, count, size)]


def _careers(
    statute: Statute, years: Ints, cents: Ints, eligibility: Ints, claim: Ints, needed: Ints
) -> _Careers:
    capped = pia.capped_earnings(statute, years, cents)
    capped *= years < claim[:, None] // 12
    indexed = pia.indexed_earnings(statute, years, capped, eligibility)
    total = pia.best_years_total(indexed, pia.computation_years(eligibility))

    credits = credits_by_claim(credits_earned(statute, years, cents), years, claim)
    so_far = credits.cumsum(axis=1)
    rows, column = np.arange(len(cents)), (so_far >= needed[:, None]).argmax(axis=1)
    quarter = needed - (so_far[rows, column] - credits[rows, column])
    return _Careers(total, so_far[:, -1], 12 * years[column] + 3 * (quarter - 1))


def credits_by_claim(credits: Ints, years: Ints, claim: Ints) -> Ints:
    """Each year's credits that count at the claim: none counts before its quarter begins."""
    quarters_begun = (claim // 3 + 1)[:, None] - CREDITS_A_YEAR * years
    np.maximum(quarters_begun, 0, out=quarters_begun)
    np.minimum(credits, quarters_begun, out=quarters_begun)
    return quarters_begun


def _uncertain(
    statute: Statute, years: Ints, cents: Ints, claim: Ints, credits: Ints, needed: Ints
) -> Bools:
    """Who is insured with the most credits that years before 1978 allow, but not the fewest."""
    uncertain = np.zeros(len(credits), bool)
    early_years = np.count_nonzero(cents[:, : np.searchsorted(years, FIRST_YEARLY_CREDITS)], axis=1)
    close = np.flatnonzero((credits >= needed) & (credits - CREDITS_A_YEAR * early_years < needed))
    fewest = credits_by_claim(fewest_credits(statute, years, cents[close]), years, claim[close])
    uncertain[close] = fewest.sum(axis=1) < needed[close]
    return uncertain
