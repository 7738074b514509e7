"""The few figures that matter most, each with a plain sentence. The terminal shows them too."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from paaw.reports import explanations
from paaw.reports.blocks import Headline
from paaw.reports.explanations import Row
from paaw.reports.funds import MEANINGS, by_fund
from paaw.reports.numbers import money, number, percent, points, year
from paaw.reports.results import Results


def subtitle(results: Results) -> str:
    summary = results.summary
    key = " A PAAW pays the average wage in each year of retirement."
    return (
        f"United States, {summary['start_year']} to {summary['last_year']}, from a sample of 1 in "
        f"{summary['one_in']:,}. Money is in {summary['start_year']} dollars."
        + key
        * (not results.scenario.pay_as_you_go)
    )


def headlines(results: Results) -> list[Headline]:
    """The brief has the first six."""
    return _solvency(results) if results.scenario.pay_as_you_go else _accounts(results)


def _solvency(results: Results) -> list[Headline]:
    summary, last = results.summary, results.scenario.last_year
    (fund, lead), *others = by_fund(explanations.as_row(summary)).items()
    finals = by_fund(results.tables["years"].iloc[-1].to_dict())
    final, owed = finals[fund], summary["shortfall"]["open_group_500"]
    balances, dates = _odds(results)
    alone = [_alone(name, row, finals[name], last) for name, row in others]
    return [
        Headline(
            f"Actuarial balance over {lead['years']} year{'s' * (lead['years'] > 1)}, {fund}",
            percent(lead["actuarial_balance"], 2, signed=True),
            f"Of taxable payroll, for {MEANINGS[fund]}, with a sampling error of "
            f"{points(lead['standard_error'])}. It is "
            f"{percent(lead['actuarial_balance_of_gdp'], 2, signed=True)} of GDP.{balances}",
        ),
        Headline(
            f"The {fund} trust fund runs out",
            year(lead["depletion_year"], f"Not by {last}"),
            "If OASI and DI shared their reserves. " * bool(others)
            + _at_the_end(lead, final, last)
            + dates,
        ),
        *explanations.balancing_change(lead, fund),
        *alone[:1],
        Headline(
            f"Balance in {last}, {fund}",
            percent(lead["last_year_balance"], 2, signed=True),
            f"Income of {percent(final['income_rate'], 2)} of payroll, less a cost of "
            f"{percent(final['cost_rate'], 2)}.",
        ),
        Headline(
            "Shortfall over 500 years, market value",
            money(owed["market"]),
            f"OASI's benefits less its taxes and trust fund. The actuarial value is "
            f"{money(owed['actuarial'])}."
            + explanations.market_range(explanations.as_row(summary), "shortfall", money),
        ),
        *alone[1:],
        *_accrued(summary),
    ]


def _odds(results: Results) -> tuple[str, str]:
    """A sentence on the balance and one on the fund, if the run drew random economies."""
    if not (found := results.summary["solvency"].get("percentiles")):
        return "", ""
    years, chance = found["depletion_year"], results.tables["depletion"]["oasdi"].iloc[-1]
    low, high = (percent(found["actuarial_balance"][p], 1, signed=True) for p in ("p5", "p95"))
    dates = f" It runs out by {results.scenario.last_year} on {percent(chance, 0)} of random paths."
    if years["p95"]:
        span = " to ".join(dict.fromkeys(year(years[p]) for p in ("p5", "p95")))
        dates = f" On nine random paths in ten it runs out in {span}."
    return f" On nine random paths in ten it is {low} to {high} of payroll.", dates


def _alone(fund: str, row: Row, final: Row, last: int) -> Headline:
    depleted = row["depletion_year"]
    fate = "lasts the whole run" if depleted is None else f"runs out in {depleted}"
    return Headline(
        f"Actuarial balance, {fund} alone",
        percent(row["actuarial_balance"], 2, signed=True),
        f"The fund for {MEANINGS[fund]} {fate}. {_at_the_end(row, final, last)}",
    )


def _at_the_end(row: Row, final: Row, last: int) -> str:
    if (depleted := row["depletion_year"]) is None:
        return f"It holds {number(final['trust_fund_ratio'], 1)} years' cost in {last}."
    after = percent(row["share_payable_after_depletion"], 0)
    later = f", and {percent(row['share_payable_last_year'], 0)} in {last}" * (depleted + 1 < last)
    return f"Income pays {after} of scheduled benefits in {depleted + 1}{later}."


def _accrued(summary: Mapping[str, Any], caution: str = "") -> list[Headline]:
    own = summary["accrued_liability"]
    what, today = "What workers and retirees have already earned", ""
    if explanations.formula_changes_accruals(explanations.as_row(summary)):
        what = "What past work earns under the changed formula"
        earned = money(summary["accrued_current_law"]["actuarial"])
        today = f" Under today's law it has earned {earned}."
    error, family = own["standard_error"]["actuarial"], summary["family_benefits"]["actuarial"]
    safe = (
        f"{what}, discounted at the safe rate (sampling error {money(error)}).{today} Their "
        f"families' benefits come to {money(family)} more."
    )
    ranged = explanations.market_range(explanations.as_row(summary), "accrued_liability", money)
    marked = f"What investors would pay for them{_against(own['market'], own['actuarial'])}."
    return [
        Headline("Accrued benefits, actuarial value", money(own["actuarial"]), safe),
        Headline("Accrued benefits, market value", money(own["market"]), marked + caution + ranged),
    ]


def _accounts(results: Results) -> list[Headline]:
    summary, start = results.summary, results.scenario.start_year
    cost, model = summary["transition_cost"], results.scenario.pricing.model
    row, cutoff = explanations.as_row(summary), results.scenario.transition.cutoff_age
    staying = "" if cutoff is None else f" and the net cost of those aged {cutoff} or more"
    first, hedge = results.tables["years"].iloc[0], summary["hedge"]
    years = hedge.get("duration")
    covered = results.scenario.covers_families
    whom = "workers and their families" if covered else "workers alone"
    ranged = partial(explanations.market_range, row)
    caution = f" It rests on a pricing model, here the {model} one."
    return [
        *_accrued(summary, caution),
        *explanations.losses(row),
        Headline(
            "Transition cost, market value",
            money(cost["market"]),
            f"The benefits recognised for {whom}{staying}, less the {money(summary['trust_fund'])} "
            f"trust fund. Its actuarial value is {money(cost['actuarial'])}."
            + ranged("transition_cost", money),
        ),
        *explanations.legacy_tax(row),
        Headline(
            f"λ, the award multiple, in {start}",
            number(first["lambda"]),
            f"Contributions of {money(first['contributions'])} buy awards worth "
            f"{money(first['awarded_value'])} at market prices: {number(first['lambda'])} times "
            f"what the benefit formula gives.{explanations.lambda_against_today(row)}"
            + ranged("lambda_first", partial(number, places=1))
            if first["awarded_value"] or first["lambda"] == 0
            else "Nobody is awarded anything in that year.",
            "The rest of the contributions pays for families and administration." * covered,
        ),
        Headline(
            "Share of the hedge in stocks",
            percent(hedge["stock_share"], 0),
            f"{money(hedge['stocks'])} of stocks and {money(hedge['bonds'])} of indexed bonds "
            f"would move in step with workers' own accounts."
            + ranged("stock_share", partial(percent, places=0)),
            f"Those accounts' duration is {years:.1f} years." if years else "",
        ),
        *([_workers_only(summary)] if covered else []),
    ]


def _workers_only(summary: Mapping[str, Any]) -> Headline:
    own = summary["workers_only"]
    cost, taxes = own["transition_cost"], [x for x in own["legacy_tax"].values() if x is not None]
    tax = " or ".join(dict.fromkeys(percent(rate, 2) for rate in taxes))
    return Headline(
        "Without families: transition cost, market value",
        money(cost["market"]),
        f"Or {money(cost['actuarial'])} actuarial, with {f'a legacy tax of {tax} and ' * bool(tax)}"
        f"λ of {number(own['lambda_first'])}. Such accounts pay no spouse, widow or child, so they "
        "cannot be set beside today's system.",
    )


def _against(market: float, actuarial: float) -> str:
    gap = market / actuarial - 1 if actuarial else 0.0
    if abs(gap) < 0.005:
        return ": the same as the actuarial value"
    return f": {percent(abs(gap), 0)} {'more' if gap > 0 else 'less'} than the actuarial value"
