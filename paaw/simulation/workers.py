"""Simulated people's own benefits, as disabled and as retired workers.

The amounts are the benefit engine's. A year's payments are for December to November, since a
month's benefit is paid in the next. So a year has one rate, with the COLA of the December before.
"""

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import cached_property

import numpy as np

from ledger.terms import LAST_AGE
from paaw.law import earnings_test, family
from paaw.law.benefit import Records, Workers
from paaw.law.claiming import (
    FACTOR_UNIT,
    Bools,
    Ints,
    benefit_cents,
    early_factor,
    full_retirement,
    month_number,
    to_dimes,
)
from paaw.law.formula import CREDITS_TO_INSURE, ELIGIBILITY_AGE, INDEXING_LAG
from paaw.law.in_payment import raised
from paaw.law.law import Law
from paaw.law.lives import NO_MONTH
from paaw.law.series import Floats
from paaw.population.people import FIRST_WORK_AGE, NEVER, WORK_AGES, People
from paaw.simulation.kept import NOTHING, Kept
from paaw.simulation.price_indexing import price_indexed_shares
from paaw.simulation.responses import covered_cents, responding

AGES = np.arange(LAST_AGE + 2)
"""Someone last alive at the middle of a year may be paid early in the next."""


def year_paid(month: Ints) -> Ints:
    return (month + 1) // 12


def months_paid(first: Ints, end: Ints, year: Ints) -> Ints:
    """Of those from ``first`` until ``end``, which is not included, how many that year pays."""
    return np.asarray(
        np.maximum(np.minimum(end, 12 * year + 11) - np.maximum(first, 12 * year - 1), 0)
    )


def claim_months(people: People, law: Law) -> Ints:
    """The disabled convert at the law's full age."""
    own = month_number(people.birth_date) + people.claim_age_months
    return np.where(people.stays_disabled, full_retirement(law, people.birth_date), own)


