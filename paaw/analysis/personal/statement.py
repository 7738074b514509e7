"""An account's statement, as plain figures. Money is in dollars of its own year."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ledger.errors import LedgerError
from ledger.history import Account, Record, account_years
from ledger.terms import FamilyTerms
from ledger.top_ups import unclaimed_factor
from ledger.units import BILLION
from paaw.analysis.personal.accrued_law import accrued_under_law

if TYPE_CHECKING:
    import pandas as pd

YEAR_FIELDS = (
    *("year", "age", "earnings", "relative_earnings", "contribution", "accrued"),
    *("awarded", "sold", "balance", "price", "value", "average_match_rate", "marginal_match_rate"),
    *("lambda", "awarded_value", "proceeds", "family_awarded", "exchanged", "ended"),
    *("family_balance", "actuarial_value", "yearly_benefit", "payout"),
    *("fund_value", "fund_payout", "fund_bequest", "price_level", "projected_wage"),
    *("top_up", "children_top_up", "family_average_match_rate", "family_marginal_match_rate"),
)
_NUMBERS = tuple(name for name in YEAR_FIELDS[2:] if name != "projected_wage")
_CURRENT = ("balance", "price", "value", "actuarial_value", "yearly_benefit", "fund_value")
_TOTALS = ("contribution", "awarded_value", "proceeds", "payout", "top_up", "children_top_up")


@dataclass(frozen=True, eq=False)
class Statement:
    summary: dict[str, Any]
    """The account at the end of the statement's year. Fields that end in ``_today`` are at the
    prices of the reform's start year."""
    rows: list[Record]
    """One for each year from the first with earnings. A number that does not apply is NaN."""
    assumed: Collection[int] | None = None
    """The years whose earnings are assumed, in a statement from a person's own record."""

    @cached_property
    def years(self) -> "pd.DataFrame":
        """The rows as a table. A statement in words does without it, and without loading pandas."""
        import pandas as pd

        years = pd.DataFrame(self.rows, columns=YEAR_FIELDS).astype(dict.fromkeys(_NUMBERS, float))
        if self.assumed is not None:
            years["projected_earnings"] = years["year"].isin(list(self.assumed))
        return years


def account_statement(account: Account) -> Statement:
    if account.through < account.born:
        raise LedgerError(
            f"The worker was born in {account.born}. Give a --year from then on, "
            f"not {account.through}."
        )
    rules, rows = account.basis.rules, account_years(account)
    reformed = [row for row in rows if row["year"] >= rules.start_year]
    year = min(account.through, account.death_year)
    recognition = account.recognition if year >= rules.opening_year else None
    now: Record = reformed[-1] if reformed else {"balance": recognition}
    level, living = now.get("price_level"), year < account.death_year
    law, lacking = accrued_under_law(account, year) if reformed and living else (None, None)
    summary = {
        "worker_id": account.worker["worker_id"] or None,
        "born": account.born,
        "sex": account.worker["sex"],
        "death_year": account.death_year if account.death_year <= account.through else None,
        "scenario": "",
        "start_year": rules.start_year,
        "year": year,
        "first_payment_year": account.first_payment_year,
        "already_claiming": account.life["standing"] == "retired",
        "old_system": rules.stays(account.born),
        "recognition": recognition,
        **{name: now.get(name) for name in _CURRENT},
        **{f"{name}_today": level and now[name] / level for name in _CURRENT[2:]},
        **{f"total_{n}_today": sum(r[n] / r["price_level"] for r in reformed) for n in _TOTALS},
        "current_law_accrued": law,
        "current_law_accrued_today": law and level and law / level,
        "credits_lacking": lacking,
        "family": _family(account, max(year, rules.start_year)),
        "change": _change(account, reformed),
        "corrections": [
            {
                "year": entry["year"],
                "booked": entry["booked"],
                "contribution": entry["contribution"] / 100,
                "recognised": entry["recognised"] / BILLION,
                "awarded": entry["awarded"] / BILLION,
            }
            for entry in account.entries
            if entry["booked"] > entry["year"]
        ],
        "warnings": [],
    }
    return Statement(summary, list(map(_shown, rows)))


def _shown(row: Record) -> Record:
    numbers = {name: np.nan if row.get(name) is None else float(row[name]) for name in _NUMBERS}
    return {name: numbers.get(name, row.get(name)) for name in YEAR_FIELDS}


def _family(account: Account, year: int) -> dict[str, float] | None:
    """What the PAAWs awarded so far, kept or sold, give each member a year from the full age.

    That is before any PAAWs of the member's own. A widow's is for a death by the end of the year.
    """
    rules = account.basis.rules
    terms, prices = rules.family, account.basis.years.get(year)
    if not terms or not prices or year > account.through or account.born not in prices.marks:
        return None
    claimed = account.life["claim_factor"] if account.life["standing"] == "retired" else 1
    start, entries = rules.start_year, [e for e in account.entries if e["year"] <= year]
    opening = sum(e["recognised"] for e in entries if e["year"] < start)
    later = sum(e["recognised"] + e["awarded"] for e in entries if e["year"] >= start)
    if account.death_year < start:
        opening = account.life["benefit"] * (1 - rules.haircut * (not rules.stays(account.born)))
    paaws = (opening / claimed + later) / BILLION
    widow = max(_factor_left(account, terms, year), terms.widow_floor)
    members = {"spouse": terms.spouse_share, "widow": widow, "child": terms.child_share}
    members = {name: share * paaws for name, share in members.items()}
    members["maximum"] = float(terms.maximum(np.array(paaws)))
    dollars = {
        name: round(x * prices.marks[account.born].benefit) / 100 for name, x in members.items()
    }
    return dollars | {f"{name}_today": x / prices.terms.price_level for name, x in dollars.items()}


def _factor_left(account: Account, terms: FamilyTerms, year: int) -> float:
    """For the worker's own early or late claim."""
    rules, full = account.basis.rules, account.basis.cohort(account.born).first_payment_year
    settled = account.life["standing"] == "retired" or account.death_year < rules.start_year
    if settled or (rules.retirement != "full-age" and account.retirement_year <= year):
        return float(account.life["claim_factor"])
    return unclaimed_factor(rules, terms, *np.array([[account.born], [full], [year]])).item()


def _change(account: Account, reformed: list[Record]) -> dict[str, float] | None:
    """Why the PAAWs' value moved in the last year. The parts add up to the closing value.

    A value includes its own year's payment, so a payment leaves the value a year later, or
    at death.
    """
    if not reformed:
        return None
    now = reformed[-1]
    before = reformed[-2] if len(reformed) > 1 else None
    kept = before["value"] - before["payout"] if before else 0.0
    # In the first year the remainder is recognition, which must not take a family award's exchange.
    family = now["family_awarded"] + (0.0 if before else now["family_exchanged"])
    parts = {
        "opening_value": before["value"] if before else 0.0,
        "paid_last_year": -before["payout"] if before else 0.0,
        "inflation": kept * (now["price_level"] / before["price_level"] - 1) if before else 0.0,
        "awarded": now["awarded_value"],
        "sold": -now["proceeds"],
        "family_awarded": family * now["price"],
    }
    if now["year"] == account.death_year:
        parts["paid_this_year"] = -now["payout"]
        parts["ended_at_death"] = now["payout"] - now["ended_value"]
    rest = now["value"] - sum(parts.values())
    parts["interest_and_survival" if before else "recognition"] = rest
    parts["closing_value"] = now["value"]
    return {name: round(amount, 2) + 0.0 for name, amount in parts.items()}
