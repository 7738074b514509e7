"""Each person's lifetime taxes and benefits under personal accounts."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ledger.book import Book
from ledger.entries import RECOGNITION, Amount
from ledger.terms import YearPrices
from ledger.top_ups import Due, TopUps
from ledger.units import BILLION, Ints
from market.arrays import Floats
from paaw.analysis.distribution.incidence import LegacyTax
from paaw.analysis.distribution.lifetimes import (
    PAYABLE,
    SCHEDULED,
    Lives,
    Shares,
    Streams,
    Yardstick,
    at_all_ages,
    cohorts_of,
    price_levels,
)
from paaw.analysis.distribution.receipts import Receipts, family_receipts
from paaw.population.nation import Block
from paaw.population.sampling import Bools
from paaw.simulation.accounts import Accounts
from paaw.simulation.entitlements import RETIRED, WORKING, Entitlements
from paaw.simulation.family import Payments
from paaw.simulation.members import account_holders, has_account
from paaw.simulation.prices import payments
from paaw.simulation.survivors import to_young_survivors
from paaw.simulation.terms import payment_index
from paaw.simulation.workers import AGES, WorkerBenefits
from paaw.simulation.workforce import Workforce, living_in
from paaw.simulation.world import World


class Path(NamedTuple):
    """What it takes to close any people's accounts as a run did."""

    world: World
    given: dict[int, YearPrices]
    tax: LegacyTax | None

    @classmethod
    def of(cls, accounts: Accounts, tax: LegacyTax | None = None) -> "Path":
        return cls(replace(accounts.world), dict(accounts.basis.years), tax)


class UnderAccounts:
    """Market values come from the ``priced`` path. Without one, they are the expected values.

    A worker gets what the PAAWs that are kept pay, and the annuity or bequest from the index fund.
    PAAWs are paid in full. Disability insurance stays outside, and pays its share of ``payable``.
    """

    def __init__(
        self,
        yardstick: Yardstick,
        central: Path,
        priced: Path | None = None,
        payable: Shares | None = None,
    ) -> None:
        self.world, self._yardstick = central.world, yardstick
        self._paths = [central, priced] if priced else [central]
        self.shares = {SCHEDULED: Shares.in_full()}
        if payable:
            self.shares[PAYABLE] = Shares.in_full()._replace(
                di=payable.di, marked_di=payable.marked_di
            )

    def follow(
        self, block: Block, workers: WorkerBenefits, births: range, by_law: Payments
    ) -> tuple[Lives, Receipts]:
        holds = has_account(self.world, block)
        runs = [_Watched(path, block, holds) for path in self._paths]
        lives = (
            (due, {SCHEDULED: self._streams(due, runs[0], runs[-1])})
            for due in cohorts_of(workers, births)
        )
        outside = family_receipts(block, self._outside(by_law, workers), workers, self._yardstick)
        return lives, Receipts.join([outside, _top_ups(runs[0], runs[-1])])

    def _outside(self, by_law: Payments, workers: WorkerBenefits) -> Payments:
        """What the law pays: the past, DI and, if families are covered, young survivors."""
        rules, people, past = self.world.rules, workers.people, by_law.year < self.world.start_year
        young = to_young_survivors(by_law, workers) & (rules.family is not None) & ~past
        cut = young & (people.death_year[by_law.worker] < rules.start_year)
        if rules.cutoff_age is not None:
            cut &= rules.start_year - people.born[by_law.worker] < rules.cutoff_age
        paid = by_law._replace(monthly=by_law.monthly * (1 - rules.haircut * cut))
        return paid.select(by_law.from_di | past | young)

    def _streams(self, before: Entitlements, central: "_Watched", priced: "_Watched") -> Streams:
        """``before`` supplies the years before the start."""
        real = 1 / price_levels(self.world.economy, before.born)
        past = (before.born + AGES < self._yardstick.start)[:, None] * real
        paid_before = at_all_ages(before.benefits, RETIRED) * past
        taxed_before = at_all_ages(before.taxes, WORKING) * past
        taxes, legacy_tax, old, new, bequests = central.dollars(before) * real
        marked_taxes, marked_tax, marked_old, *marked_new = priced.dollars(before) * real
        later = central.recognised_later[before.rows]
        return Streams(
            taxed_before + taxes,
            legacy_tax,
            paid_before + old + new,
            bequests,
            taxed_before + marked_taxes,
            marked_tax,
            paid_before + marked_old + sum(marked_new),
            marked_old * later + sum(marked_new),
        )


