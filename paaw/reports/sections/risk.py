"""Random economies: the fund, awards and pensions across paths, and named stresses."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from market.economies import Dynamics
from paaw.reports.blocks import Figure, Section, Table
from paaw.reports.charts import PERCENTILES, Axis, fan, lines
from paaw.reports.numbers import TRILLION, number, percent
from paaw.reports.results import Results
from paaw.reports.sections import funding
from paaw.reports.sections.dollars import trillions
from paaw.reports.sections.markets import STRATEGY_NAMES, price_levels
from paaw.scenario.resolving import risk_of

_DISAGREE = 1.5
"""One range of log wages over the other."""
_LIKE_THE_PATHS = ("cointegrated", "monte-carlo", "news")
_OTHER_PRICES = (
    "This run's prices and hedge come from another model than the one that moves these paths, so "
    "the hedge does not replicate what is owed. The funded ratios below include that mismatch."
)
_MISTAKEN = (
    "Prices and the hedge take κ to be {0.pricing_kappa:g} and exposure {0.pricing_exposure:g}, "
    "which are not those of these paths. The funded ratios below include that error."
)
_NEVER_RETURNED = (
    "This run's balancing rule never hands out a surplus or makes good a shortfall, so each "
    "grows with the fund. The rule named pay-down does both, through λ. "
)
_OTHER_RULES = "The command “paaw rules compare” sets all the balancing rules against these risks."


def off_the_path(results: Results) -> str:
    """A warning, if the run has left the central path."""
    scenario, replay = results.scenario, results.scenario.replay
    sentences = []
    if replay.path:
        sentences.append(f"The economy follows random path number {replay.path:,}.")
    if replay.stress:
        strikes = scenario.start_year + scenario.risk.stress_delay
        sentences.append(
            f"A stress strikes in {strikes}: {funding.PATH_NAMES[replay.stress].lower()}."
        )
    if replay.history:
        sentences.append(f"Wages and stocks relive the history in {Path(replay.history).name}.")
    if scenario.pools.prices:
        sentences.append(f"Prices in {Path(scenario.pools.prices).name} replace the model's.")
    if results.scenario.pay_as_you_go or not sentences:
        return ""
    sentences.append(
        "The ledger and the yearly figures reflect this. Random paths and the table of stresses "
        "still start from the central path, at the model's prices."
    )
    return " ".join(["This run leaves the central path.", *sentences])


def risk(results: Results) -> Section | None:
    if "risk" not in results.tables:
        return None
    scenario, settings = results.scenario, results.scenario.risk
    dynamics = risk_of(scenario).dynamics
    longevity = percent(settings.longevity_volatility)
    return Section(
        "risk",
        "Risk",
        [
            f"The same people live through {settings.paths:,} random economies"
            f"{', in which stocks earn only the safe rate' if settings.risk_neutral else ''}. "
            f"{wage_moves(dynamics)} {rate_moves(dynamics)} "
            + (
                f"Lasting shocks to mortality are {longevity} a year. "
                if settings.longevity_volatility
                else "Mortality is as expected. "
            )
            + "Inflation is not random.",
            *([] if scenario.pricing.model in _LIKE_THE_PATHS else [_OTHER_PRICES]),
            *([_MISTAKEN.format(dynamics)] if dynamics != dynamics.as_priced else []),
            *wage_fans(results),
            *_fans(results),
            funding.strategies(results),
            *funding.sources(results),
            _NEVER_RETURNED * (scenario.balance.rule == "lambda") + _OTHER_RULES,
            *([funding.stresses(results)] if settings.stress_delay < scenario.years else []),
        ],
    )


def wage_moves(dynamics: Dynamics) -> str:
    exposure = dynamics.exposure
    followed = "stocks" if exposure == 1 else f"{exposure:g} times the log of stocks"
    return (
        f"Stocks have a volatility of {percent(dynamics.stock_volatility, 0)} a year. Wages close "
        f"{percent(dynamics.kappa, 0)} of their gap with {followed} each year, and have "
        f"{percent(dynamics.wage_volatility)} of noise of their own, which no asset hedges."
    )


def rate_moves(dynamics: Dynamics) -> str:
    if not dynamics.rate_volatility:
        return "Interest rates are fixed."
    return (
        f"A year's shock to the one-year real rate is {100 * dynamics.rate_volatility:.2f} points."
    )


def accounts(results: Results) -> Section | None:
    title, axis = "Replacement rate under PAAWs", Axis("Share of the average wage", ".0%")
    note = "The mean first pension of a cohort, with its index fund annuitised."
    pensions = "risk" in results.tables and _fan(results, "replacement_rate", title, note, axis)
    if not pensions:
        return None
    mix, rules = percent(results.scenario.hedge.mix, 0), results.summary["rules"]
    year = int(pensions[0].data["Year"].iloc[-1])
    kinds = {"": "PAAWs", "_invested": f"Invested, {mix} stocks", "_notional": "Notional"}
    rows = [
        [
            label,
            *funding.range_of(results, f"replacement_rate{kind}", year),
            percent(rules[f"cohort_gap{kind}"]),
        ]
        for kind, label in kinds.items()
    ]
    return Section(
        "accounts",
        "Pensions under three kinds of account",
        [
            "The money that buys workers' own PAAWs could go, on the same paths, to a plain "
            "account of stocks and bonds, annuitised at retirement, or to a Swedish-style "
            "notional account. The notional "
            "system stays pay-as-you-go: it bears past promises itself, and its automatic balance "
            "cuts pensions to fit. The other two leave those promises to the legacy tax, which is "
            "not deducted here, and their returns are in part a reward for bearing risk.",
            *pensions,
            Table(
                f"Replacement rates of those who retire in {year}",
                "The last column is the mean difference, over all years, that the path makes "
                "between the replacement rates of neighbouring cohorts, as a share of them.",
                ["Account", *funding.RANGE_HEADER, "Gap between cohorts"],
                rows,
            ),
        ],
    )


def wage_fans(results: Results) -> list[Figure | str]:
    """A run that the first release saved has no real wage."""
    table, bands = results.tables["risk"], dict[str, pd.Series]()
    for measure, name in (("real_wage", "This run"), ("real_wage_history", "History")):
        rows = table[table["measure"] == measure].set_index("year")
        bands |= {f"{name}, 95th": rows["p95"], f"{name}, 5th": rows["p5"]}
    data = pd.DataFrame(bands).rename_axis("Year")
    if len(data) < 2:
        return []
    high, low, most, least = data.iloc[-1]
    width = np.log(high / low) / np.log(most / least)
    sentence = (
        f"On nine paths in ten, the real wage in {data.index[-1]} is {number(low)} to "
        f"{number(high)} times that of {data.index[0]}. If wages vary as the wage index has since "
        f"1951, it is {number(least)} to {number(most)} times."
    )
    if not 1 / _DISAGREE < width < _DISAGREE:
        sentence += (
            f" The two disagree: this run's wages are much {'more' if width > 1 else 'less'} "
            "uncertain than they have been, and its other ranges follow from that. The scenario "
            "named history has the past's."
        )
    note = "Percentiles of this run's paths, and of wages fitted to history, about the same trend."
    axis = Axis(f"Real wage, with {data.index[0]} at 1")
    return [sentence, lines("real-wage-fan", "The real wage", note, data.reset_index(), axis)]


def _fans(results: Results) -> Iterator[Figure]:
    strategy, income = results.scenario.hedge.strategy, Axis("Share of all income", ".1%")
    title = f"Funded ratio of the new system: {STRATEGY_NAMES[strategy].lower()}"
    note, axis = (
        "The fund over the market value of what it owes.",
        Axis("Funded ratio", ".0%", False),
    )
    yield from _fan(results, f"funded_ratio_{strategy}", title, note, axis)
    title, note = "The one-year real interest rate", "Longer rates move with it, but less."
    yield from _fan(results, "real_rate", title, note, Axis("A year", ".0%"))
    note = "Contributions buy fewer PAAWs after stocks outrun wages, or interest rates fall."
    yield from _fan(results, "lambda", "λ, the award multiple", note, Axis("λ", zero=False))
    note, axis = "As the balancing rule sets it.", Axis("Share of taxable earnings", ".1%")
    yield from _fan(results, "contribution_rate", "The contribution rate", note, axis)
    title, note = "Market value of all PAAWs", "Recognition PAAWs and new awards together."
    yield from _fan(results, "liability_market", title, note, trillions(results))
    title = "The actuarial legacy tax, reset each year"
    note = (
        "The perpetual rate that would service the unhedged legacy debt, with that debt and "
        "future income both valued at the safe rate."
    )
    yield from _fan(results, "legacy_tax_actuarial", title, note, income)
    title = "The legacy tax at market prices, reset each year"
    note = (
        "With the debt and future income both at market. This rate also pays for the risk in "
        "that income, so where income grows as expected it repays the debt, and falls."
    )
    yield from _fan(results, "legacy_tax", title, note, income)


def _fan(results: Results, measure: str, title: str, note: str, axis: Axis) -> list[Figure]:
    """A measure that never varies, such as λ under the rule ``none``, has no fan."""
    table = results.tables["risk"]
    rows = table[table["measure"] == measure].dropna()
    if measure == "liability_market":
        scale = rows["year"].map(price_levels(results)) * TRILLION
        rows = rows.assign(**{field: rows[field] / scale for field in PERCENTILES})
    shown = (rows["p95"] - rows["p5"] > 1e-9 * rows["p5"].abs()) | measure.startswith(
        "funded_ratio"
    )
    return [fan(f"{measure.replace('_', '-')}-fan", title, note, rows, axis)] if shown.any() else []