def as_workers(people: People, law: Law, cents: Floats) -> Workers:
    """The ordinary computation of each life, which leaves out only a disability that has ended."""
    claim, recovered = claim_months(people, law), people.recovery_year < NEVER
    frozen = (
        np.minimum(people.recovery_year, people.born + ELIGIBILITY_AGE) - people.disability_year
    )
    return Workers(
        people.birth_date,
        claim,
        people.born + FIRST_WORK_AGE,
        cents,
        death_year=np.where(people.death_month <= claim, people.death_month // 12, NEVER),
        frozen_years=np.maximum(frozen, 0) * recovered,
        care_years=people.care_years,
    )


class WorkerBenefits:
    """Arrays have an element or a row for each life. Months count from January of the year 0."""

    def __init__(
        self, law: Law, people: People, last_year: int = NEVER, kept: Kept = NOTHING
    ) -> None:
        """Amounts after ``last_year`` only follow the COLAs. ``kept`` must hold under this law."""
        drawn, people = people, responding(law, people)
        self.law, self.people, self.drawn, self.kept = law, people, drawn, kept
        death = people.death_month
        self.records = records = self._records(
            "ordinary", law, lambda: as_workers(people, law, covered_cents(law, people, drawn))
        )
        self.full = full_retirement(law, people.birth_date)
        stays, planned = people.stays_disabled, records.workers.claim
        self.claim = np.where(stays, planned, records.retired_from + NO_MONTH * ~people.lawful)
        """Far off for someone who is never insured. It may come after the death."""
        self.on_rolls_from = 12 * people.disability_year + 6
        ends = np.where(stays, self.claim, 12 * people.recovery_year + 6)
        self.on_rolls_until = np.minimum(ends, death)
        self.fully_insured = stays | (people.lawful & records.fully_insured(death))
        """At death, as is the next."""
        self.currently_insured = people.lawful & records.currently_insured(death)

        self._last = np.minimum(people.death_year + 1, last_year)
        self._first = np.minimum(self.claim // 12, records.death_year)
        self.pia = self._by_age(records, self._first, self._last, people.born)
        """Cents by life and age, from retirement or death."""
        self.eligibility = records.eligibility.copy()
        """Of the computation that gives it."""
        self._add_disability()

        age = records.age(self.claim)
        self.first_factor = np.where(stays, FACTOR_UNIT, age.factor)
        early = self.claim < self.full
        self.settles = np.where(early, self.full, self.claim // 12 * 12 + 12)
        """When withheld months are given back, or the claim year's delayed credits are added."""
        self.withheld, months = self._earnings_test(np.flatnonzero(early))
        """By life and age from 62: the share of benefits before the full age."""
        restored = early_factor(age.reduction_months - months)
        self.lasting_factor = np.where(stays, FACTOR_UNIT, np.where(early, restored, age.lasting))

    def on_rolls(self, rows: Ints, month: Ints) -> Bools:
        return (self.on_rolls_from[rows] <= month) & (month < self.on_rolls_until[rows])

    def primary_in(self, rows: Ints, month: Ints) -> Floats:
        """The PIA for a month. Before a claim and after a death it only moves with the COLAs."""
        year, born, index = year_paid(month), self.people.born[rows], self.law.benefit_index
        known = np.minimum(np.maximum(year, self._first[rows]), self._last[rows])
        cents = to_dimes(self.pia[rows, known - born] * index.near(year) / index.near(known))
        (some,) = self.on_rolls(rows, month).nonzero()
        cents[some] = self.disability_pia[self.place_if_disabled[rows[some]], (year - born)[some]]
        return raised(self.law, cents, born, self.eligibility[rows], year)

    def unclaimed_in(self, rows: Ints, month: Ints) -> Floats:
        """The PIA of those who are eligible but have not claimed, on their earnings so far."""
        records, year = self.records, year_paid(month)
        cents = records.with_colas(
            records.primary(records.aime(year, rows), year, rows), year - 1, rows
        )
        return raised(self.law, cents, self.people.born[rows], records.eligibility[rows], year)

    def maximum_in(self, rows: Ints, month: Ints, pia_cents: Floats) -> Floats:
        """The family maximum, as the multiple of the PIA that it is at eligibility."""
        eligible, index = self.eligibility[rows], self.law.benefit_index
        colas = index.near(year_paid(month)) / index.near(eligible)
        cents = family.family_maximum(self.law, pia_cents / colas, eligible) * colas
        (some,) = self.on_rolls(rows, month).nonzero()
        cents[some] = pia_cents[some] * self._disability_maximum[self.place_if_disabled[rows[some]]]
        return to_dimes(cents)

    def own_in(self, rows: Ints, month: Ints) -> family.Own:
        """Of the living, before the earnings test."""
        retired = month >= self.claim[rows]
        pia = self.primary_in(rows, month) * (retired | self.on_rolls(rows, month))
        factors = self.lasting_factor[rows], self.first_factor[rows]
        factor = np.where(retired, np.where(month >= self.settles[rows], *factors), FACTOR_UNIT)
        return family.Own(
            pia, benefit_cents(pia, np.minimum(factor, FACTOR_UNIT)), benefit_cents(pia, factor)
        )

    def withheld_in(self, rows: Ints, month: Ints, year: Ints) -> Floats:
        """The share of a retired worker's benefit for a month that this year's earnings take."""
        column = year - self.people.born[rows] - ELIGIBILITY_AGE
        tested = (self.claim[rows] <= month) & (month < self.full[rows])
        return np.asarray(
            self.withheld[rows, np.clip(column, 0, self.withheld.shape[1] - 1)] * tested
        )

    def excess_cents(self, rows: Ints, year: Ints, first_month: Ints) -> Floats:
        """In a benefit's first year only the months after it count (42 U.S.C. 403(f)(1)(E)).

        Their earnings are taken to be at that year's rate or the next's, whichever is lower. The
        next's is as under today's law, so that no reform acts a year early.
        """
        column, wage = year - self.records.first_year[rows], self.law.unreformed.wage_index
        this, following = (np.clip(column + n, 0, len(WORK_AGES) - 1) for n in (0, 1))
        now, wages = self.records.workers.cents[rows, this], wage.near(year + following - column)
        then = np.rint(self.people.earnings[rows, following] * np.rint(100 * wages))
        earned = np.where(year == first_month // 12, np.minimum(now, then), now)
        return earnings_test.excess_cents(self.law, year, earned, self.full[rows])

    def factor_at_death(self, rows: Ints) -> Ints:
        """An early claim's reduction, or the credits earned by a late one or by none."""
        death = self.people.death_month
        unclaimed = np.maximum(self.records.age(death).lasting, FACTOR_UNIT)
        return np.where(self.claim < death, self.lasting_factor, unclaimed)[rows]

    def reindexed(self, rows: Ints, widow_eligible: Ints) -> Floats:
        """A widow's PIA, over ``Law.benefit_index``; 0 unless the worker died before 62."""
        born, died = self.people.born[rows], self.people.death_month[rows] // 12
        (some,) = (died < born + ELIGIBILITY_AGE).nonzero()
        year = family.reindexing_year(born[some], died[some], widow_eligible[some])
        records, cents = self._of(rows[some], indexed_as_of=year), np.zeros(len(rows))
        cents[some] = records.primary(records.aime(year), year) / self.law.benefit_index.near(year)
        return cents

    @cached_property
    def price_indexed(self) -> Floats | None:
        """By age from 62 until work has ended: the share that moves with the base year's wage."""
        if not self.law.price_indexing:
            return None
        shares, earlier = (
            price_indexed_shares(self.records, self._last),
            self.eligibility < self.records.eligibility,
        )
        (rows,) = self.people.stays_disabled.nonzero()
        frozen = price_indexed_shares(self._of(rows, self.law.on_rolls), self._last[rows])
        shares[:, earlier] = frozen[:, earlier[rows]]
        return shares

    def _of(self, rows: Ints, law: Law | None = None, **changes: Ints | int) -> Records:
        """Another computation for some lives, from the onset of any disability that lasts."""

        def chosen() -> Workers:
            people, workers = self.people, self.records.workers
            onset = np.where(people.stays_disabled, people.disability_year, NEVER)
            every = workers._replace(disability_year=onset)._asdict()
            own = {name: x[rows] if isinstance(x, np.ndarray) else x for name, x in every.items()}
            return Workers._make((own | changes).values())

        name = tuple(np.asarray(x).tobytes() for x in (rows, *changes.values()))
        return self._records(name, law or self.law, chosen)

    def _records(self, name: Hashable, law: Law, workers: Callable[[], Workers]) -> Records:
        if self.kept is NOTHING:
            return Records(law, workers())
        return self.kept.stage(name, lambda: Records(law, workers())).under(law)

    def _by_age(self, records: Records, first: Ints, last: Ints, born: Ints) -> Floats:
        pia = np.zeros((len(born), len(AGES)))
        for year, rows, cents in records.januaries(last, first):
            pia[rows, year - born[rows]] = cents
        return pia

    def _add_disability(self) -> None:
        """From conversion or death, the higher of the amounts with and without the freeze."""
        people, records = self.people, self.records
        (rows,) = (people.disability_year < NEVER).nonzero()
        onset, born = people.disability_year[rows], people.born[rows]
        stays = people.stays_disabled[rows]
        self.place_if_disabled = np.cumsum(people.disability_year < NEVER) - 1
        frozen = self._of(
            rows, self.law.on_rolls, disability_year=onset, death_year=NEVER, frozen_years=0
        )
        last = np.minimum(self._last[rows], people.recovery_year[rows])
        self.disability_pia = self._by_age(frozen, onset, last, born)
        """By age, for each life that is ever disabled."""
        aime = frozen.aime(onset)
        first = np.maximum(frozen.primary(aime, onset), 1)
        self._disability_maximum = family.disability_maximum(aime, first) / first

        rows, born, pia = rows[stays], born[stays], self.disability_pia[stays]
        (died,) = (records.death_year[rows] < NEVER).nonzero()
        dead = rows[died]
        if self.law.on_rolls and self.law.converted:
            pia *= self._on_conversion(rows, aime[stays], self.law.on_rolls, self.law.converted)
        pia[died] = self._by_age(self._of(dead), self._first[dead], self._last[dead], born[died])
        pia *= self._first[rows, None] - born[:, None] <= AGES
        ordinary = self.pia[rows] * records.fully_insured(people.death_month)[rows, None]
        at_first = np.arange(len(rows)), np.minimum(self._first[rows] - born, AGES[-1])
        wins = rows[pia[at_first] >= ordinary[at_first]]
        self.eligibility[wins] = frozen.eligibility[self.place_if_disabled[wins]]
        self.pia[rows] = np.maximum(pia, ordinary)

    def _on_conversion(self, rows: Ints, aime: Floats, spared: Law, law: Law) -> Floats:
        """By age: what a law that spares the disabled only until they convert then does to them.

        They take its COLAs, and its cut in their cohort's formula for the share of the years from
        22 to 62 in which they were not disabled.
        """
        born, onset = self.people.born[rows], self.people.disability_year[rows]
        average, cut = 12 * aime / law.wage_index.near(onset - INDEXING_LAG), np.zeros(len(rows))
        for cohort in np.unique(born).tolist():
            own = born == cohort
            full, less = (x.formula(cohort + ELIGIBILITY_AGE)(average[own]) for x in (spared, law))
            cut[own] = (full - less) / np.maximum(full, 1e-9)
        able = np.clip(1 - (born + ELIGIBILITY_AGE - onset) / CREDITS_TO_INSURE, 0, 1)
        colas = replace(
            law.benefit_index, values=law.benefit_index.values / spared.benefit_index.values
        )
        since = colas.near(born[:, None] + AGES) / colas.near(self.claim[rows] // 12)[:, None]
        return np.asarray(since * (1 - able * cut)[:, None])

    def _earnings_test(self, rows: Ints) -> tuple[Floats, Ints]:
        born, claim, full = self.people.born[rows], self.claim[rows], self.full[rows]
        ages = range(ELIGIBILITY_AGE, int((full // 12 - born).max(initial=ELIGIBILITY_AGE)) + 2)
        shares, taken = np.zeros((len(self.people), len(ages))), np.zeros_like(self.claim)
        for column, age in enumerate(ages):
            excess = self.excess_cents(rows, born + age, claim)
            months = earnings_test.months_tested(born + age, claim, full)
            monthly = benefit_cents(self.pia[rows, age], self.first_factor[rows])
            withheld = earnings_test.withheld_cents(excess, monthly, months)
            shares[rows, column] = withheld / np.maximum(monthly * months, 1)
            taken[rows] += earnings_test.months_withheld(excess, monthly, months)
        return shares, taken