class _Watched:
    """What a path's years do to each life of a block, of whom ``holds`` have accounts."""

    def __init__(self, path: Path, block: Block, holds: Bools) -> None:
        self._path, self._rows, size = path, np.flatnonzero(holds), len(holds)
        self._cents: dict[int, tuple[slice, Ints]] = {}
        """By year: the living among ``_rows``, with their taxes and the payouts of their
        recognition PAAWs and of the rest."""
        self._bequests, self._recognised = np.zeros(size), np.zeros((2, size))
        self.top_ups: list[tuple[Ints, Ints, Ints, Floats, Bools]] = []
        """By year: the member, the worker, the year, the dollars, and if they are a child's."""
        Accounts(path.world, account_holders(path.world, block), path.given, self._watch)
        self.recognised_later = self._recognised[1] / np.maximum(self._recognised.sum(axis=0), 1)
        """Of all that is recognised, the share that comes after the opening."""

    def dollars(self, due: Entitlements) -> Floats:
        """By age and life: taxes, the legacy tax, the two kinds of payout, and bequests."""
        people, years, tax = due.people, due.born + AGES, self._path.tax
        taxes, old, new = self._by_age(due).swapaxes(1, 2) / 100
        alive, legacy_tax = years[:, None] <= people.death_year, 0 * taxes
        if tax:
            legacy_tax = tax.paid_by(years, at_all_ages(people.earnings.T, WORKING), alive)
        bequests = (years[:, None] == people.death_year) * self._bequests[due.rows] / 100
        old, new = (self._to_death(paid, years, alive) for paid in (old, new))
        return np.array([taxes, legacy_tax, old, new, bequests])

    def _by_age(self, due: Entitlements) -> Floats:
        first, end = self._rows.searchsorted([due.rows.start, due.rows.stop]).tolist()
        cents = np.zeros((3, len(due.people), len(AGES)))
        holders = self._rows[first:end] - due.rows.start
        for year, (living, own) in self._cents.items():
            if living.start <= first < end <= living.stop:
                cohort = slice(first - living.start, end - living.start)
                cents[:, holders, year - due.born] = own[:, cohort]
        return cents

    def _to_death(self, dollars: Floats, years: Ints, alive: Bools) -> Floats:
        """Nobody works after the run, so its last payments go on, indexed."""
        world, last = self._path.world, self._path.world.last_year
        if not years[0] <= last < years[-1]:
            return dollars
        index = payment_index(world.law, world.economy)
        rise = index[np.maximum(years, last)][:, None] / index[last]
        return np.where((years[:, None] > last) & alive, dollars[last - years[0]] * rise, dollars)

    def _watch(self, accounts: Accounts, workforce: Workforce, year: int) -> None:
        book, world = workforce.book, accounts.world
        if year < world.start_year:
            self._recognised[0, self._rows] = book.issued[RECOGNITION]
            return
        living, terms = living_in(book.cohorts, year), accounts.basis.terms(year)
        rows, entry = self._rows[living.rows], book.entry[:, living.rows]
        self._recognised[1, rows] += entry[Amount.recognised]
        self._bequests[rows] += entry[Amount.shares_bequeathed] * (terms.fund_price / BILLION)
        taxes = entry[Amount.contribution]
        if (stays := book.stays[living.rows]).any():
            scheduled = replace(terms, rate_multiple=1.0)
            taxes = taxes + scheduled.tax(workforce.cents(year, living)) * stays
        new = entry[Amount.payout] + entry[Amount.pant_payout]
        self._cents[year] = living.rows, np.array([taxes, entry[Amount.recognition_payout], new])
        if book.due:
            self._note(book.due, year)
        if year == world.last_year and book.top_ups:
            self._after_the_run(book, book.top_ups)

    def _after_the_run(self, book: Book, top_ups: TopUps) -> None:
        """Top-ups go on from the balances that it leaves, for all who are then 62."""
        world = self._path.world
        last = int(book.death_year[book.born <= world.last_year - RETIRED.start].max(initial=0))
        terms, nothing = world.terms[world.last_year], 0 * book.pooled
        for year in range(world.last_year + 1, last + 1):
            cents = book.cohorts.each(
                100 * payments(world.law, world.economy, book.cohorts.born, year)
            )
            self._note(top_ups.due(replace(terms, year=year), book.primary, cents, nothing), year)

    def _note(self, due: Due, year: int) -> None:
        member, worker = self._rows[due.member], self._rows[due.worker]
        self.top_ups.append(
            (member, worker, year + 0 * member, due.paid[-1] / 100, due.for_children)
        )


def _top_ups(central: _Watched, priced: _Watched) -> Receipts:
    """The same claims are open on both paths."""
    none = np.zeros(0, np.int64)
    (member, worker, year, dollars, for_child), (*_, marked, _) = (
        [
            np.concatenate(column)
            for column in zip((none, none, none, none, none > 0), *run.top_ups, strict=True)
        ]
        for run in (central, priced)
    )
    paid = (dollars > 0) | (marked > 0)
    columns = member, worker, year, dollars, marked, np.zeros(len(year), bool), for_child
    return Receipts(*(column[paid] for column in columns))
