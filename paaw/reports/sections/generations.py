"""Who pays: a comparison's gains by year of birth, and what is left to later generations."""

from collections.abc import Iterator

import pandas as pd

from paaw.analysis.distribution.generations import ADMINISTRATION, LATER
from paaw.analysis.distribution.incidence import LABOURS_PART
from paaw.reports.blocks import Figure, Section, Table
from paaw.reports.charts import Axis, lines
from paaw.reports.numbers import TRILLION, money, number, percent
from paaw.reports.results import Comparison

_COLUMNS = {
    "gain_market": "At market",
    "gain_market_tax_on_earnings": "With the legacy tax on earnings alone",
    "gain_market_payable": "Against payable benefits",
    "gain_actuarial": "At the safe rate",
}
_OLD, _YOUNG = 62, 15
_UNEXPLAINED = 0.2 * TRILLION


def generations(comparison: Comparison) -> Section | None:
    if (table := comparison.tables.get("generations")) is None:
        return None
    first, last = comparison.summary["against"], comparison.summary["last_year"]
    blocks: list[str | Figure | Table] = [
        f"A birth year's gain is the change from {first} in all that it gets, less all that it "
        f"pays, through {last}, with the claims that it has accrued by then. A family's benefits "
        "count for the worker. What is left to later generations is the closing balance sheet: "
        "funds, less accrued claims, debt and unpaid deficits. Benefits are as scheduled unless "
        "it says otherwise.",
        "At market prices a reform moves value and creates none, so those gains add up to zero. At "
        "the safe rate they need not: the sum is the equity premium that any funds expect.",
    ]
    if comparison.reforms:
        blocks.append(
            f"Of the legacy tax, {percent(LABOURS_PART, 0)} is charged on earnings, those above "
            "the cap too. The rest is charged on wealth, for which each person's earnings so far "
            "stand in. PAAWs that are sold count as the index fund, annuity and bequests that "
            "they buy."
        )
    blocks += _tax_levied(first, comparison)
    for place, (name, own) in enumerate(table.groupby("scenario", sort=False), 1):
        if abs(total := own["gain_market"].sum()) > _UNEXPLAINED:
            blocks.append(
                f"For {name} the market gains add up to {money(total)}, and not to zero. That is "
                f"no gain from a reform: it and {first} are in different economies, with other "
                "interest rates or wages. Give both the same."
            )
        blocks += _tax_levied(str(name), comparison)
        blocks += _of_scenario(str(name), place, own.set_index("group"), comparison)
    return Section("generations", "Who pays", blocks)


def _tax_levied(name: str, comparison: Comparison) -> Iterator[str]:
    row = comparison.tables["scenarios"].set_index("scenario").to_dict("index")[name]
    first = comparison.summary["against"]
    if pd.isna(safe := row["legacy_tax_actuarial"]):
        return
    marked = row["legacy_tax_market_base"]
    rate = "nothing" if pd.isna(marked) else percent(marked, 2)
    if comparison.scenarios[name].pricing != comparison.scenarios[first].pricing:
        rate = f"the rate that the prices of {first} would give it"
    yield (
        f"At the safe rate, {name} levies a legacy tax of {percent(safe, 2)} of all income. In the "
        f"other columns, which are at market, it levies {rate}. The rate can decide who gains."
    )


def _of_scenario(
    name: str, place: int, own: pd.DataFrame, comparison: Comparison
) -> Iterator[Figure | Table]:
    """A column that only repeats the first is left out."""
    start, gains = comparison.summary["start_year"], own[list(_COLUMNS)] / TRILLION
    same = gains.sub(gains["gain_market"], axis=0).abs().max() < 1e-6
    gains = gains.loc[:, ~same | (gains.columns == "gain_market")].rename(columns=_COLUMNS)
    births = gains.drop([ADMINISTRATION, LATER]).rename(index=int)
    shown = 1000 * births.drop(columns=_COLUMNS["gain_actuarial"], errors="ignore")
    yield lines(
        f"generations-{place}",
        f"{name}: the gain of each year of birth, at market value",
        "A total for all who are born in that year. Later years count for less, being further off.",
        shown.rename_axis("Year of birth").reset_index(),
        Axis(f"Billions of {start} dollars"),
    )
    spans = {
        f"Born by {start - _OLD}": births.loc[: start - _OLD],
        f"{start - _OLD + 1} to {start - _YOUNG}": births.loc[start - _OLD + 1 : start - _YOUNG],
        f"{start - _YOUNG + 1} to {births.index[-1]}": births.loc[start - _YOUNG + 1 :],
        "Administration": gains.loc[[ADMINISTRATION]],
        "Later generations": gains.loc[[LATER]],
        "In all": gains,
    }
    rows = [[label, *map(number, part.sum())] for label, part in spans.items() if len(part)]
    note = f"Present values, in trillions of {start} dollars. More administration is a gain to it."
    yield Table(f"{name}: gains by generation", note, ["", *gains.columns], rows)
