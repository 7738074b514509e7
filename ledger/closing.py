"""Closing a year in memory: from earnings and prices to the rows of the journal."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from ledger.accrual import ACCRUAL_RULES
from ledger.agency import Agency
from ledger.balancing import BALANCING_RULES
from ledger.book import CohortBook
from ledger.entries import (
    AGENCY_LEGS,
    NO_COHORT,
    POOL_AMOUNTS,
    SYSTEM,
    Amount,
    Unit,
    counter_entries,
    other_side,
)
from ledger.errors import LedgerError
from ledger.family import step_up_earlier_survivors, step_up_survivors, top_up_spouses
from ledger.members import Marriages, Members
from ledger.pools import PoolBook
from ledger.rows import Rows, join, rows_of
from ledger.terms import Basis, Rules, YearPrices
from ledger.units import Ints, storable, totals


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
    rate_multiple: float = 1.0


def require_rules(rules: Rules) -> None:
    """A ledger keeps the names of its rules, and never their code."""
    missing = [] if rules.accrual in ACCRUAL_RULES else [rules.accrual]
    if rules.own_lambda and rules.balance not in BALANCING_RULES:
        missing.append(rules.balance)
    if missing:
        raise LedgerError(
            f"This ledger uses the rule {' and '.join(missing)}, which is not known here. Give "
            "the file that adds it as --plugin."
        )


def close_years(basis: Basis, workforce: Workforce, through: int) -> Iterator[Postings]:
    """The opening, and then each year of the reform."""
    rules = basis.rules
    pools = []
    for born, members in workforce.cohorts.items():
        book = CohortBook(rules, basis.cohort(born), members)
        book.open(basis.history, workforce.earnings(born))
        pools.append(PoolBook(book))
    yield Postings(rules.opening_year, None, journal_rows(pools))
    agency = Agency(rules) if rules.own_lambda else None
    for year in range(rules.start_year, through + 1):
        yield _close_year(rules, basis.years[year], pools, agency, workforce)


def _close_year(
    rules: Rules,
    prices: YearPrices,
    everyone: Sequence[PoolBook],
    agency: Agency | None,
    workforce: Workforce,
) -> Postings:
    year, scheduled = prices.terms.year, replace(prices.terms, rate_multiple=1.0)
    living = [p for p in everyone if p.book.cohort.born <= year <= p.book.death_year.max()]
    books = {pools.book.cohort.born: pools.book for pools in living}
    bids = [
        pools.bid(scheduled, prices.marks[born], workforce.earnings(born)(year))
        for born, pools in zip(books, living, strict=True)
    ]
    lambda_, multiple = prices.lambda_, prices.terms.rate_multiple
    if agency:
        agency.mark(scheduled, bids)
    if lambda_ is None:
        if not agency:
            raise LedgerError(f"{year} has no λ, and only a whole population works out its own.")
        lambda_, multiple = agency.set_awards(year)
    for book in books.values():
        book.award(lambda_, multiple)
    if rules.spousal and books:
        top_up_spouses([pools.book for pools in everyone], workforce.marriages, year)
    if rules.survivor and books and year == rules.start_year:
        step_up_earlier_survivors([pools.book for pools in everyone], workforce.marriages, year)
    for book in books.values():
        book.pay()
    if rules.survivor and books:
        step_up_survivors([pools.book for pools in everyone], workforce.marriages, year)
    for pools in living:
        pools.book.end_lives()
        pools.settle(year, prices.marks[pools.book.cohort.born])
    if agency:
        agency.trade(scheduled, lambda_, living)
    return Postings(year, lambda_, journal_rows(living, agency), multiple)


def journal_rows(cohorts: Iterable[PoolBook], agency: Agency | None = None) -> dict[str, Rows]:
    """The open entries of workers, pools and the agency, with both sides."""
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
        others = counter_entries(
            dict(zip(names, totals(book.entry).tolist(), strict=True)),
            dict(zip(POOL_AMOUNTS, totals(pools.entry).tolist(), strict=True)),
        )
        counters += _counter_rows(born, others)
    trades = []
    if agency and agency.entry:
        trades.append({"account": SYSTEM} | {n: storable(a) for n, a in agency.entry.items()})
        counters += _counter_rows(NO_COHORT, other_side(agency.entry, AGENCY_LEGS, {}))
    return {
        "entry": join(entries),
        "pool_entry": join(pool_entries),
        "agency_entry": rows_of(trades),
        "counter_entry": rows_of(counters),
    }


def _counter_rows(born: int, amounts: Mapping[tuple[str, Unit], int]) -> list[dict[str, object]]:
    return [
        {"cohort": born, "account": account, "unit": unit.value, "amount": amount}
        for (account, unit), amount in amounts.items()
    ]
