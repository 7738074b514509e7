"""Who gains and who loses in a comparison, and what each group gets over a lifetime."""

from collections.abc import Callable, Iterator

import pandas as pd

from paaw.analysis.distribution.changes import SMALLEST_CHANGE
from paaw.analysis.distribution.groups import ALL
from paaw.analysis.distribution.lifetimes import SCHEDULED
from paaw.reports.blocks import Figure, Section, Table
from paaw.reports.charts import Axis, lines
from paaw.reports.explanations import Row
from paaw.reports.numbers import number, percent
from paaw.reports.results import Comparison
from paaw.reports.sections.compared import by_scenario
from paaw.reports.sections.solvency import PRICE_INDEXING

_FIFTHS = {"1": "Lowest fifth", "2": "Second", "3": "Middle", "4": "Fourth", "5": "Highest fifth"}
_MEASURES = {
    "net": "Benefits less all taxes, at market value, as a share of lifetime earnings",
    "benefits": "Lifetime benefits alone, whoever pays for them and bears their risk",
}


def gains(comparison: Comparison) -> Section:
    summary, table = comparison.summary, comparison.tables["changes"]
    blocks: list[str | Figure | Table] = [
        f"Each person born from {summary['first_birth']} to {summary['last_birth']}, and alive at "
        f"the start or later, is compared with the same person under {summary['against']}. "
        "Scheduled benefits are set against scheduled, and payable against payable. A change under "
        f"{percent(SMALLEST_CHANGE['net'])} of lifetime earnings, or "
        f"{percent(SMALLEST_CHANGE['benefits'], 0)} of benefits, is neither a gain nor a loss. "
        "Only workers' own OASI taxes and retirement benefits count here. The section on "
        "households adds family benefits and disability insurance.",
        *_cautions(comparison),
    ]
    born = born_from(comparison)
    for place, (name, own) in enumerate(table.groupby("scenario", sort=False), 1):
        for measure, meaning in _MEASURES.items():
            title = f"{name}: {meaning[0].lower()}{meaning[1:]}"
            blocks.append(_changes(title, born, own, measure))
        cells = own.query(f"measure == 'net' and benefits == {SCHEDULED!r} and born != {ALL!r}")
        wide = cells.pivot_table(index="born", columns="quintile", values="p50", dropna=False)
        data = wide[["1", "3", "5"]].rename(columns=_FIFTHS, index=lambda born: int(born[:4]))
        blocks.append(
            lines(
                f"net-change-{place}",
                f"{name}: the median net change, by birth and lifetime earnings",
                "Scheduled benefits less all taxes, at market value.",
                data.rename_axis("First year of the birth decade").reset_index(),
                Axis("Share of lifetime earnings", "%"),
            )
        )
    return Section("gains", "Who gains and who loses", blocks)


def born_from(comparison: Comparison) -> str:
    return "People born from {first_birth} to {last_birth}.".format_map(comparison.summary)


def lifetimes(comparison: Comparison) -> Section:
    table = comparison.tables["distribution"]
    blocks: list[str | Figure | Table] = [
        "The replacement rate is the median of the first whole year's benefit over the best 35 "
        "years' earnings. Benefits over taxes and the real rate of return are those of each "
        "group's totals, from the first tax to death. The match rate is the market value of "
        "benefits earned from the start on, over the payroll taxes paid from then, less one.",
    ]
    if comparison.reforms:
        blocks.append(
            "Under personal accounts, the replacement rate, the actuarial ratio and the rate of "
            "return include the equity premium that λ is set to earn. It is the reward for bearing "
            "risk, and no free gain: the market ratio takes it out. PAAWs pay from the full "
            "retirement age unless the scenario says otherwise, which alone raises their "
            "replacement rate."
        )
    blocks.append(
        "A fund that pays in full as wages are expected to go may still fall short on the lower "
        "path that prices expect, so its payable benefits can be worth less at market."
    )
    decades = table.query(f"benefits == {SCHEDULED!r} and born != {ALL!r} and sex == quintile")
    decades = decades.assign(born=decades["born"].str[:4].astype(int))
    data = by_scenario(decades, "born", "benefits_over_taxes_market")
    blocks.append(
        lines(
            "benefits-over-taxes",
            "Lifetime benefits over taxes, at market value",
            "Scheduled benefits. Taxes include any legacy tax.",
            data.rename(columns={"born": "First year of the birth decade"}),
            Axis("Benefits over taxes", ".2f"),
        )
    )
    for name, own in table.groupby("scenario", sort=False):
        rows, both = _paired(own, _levels)
        header = ["Replacement rate", "Benefits over taxes, actuarial", "At market"]
        note = born_from(comparison) + " Scheduled benefits, with payable ones in brackets." * both
        blocks.append(Table(str(name), note, ["", *header, "Rate of return", "Match rate"], rows))
    return Section("lifetimes", "What a lifetime's taxes buy", blocks)


