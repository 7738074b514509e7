"""What a statement opens with: what I own, what it will pay, and what today's law would."""

import calendar
from collections.abc import Mapping
from typing import Any

from paaw.analysis.personal.statement import Statement
from paaw.reports.numbers import money, number, percent

Summary = Mapping[str, Any]


def answer(statement: Statement, today: bool) -> str:
    """``today`` gives money at the prices of the reform's first year."""
    summary = statement.summary
    if summary["death_year"]:
        return _after_death(statement, today)
    parts = [_owned(summary, today)]
    outlook, is_priced = summary.get("outlook"), summary["value"] is not None
    paying = summary["year"] >= summary["first_payment_year"]
    if outlook and not (paying and summary["year"] > outlook["year"]):
        parts += _ahead(summary, today)
    elif is_priced:
        income, said = _income(statement, today, paying)
        law = (
            _against_outlook(outlook, today)
            if outlook
            else _against_formula(summary, income, today)
        )
        parts += [said, law]
    if summary["old_system"]:
        parts.append("You stay in the old system, and PAAWs only record what it owes you.")
    return " ".join(parts)


def _amount(figures: Summary, name: str, today: bool) -> Any:
    return figures[f"{name}_today" if today else name]


def _monthly(yearly: float) -> str:
    return f"{money(yearly / 12)} a month"


def _owned(summary: Summary, today: bool) -> str:
    start, balance = summary["start_year"], summary["balance"]
    if balance is None:
        return f"You had no account in {summary['year']}: accounts open in {start}."
    if not balance:
        return "You own no PAAWs."
    owned = f"{number(balance, 4)} PAAWs (each pays the average wage in every year of retirement)"
    if summary["value"] is None:
        return f"Your account opens in {start} with {owned}."
    fund = _amount(summary, "fund_value", today)
    return (
        f"You own {owned}, worth {money(_amount(summary, 'value', today))}"
        f"{f', and a fund of {money(fund)}' if fund >= 1 else ''}."
    )


def _income(statement: Statement, today: bool, paying: bool) -> tuple[float, str]:
    """The account's own yearly income, and a sentence on it and on any top-ups."""
    summary, now = statement.summary, statement.rows[-1]
    level = now["price_level"] if today else 1.0
    own, annuity = _amount(summary, "yearly_benefit", today), now["fund_payout"] / level
    if not own + annuity:
        said = "Your account pays nothing" if paying else "Your account has nothing to pay yet"
    elif paying:
        fund = f", of which {money(annuity / 12)} is your fund's annuity" if annuity else ""
        said = f"Your account pays {_monthly(own + annuity)} for life{fund}"
    else:
        said = (
            f"Your PAAWs so far will pay about {_monthly(own)} for life from "
            f"{summary['first_payment_year']}"
        )
    top_ups = {"from a partner's PAAWs": now["top_up"], "for your children": now["children_top_up"]}
    paid = " and ".join(f"{money(x / level)} {whose}" for whose, x in top_ups.items() if x)
    more = f", and in {summary['year']} you got {paid}" if paid else ""
    return own + annuity, f"{said}{more}."


def _against_formula(summary: Summary, income: float, today: bool) -> str:
    law, lacking = _amount(summary, "current_law_accrued", today), summary["credits_lacking"]
    if not law:
        return "Today's law would pay nothing on your own record."
    if lacking:
        return (
            f"Today's formula gives about {_monthly(law)} for the same work, but the law pays none "
            f"of it until you have {lacking} more credit{'s' * (lacking > 1)}."
        )
    return f"Today's law schedules about {_monthly(law)} for the same work, so {_gap(income, law)}."


def _ahead(summary: Summary, today: bool) -> list[str]:
    outlook = summary["outlook"]
    income, fund = _outlook_income(outlook, today), _amount(outlook, "fund_income_safe", today)
    if not income:
        return [f"The account would pay nothing in {outlook['year']}.", _by_law(outlook, today)]
    pays = "pays" if outlook["year"] <= summary["year"] else "will pay about"
    assumed = not outlook["assumed"].startswith("No ") and outlook["year"] > summary["year"]
    said = (
        f"{'If you go on earning as assumed below, your' if assumed else 'Your'} account {pays} "
        f"{_monthly(income)} for life from {outlook['year']}"
        f"{'' if today else ', in dollars of that year'}"
        f"{', with the fund earning the safe rate' if fund else ''}."
    )
    return [said, _by_law(outlook, today)]


def _against_outlook(outlook: Summary, today: bool) -> str:
    """For a statement of a year after the one in which the two are compared."""
    return (
        f"In {outlook['year']} it paid {_monthly(_outlook_income(outlook, today))}, with any fund "
        f"at the safe rate. {_by_law(outlook, today)}"
    )


def _outlook_income(outlook: Summary, today: bool) -> float:
    """The fund counts at the safe rate: any more is pay for bearing risk."""
    return float(sum(_amount(outlook, n, today) for n in ("paaw_benefit", "fund_income_safe")))


def _by_law(outlook: Summary, today: bool) -> str:
    law, income = _amount(outlook, "current_law_benefit", today), _outlook_income(outlook, today)
    if law is None:
        return "Today's law is not worked out for so early a birth."
    if not outlook["insured"]:
        return "Today's law would pay nothing on your own record, which has too few credits."
    year, month = map(int, outlook["claim_month"].split("-"))
    return (
        f"Today's law schedules {_monthly(law)} on a claim in {calendar.month_name[month]} {year}, "
        f"so in {outlook['year']} {_gap(income, law)}."
    )


def _gap(income: float, law: float) -> str:
    gap = income / law - 1 if law else 0.0
    if abs(gap) < 0.005:
        return "the account pays about the same"
    side = "more, before any legacy tax for past promises" if gap > 0 else "less"
    return f"the account pays {percent(abs(gap), 0)} {side}"


def _after_death(statement: Statement, today: bool) -> str:
    summary, start = statement.summary, statement.summary["start_year"]
    if summary["death_year"] < start:
        said = f"The worker died before the reform of {start}, and had no account."
    elif summary["value"] is None:
        said = f"The worker died in {summary['death_year']}, and owned no PAAWs."
    else:
        now = statement.rows[-1]
        bequest = now["fund_bequest"] / (now["price_level"] if today else 1.0)
        said = (
            f"The worker died in {summary['death_year']}, and the PAAWs ended then, as a benefit "
            f"does under today's law. They had paid {money(summary['total_payout_today'])} in "
            f"{start} dollars, and the fund left {money(bequest)} to the estate."
        )
    if summary.get("family") and (widow := _amount(summary["family"], "widow", today)):
        said += f" A widow or widower can get up to {_monthly(widow)} from full retirement age."
    return said
