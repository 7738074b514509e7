"""The hedge, and the pools."""

import pandas as pd

from paaw.analysis.risk.hedging import LADDER
from paaw.reports.blocks import Figure, Section, Table
from paaw.reports.charts import Axis, lines, stacked
from paaw.reports.numbers import TRILLION, money, number, percent
from paaw.reports.results import Results
from paaw.reports.sections.dollars import real_trillions, trillions

STRATEGY_NAMES = {
    "hedged": "Replicating hedge",
    "bonds": "Bonds only",
    "stocks": "Stocks only",
    "mix": "Fixed mix",
}
_YEARS_SHOWN = 30
_LADDER = (
    "The liability also moves with interest rates: its duration, the mean wait for its payments, "
    "is {:.1f} years. So long bonds meet every expected payment, and the stocks are held with "
    "money borrowed for a year. The figures for bonds are net of that borrowing."
)


def shown_year(results: Results) -> int:
    """The year of tables that show the new system once it has grown."""
    return min(results.scenario.start_year + _YEARS_SHOWN, results.scenario.last_year)


def price_levels(results: Results) -> "pd.Series[float]":
    return results.tables["years"].set_index("year")["price_level"]


def hedge(results: Results) -> Section:
    start, needs = results.scenario.start_year, results.summary["hedge"]
    holdings = {"Indexed bonds": "hedge_bonds", "Stocks": "hedge_stocks"}
    return Section(
        "hedge",
        "The hedge",
        [
            "The hedge is the portfolio whose value moves with the liability's. Where wages "
            "follow stocks in the long run, a young worker's PAAW behaves like stocks; once its "
            f"wage is fixed, it behaves like inflation-indexed bonds. In {start} the hedge is "
            f"{money(needs['stocks'])} of stocks and {money(needs['bonds'])} of indexed bonds. "
            "How fast wages follow stocks is called κ (kappa): the share of the gap between them "
            "that closes in a year.",
            *([_LADDER.format(needs["duration"])] if needs.get("duration") else []),
            stacked(
                "hedge-holdings",
                "Stocks and indexed bonds that hedge all PAAWs",
                "Recognition PAAWs and new awards together, at the beginning of each year.",
                real_trillions(results, holdings),
                trillions(results),
            ),
            _agency(results),
            *_size(results),
            _needs(results),
        ],
    )


def _agency(results: Results) -> str:
    year, strategy = shown_year(results), results.scenario.hedge.strategy
    fund, level = results.tables["agency"].set_index("year"), price_levels(results)[year]
    return (
        "An agency invests contributions, pays new PAAWs and rebalances once a year. Its strategy "
        f"is “{STRATEGY_NAMES[strategy].lower()}”. At the end of {year} it holds "
        f"{money(fund['stocks'][year] / level)} of stocks and {money(fund['bonds'][year] / level)} "
        f"of bonds, which is {percent(fund['funded_ratio'][year])} of what it owes. The legacy "
        "debt has no fund: its hedge is what the government would need to hold against it."
    )


def _size(results: Results) -> list[str | Figure]:
    """A run that the first release saved has no GDP."""
    fund = results.tables["agency"]
    if "gdp" not in fund:
        return []
    last, shares = fund.iloc[-1], {"Indexed bonds": "bonds_of_gdp", "Stocks": "stocks_of_gdp"}
    return [
        f"By {int(last['year'])} the agency holds stocks worth "
        f"{percent(last['stocks_of_gdp'], 0)} of GDP, and indexed bonds worth "
        f"{percent(last['bonds_of_gdp'], 0)}. The model takes prices as given, so it says nothing "
        "of what a buyer of that size would do to them, of who would vote the shares, or of who "
        "would issue the bonds. The legacy debt could supply some: it is then "
        f"{percent(results.tables['transition']['debt'].iloc[-1] / last['gdp'], 0)} of GDP.",
        stacked(
            "agency-size",
            "What the agency holds, as a share of GDP",
            "At the end of each year, with the family reserve. Workers' index funds are left out.",
            pd.DataFrame({"Year": fund["year"]} | {label: fund[n] for label, n in shares.items()}),
            Axis("Share of GDP", ".0%"),
        ),
    ]


def _needs(results: Results) -> Table:
    start, later = results.scenario.start_year, shown_year(results)
    table, levels = results.tables["hedging"].set_index(["part", "year"]), price_levels(results)
    shown = {
        f"Legacy debt, {start}": ("legacy", start),
        f"Legacy debt, {later}": ("legacy", later),
        f"New system, {later}": ("new", later),
    }
    rungs = ("within 5", "in 6 to 10", "in 11 to 20", "in 21 to 30", "after 30")
    labels = {
        "liability": "Liability",
        "stocks": "Stocks",
        **{name: f"Bonds due {rung} years" for name, rung in zip(LADDER, rungs, strict=True)},
        "rate_sensitivity": "If real rates rise a point",
        "wage_sensitivity": "If wages alone rise 1%",
        "kappa_sensitivity": "If κ is 0.01 higher",
        "longevity_sensitivity": "If mortality falls a tenth",
        "unhedgeable": "A year's risk that cannot be hedged",
    }
    rows = [
        [label, *(number(table[name][key] / levels[key[1]] / TRILLION) for key in shown.values())]
        for name, label in labels.items()
    ]
    if "duration" in table:  # The first release saved none.
        rows[2][0] += ", less borrowing"
        rows.append(
            ["Duration, in years", *(number(table["duration"][k], 1) for k in shown.values())]
        )
    return Table(
        "What the hedge holds, and what moves the liability",
        f"Trillions of {start} dollars, at the beginning of the year. A year's risk is one "
        "standard deviation. Workers' own PAAWs only.",
        ["", *shown],
        rows,
    )


