"""Yearly amounts at the start year's prices, which is how reports show money."""

import pandas as pd

from paaw.reports.charts import Axis
from paaw.reports.numbers import TRILLION
from paaw.reports.results import Results


def real_trillions(results: Results, columns: dict[str, str]) -> pd.DataFrame:
    """``columns`` maps each series' label to its column in the yearly table."""
    years = results.tables["years"]
    real = {label: years[name] / years["price_level"] / TRILLION for label, name in columns.items()}
    return pd.DataFrame({"Year": years["year"], **real})


def trillions(results: Results) -> Axis:
    return Axis(f"Trillions of {results.scenario.start_year} dollars")
