"""A statement from one person's own record, with the account set beside today's law."""

import datetime
import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ledger.history import Account, account_years
from ledger.rows import Rows, rows_of
from ledger.terms import LAST_AGE, Basis
from paaw.analysis.personal.statement import Statement, account_statement
from paaw.errors import InputError
from paaw.law.at_claim import FIRST_BIRTH
from paaw.law.claiming import full_retirement_month
from paaw.law.formula import FIRST_WAGE_YEAR
from paaw.law.law import Law
from paaw.readers.entries import Record
from paaw.scenario.economy import MOST_YEARS
from paaw.simulation.appraisal import Appraiser, yearly_benefits
from paaw.simulation.single import PLAIN_LIFE, single_account
from paaw.simulation.terms import FIRST_TAX_YEAR
from paaw.simulation.world import World

_RECENT_YEARS = 3
MOST_DOLLARS = 1e9


@dataclass(frozen=True)
class Plan:
    """What the person expects. By default: to earn as now until the full retirement age."""

    earnings: float | None = None
    """Yearly, in start-year dollars. They then grow with the average wage."""
    stop_age: int | None = None
    """The first age with no earnings."""
    claim: datetime.date | None = None

    def stop_year(self, born: int, claim_year: int) -> int:
        return claim_year if self.stop_age is None else born + self.stop_age


def parse_dollars(text: str) -> float:
    if not re.fullmatch(r"\$?([0-9]{1,3}(,[0-9]{3})+|[0-9]+)(\.[0-9]{0,2})?", text.strip()):
        raise InputError(f"Future earnings of {text[:40]!r} are unclear. Write them as 52000.")
    return float(re.sub("[$,]", "", text))


def personal_statement(
    world: World,
    national: Callable[[int], Basis],
    record: Record,
    born: datetime.date,
    sex: str | None = None,
    plan: Plan | None = None,
    year: int | None = None,
) -> Statement:
    """At the end of ``year``: by default the record's last, or the reform's first if later.

    ``national`` gives the nation's λ and prices through a year.
    """
    plan, start = plan or Plan(), world.start_year
    if year is None:
        year = min(max([start, *record.earnings]), born.year + LAST_AGE)
    _check(world, born, plan, year)
    appraise = Appraiser(world.law, world.economy)
    statute = world.economy.today
    oldest = datetime.date(statute.full_retirement_months.first_year, 2, 1)
    claim = plan.claim or full_retirement_month(statute, max(born, oldest))
    future, assumed = future_earnings(statute, start, record, born.year, plan, claim.year)
    cents = dict(sorted({**future, **record.earnings}.items()))

    def history(ids: list[str]) -> Iterator[tuple[int, Rows]]:
        return (
            (y, rows_of([{"worker_id": "", "cents": c}])) for y, c in cents.items() if y < start
        )

    life = PLAIN_LIFE | {"worker_id": "", "cohort": born.year, "birth_date": born.isoformat()}
    life["claim_month"] = plan.claim and f"{plan.claim:%Y-%m}"
    appraise([life], history)
    compared = max(start, claim.year)
    at_full_age = not plan.claim or world.rules.retirement == "full-age"
    if at_full_age and life["standing"] != "retired":
        compared = max(compared, born.year + world.law.first_payment_age(born.year))
    through = max(year, compared)
    account = single_account(national(through), born.year, cents, through, life)

    statement = replace(account_statement(replace(account, through=year)), assumed=set(future))
    warnings = [*record.warnings_if_born(born.year), *appraise.warnings]
    warnings += _unused_plans(statute, start, record, born.year, plan, claim.year)
    outlook = _outlook(world, replace(account, through=compared))
    outlook |= {"claim_month": f"{claim:%Y-%m}", "assumed": assumed}
    outlook |= _under_law(statute, born, claim, compared, cents, outlook["price_level"], warnings)
    statement.summary.update(
        sex=sex or record.sex, outlook=outlook, warnings=list(dict.fromkeys(warnings))
    )
    return statement


def _check(world: World, born: datetime.date, plan: Plan, year: int) -> None:
    first, last = world.start_year - LAST_AGE, world.start_year + MOST_YEARS - LAST_AGE
    if not first <= born.year <= last:
        raise InputError(f"A statement needs a birth from {first} to {last}, not {born.year}.")
    if not born.year <= year <= born.year + LAST_AGE:
        raise InputError(f"--year must be from {born.year} to {born.year + LAST_AGE}, not {year}.")
    if plan.claim and plan.claim.year > born.year + LAST_AGE:
        raise InputError(f"--claim {plan.claim:%Y-%m} is past the age of {LAST_AGE}. Check it.")
    if plan.earnings is not None and not 0 <= plan.earnings <= MOST_DOLLARS:
        raise InputError(f"--future-earnings must be from 0 to {MOST_DOLLARS:,.0f} dollars a year.")
    if plan.stop_age is not None and not 0 <= plan.stop_age <= LAST_AGE:
        raise InputError(f"--stop-age must be from 0 to {LAST_AGE}, not {plan.stop_age}.")


