"""What a reform means for one household, in words, a table and charts."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

import pandas as pd

from paaw.analysis.personal.futures import PERCENTILES
from paaw.analysis.personal.impact import Impact, Outcome
from paaw.reports.blocks import Figure, Section, Table
from paaw.reports.charts import Axis, bars, lines
from paaw.reports.numbers import money, percent
from paaw.reports.text import page_text

Named = Mapping[str, Outcome]
"""By what the reader is to call each, with today's law first."""

TITLE = "What it means for you"
_NONE = "–"
_ROOM_FOR_LABELS = {"left": 5, "top": 5, "bottom": 5, "right": 16}
_NAMES = {"current-law": "Today's law", "baseline": "Accounts"}
_OWN = {
    "benefit_year": "Year",
    "monthly_benefit": "Scheduled",
    "payable_benefit": "Payable",
    "monthly_low": "In a bad economy",
    "monthly_high": "In a good economy",
}
_COUPLE = {
    "joint_year": "Year",
    "partner_benefit": "Your partner",
    "household_benefit": "Both of you",
    "household_payable": "Payable to both",
    "survivor_benefit": "Your partner, if you die",
}
_LIFETIME = {
    "lifetime_benefits": "Benefits",
    "lifetime_payable": "Payable",
    "lifetime_taxes": "Payroll taxes",
    "legacy_tax": "Further tax on all income",
}


def impact_text(impact: Impact) -> str:
    sections = [part for part in impact_sections(impact) if part.name != "over-time"]
    return page_text(TITLE, whose(impact), [], sections).replace("\n" * 4, "\n" * 2)


def whose(impact: Impact) -> str:
    you, *partner = impact.household.people
    born = f"Born in {you.birth.year}"
    born += "".join(f", with a partner born in {one.birth.year}" for one in partner)
    return (
        f"{born}, {'each ' * len(partner)}claiming at {impact.household.claim_age}. "
        f"Money is in today's ({impact.start_year}) dollars."
    )


def impact_sections(impact: Impact) -> list[Section]:
    named = {_NAMES.get(label, label): outcome for label, outcome in impact.outcomes.items()}
    (today, *others), couple = named.values(), len(impact.household.people) > 1
    who = "Together you" if couple else "You"
    axis = Axis(f"A month, in {impact.start_year} dollars", "$,.0f")
    first = pd.DataFrame(
        (name + f", {one.joint_year}" * (one.joint_year != today.joint_year), *_monthly(one))
        for name, one in named.items()
    )
    first.columns = pd.Index(["System", "Scheduled", "Payable"])
    note = "Scheduled is what the rules promise. Payable is what the funds could pay of it."
    picture = bars("monthly", f"Your monthly benefit{'s, together' * couple}", note, first, axis)
    answer: list[str | Figure | Table] = [
        f"That is as scheduled, in {today.joint_year}. {_funds(today, impact.last_year)}"
        + _career(impact),
        replace(picture, spec=picture.spec | {"padding": _ROOM_FOR_LABELS}),
        *(_beside(name, named[name], today, impact) for name in list(named)[1:]),
    ]
    return [
        Section(
            "answer",
            f"{who} would get {money(_monthly(today)[0])} a month under today's law",
            answer,
        ),
        Section("side-by-side", "Side by side", list(_tables(named, couple))),
        Section("claiming", "If you claim sooner or later", list(_claiming(named, couple, axis))),
        Section("over-time", "Through your retirement", [_over_time(named, couple, axis)]),
        Section("assumed", "What is assumed", list(_assumed(impact, others))),
    ]


def _career(impact: Impact) -> str:
    if impact.household.people[0].record or not (career := impact.careers[0]):
        return ""
    return (
        f" It supposes that your pay follows a usual career, and averages "
        f"{money(round(career[2], -2))} at today's wages."
    )


def _monthly(outcome: Outcome) -> tuple[float, float]:
    """The household's, as scheduled and as payable."""
    figures = outcome.figures
    return (
        figures.get("household_benefit", figures["monthly_benefit"]),
        figures.get("household_payable", figures["payable_benefit"]),
    )


def _funds(outcome: Outcome, last_year: int) -> str:
    (scheduled, payable), year = _monthly(outcome), outcome.depletion_year
    if year is None:
        return f"The funds could pay in full through {last_year}."
    if payable < scheduled:
        return f"The funds run out in {year}, and could pay only {money(payable)} of it."
    cut = outcome.by_year.loc[year + 1 :].query("payable < scheduled")["payable"]
    later = f", and in {cut.index[0]} could pay only {money(cut.iloc[0])}" if len(cut) else ""
    return f"The funds run out in {year}{later}."


