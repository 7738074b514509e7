"""What the treasury adds to a year's prices and terms where accounts cover families."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.ndimage import convolve1d

from ledger.entries import Amount
from ledger.terms import LAST_AGE, Mark, YearTerms
from ledger.units import Floats, Ints
from market.annuities import by_maturity, life_annuity
from market.rates import Bonds
from paaw.law.assumptions import along
from paaw.population.calibration import DECILES
from paaw.population.disability import disabled_death_rates
from paaw.population.mortality import CLASSES
from paaw.population.people import FIRST_WORK_AGE
from paaw.simulation.prices import AGES, PriceBook, payments
from paaw.simulation.prospects import YEARS, YOUNGER_PARTNERS, Prospects
from paaw.simulation.workforce import Sums
from paaw.simulation.world import World

ADMINISTRATION = 0.0098
"""With the railroad transfer, over OASI's payroll tax in 2024 (Supplement Table 4.A1)."""

_NEIGHBOURS = np.bartlett(9)
"""The weights with which cohorts share their experience. Each has only about 400 lives."""
_PATTERN_COHORTS = 20


class ExpectedTopUps:
    """Those to come for each PAAW ever awarded to a cohort, on the central path."""

    def __init__(self, world: World, prospects: Prospects) -> None:
        births, start = np.array(list(world.cohorts)), world.start_year
        years = np.maximum(births[:, None] + AGES, start)
        paid = payments(world.law, world.economy, births[:, None], years)
        expected = top_ups_per_paaw(world, prospects)
        due = expected.take(births - world.births[0], axis=0, mode="clip") * paid
        discount = world.economy.discount[years - start]
        self._first_birth, self._worth = births[0], life_annuity(0 * paid, due, discount) / paid
        self._at_birth = due * np.cumprod(discount, axis=1) / discount

    def worth(self, born: Ints, year: int) -> Floats:
        """In that year's payments of a PAAW."""
        return np.asarray(self._worth[born - self._first_birth, year - born])

    def schedules(self, born: Ints, year: int) -> Floats:
        """Its shares, by cohort and maturity."""
        return by_maturity(self._at_birth[born - self._first_birth], year - born)


class Coverage:
    def __init__(self, world: World, prospects: Prospects, bonds: Bonds | None) -> None:
        self._world, self._bonds, economy = world, bonds, world.economy
        births = np.array(list(world.cohorts))
        self._survivors = 100 * prospects.survivors[1].sum(axis=1)
        self._top_ups = ExpectedTopUps(world, prospects)
        tables = [
            disabled_death_rates(sex.disability, world.nation.mortality.plain(births, bool(female)))
            for female, sex in enumerate(world.nation.calibration.sexes)
        ]
        cohorts = list(world.cohorts.values())
        self._disabled = PriceBook(world.law, economy, cohorts, np.stack(tables, axis=1))

    def marks(self, born: Ints, year: int, marks: Sequence[Mark]) -> list[Mark]:
        """Top-ups bear the wage risk of the cohort's own PAAWs."""
        worth, gains = self._top_ups.worth(born, year), np.zeros(len(born))
        if self._bonds:
            passed, shares = year - self._world.start_year, self._top_ups.schedules(born, year)
            worth, gains = (
                worth * self._bonds.price(passed, shares),
                self._bonds.gain(passed, shares),
            )
        return [
            replace(
                mark,
                family_price=round(own * mark.payment * mark.price / (mark.actuarial_price or 1)),
                family_actuarial_price=round(own * mark.payment),
                family_bond_gain=gain,
            )
            for mark, own, gain in zip(marks, worth.tolist(), gains.tolist(), strict=True)
        ]

    def terms(
        self, terms: YearTerms, marks: Sequence[Mark], sums: Sums, last: Sums | None, insured: float
    ) -> YearTerms:
        """``last`` is the year before, in which young survivors were paid ``insured`` cents."""
        world, year = self._world, terms.year
        scheduled, old_tax = (float(sums[name].sum()) for name in ("scheduled", "old_tax"))
        wage = terms.average_wage / world.terms[year].average_wage
        survivors = wage * float(self._survivors[year - world.start_year])
        paid = insured + float(last["entry"][[Amount.payout, Amount.top_up]].sum()) if last else 0.0
        tax = paid * float(along(world.economy.assumed.tax_on_benefits, year - 1))
        markdown = np.array([mark.price / (mark.actuarial_price or 1) for mark in marks])
        selection, held_selection = self.selection(year, markdown[:-FIRST_WORK_AGE], sums)
        return replace(
            terms,
            insurance_rate=survivors / (scheduled + old_tax) if scheduled + old_tax else 0.0,
            administration_rate=ADMINISTRATION,
            benefit_tax_rate=tax / scheduled if scheduled else 0.0,
            selection=selection,
            held_selection=held_selection,
            equity_premium=float(world.economy.pricing.equity_premium),
        )

    def selection(self, year: int, markdown: Floats, sums: Sums) -> list[float]:
        """The year's awards, then earlier ones: on their holders' life tables over the price.

        ``markdown`` is by living cohort.
        """
        prices, born = self._world.prices, np.arange(year - LAST_AGE, year - FIRST_WORK_AGE + 1)
        tables, holders = prices.by_table(born, year)[0], sums["holders"]
        held, paaws = holders.sum(axis=1), _by_table(sums)
        price = (tables[:, :CLASSES] * holders).sum(axis=1) / np.maximum(held, 1)
        value = paaws.sum(axis=2) @ (np.where(held > 0, price, tables[:, -1]) * markdown)
        own = np.hstack([tables[:, :CLASSES], self._disabled.by_table(born, year)[0]])
        cost = (own * paaws).sum(axis=2) @ markdown
        return [float(x / y - 1) if y > 0 else 0.0 for x, y in zip(cost, value, strict=True)]


def _by_table(sums: Sums) -> Floats:
    """Awards and holdings, by cohort and life table: the classes', then disabled men's and women's.

    A class's table is that of all its members, so its disabled are taken out of it. The ratios are
    of the whole sample's sums, and so do not depend on its blocks.
    """
    everyone, disabled = sums["by_class"], sums["disabled_by_class"]
    each = (everyone - disabled)[1:] / np.maximum(everyone[0] - disabled[0], 1)
    by_sex = (disabled[1:] - each * disabled[0]).reshape(2, -1, 2, DECILES).sum(axis=3)
    return np.concatenate([each * everyone[0], by_sex], axis=2)


def top_ups_per_paaw(world: World, prospects: Prospects) -> Floats:
    """By cohort and age: the new top-ups expected for each PAAW awarded so far, in PAAWs.

    A last row, from the last cohorts that are followed, serves for all later ones.
    """
    count = prospects.new.shape[1] - YOUNGER_PARTNERS
    births = world.births[0] + np.arange(count)
    passed = births[:, None] + AGES - world.start_year
    seen = (passed >= 0) & (passed < YEARS)
    cell = np.clip(passed, 0, YEARS - 1), np.arange(count)[:, None]
    paid = payments(world.law, world.economy, births[:, None], world.start_year + cell[0])
    top_ups, awarded = (
        np.vstack([convolve1d(x, _NEIGHBOURS, 0, mode="constant"), x[-_PATTERN_COHORTS:].sum(0)])
        for x in (seen * prospects.new[cell] / paid, seen * prospects.awarded.cumsum(0)[cell])
    )
    return np.asarray(top_ups / np.where(awarded > 0, awarded, np.inf))
