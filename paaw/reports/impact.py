"""What a reform means for one household, in words, a table and charts."""

import math
from collections.abc import Iterator, Mapping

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
_NAMES = {"current-law": "Today's law", "baseline": "Accounts"}
_ROWS = {
    "benefit_year": "Year",
    "monthly_benefit": "Your own benefit, a month",
    "payable_benefit": "What the funds could pay of it",
    "monthly_low": f"In a bad economy ({PERCENTILES[0]}th percentile)",
    "monthly_high": f"In a good one ({PERCENTILES[1]}th percentile)",
    "partner_benefit": "Your partner's benefit, a month",
    "household_benefit": "Both of you, a month",
    "household_payable": "What the funds could pay you both",
    "survivor_benefit": "Your partner's, if you die",
    "lifetime_benefits": "Lifetime benefits",
    "lifetime_payable": "What the funds could pay of those",
    "lifetime_taxes": "Lifetime payroll taxes",
    "legacy_tax": "Further tax on all income, for past promises",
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
    first = pd.DataFrame([(name, *_monthly(one)) for name, one in named.items()])
    first.columns = pd.Index(["System", "Scheduled", "Payable"])
    note = "Scheduled is what the rules promise. Payable is what the funds could pay of it."
    answer: list[str | Figure | Table] = [
        f"That is as scheduled, in {today.joint_year}. {_funds(today, impact.last_year)}",
        bars("monthly", f"Your monthly benefit{'s, together' * couple}", note, first, axis),
        *(_beside(name, named[name], today, impact.last_year) for name in list(named)[1:]),
    ]
    return [
        Section(
            "answer",
            f"{who} would get {money(_monthly(today)[0])} a month under today's law",
            answer,
        ),
        Section("side-by-side", "Side by side", [_table(named, couple, impact.start_year)]),
        Section("claiming", "If you claim sooner or later", list(_claiming(named, couple, axis))),
        Section("over-time", "Through your retirement", [_over_time(named, couple, axis)]),
        Section("assumed", "What is assumed", list(_assumed(impact, others))),
    ]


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
    cut = outcome.by_year.loc[year + 1 :, "payable"]
    later = f", and in {cut.index[0]} could pay only {money(cut.iloc[0])}" if len(cut) else ""
    return f"The funds run out in {year}{later}."


def _beside(name: str, outcome: Outcome, today: Outcome, last_year: int) -> str:
    amount, before = _monthly(outcome)[0], _monthly(today)[0]
    gap = round(amount) - round(before)
    change = f"{money(abs(gap))} {'more' if gap > 0 else 'less'}" if gap else "the same"
    when = f" in {outcome.joint_year}" * (outcome.joint_year != today.joint_year)
    taxes = round(outcome.figures["lifetime_taxes"] - today.figures["lifetime_taxes"], -2)
    words = [f"{name}: {money(amount)} a month{when}, which is {change}."]
    if taxes:
        words.append(f"Lifetime taxes {'rise' if taxes > 0 else 'fall'} by {money(abs(taxes))}.")
    if not outcome.has_accounts:
        return " ".join([*words, _funds(outcome, last_year)])
    if outcome.from_full_age and outcome.joint_year > today.joint_year:
        words.append("These accounts pay nothing before the full retirement age.")
    low, high = (round(outcome.figures[end], -1) for end in ("monthly_low", "monthly_high"))
    if low < high:
        words.append(
            f"In nine economies of ten, your own part is from {money(low)} to {money(high)}. That "
            "includes swings in national wages, which would move today's law too."
        )
    tax = outcome.figures["legacy_tax"]
    rate = f" of {percent(tax)} of all income" if tax > 0 else ""
    words.append(f"Past promises would need a further tax{rate}, which is not counted.")
    return " ".join(words)


def _table(named: Named, couple: bool, start: int) -> Table:
    def cell(name: str, figure: float) -> str:
        if math.isnan(figure):
            return "–"
        if name == "legacy_tax":
            return percent(figure)
        if name.startswith("lifetime"):
            return money(round(figure, -2))
        return f"{figure:.0f}" if name == "benefit_year" else money(figure)

    rows = [
        [label, *(cell(name, one.figures.get(name, math.nan)) for one in named.values())]
        for name, label in _ROWS.items()
    ]
    note = f"In {start} dollars." + couple * (
        " A couple's amounts are for the first year in which both draw, with any spouse's benefit, "
        "and the survivor's for the year after. Lifetime sums are for you both."
    )
    shown = [row for row in rows if set(row[1:]) != {"–"}]
    return Table("Benefits and taxes", note, ["Figure", *named], shown)


def _claiming(named: Named, couple: bool, axis: Axis) -> Iterator[Figure | Table]:
    ages = pd.DataFrame({name: one.by_claim_age for name, one in named.items()})
    title = f"Your first monthly benefit{'s together' * couple}, by the age of claiming"
    note = "As scheduled, with any assumed work going on until the claim."
    if any(one.from_full_age for one in named.values()):
        note += " Accounts pay from the full retirement age, whenever you claim."
    yield lines("by-claiming-age", title, note, ages.reset_index(names="Age of claiming"), axis)
    rows = [
        [str(age), *("–" if math.isnan(x) else money(x) for x in own)]
        for age, own in ages.iterrows()
    ]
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
    yield (
        "Lifetime sums are not discounted, so they are no rate of return. They suppose that you "
        "live to claim, and then by your generation's life table for both sexes. Taxes include the "
        "employer's half. They also buy disability and young survivors' benefits, not counted here."
    )
    yield (
        "Payable amounts are this model's projection for the old-age and disability funds "
        f"together, with every benefit cut alike. After {impact.last_year} the cut stays as it is."
    )
    if any(one.has_accounts for one in others):
        yield (
            "An account pays its PAAWs, and an annuity from its index fund at the expected return. "
            "It is taken to be paid in full. Its range lets wages, stocks and awards vary, and "
            "holds interest rates and life spans fixed."
        )
    for label, outcome in list(impact.outcomes.items())[1:]:
        if outcome.title.replace(" ", "") != label:
            yield f"{_NAMES.get(label, label)}: {outcome.title}."
