"""The tables of the agency's fund under risk: by strategy, by source of risk and under stress."""

from paaw.analysis.risk.spread import WRONG_KAPPA
from paaw.reports.blocks import Table
from paaw.reports.numbers import money, number, percent
from paaw.reports.results import Results
from paaw.reports.sections.markets import STRATEGY_NAMES, price_levels, shown_year
from paaw.scenario.risk import MORTALITY_VOLATILITY
from paaw.simulation.funds import CAPPED, UNMATCHED
from paaw.simulation.replay import CRASH, LOWER_MORTALITY, LOWER_RATE

RANGE_HEADER = ("5th percentile", "Median", "95th percentile")
PATH_NAMES = {
    "central": "Central path",
    "crash": f"Stocks fall {percent(CRASH, 0)}",
    "lost-decade": "No real wage growth for ten years",
    "longer-lives": f"Mortality falls {percent(LOWER_MORTALITY, 0)}",
    "lower-rates": f"The one-year real rate falls {100 * LOWER_RATE:g} points",
    "replay": "This run's own path",
}
_RANGE = ("p5", "p50", "p95")


def strategies(results: Results) -> Table:
    scenario, year, short = results.scenario, shown_year(results), results.tables["shortfall"]
    short = short[short["year"] == year].set_index("strategy")
    dollars = short["mean_dollars"] / price_levels(results)[year]
    names = {"hedged": "", CAPPED: "Hedge, with no bond beyond 30 years"}
    names |= {UNMATCHED: "Hedge, in one-year bonds", **STRATEGY_NAMES}
    names["mix"] = f"Fixed mix, {percent(scenario.hedge.mix, 0)} stocks"
    names[WRONG_KAPPA] = f"Hedge, but κ is {scenario.risk.other_kappa:g}"
    rows = [
        [
            label,
            *range_of(results, f"funded_ratio_{name}", year),
            percent(short["chance"][name], 0),
            money(dollars[name]) if dollars[name] > 0 else "none",
        ]
        for name, label in names.items()
        if name in short.index
    ]
    return Table(
        f"The funded ratio in {year}, by how the fund is invested",
        "Unless a row says otherwise, bonds fall due as payments do, however far off. The last row "
        "is model risk: prices and the hedge stay as they are, but wages follow "
        f"stocks at the other rate. A shortfall is in {scenario.start_year} "
        "dollars, averaged over the paths that have one.",
        ["Strategy", *RANGE_HEADER, "Chance of a shortfall", "Mean shortfall"],
        rows,
    )


def sources(results: Results) -> list[Table]:
    """A run that the first release saved has none."""
    if (table := results.tables.get("risk_sources")) is None:
        return []
    keys = results.scenario.risk
    shocks = percent(keys.longevity_volatility or MORTALITY_VOLATILITY)
    names = {
        "wages": "Wages",
        "rates": "Interest rates",
        "longevity": f"Longevity, with shocks of {shocks} a year",
        "model": "A wrong model: κ is {kappa:g} and exposure {exposure:g}",
        "all_but_model": "The first three together",
        "all": "All four",
        "exposure": "Another wrong model: exposure is {exposure:g}",
    }
    rows = [
        [
            names[row["source"]].format_map(row),
            *(percent(row[name], 0) for name in _RANGE),
            percent(row["deviation"]),
            percent(row["share"]) if row["share"] >= 0 else "",
        ]
        for row in table.to_dict("records")
    ]
    return [
        Table(
            f"What a hedge with no bond beyond 30 years leaves in {table['year'].iloc[0]}",
            "Its funded ratio under each risk alone. The typical miss is the root mean square "
            "about the central path, or for a wrong model about the right one, and the shares are "
            "of its square.",
            ["Risk", *RANGE_HEADER, "Typical miss", "Share"],
            rows,
        )
    ]


def stresses(results: Results) -> Table:
    scenario, table = results.scenario, results.tables["stresses"]
    strikes = scenario.start_year + scenario.risk.stress_delay
    year = min(strikes + 10, scenario.last_year)
    funds = {"hedged": "Hedged", UNMATCHED: "In one-year bonds"}
    funds |= {"bonds": "Bonds only", "stocks": "Stocks only"}
    funds = {name: label for name, label in funds.items() if f"funded_ratio_{name}" in table}
    rows = [
        [PATH_NAMES[row["path"]], number(row["lambda"])]
        + [percent(row[f"funded_ratio_{fund}"], 0) for fund in funds]
        + [percent(row[name], 2) for name in ("legacy_tax_actuarial", "legacy_tax")]
        for _, row in table[table["year"] == year].iterrows()
    ]
    return Table(
        f"Named stresses, as things stand in {year}",
        f"Each strikes in {strikes}. The middle columns are funded ratios. Each legacy tax is "
        "reset yearly, with the debt and future income both at the safe rate or both at market.",
        ["Stress", "λ", *funds.values(), "Legacy tax, actuarial", "At market"],
        rows,
    )


def range_of(results: Results, measure: str, year: int) -> list[str]:
    table = results.tables["risk"]
    row = table[(table["measure"] == measure) & (table["year"] == year)]
    return [percent(row[field].max(), 0) for field in _RANGE]
