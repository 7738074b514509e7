"""Holding a ledger that recorded no fingerprints to what its closed years show.

Such a ledger is of schema 0001, whose release had the published figures below. Its simulated people
cannot be drawn again, so nothing here rests on who they were.

Rules, terms, payments, hedges and the ledger's own entries must be the same but for rounding. The
nation's λ and contribution rate need only be in range: about 10% at the default sample, and 25% at
1 in 200,000. A difference that no plug-in or file could explain draws only a warning.
"""

import hashlib
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ledger.terms import Basis, CohortTerms, Mark, YearPrices
from paaw.books.budgets import years_out_of_reach
from paaw.law.formula import FIRST_WAGE_YEAR
from paaw.law.series import parameters
from paaw.population.mortality import CLASSES
from paaw.population.people import FIRST_WORK_AGE
from paaw.scenario.economy import Economy
from paaw.scenario.resolving import economy_of, rules_of
from paaw.scenario.risk import Replay
from paaw.scenario.schema import Scenario
from paaw.simulation.prices import AGES
from paaw.simulation.replay import Lived, as_lived
from paaw.simulation.terms import cohort_terms, year_terms
from paaw.simulation.world import World, accounts_law

FIRST_PROJECTED = 2026
_PUBLISHED = {"wage_index": 2025, "price_index": 2025, "cola": 2026}
_BUNDLED_DEATHS = "0c33c8cf9ccf6343"
"""Of the mortality in that release's calibration."""
_FIXED_TERMS = ("contribution_rate", "threshold_rate", "threshold_credit")
"""Those that depend on no published figure, and on no path."""
_FIXED_MARKS = ("payment", "benefit", "stock_share")
_EXACT, _ROUNDED_RATIO, _ROUNDED_CENTS = 1e-9, 1e-5, 5


def can_retrace(economy: Economy, closed: Basis) -> bool:
    """Other published figures change every price, so that a difference would tell nothing."""
    if not closed.years or any(parameters()[n].last_year != y for n, y in _PUBLISHED.items()):
        return False
    last = max(closed.years)
    statute, start = economy.today, economy.start_year
    years = range(FIRST_WAGE_YEAR, min(statute.last_published_wage_year, last) + 1)
    terms = [*closed.history.values(), *(prices.terms for prices in closed.years.values())]
    used = {t.year: t.average_wage for t in terms if t.average_wage and not t.projected}
    return used.keys() == set(years) and all(
        used[year] == round(100 * statute.wage_index[year]) for year in years if year < start
    )


def years_that_differ(scenario: Scenario, closed: Basis) -> list[int]:
    """The closed years whose prices, or whose λ, no sample of the nation would give."""
    years = max(scenario.years, max(closed.years) - scenario.start_year + 1)
    world = World.with_accounts(scenario.model_copy(update={"years": years}))
    lived, same_deaths = as_lived(world), _has_the_same_deaths(world)
    found = {y for y, then in closed.years.items() if not _priced_alike(then, lived, same_deaths)}
    if not closed.rules.own_lambda:
        found |= set(years_out_of_reach(world, closed))
    return sorted(found)


def misfits(scenario: Scenario, closed: Basis) -> Iterator[str]:
    """What the ledger records that the scenario does not give. It needs no population."""
    rules = vars(replace(rules_of(scenario), own_lambda=closed.rules.own_lambda))
    yield from (f"the rule {n}" for n, value in vars(closed.rules).items() if rules[n] != value)
    if not closed.years or scenario.start_year != closed.rules.start_year:
        return
    years = max(closed.years) - scenario.start_year + 1
    economy = economy_of(scenario)
    law = accounts_law(scenario, economy)
    terms, retraceable = year_terms(law, economy, years), can_retrace(economy, closed)
    exact = retraceable and scenario.replay == Replay()
    for year, prices in sorted(closed.years.items()):
        for name, value in vars(replace(prices.terms, rate_multiple=1.0)).items():
            if (exact or name in _FIXED_TERMS) and not _close(value, vars(terms[year])[name]):
                yield f"the {name} of {year}"
        if retraceable:
            shares = economy.model(year).stock_share(AGES)
            left = {born: max(closed.cohorts[born].wage_year - year, 0) for born in prices.marks}
            if not all(_close(m.stock_share, shares[left[b]]) for b, m in prices.marks.items()):
                yield f"the hedges of {year}"
    for born, cohort in sorted(closed.cohorts.items()) if retraceable else ():
        then, now = _figures(cohort), _figures(cohort_terms(law, born))
        if len(then) != len(now) or not all(map(_close, then, now)):
            yield f"the terms of those born in {born}"


def _figures(cohort: CohortTerms) -> list[float]:
    formula = cohort.formula
    counts = (formula.years, formula.minimum, cohort.wage_year, cohort.first_payment_year)
    return [*map(float, counts), *formula.bend_points, *formula.rates]


def _has_the_same_deaths(world: World) -> bool:
    """As that release had, unless a file has changed. A refit that comes with paaw is no fault."""
    deaths = "".join(sex.deaths.model_dump_json() for sex in world.nation.calibration.sexes)
    digest = hashlib.sha256(deaths.encode()).hexdigest()
    return world.nation.sample.calibration is not None or digest[:16] == _BUNDLED_DEATHS


def _priced_alike(then: YearPrices, lived: Lived, same_deaths: bool) -> bool:
    """A cohort's price averages its holders' life tables, so it lies between the extremes.

    Children hold nothing, and are priced on the plain table.
    """
    year, born = then.terms.year, np.array(list(then.marks))
    terms = vars(replace(then.terms, rate_multiple=1.0)).values(), vars(lived.terms[year]).values()
    holding = (year - born >= FIRST_WORK_AGE)[:, None]
    plain = lived.prices.marks(born, year)
    by_table = [lived.prices.marks(born, year, holding * table) for table in np.eye(CLASSES)]
    prices = np.array([[mark.actuarial_price for mark in marks] for marks in (plain, *by_table)])
    recorded = np.array([mark.actuarial_price for mark in then.marks.values()])
    beyond = np.abs(recorded - np.clip(recorded, prices.min(axis=0), prices.max(axis=0)))
    return (
        all(map(_close, *terms))
        and all(map(_marked_alike, then.marks.values(), plain))
        and not (same_deaths and (beyond > _ROUNDED_CENTS).any())
    )


def _marked_alike(then: Mark, now: Mark) -> bool:
    """A price is observed, or else is the same share of the actuarial price on any life table."""
    marked_down = then.actuarial_price * now.price / max(now.actuarial_price, 1)
    return (
        _close(then.price, now.price)
        or math.isclose(then.price, marked_down, rel_tol=_ROUNDED_RATIO, abs_tol=_ROUNDED_CENTS)
    ) and all(_close(vars(then)[name], vars(now)[name]) for name in _FIXED_MARKS)


def _close(then: float, now: float) -> bool:
    """Another machine may round a cent the other way."""
    return math.isclose(then, now, rel_tol=_EXACT, abs_tol=1 if type(then) is int else 1e-12)
