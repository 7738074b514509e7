"""What a dollar of contribution buys, by age and earnings."""

from paaw.analysis.rules.matches import CAREER_AVERAGES
from paaw.reports.blocks import Figure, Section
from paaw.reports.charts import Axis, lines
from paaw.reports.numbers import percent
from paaw.reports.results import Results


def matches(results: Results) -> Section:
    low, medium, high = (percent(level, 0) for level in CAREER_AVERAGES.values())
    return Section(
        "matches",
        "Who gains",
        [
            "The match rate is what the system adds to a contribution, or takes from it: at "
            "+50%, a dollar buys $1.50 of PAAWs at market prices, and at −100% it buys nothing. "
            "It leaves out the legacy tax." + _with_family(results),
            f"These workers turn 20 in {results.scenario.start_year}. Their earnings follow their "
            f"cohort's age profile, and their best 35 years average {low}, {medium} and {high} "
            "of the average wage.",
            _by_age(results, "average", "On the whole year's contribution."),
            _by_age(
                results,
                "marginal",
                "On the last dollar contributed. A year outside the best 35 earns nothing.",
            ),
        ],
    )


def _with_family(results: Results) -> str:
    if not results.scenario.covers_families:
        return ""
    rates = results.tables["match_rates"].query("earner == 'medium'")
    more = (rates["family_average_match_rate"] - rates["average_match_rate"]).mean()
    return (
        " The charts count a worker's own PAAWs. What a contribution buys for the family adds "
        f"{percent(more, 0)} of it, on average over a medium earner's career."
    )


def _by_age(results: Results, kind: str, note: str) -> Figure:
    rates = results.tables["match_rates"]
    wide = rates.pivot(index="age", columns="earner", values=f"{kind}_match_rate")
    data = wide[list(CAREER_AVERAGES)].reset_index().rename(columns=str.title)
    title = f"{kind.title()} match rate by age, for low, medium and high earners"
    return lines(f"{kind}-match", title, note, data, Axis("Match rate", "%"))
