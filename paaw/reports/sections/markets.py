"""The hedge, and the pools."""

import pandas as pd

from paaw.analysis.results import Results
from paaw.reports.blocks import Section
from paaw.reports.charts import Axis, lines, stacked
from paaw.reports.numbers import money, percent
from paaw.reports.sections.dollars import real_trillions, trillions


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
            f"{money(needs['stocks'])} of stocks and {money(needs['bonds'])} of indexed bonds.",
            stacked(
                "hedge-holdings",
                "Stocks and indexed bonds that hedge all PAAWs",
                "Recognition PAAWs and new awards together, at the beginning of each year.",
                real_trillions(results, holdings),
                trillions(results),
            ),
        ],
    )


def pools(results: Results) -> Section | None:
    sold, start = results.tables["pools"], results.scenario.start_year
    if sold.empty:
        return None
    first = sold[sold["year"] == start].sort_values("born", ascending=False)
    age = {"Age": start - first["born"]}
    prices = {"Actuarial": first["actuarial_price"] / 1e3, "Market": first["price"] / 1e3}
    return Section(
        "pools",
        "The pools",
        [
            f"Workers sell {percent(results.scenario.pools.sale_share, 0)} of each new award "
            "into a pool with everyone born in the same year, and the proceeds buy an index "
            "fund. Investors who buy a pool receive its PAAWs' payments, and their trading "
            f"gives each PAAW a market price. This run forms {len(sold):,} pools.",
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
            stacked(
                "pools-outstanding",
                "Market value of all pools",
                "After each year's sale.",
                real_trillions(results, {"Value": "pool_value"}),
                trillions(results),
            ),
        ],
    )
