"""Closing a year in memory: from earnings and prices to the rows of the journal."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ledger.balancing import BALANCING_RULES, Budget
from ledger.book import Bid, CohortBook
from ledger.entries import POOL_AMOUNTS, Amount, counter_entries
from ledger.errors import LedgerError
from ledger.family import step_up_survivors, top_up_spouses
from ledger.members import Marriages, Members
from ledger.pools import PoolBook
from ledger.rows import Rows, join, rows_of
from ledger.terms import Basis, Rules, YearPrices
from ledger.units import Ints, totals


class Workforce(Protocol):
    """Everyone in a ledger, by year of birth, oldest cohort first."""

    @property
    def cohorts(self) -> dict[int, Members]: ...
    @property
    def marriages(self) -> Marriages: ...
    def earnings(self, born: int) -> Callable[[int], Ints]:
        """The cents that each of the cohort's members earned in a year."""


@dataclass(frozen=True)
class Postings:
    """What a year comes to. ``rows`` is by table, without the columns year and booked."""

    year: int
    lambda_: float | None
    rows: dict[str, Rows]


def set_lambda(rules: Rules, bids: Sequence[Bid]) -> float:
    """Step 4. The sums are exact, so the order of the cohorts makes no difference."""
    if rules.balance not in BALANCING_RULES:
        raise LedgerError(
            f"The balancing rule {rules.balance} is not known here. Load the file that adds it."
        )
    budget = Budget(
        contributions=float(sum(bid.contributions for bid in bids)),
        preliminary_value=math.fsum(bid.preliminary_value for bid in bids),
    )
    return float(BALANCING_RULES[rules.balance](budget))


def close_years(basis: Basis, workforce: Workforce, through: int) -> Iterator[Postings]:
    """The opening, and then each year of the reform."""
    rules = basis.rules
    pools = []
    for born, members in workforce.cohorts.items():
        book = CohortBook(rules, basis.cohort(born), members)
        book.open(basis.history, workforce.earnings(born))
        pools.append(PoolBook(book))
    yield Postings(rules.opening_year, None, journal_rows(pools))
    for year in range(rules.start_year, through + 1):
        yield _close_year(rules, basis.years[year], pools, workforce)


def _close_year(
    rules: Rules, prices: YearPrices, everyone: Sequence[PoolBook], workforce: Workforce
) -> Postings:
    year = prices.terms.year
    living = [p for p in everyone if p.book.cohort.born <= year <= p.book.death_year.max()]
    books = {pools.book.cohort.born: pools.book for pools in living}
    bids = [
        book.contribute(prices.terms, prices.marks[born], workforce.earnings(born)(year))
        for born, book in books.items()
    ]
    lambda_ = set_lambda(rules, bids) if prices.lambda_ is None else prices.lambda_
    for book in books.values():
        book.award(lambda_)
    if rules.spousal and books:
        top_up_spouses([pools.book for pools in everyone], workforce.marriages, year)
    for book in books.values():
        book.pay()
    if rules.survivor and books:
        step_up_survivors([pools.book for pools in everyone], workforce.marriages, year)
    for pools in living:
        pools.book.end_lives()
        pools.settle(year, prices.marks[pools.book.cohort.born])
    return Postings(year, lambda_, journal_rows(living))


def journal_rows(cohorts: Iterable[PoolBook]) -> dict[str, Rows]:
    """The open entries of these cohorts' workers and pools, and their counter-entries."""
    entries, pool_entries, counters = [], [], []
    names = [amount.name for amount in Amount]
    for pools in cohorts:
        book, born = pools.book, pools.book.cohort.born
        moved = book.entry.any(axis=0)
        entries.append(
            {"worker_id": book.members.worker_id[moved], "cohort": np.full(moved.sum(), born)}
            | dict(zip(names, book.entry[:, moved], strict=True))
        )
        moved = pools.entry.any(axis=0)
        vintages = np.array(pools.vintages, np.int64)[moved]
        pool_entries.append(
            {"cohort": np.full(len(vintages), born), "vintage": vintages}
            | dict(zip(POOL_AMOUNTS, pools.entry[:, moved], strict=True))
        )
        other_side = counter_entries(
            dict(zip(names, totals(book.entry).tolist(), strict=True)),
            dict(zip(POOL_AMOUNTS, totals(pools.entry).tolist(), strict=True)),
        )
        counters += [
            {"cohort": born, "account": account, "unit": unit.value, "amount": amount}
            for (account, unit), amount in other_side.items()
        ]
    return {
        "entry": join(entries),
        "pool_entry": join(pool_entries),
        "counter_entry": rows_of(counters),
    }
