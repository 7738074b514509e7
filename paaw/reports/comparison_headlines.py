"""The figures that open a comparison, each with a sentence."""

import math
from dataclasses import replace
from functools import partial

import pandas as pd

from paaw.analysis.distribution.groups import ALL
from paaw.analysis.distribution.lifetimes import PAYABLE, SCHEDULED
from paaw.reports import explanations
from paaw.reports.blocks import Headline
from paaw.reports.brief import FINDINGS
from paaw.reports.explanations import Row
from paaw.reports.funds import by_fund
from paaw.reports.numbers import money, number, percent, year
from paaw.reports.results import Comparison
from paaw.reports.sections.compared import with_error

_LONGEST_NAME = 30


def headlines(comparison: Comparison) -> list[Headline]:
    return [one for own in _by_scenario(comparison) for one in own]


def leading(comparison: Comparison) -> list[Headline]:
    """For the brief. The more scenarios there are, the fewer each gets, down to its first."""
    found = _by_scenario(comparison)
    return [one for own in found[:FINDINGS] for one in own[: max(FINDINGS // len(found), 1)]]


def _by_scenario(comparison: Comparison) -> list[list[Headline]]:
    """Of each but the first, with those that matter most first."""
    first, *others = comparison.tables["scenarios"].to_dict("records")
    changes = comparison.tables["changes"].query("measure == 'net'")
    changes = changes[(changes[["born", "sex"]] == ALL).all(axis=1)]
    found, births = [], "{first_birth} to {last_birth}".format_map(comparison.summary)
    for row in others:
        name, accounts = row["scenario"], row["system"] == "paaw"
        finances = _accounts(row, first) if accounts else _pay_as_you_go(row, first)
        shares, *sizes = _gains(changes[changes["scenario"] == name], row, births)
        why = "Price-indexed benefits are lower, but free of wage risk."
        indexed = not accounts and bool(comparison.scenarios[name].law.price_indexing)
        shares = replace(shares, detail=why * indexed + _households(comparison, name))
        ranked = [*finances[:2], shares, *finances[2:], *sizes]
        whose = name if len(others) > 1 or len(name) <= _LONGEST_NAME else "The reform"
        found.append([replace(one, label=f"{whose}: {_lowered(one.label)}") for one in ranked])
    return found


def _lowered(label: str) -> str:
    return label[0].lower() + label[1:]


def _share_closed(fund: str, row: Row, first: Row, against: str) -> list[Headline]:
    """There is none if the first scenario has no shortfall, or has accounts."""
    if pd.isna(share := row.get("share_closed", math.nan)):
        return []
    before, after = (percent(own["actuarial_balance"], 2, True) for own in (first, row))
    fate = year(row["depletion_year"], "")
    sentence = (
        f"{fund}'s actuarial balance goes from {before} of taxable payroll under {against} to "
        f"{after}{', so the shortfall grows' * (share < 0)}. The fund "
        f"{f'runs out in {fate}' if fate else 'lasts the whole run'}."
    )
    return [Headline("share of the shortfall closed", percent(share, 0), sentence)]


def _pay_as_you_go(scenario: Row, against: Row) -> list[Headline]:
    (fund, row), *others = by_fund(scenario).items()
    first, scored = by_fund(against)[fund], against["system"] == scenario["system"]
    figure = "balance_change" if scored else "actuarial_balance"
    parts = " and ".join(f"{percent(own[figure], 2, True)} is {name}'s" for name, own in others)
    label, earlier, last = f"actuarial balance of {fund}", "", ""
    sentence = "Reserves and income less cost over the run, as a share of taxable payroll."
    if scored:
        before, after = (percent(own["actuarial_balance"], 2, True) for own in (first, row))
        label, sentence = f"change in the {label}", f"Of taxable payroll, from {before} to {after}."
        earlier = f" Under {against['scenario']}: {_depletion(first).lower()}."
        last = f" Under {against['scenario']}: {percent(first['last_year_balance'], 2, True)}."
    if parts:
        sentence += f" Of the {'change' if scored else 'balance'}, {parts}."
    if pd.notna(row.get("actuarial_balance_p5")):
        low, high = (percent(row[f"actuarial_balance_p{p}"], 1, True) for p in (5, 95))
        sentence += f" On nine random paths in ten the balance is {low} to {high}."
    payable = percent(row["share_payable_last_year"], 0)
    balance = Headline(label, with_error(row[figure], row[f"{figure}_error"], 2), sentence)
    lead, *rest = [*_share_closed(fund, row, first, against["scenario"]), balance]
    return [
        lead,
        Headline(
            f"the {fund} trust fund runs out",
            _depletion(row),
            f"It can pay {payable} of scheduled benefits in the last year.{earlier}",
        ),
        *rest,
        Headline(
            f"balance of {fund} in the last year",
            percent(row["last_year_balance"], 2, signed=True),
            f"Income less scheduled cost, as a share of taxable payroll.{last}",
        ),
    ]


def _depletion(row: Row) -> str:
    return year(row["depletion_year"], "Not in the run")


def _accounts(row: Row, against: Row) -> list[Headline]:
    """In place of a shortfall they have a debt. Its sentence never hides a loss that shrank it."""
    losses, before = explanations.losses(row), ""
    if against["system"] == "paaw":
        before = f" Under {against['scenario']}: {money(against['transition_cost_market'])}."
    after = "".join(f" ({_lowered(one.label)}: {one.value})" for one in losses)
    whom = "workers and their families" if row.get("family_recognised_market") else "workers"
    return [
        Headline(
            "transition cost, market value",
            money(row["transition_cost_market"]),
            f"What the old system leaves owing to {whom}, less the trust fund{after}.{before} "
            f"The actuarial cost is {money(row['transition_cost_actuarial'])}."
            + explanations.market_range(row, "transition_cost", money),
        ),
        *explanations.legacy_tax(row),
        *losses,
        Headline(
            "λ, the award multiple",
            number(row["lambda_first"]),
            "Workers are awarded this many times what the benefit formula gives in the first "
            f"year, and {number(row['lambda_last'])} times in the last."
            + explanations.lambda_against_today(row)
            + explanations.market_range(
                row, "lambda_first", partial(number, places=1), "At first, the papers' model"
            ),
        ),
    ]


def _households(comparison: Comparison, name: str) -> str:
    if (table := comparison.tables.get("household_changes")) is None:
        return ""
    whole = (table[["born", "group", "sex"]] == ALL).all(axis=1) & (table["scenario"] == name)
    row = table[whole & (table["measure"] == "net") & (table["benefits"] == SCHEDULED)].iloc[0]
    alone = comparison.for_workers_only
    mixed = (name in alone) != (comparison.summary["against"] in alone)
    return (
        f" By household, for the same births and with scheduled family and disability benefits, "
        f"{percent(row['share_gaining'], 0)} gain and {percent(row['share_losing'], 0)} lose"
        f"{'; the accounts pay no spouse or widow' * mixed}."
    )


def _gains(changes: pd.DataFrame, row: Row, births: str) -> list[Headline]:
    sides = {(side["benefits"], side["quintile"]): side for side in changes.to_dict("records")}
    everyone, payable = sides[SCHEDULED, ALL], sides.get((PAYABLE, ALL))
    shares = (
        f"Of those born from {births}. And {percent(everyone['share_losing'], 0)} lose, in "
        "their own scheduled OASI benefits less taxes, at market value."
    )
    median = (
        "In their own scheduled OASI benefits less taxes, at market value, as a share of lifetime "
        f"earnings, for those born from {births}."
    )
    if payable:
        shares += (
            f" On payable benefits, {percent(payable['share_gaining'], 0)} gain and "
            f"{percent(payable['share_losing'], 0)} lose."
        )
        median += f" On payable benefits it is {percent(payable['p50'], signed=True)}."
    if row["system"] == "paaw":
        counted = pd.notna(row["legacy_tax_market_base"])
        shares += f" The legacy tax is {'counted' if counted else 'left out'}."
    gaining = with_error(everyone["share_gaining"], everyone["share_gaining_error"], 1, False)
    found = [
        Headline("share who gain", gaining, shares),
        Headline("median change", with_error(everyone["p50"], everyone["p50_error"], 2), median),
    ]
    lowest, highest = (sides.get((SCHEDULED, fifth)) for fifth in "15")
    if lowest and highest:
        sentence = (
            "The same median, for the fifth with the lowest lifetime earnings. For the highest "
            f"fifth it is {percent(highest['p50'], signed=True)}."
        )
        found.append(Headline("low earners", percent(lowest["p50"], signed=True), sentence))
    return found
