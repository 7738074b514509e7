"""The few figures that matter most, each with a plain sentence. The terminal shows them too."""

from collections.abc import Mapping
from typing import Any

from paaw.analysis.results import Results
from paaw.reports.blocks import Headline
from paaw.reports.numbers import UNDEFINED, money, number, percent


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
    own, owed = summary["accrued_liability"], summary["shortfall"]["open_group_500"]
    depleted, final = solvency["depletion_year"], years.iloc[-1]
    return [
        Headline(
            f"Actuarial balance over {solvency['years']} years",
            percent(solvency["actuarial_balance"], 2, signed=True),
            f"Of taxable payroll, with a sampling error of {points(solvency['standard_error'])}. "
            f"It is {percent(solvency['actuarial_balance_of_gdp'], 2, signed=True)} of GDP.",
        ),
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
        Headline(
            "Accrued benefits, actuarial value",
            money(own["actuarial"]),
            f"What workers and retirees have already earned{_error(own, 'actuarial')}. Family "
            f"benefits would add {money(summary['family_benefits']['actuarial'])}.",
        ),
        Headline(
            "Accrued benefits, market value",
            money(own["market"]),
            f"What investors would pay for them{_against(own['market'], own['actuarial'])}.",
        ),
    ]


def points(fraction: float | None, places: int = 2) -> str:
    """A difference between rates, in percentage points."""
    return UNDEFINED if fraction is None else f"{number(100 * fraction, places)} point"


def _error(accrued: Mapping[str, Any], basis: str) -> str:
    return f" (sampling error {money(accrued['standard_error'][basis])})"


def _accounts(results: Results) -> list[Headline]:
    summary, start = results.summary, results.scenario.start_year
    own, cost, tax = (summary[k] for k in ("accrued_liability", "transition_cost", "legacy_tax"))
    first, hedge = results.tables["years"].iloc[0], summary["hedge"]
    found = [
        Headline(
            "Accrued benefits, actuarial value",
            money(own["actuarial"]),
            "What workers and retirees have already earned, discounted at the safe rate"
            f"{_error(own, 'actuarial')}. Family benefits would add "
            f"{money(summary['family_benefits']['actuarial'])}.",
        ),
        Headline(
            "Accrued benefits, market value",
            money(own["market"]),
            f"What investors would pay for them{_against(own['market'], own['actuarial'])}. It "
            f"rests on a pricing model, here the {results.scenario.pricing.model} one.",
        ),
        Headline(
            "Transition cost, market value",
            money(cost["market"]),
            f"The benefits recognised, less the {money(summary['trust_fund'])} trust fund. Its "
            f"actuarial value is {money(cost['actuarial'])}.",
        ),
        Headline(
            "Legacy tax on all income",
            percent(tax["market"], 2),
            f"Would service that cost for ever: {percent(tax['actuarial'], 2)} on the actuarial "
            f"cost, and {percent(tax['market_base'], 2)} if future income is marked to market too.",
        ),
        Headline(
            f"λ, the award multiple, in {start}",
            number(first["lambda"]),
            f"Contributions of {money(first['contributions'])} buy awards worth "
            f"{money(first['awarded_value'])}: {number(first['lambda'])} times what the benefit "
            "formula gives."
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
    return [h for h in found if tax["market"] is not None or not h.label.startswith("Legacy")]


def _against(market: float, actuarial: float) -> str:
    gap = market / actuarial - 1 if actuarial else 0.0
    if abs(gap) < 0.005:
        return ": the same as the actuarial value"
    return f": {percent(abs(gap), 0)} {'more' if gap > 0 else 'less'}, for the risk in wages"
