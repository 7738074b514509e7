"""The few figures that matter most, each with a plain sentence. The terminal shows them too."""

from paaw.analysis.results import Results
from paaw.reports.blocks import Headline
from paaw.reports.numbers import money, number, percent


def subtitle(results: Results) -> str:
    summary = results.summary
    return (
        f"United States, {summary['start_year']} to {summary['last_year']}, from a sample of 1 in "
        f"{summary['one_in']:,}. Money is in {summary['start_year']} dollars."
    )


def headlines(results: Results) -> list[Headline]:
    summary, start = results.summary, results.scenario.start_year
    own, cost, tax = (summary[k] for k in ("accrued_liability", "transition_cost", "legacy_tax"))
    first, hedge = results.tables["years"].iloc[0], summary["hedge"]
    found = [
        Headline(
            "Accrued benefits, actuarial value",
            money(own["actuarial"]),
            "What workers and retirees have already earned, discounted at the safe rate. Family "
            f"benefits would add {money(summary['family_benefits']['actuarial'])}.",
        ),
        Headline(
            "Accrued benefits, market value",
            money(own["market"]),
            f"What investors would pay for them under the {results.scenario.pricing.model} "
            f"model{_against(own['market'], own['actuarial'])}.",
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
            "formula gives.",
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