def future_earnings(
    statute: Law, start: int, record: Record, born: int, plan: Plan, claim_year: int
) -> tuple[dict[int, int], str]:
    """Cents for the years that the record does not have yet, and a sentence that says how.

    A record that ended long ago is taken to mean that the work did, and one that ends at the
    taxable maximum stays at it. Past years that are not yet recorded continue as before, since
    the plan is for the future.
    """
    wage, today = statute.wage_index, _first_planned_year(statute, start)
    cap, last = statute.taxable_maximum, max(record.earnings, default=0)
    recent = max([last, *record.not_yet_recorded]) >= today - _RECENT_YEARS
    as_now = record.earnings[last] / wage[last] if recent and last >= FIRST_WAGE_YEAR else 0.0
    stop = plan.stop_year(born, claim_year)
    years = [y for y in (*record.not_yet_recorded, *range(last + 1, stop)) if y >= FIRST_WAGE_YEAR]
    at_cap = as_now > 0 and record.earnings[last] == 100 * cap[last]
    future = {}
    for year in sorted(year for year in set(years) if born <= year < stop):
        if plan.earnings is not None and year >= today:
            future[year] = round(100 * plan.earnings * wage[year] / wage[start])
        else:
            future[year] = round(100 * cap[year] if at_cap else as_now * wage[year])
    future = {year: cents for year, cents in future.items() if cents}
    if not future:
        return {}, "No earnings are assumed beyond the record."
    shown = min((year for year in future if year >= start), default=max(future))
    level = future[shown] / wage[shown] * wage[start] / 100
    return future, (
        f"Earnings from {min(future)} through {max(future)} are assumed: ${level:,.0f} a year at "
        f"{start} wages, growing with the average wage."
    )


def _first_planned_year(statute: Law, start: int) -> int:
    return min(start, statute.last_published_wage_year + 1)


def _unused_plans(
    statute: Law, start: int, record: Record, born: int, plan: Plan, claim_year: int
) -> Iterator[str]:
    stop, today = plan.stop_year(born, claim_year), _first_planned_year(statute, start)
    after = max(today, max(record.earnings, default=0) + 1)
    first = min([after, *(year for year in record.not_yet_recorded if year >= today)])
    if plan.earnings and stop <= first:
        yield (
            f"--future-earnings changes nothing: it would apply from {first}, and work is taken "
            f"to stop at {stop - born}, in {stop}. Give a --stop-age above {first - born}."
        )
    worked = max((year for year, cents in record.earnings.items() if cents), default=0)
    if plan.stop_age is not None and stop <= worked:
        yield (
            f"The record has earnings in {worked}, at {worked - born}. They count in spite of "
            f"--stop-age {plan.stop_age}, which ends only assumed earnings."
        )


def _outlook(world: World, account: Account) -> dict[str, Any]:
    """Yearly income in the first year in which both systems pay.

    The fund's income is shown with stocks at their expected return and at the safe rate: the
    difference is pay for bearing risk, not a free gain.
    """
    rows, year = account_years(account), account.through
    last = rows[-1] if rows else {}
    retired = max(account.retirement_year, world.start_year)
    bought = [(e["shares_bought"], max(retired - e["year"], 0)) for e in account.entries]
    safe = sum(
        shares * math.exp(-world.economy.pricing.equity_premium * held) for shares, held in bought
    )
    fund = last.get("fund_payout", 0.0)
    income = {
        "paaw_benefit": last.get("payout", 0.0),
        "fund_income": fund,
        "fund_income_safe": fund * safe / sum(shares for shares, _ in bought) if fund else 0.0,
    }
    level = account.basis.terms(year).price_level
    return {
        "year": year,
        "balance": last.get("balance", 0.0),
        "price_level": level,
        **income,
        **{f"{name}_today": amount / level for name, amount in income.items()},
    }


def _under_law(
    statute: Law,
    born: datetime.date,
    claim: datetime.date,
    year: int,
    cents: dict[int, int],
    price_level: float,
    warnings: list[str],
) -> dict[str, Any]:
    births = np.array([born], "datetime64[D]")
    if births[0] < FIRST_BIRTH:
        warnings.append(f"Today's law is not implemented for births before {FIRST_BIRTH}.")
        return dict.fromkeys(("insured", "current_law_benefit", "current_law_benefit_today"))
    grid = np.array([[cents.get(y, 0) for y in range(FIRST_TAX_YEAR, year + 1)]], np.int64)
    due = yearly_benefits(statute, births, np.array([claim], "datetime64[M]"), year, grid)
    warnings += due.cautions
    dollars = float(due.yearly_dollars[0])
    return {
        "insured": bool(due.insured[0]),
        "current_law_benefit": dollars,
        "current_law_benefit_today": dollars / price_level,
    }
