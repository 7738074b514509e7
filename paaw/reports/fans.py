"""A fan chart: the median over random paths, inside two bands."""

import altair as alt
import pandas as pd

from paaw.reports.blocks import Figure
from paaw.reports.charts import COLOURS, Axis, figure

FIELDS = {"p5": "5th", "p25": "25th", "p50": "Median", "p75": "75th", "p95": "95th"}
BANDS = "The line is the median. The bands hold the middle 50% and 90% of paths."


def fan(name: str, title: str, note: str, rows: pd.DataFrame, axis: Axis) -> Figure:
    """``rows`` has ``year`` and the five percentiles."""
    data = rows[["year", *FIELDS]]
    ticks = alt.Axis(format="d", tickMinStep=1, tickCount=8)
    x = alt.X("year:Q", title="Year", scale=alt.Scale(zero=False, nice=False), axis=ticks)
    precise = ".2%" if axis.format.endswith("%") else ",.4~r"
    tips = [alt.Tooltip(f"{field}:Q", title=text, format=precise) for field, text in FIELDS.items()]

    def y(field: str) -> alt.Y:
        labels = alt.Axis(format=axis.format, tickCount=6)
        return alt.Y(f"{field}:Q", title=axis.title, scale=alt.Scale(zero=axis.zero), axis=labels)

    base, colour = alt.Chart(), COLOURS[0]
    chart = alt.layer(
        base.mark_area(opacity=0.18, color=colour).encode(x, y("p5"), y2="p95:Q"),
        base.mark_area(opacity=0.28, color=colour).encode(x, y("p25"), y2="p75:Q"),
        base.mark_line(strokeWidth=2, color=colour, point=len(data) < 3).encode(x, y("p50")),
        base.mark_rule(strokeWidth=8, opacity=0).encode(
            x, tooltip=[alt.Tooltip("year:Q", title="Year"), *tips]
        ),
        data=data,
    )
    table = data.rename(columns={"year": "Year", **FIELDS})
    return figure(name, title, f"{note} {BANDS}", chart, table)