def _changes(title: str, born: str, own: pd.DataFrame, measure: str) -> Table:
    places = 1 if measure == "net" else 0

    def cells(row: Row) -> list[str]:
        shares = [percent(row[name], 0) for name in ("share_gaining", "share_losing")]
        return shares + [percent(row[name], places, True) for name in ("p10", "p50", "p90")]

    rows, both = _paired(own[own["measure"] == measure], cells)
    header = ["", "Gain", "Lose", "10th percentile", "Median", "90th percentile"]
    note = born + " On scheduled benefits, with payable ones in brackets." * both
    return Table(title, note, header, rows)


def _levels(row: Row) -> list[str]:
    return [
        percent(row["replacement_rate"], 0),
        number(row["benefits_over_taxes_actuarial"]),
        number(row["benefits_over_taxes_market"]),
        percent(row["rate_of_return"]),
        percent(row["match_rate"], 0, signed=True),
    ]


def _paired(own: pd.DataFrame, cells: Callable[[Row], list[str]]) -> tuple[list[list[str]], bool]:
    """Rows on scheduled benefits, with any payable ones in brackets, and whether there are any."""
    scheduled, *payable = (list(_shown(side)) for _, side in own.groupby("benefits", sort=False))
    rows = [[label, *cells(row)] for label, row in scheduled]
    for side in payable:
        for texts, (_, row) in zip(rows, side, strict=True):
            texts[1:] = [f"{a} ({b})" for a, b in zip(texts[1:], cells(row), strict=True)]
    return rows, bool(payable)


def _shown(side: pd.DataFrame) -> Iterator[tuple[str, Row]]:
    """Everyone, each decade, each sex and each fifth. The tables on file cross them."""
    decades = side.query("sex == quintile").to_dict("records")
    yield from ((f"Born\xa0{r['born']}" if r["born"] != ALL else "Everyone", r) for r in decades)
    for row in side.query(f"born == {ALL!r} and sex != quintile").to_dict("records"):
        yield _FIFTHS.get(row["quintile"], row["sex"].title()), row


def _cautions(comparison: Comparison) -> Iterator[str]:
    (first, yardstick), *_ = comparison.scenarios.items()
    rows = comparison.tables["scenarios"].to_dict("records")
    if any(pd.notna(row["depletion_year"]) for row in rows):
        yield (
            "Where the trust fund runs out, nobody is charged for the scheduled benefits that it "
            "cannot pay. A reform that pays for them shows losses against those, so read the "
            "payable figures too."
        )
    if any(one.pay_as_you_go and one.law.price_indexing for one in comparison.scenarios.values()):
        yield PRICE_INDEXING
    if comparison.for_workers_only and len(comparison.for_workers_only) < len(rows):
        yield (
            "Today's taxes also buy family benefits, which are left out here, and which "
            f"{', '.join(comparison.for_workers_only)} does not pay. That favours it."
        )
    for row in rows:
        name, scenario = row["scenario"], comparison.scenarios[row["scenario"]]
        if name in comparison.reforms and pd.isna(row["legacy_tax_market_base"]):
            yield f"The legacy tax of {name} is left out of market values, which overstates gains."
        elif name in comparison.reforms:
            rates = (
                f"{percent(row['legacy_tax_market_base'])} of all income in market values, and "
                f"{percent(row['legacy_tax_actuarial'])} in actuarial ones"
                if scenario.pricing == yardstick.pricing
                else f"at the rates that the prices of {first} would give it"
            )
            yield (
                f"The legacy tax of {name} is counted, and shared out by earnings and wealth: "
                f"{rates}. Market values give no credit for the equity premium."
            )
        if name in comparison.reforms and scenario.balance.rule == "none":
            yield f"{name} does not balance, and nobody is charged for any gap in its awards."
        if (scenario.pricing, scenario.economy) != (yardstick.pricing, yardstick.economy):
            yield (
                f"{name} assumes other prices or another economy than {first}, whose prices value "
                "them both. Some of its gains or losses come from that, and not from its rules."
            )
