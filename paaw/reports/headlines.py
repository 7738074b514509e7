"""The few figures that matter most, each with a plain sentence. The terminal shows them too."""

from collections.abc import Mapping
from typing import Any

from paaw.reports import explanations
from paaw.reports.blocks import Headline
from paaw.reports.numbers import money, number, percent, points
from paaw.reports.results import Results


def subtitle(results: Results) -> str:
    summary = results.summary
    return (
        f"United States, {summary['start_year']} to {summary['last_year']}, from a sample of 1 in "
        f"{summary['one_in']:,}. Money is in {summary['start_year']} dollars."
    )


def headlines(results: Results) -> list[Headline]:
    return _solvency(results) if results.scenario.pay_as_you_go else _accounts(results)


def _solvency(results: Results) -> list[Headline]:
    summary, last = results.summary, results.scenario.last_year
    solvency, years = summary["solvency"], results.tables["years"]
    depleted, final = solvency["depletion_year"], years.iloc[-1]
    row, owed = explanations.as_row(summary), summary["shortfall"]["open_group_500"]
    return [
        Headline(
            f"Actuarial balance over {solvency['years']} years",
            percent(solvency["actuarial_balance"], 2, signed=True),
            f"Of taxable payroll, with a sampling error of {points(solvency['standard_error'])}. "
            f"It is {percent(solvency['actuarial_balance_of_gdp'], 2, signed=True)} of GDP.",
        ),
        *explanations.balancing_change(row),
        Headline(
            "The trust fund runs out",
            f"Not by {last}" if depleted is None else str(depleted),
            f"It holds {number(final['trust_fund_ratio'], 1)} years' cost in {last}."
            if depleted is None
            else f"Income pays {percent(solvency['share_payable_after_depletion'], 0)} of "
            f"scheduled benefits in {depleted + 1}, and "
            f"{percent(solvency['share_payable_last_year'], 0)} in {last}.",
        ),
        Headline(
            f"Balance in {last}",
            percent(solvency["last_year_balance"], 2, signed=True),
            f"Income of {percent(final['income_rate'], 2)} of payroll, less a cost of "
            f"{percent(final['cost_rate'], 2)}.",
        ),
        Headline(
            "Shortfall over 500 years, market value",
            money(owed["market"]),
            f"Benefits less taxes and the trust fund. Its actuarial value is "
            f"{money(owed['actuarial'])}.",
        ),
        *_accrued(summary),
    ]


def _accrued(summary: Mapping[str, Any], caution: str = "") -> list[Headline]:
    own = summary["accrued_liability"]
    what, today = "What workers and retirees have already earned", ""
    if explanations.formula_changes_accruals(explanations.as_row(summary)):
        what = "What past work earns under the changed formula"
        earned = money(summary["accrued_current_law"]["actuarial"])
        today = f" Under today's law it has earned {earned}."
    error, family = own["standard_error"]["actuarial"], summary["family_benefits"]["actuarial"]
    safe = (
        f"{what}, discounted at the safe rate (sampling error {money(error)}).{today} Family "
        f"benefits would add {money(family)}."
    )
    marked = f"What investors would pay for them{_against(own['market'], own['actuarial'])}."
    return [
        Headline("Accrued benefits, actuarial value", money(own["actuarial"]), safe),
        Headline("Accrued benefits, market value", money(own["market"]), marked + caution),
    ]


def _accounts(results: Results) -> list[Headline]:
    summary, start = results.summary, results.scenario.start_year
    cost, model = summary["transition_cost"], results.scenario.pricing.model
    row, cutoff = explanations.as_row(summary), results.scenario.transition.cutoff_age
    staying = "" if cutoff is None else f" and the net cost of those aged {cutoff} or more"
    first, hedge = results.tables["years"].iloc[0], summary["hedge"]
    return [
        *_accrued(summary, f" It rests on a pricing model, here the {model} one."),
        *explanations.losses(row),
        Headline(
            "Transition cost, market value",
            money(cost["market"]),
            f"The benefits recognised{staying}, less the {money(summary['trust_fund'])} trust "
            f"fund. Its actuarial value is {money(cost['actuarial'])}.",
        ),
        *explanations.legacy_tax(row),
        Headline(
            f"λ, the award multiple, in {start}",
            number(first["lambda"]),
            f"Contributions of {money(first['contributions'])} buy awards worth "
            f"{money(first['awarded_value'])} at market prices: {number(first['lambda'])} times "
            f"what the benefit formula gives.{explanations.lambda_against_today(row)}"
            if first["awarded_value"] or first["lambda"] == 0
            else "Nobody is awarded anything in that year.",
        ),
        Headline(
            "Share of the hedge in stocks",
            percent(hedge["stock_share"], 0),
            f"{money(hedge['stocks'])} of stocks and {money(hedge['bonds'])} of indexed bonds "
            "would move in step with what is owed.",
        ),
    ]


def _against(market: float, actuarial: float) -> str:
    gap = market / actuarial - 1 if actuarial else 0.0
    if abs(gap) < 0.005:
        return ": the same as the actuarial value"
    return f": {percent(abs(gap), 0)} {'more' if gap > 0 else 'less'} than the actuarial value"
