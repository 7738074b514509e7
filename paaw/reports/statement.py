"""A statement in a worker's words: the same answer and tables for a page and a terminal."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from paaw.analysis.personal.statement import Statement
from paaw.reports.blocks import Headline, Headlines, Page, Section, Table
from paaw.reports.numbers import UNDEFINED, money, number, percent
from paaw.reports.statement_answer import answer
from paaw.reports.statement_balance import balance_bars, balance_chart
from paaw.reports.text import page_text

_CHANGES = {
    "opening_value": "Value a year earlier",
    "paid_last_year": "Paid to you last year",
    "inflation": "Rise in prices",
    "interest_and_survival": "Interest, return for wage risk, and a year survived",
    "recognition": "Recognition of your work before the reform",
    "awarded": "New PAAWs awarded",
    "sold": "Sold to the pool, to buy your fund",
    "family_awarded": "Awarded as a spouse or survivor",
    "paid_this_year": "Paid to you this year",
    "ended_at_death": "Ended at death",
    "closing_value": "Value now",
}


def statement_json(statement: Statement) -> str:
    from paaw.reports.exports import to_json

    return to_json(statement.summary | {"years": statement.years})


def word_statement(statement: Statement, today: bool = True) -> Page:
    """``today`` shows money from the reform on at its first year's prices."""
    return replace(_words(statement, today), charts=balance_chart(statement))


def statement_text(statement: Statement, today: bool = True) -> str:
    page, bars = _words(statement, today), balance_bars(statement)
    return page_text(page.title, page.subtitle, page.headlines, page.sections, page.lead, bars)


def _words(statement: Statement, today: bool) -> Page:
    summary = statement.summary
    who = f"account {summary['worker_id']}" if summary["worker_id"] else "your account"
    dollars = (
        f"today's ({summary['start_year']}) dollars" if today else "future dollars, of each year"
    )
    person = "A simulated worker, born" if summary.get("simulated") else "Born"
    died = f", died in {summary['death_year']}" if summary["death_year"] else ""
    figures = _figures(statement, today)
    sections = [
        _since_reform(statement, today, dollars),
        _outlook(summary, today, dollars),
        Section("figures", "The account in figures", [Headlines(figures)]) if figures else None,
        _family(statement, today, dollars),
        _change(statement, today, dollars),
        _before_reform(statement),
        _notes(statement),
    ]
    return Page(
        f"Statement of {who} for {summary['year']}",
        f"{person} in {summary['born']}{died}. Scenario: {summary['scenario']}. Money is in "
        f"{dollars} unless it says otherwise.",
        answer(statement, today),
        [],
        [],
        [section for section in sections if section],
    )


def _figures(statement: Statement, today: bool) -> list[Headline]:
    summary, start = statement.summary, statement.summary["start_year"]
    recognition = summary["recognition"]
    owned = Headline(
        "What you own",
        f"{number(summary['balance'] or 0.0, 4)} PAAWs",
        "One PAAW pays a year's national average wage, indexed to prices, in every year of your "
        "retirement."
        + (f" You got {number(recognition, 4)} for work before {start}." if recognition else ""),
    )
    if summary["value"] is None:
        return []

    def amount(name: str) -> str:
        return money(summary[f"{name}_today" if today else name])

    now = statement.rows[-1]
    level = now["price_level"] if today else 1.0
    paid, awarded = summary["total_contribution_today"], summary["total_awarded_value_today"]
    since = f"Since {start}, in {start} dollars."
    flows = [
        Headline("What you paid", money(paid), f"Yours and your employers' contributions. {since}"),
        Headline(
            f"What the government {'added' if round(awarded - paid) >= 0 else 'took'}",
            money(abs(awarded - paid)),
            f"Your awards were worth {money(awarded)} when they were made. {since}",
        ),
    ]
    if summary["death_year"]:
        return flows
    paying = summary["year"] >= summary["first_payment_year"]
    annuitised = now["fund_payout"] > 0
    return [
        owned,
        Headline(
            "What it is worth",
            amount("value"),
            f"At market prices. With no discount for wage risk, {amount('actuarial_value')}.",
        ),
        Headline(
            "What it pays" if paying else "What it will pay",
            f"{amount('yearly_benefit')} a year",
            "For life, rising with prices."
            if paying
            else f"For life from {summary['first_payment_year']}, on these PAAWs alone, if wages "
            f"grow as expected. At {start if today else summary['year']} prices.",
        ),
        Headline(
            "Your fund",
            f"{money(now['fund_payout'] / level)} a year" if annuitised else amount("fund_value"),
            "It has bought you a life annuity, which pays this on top."
            if annuitised
            else "An index fund, bought with the PAAWs that you sold. It becomes a life annuity "
            "when you retire.",
        ),
        *flows,
    ]


