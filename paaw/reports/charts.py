"""The kinds of chart that reports use, in one style.

Each takes a table whose first column is the horizontal axis and whose others are the series,
named as the reader should see them. That table is also the chart's download.
"""

from pathlib import Path
from typing import Any, NamedTuple

import altair as alt
import pandas as pd

from paaw.reports.blocks import Figure

COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555"]
"""Okabe and Ito's palette, which colour-blind readers can tell apart. Lines differ in dash too."""
_DASHES = [[1, 0], [6, 3], [2, 2], [8, 3, 2, 3], [12, 4], [1, 4], [4, 4]]
_HEIGHT = 260
_SAVED_WIDTH = 640
_FONT = "system-ui, -apple-system, 'Segoe UI', Helvetica, Arial, sans-serif"
_TEXT = {"labelFontSize": 12, "titleFontSize": 12, "labelColor": "#333", "titleColor": "#333"}
_STYLE: dict[str, Any] = {
    "font": _FONT,
    "view": {"stroke": None},
    "axis": {**_TEXT, "titleFontWeight": "normal", "gridColor": "#e8e8e8", "domainColor": "#999"},
    "axisX": {"grid": False, "labelOverlap": True, "labelSeparation": 8},
    "legend": {**_TEXT, "orient": "top", "title": None, "labelLimit": 260, "symbolSize": 250},
}


class Axis(NamedTuple):
    title: str
    format: str = ",.3~r"
    """As in d3-format."""
    zero: bool = True


def lines(name: str, title: str, note: str, data: pd.DataFrame, axis: Axis) -> Figure:
    series = list(data.columns[1:])
    dash = alt.StrokeDash("series:N", scale=alt.Scale(domain=series, range=_DASHES))
    base = _base(data, axis)
    drawn = base.mark_line(strokeWidth=2).encode(_colour(series), dash.legend(_legend(series)))
    points = base.mark_circle(size=70, opacity=1 if len(data) < 3 else 0)
    # The points take their colour as a fill, so that the lines alone shape the legend.
    fill = alt.Fill("place:N", scale=alt.Scale(range=COLOURS), legend=None)
    targets = points.encode(fill=fill, tooltip=_tooltip(data, axis))
    return figure(name, title, note, drawn + targets, data)


def stacked(name: str, title: str, note: str, data: pd.DataFrame, axis: Axis) -> Figure:
    base = _base(data, axis)
    marked = base.mark_area(opacity=0.85) if len(data) > 1 else base.mark_bar(size=40)
    chart = marked.encode(
        _colour(list(data.columns[1:])), order="place:Q", tooltip=_tooltip(data, axis)
    )
    return figure(name, title, note, chart, data)


def bars(name: str, title: str, note: str, data: pd.DataFrame, axis: Axis) -> Figure:
    """Level bars. Here the first column holds their labels."""
    series = list(data.columns[1:])
    base = alt.Chart(_long(data)).encode(
        y=alt.Y("x:N", sort=None, title=None, axis=alt.Axis(labelLimit=150, ticks=False)),
        yOffset=alt.YOffset("series:N", sort=series),
        x=alt.X("value:Q", title=axis.title, axis=alt.Axis(format=axis.format, tickCount=5)),
    )
    labels = base.mark_text(align="left", dx=4).encode(text=alt.Text("value:Q", format=axis.format))
    chart = base.mark_bar().encode(color=_colour(series)) + labels
    return figure(name, title, note, chart, data, height=len(data) * (14 + 18 * len(series)))


def figure(
    name: str, title: str, note: str, chart: Any, data: pd.DataFrame, height: int = _HEIGHT
) -> Figure:
    """Give any Altair chart the reports' style. On a page it takes the page's width."""
    styled = chart.properties(width=_SAVED_WIDTH, height=height, description=f"{title}. {note}")
    return Figure(name, title, note, styled.configure(**_STYLE), data)


def titled(shown: Figure) -> Any:
    """The chart with its title and note inside it, for use away from a page."""
    chart: Any = shown.chart
    heading = alt.Title(shown.title, subtitle=shown.note, anchor="start", offset=12)
    return chart.properties(title=heading)


def save_figure(shown: Figure, file: Path) -> None:
    """As SVG or PNG, by the file's suffix."""
    titled(shown).save(file, scale_factor=2 if file.suffix == ".png" else 1)


def _base(data: pd.DataFrame, axis: Axis) -> alt.Chart:
    across = str(data.columns[0])
    whole = pd.api.types.is_integer_dtype(data[across])
    ticks = alt.Axis(format="d", tickMinStep=1, tickCount=8) if whole else alt.Axis(tickCount=8)
    return alt.Chart(_long(data)).encode(
        x=alt.X("x:Q", title=across, scale=alt.Scale(zero=False, nice=False), axis=ticks),
        y=alt.Y(
            "value:Q",
            title=axis.title,
            scale=alt.Scale(zero=axis.zero),
            axis=alt.Axis(format=axis.format, tickCount=6),
        ),
    )


def _long(data: pd.DataFrame) -> pd.DataFrame:
    """Fixed field names, so that no label is ever read as a Vega expression."""
    series = list(data.columns[1:])
    long = data.set_axis(["x", *range(len(series))], axis=1).melt("x", var_name="place")
    return long.assign(series=[series[place] for place in long["place"]]).astype({"value": float})


def _colour(series: list[str]) -> alt.Color:
    return alt.Color("series:N", scale=alt.Scale(domain=series, range=COLOURS)).legend(
        _legend(series)
    )


def _legend(series: list[str]) -> alt.Legend | None:
    """Two to a row, which still fits a phone."""
    return alt.Legend(columns=3 if max(map(len, series)) < 9 else 2) if len(series) > 1 else None


def _tooltip(data: pd.DataFrame, axis: Axis) -> list[alt.Tooltip]:
    precise = ".1%" if axis.format.endswith("%") else ",.4~r"
    return [
        alt.Tooltip("series:N", title="Series"),
        alt.Tooltip("x:Q", title=str(data.columns[0])),
        alt.Tooltip("value:Q", title=axis.title, format=precise),
    ]