def _beside(name: str, outcome: Outcome, today: Outcome, impact: Impact) -> str:
    amount, before = _monthly(outcome)[0], _monthly(today)[0]
    gap = round(amount) - round(before)
    change = f"{money(abs(gap))} {'more' if gap > 0 else 'less'}" if gap else "the same"
    taxes = round(outcome.figures["lifetime_taxes"] - today.figures["lifetime_taxes"], -2)
    words = [f"{name}: {outcome.title}.", f"You would get {money(amount)} a month,"]
    if outcome.joint_year == today.joint_year:
        words.append(f"which is {change}.")
    else:
        words.append(f"but not until {outcome.joint_year}, at the full retirement age.")
    ages = outcome.by_claim_age.dropna().index
    if outcome.from_full_age and len(ages) and ages[0] < impact.household.claim_age:
        words.append(f"An account pays from {ages[0]}, even while you wait.")
    if taxes:
        words.append(f"Lifetime taxes {'rise' if taxes > 0 else 'fall'} by {money(abs(taxes))}.")
    if not outcome.has_accounts:
        return " ".join([*words, _funds(outcome, impact.last_year)])
    low, high = (round(outcome.figures[end], -1) for end in ("monthly_low", "monthly_high"))
    if low < high:
        words.append(
            f"In nine economies of ten, your own part is from {money(low)} to {money(high)}. That "
            "includes swings in national wages, which would move today's law too."
        )
    tax = outcome.figures["legacy_tax"]
    rate = f" of {percent(tax)} of all income, at market prices" if tax > 0 else ""
    words.append(f"Past promises would need a further tax{rate}, which is not counted.")
    return " ".join(words)


def _tables(named: Named, couple: bool) -> Iterator[Table]:
    def table(title: str, note: str, labels: Mapping[str, str]) -> Table:
        each = [one.figures | {"joint_year": one.joint_year} for one in named.values()]
        rows = [
            [label, *(_cell(name, figures.get(name, math.nan)) for figures in each)]
            for name, label in labels.items()
        ]
        shown = [row for row in rows if set(row[1:]) != {_NONE}]
        return Table(title, note, ["Figure", *named], shown)

    note = "On your own record, in its first year."
    if any(one.figures.get("monthly_low", 0) > 0 for one in named.values()):
        note += f" One economy in {100 // PERCENTILES[0]} is worse than the bad one, and as many "
        note += "are better than the good."
    yield table("Your monthly benefit", note, _OWN)
    if couple:
        note = "Once both draw, with any spouse's benefit. The survivor's is for the year after."
        yield table("Monthly, as a couple", note, _COUPLE)
    note = "Not discounted. k is a thousand dollars."
    yield table("Over both your lives" if couple else "Over your life", note, _LIFETIME)


def _cell(name: str, figure: float) -> str:
    if math.isnan(figure):
        return _NONE
    if name.startswith("lifetime"):
        return f"{money(figure / 1000)}k"
    if name.endswith("year"):
        return f"{figure:.0f}"
    return percent(figure) if name == "legacy_tax" else money(figure)


def _claiming(named: Named, couple: bool, axis: Axis) -> Iterator[Figure | Table]:
    ages = pd.DataFrame({name: one.by_claim_age for name, one in named.items()})
    title = f"Your first monthly benefit{'s together' * couple}, by the age of claiming"
    note = "As scheduled, with any assumed work going on until the claim."
    if any(one.from_full_age for one in named.values()):
        note += " Accounts pay from the full retirement age, whenever you claim."
    yield lines("by-claiming-age", title, note, ages.reset_index(names="Age of claiming"), axis)
    rows = [[str(age), *(_cell("monthly", x) for x in own)] for age, own in ages.iterrows()]
    gaps = " A dash is an age from which that system does not pay." * bool(
        ages.isna().any(axis=None)
    )
    yield Table("A month at each age of claiming", note + gaps, ["Age", *named], rows)


def _over_time(named: Named, couple: bool, axis: Axis) -> Figure:
    name, today = next(iter(named.items()))
    paths = {name: one.by_year["payable"] for name, one in named.items()}
    paths[f"{name}, in full"] = today.by_year["scheduled"]
    return lines(
        "by-year",
        "What could be paid in each year",
        f"For as long as you{' both' * couple} live, with benefits cut to what the funds can pay.",
        pd.DataFrame(paths).sort_index().reset_index(names="Year"),
        axis,
    )


def _assumed(impact: Impact, others: list[Outcome]) -> Iterator[str]:
    each = zip(impact.household.people, impact.careers, ("You", "Your partner"), strict=False)
    for person, career, who in each:
        source = "the record"
        if not person.record:
            source = f"SSA's scaled career through a salary of {money(person.salary)}"
        elif person.salary:
            source += f" and then {money(person.salary)} a year"
        work = "no earnings"
        if career:
            work = (
                f"earnings from {career[0]} through {career[1]}, on {source}. They average "
                f"{money(round(career[2], -2))} a year at today's wages"
            )
        yield f"{who}: born in {person.birth:%B %Y}, with {work}."
    yield (
        "Pay and the age of claiming are the same under every reform. Benefits are before income "
        "tax and Medicare premiums. Wages are projected to outgrow prices, so a distant benefit "
        "looks large in today's dollars."
    )
    lives = "both live until both have claimed" if len(impact.careers) > 1 else "live to claim"
    yield (
        "Lifetime sums are not discounted, so they are no rate of return. They suppose that you "
        f"{lives}, or until now if that is later, and then by your generation's life table for "
        "both sexes. Taxes include the employer's half. They also buy disability and young "
        "survivors' benefits, not counted here."
    )
    yield (
        "Payable amounts are this model's projection for the old-age and disability funds "
        f"together, with every benefit cut alike. After {impact.last_year} the cut stays as it is."
    )
    if any(one.has_accounts for one in others):
        yield (
            "An account pays its PAAWs, and an annuity from its index fund at the expected return. "
            "It is taken to be paid in full. Its range lets wages, stocks and awards vary, and "
            "holds interest rates and life spans fixed. Pay after 60 counts in average wages, and "
            "not at face value as today, so those close to retirement get a little less."
        )