def _outlook(summary: Mapping[str, Any], today: bool, dollars: str) -> Section | None:
    if not (outlook := summary.get("outlook")):
        return None
    paaws, expected, safe, law = (
        outlook[f"{name}_today" if today else name]
        for name in ("paaw_benefit", "fund_income", "fund_income_safe", "current_law_benefit")
    )
    rows = {
        f"Today's law, claimed in {outlook['claim_month']}": law,
        f"Your {number(outlook['balance'], 4)} PAAWs": paaws,
        "PAAWs and fund, if stocks earn only the safe rate": paaws + safe,
        "PAAWs and fund, if stocks earn their expected return": paaws + expected,
    }
    uninsured = " You would have too few credits for a benefit." * (outlook["insured"] is False)
    return Section(
        "outlook",
        "Beside today's law",
        [
            outlook["assumed"],
            Table(
                f"Your retirement income in {outlook['year']}",
                f"In {dollars}.",
                ["", "A year", "A month"],
                [[label, money(x), money(x and x / 12)] for label, x in rows.items()],
            ),
            f"Today's law is shown as scheduled, before any shortfall in its fund.{uninsured} "
            "The account leaves out the legacy tax that would pay for past promises, and stocks "
            "can earn less than the safe rate.",
        ],
    )


def _family(statement: Statement, today: bool, dollars: str) -> Section | None:
    if not (family := statement.summary.get("family")):
        return None
    dead = statement.summary["death_year"]
    now = {n: x for row in statement.rows[-1:] for n, x in row.items() if not math.isnan(x)}
    members = {
        "spouse": "A spouse, or a former one after ten years, once you retire",
        "child": "Each child under 18, once you retire",
        "maximum": "The most for you, a spouse and children together",
        "widow": "A widow or widower, after your death",
    }
    amounts = {
        label: family[n + "_today" * today]
        for n, label in members.items()
        if not dead or n == "widow"
    }
    level = now.get("price_level", 1.0) if today else 1.0
    got = {
        "From a partner's PAAWs": now.get("top_up"),
        "For your children": now.get("children_top_up"),
    }
    rows = [[label, money(x), money(x / 12)] for label, x in amounts.items()]
    paid = [[label, money(x / level), money(x / level / 12)] for label, x in got.items() if x]
    note = (
        f"In {dollars}, on all the PAAWs awarded so far, kept or sold, and from the member's full "
        "retirement age. A partner with PAAWs of their own gets only the difference. A widow's "
        "allows for your own early or late claim, once it is made. What a partner's PAAWs would "
        "give you is on the partner's statement."
    )
    header, year = ["", "A year", "A month"], statement.summary["year"]
    blocks: list[Table | str] = []
    if paid:
        blocks.append(Table(f"Top-ups paid to you in {year}", f"In {dollars}.", header, paid))
    blocks.append(Table("What your account gives your family", note, header, rows))
    whom = (
        "Young survivors"
        if dead
        else "If you die leaving young children, they and their other parent"
    )
    return Section("family", "Your family", [*blocks, f"{whom} are paid as today's law has it."])


def _change(statement: Statement, today: bool, dollars: str) -> Section | None:
    if not (change := statement.summary["change"]):
        return None
    level = statement.rows[-1]["price_level"] if today else 1.0
    if today:  # At constant prices, inflation is no gain: it restates the year before.
        kept = change["opening_value"] + change["paid_last_year"]
        rise = 1 + change["inflation"] / kept if kept else 1.0
        earlier = {name: change[name] * rise for name in ("opening_value", "paid_last_year")}
        change = change | earlier | {"inflation": 0.0}
    rows = [
        [label, money(change[name] / level)]
        for name, label in _CHANGES.items()
        if round(change.get(name, 0)) or name.endswith("_value")
    ]
    title = f"Your PAAWs in {statement.summary['year']}"
    return Section(
        "change", "Why the value changed", [Table(title, f"In {dollars}.", ["", "Amount"], rows)]
    )