def pools(results: Results) -> Section | None:
    sold, start = results.tables["pools"], results.scenario.start_year
    if sold.empty:
        return None
    first = sold[sold["year"] == start]
    worth = first.assign(actuarial=first["paaws"] * first["actuarial_price"])
    first = worth.groupby("born")[["paaws", "value", "actuarial"]].sum()[::-1].reset_index()
    age = {"Age": start - first["born"]}
    prices = {
        "Actuarial": first["actuarial"] / first["paaws"] / 1e3,
        "Market": first["value"] / first["paaws"] / 1e3,
    }
    terms, share = results.scenario.pools, percent(results.scenario.pools.sale_share, 0)
    sale = {
        "workers": f"Workers sell {share} of each new award into a pool with everyone born in the "
        "same year, and the proceeds buy an index fund.",
        "government": f"Workers keep all their PAAWs, and the government sells a further {share} "
        "on the same lives into a pool for each year of birth.",
    }
    return Section(
        "pools",
        "The pools",
        [
            f"{sale[terms.seller]} Investors who buy a pool receive its PAAWs' payments, and their "
            f"trading gives each PAAW a market price. This run forms {len(sold):,} pools"
            f"{', with men and women apart' if terms.by_sex else ''}.",
            lines(
                "pool-prices",
                f"Price of one PAAW in the pools of {start}",
                "By the age of the sellers. Survival is that of each cohort's holders.",
                pd.DataFrame(age | prices),
                Axis(f"Thousands of {start} dollars"),
            ),
            stacked(
                "pool-sizes",
                f"Size of the pools of {start}",
                "Market value at the sale, by the age of the sellers.",
                pd.DataFrame(age | {"Value": first["value"] / 1e9}),
                Axis(f"Billions of {start} dollars"),
            ),
            *(_outstanding(results) if terms.seller == "workers" else ()),
            *_selection(results),
            *_issuers(results),
            *_implied_kappa(results),
        ],
    )


def _outstanding(results: Results) -> list[Figure]:
    values = real_trillions(results, {"Value": "pool_value"})
    title, note = "Market value of all pools", "After each year's sale."
    return [stacked("pools-outstanding", title, note, values, trillions(results))]


def _selection(results: Results) -> list[str]:
    table, scenario = results.tables["selection"], results.scenario
    offered, sold = table["awarded_value"], table["awarded_value"] * table["share_sold"]
    if not offered.sum() > 0:
        return []
    discount = (sold * table["discount"]).sum() / sold.sum()
    return [
        "A sale on every life avoids adverse selection. Suppose that the sale were voluntary, that "
        "workers knew the life table of their sex and earnings, and that they would forgo at most "
        f"{percent(scenario.pools.sale_motive, 0)} of a PAAW's value to sell it. The long-lived "
        f"would hold back: in {scenario.start_year} only {percent(sold.sum() / offered.sum(), 0)} "
        f"of the PAAWs would be sold, at {percent(discount, 0)} below the compulsory price."
    ]


def _issuers(results: Results) -> list[str | Table]:
    if "issuers" not in results.tables:
        return []
    terms, table = results.scenario.issuers, results.tables["issuers"]
    real = table.drop(columns="year").div(table["year"].map(price_levels(results)), axis=0)
    total = real.groupby(table["firm"]).sum()
    failed = table[table["defaulted"] > 0].groupby("firm")["year"].first()
    rows = [
        [f"Firm {firm}", percent(bid, signed=True), str(failed.get(firm, "never"))]
        + [money(total[name][firm]) for name in ("premiums", "margin_call", "government_loss")]
        for firm, bid in enumerate(terms.bids, 1)
    ]
    return [
        f"Private firms bid to issue {percent(terms.share, 0)} of each year's awards, and hold "
        f"collateral of {percent(1 + terms.margin, 0)} of their value at the pool's price. If a "
        "firm cannot meet a margin call, the government takes over its collateral and its PAAWs.",
        Table(
            "Private issuers",
            f"Sums over the run, in {results.scenario.start_year} dollars, undiscounted.",
            ["Firm", "Bid", "Defaults", "Premiums", "Margin calls", "Government's loss"],
            rows,
        ),
    ]


def _implied_kappa(results: Results) -> list[Table]:
    table = results.tables.get("implied_kappa", pd.DataFrame())
    rows = [
        [f"{row.year:.0f}", number(row.kappa, 3), f"{row.pools:.0f}", percent(row.error)]
        for _, row in table.iterrows()
    ]
    title = "The κ that observed prices imply"
    note = f"At an equity premium of {percent(results.scenario.pricing.equity_premium)}."
    return [Table(title, note, ["Year", "κ", "Pools", "Typical miss"], rows)] if rows else []