def _since_reform(statement: Statement, today: bool, dollars: str) -> Section | None:
    years = [row for row in statement.rows if row["year"] >= statement.summary["start_year"]]
    if not years:
        return None
    columns = {"Earnings": "earnings", "Paid in": "contribution", "Awarded": "awarded"}
    columns |= {"Sold": "sold", "Owned": "balance", "Value": "value"}
    if any(row["payout"] for row in years):
        columns["Paid out"] = "payout"
    if topped_up := any(row["top_up"] for row in years):
        columns["From a partner"] = "top_up"
    rows = [
        [_year(statement, row["year"]), str(row["age"])]
        + [
            number(row[name], 4)
            if name in ("awarded", "sold", "balance")
            else money(row[name] / (row["price_level"] if today else 1))
            for name in columns.values()
        ]
        + [_rate(row["average_match_rate"]), _rate(row["marginal_match_rate"])]
        for row in years
    ]
    note = (
        f"In {dollars}; awarded, sold and owned are PAAWs. The match is what the government added "
        "to or took from your contribution: on all of it, and on its last dollar."
    )
    if topped_up:
        note += (
            " While you draw on a partner, your own PAAWs replace that top-up dollar for dollar, "
            "so your awards may gain you nothing. The match does not allow for that."
        )
    header = ["Year", "Age", *columns, "Match", "Last dollar"]
    return Section("years", "Year by year", [Table("Since the reform", note, header, rows)])


def _before_reform(statement: Statement) -> Section | None:
    years = [row for row in statement.rows if row["year"] < statement.summary["start_year"]]
    if not years:
        return None
    rows = [
        [
            *(
                _year(statement, row["year"]),
                str(row["age"]),
                money(row["earnings"]),
                money(row["contribution"]),
            ),
            *(number(row["relative_earnings"]).replace(UNDEFINED, ""), number(row["accrued"], 4)),
        ]
        for row in years
    ]
    header = ["Year", "Age", "Earnings", "Paid in", "In average wages", "PAAWs accrued"]
    note = "In dollars of each year. Only earnings up to the taxable maximum count."
    return Section(
        "history", "Your earlier record", [Table("Before the reform", note, header, rows)]
    )


def _notes(statement: Statement) -> Section:
    years, corrections = statement.rows, statement.summary["corrections"]
    notes: list[str | Table] = list(statement.summary["warnings"])
    if any(row["year"] in (statement.assumed or ()) for row in years):
        notes.append("A year marked * has assumed earnings, not recorded ones.")
    if projected := [row["year"] for row in years if row["projected_wage"]]:
        notes.append(f"The average wage is a projection from {projected[0]} on.")
    if statement.summary["current_law_accrued"] and "outlook" not in statement.summary:
        notes.append(
            "Today's law is its formula on your own earnings so far, as scheduled, before any "
            "shortfall in its fund. Part of a career is counted as the account counts it, at the "
            "ledger's wages and prices, and family benefits and any later disability are left "
            "out. paaw benefit works out the statute to the dollar."
        )
    if statement.summary["total_awarded_value_today"] or "outlook" in statement.summary:
        notes.append(
            "Awards since the reform rest on the scenario's pricing model, and what a PAAW will "
            "pay rests on wages growing as expected. Any legacy tax for past promises is left out."
        )
    notes.append("This is a model of a proposed reform, not a statement from the government.")
    if corrections:
        rows = [
            [
                str(c["year"]),
                str(c["booked"]),
                money(c["contribution"]),
                number(c["recognised"] + c["awarded"], 6),
            ]
            for c in corrections
        ]
        note = "Already counted above, in the year corrected and in that year's dollars."
        notes.append(Table("Corrections", note, ["Year", "Booked in", "Paid in", "PAAWs"], rows))
    return Section("notes", "Notes", notes)


def _year(statement: Statement, year: int) -> str:
    return f"{year}{'*' * (year in (statement.assumed or ()))}"


def _rate(fraction: float) -> str:
    return percent(fraction, 0, signed=True).replace(UNDEFINED, "")
