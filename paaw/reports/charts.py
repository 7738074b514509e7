"""The kinds of chart that reports use, in one style.

Each takes a table whose first column is the horizontal axis and whose others are the series,
named as the reader should see them. That table is also the chart's download.

Charts are written as plain Vega-Lite, since loading Altair and having it check each part would
take a second of every run. The tests check them against Vega-Lite's schema.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from paaw.reports.blocks import Figure, Spec

COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555"]
"""Okabe and Ito's palette, which colour-blind readers can tell apart. Lines differ in dash too."""
_DASHES = [[1, 0], [6, 3], [2, 2], [8, 3, 2, 3], [12, 4], [1, 4], [4, 4]]
_HEIGHT = 260
_SAVED_WIDTH = 640
_LETTER, _MARGIN = 6.5, 125
"""In a legend, the pixels that a letter takes, and those of a row's symbols and the axis."""
_FONT = "system-ui, -apple-system, 'Segoe UI', Helvetica, Arial, sans-serif"
_TEXT = {"labelFontSize": 12, "titleFontSize": 12, "labelColor": "#333", "titleColor": "#333"}
_STYLE = {
    "font": _FONT,
    "view": {"stroke": None},
    "axis": {**_TEXT, "titleFontWeight": "normal", "gridColor": "#e8e8e8", "domainColor": "#999"},
    "axisX": {"grid": False, "labelOverlap": True, "labelSeparation": 8},
    "legend": {**_TEXT, "orient": "top", "title": None, "labelLimit": 260, "symbolSize": 250},
}
PERCENTILES = {"p5": "5th", "p25": "25th", "p50": "Median", "p75": "75th", "p95": "95th"}


class Axis(NamedTuple):
    title: str
    format: str = ",.3~r"
    """As in d3-format."""
    zero: bool = True


def lines(name: str, title: str, note: str, data: pd.DataFrame, axis: Axis) -> Figure:
    place, colour = _place(data, axis), _colour(data)
    dash = colour | {"scale": colour["scale"] | {"range": _DASHES}}
    drawn = mark("line", place | {"color": colour, "strokeDash": dash}, strokeWidth=2)
    # The points take their colour as a fill, so that the lines alone shape the legend.
    fill = nominal("place", scale={"range": COLOURS}, legend=None)
    tips = {"fill": fill, "tooltip": _tooltip(data, axis)}
    targets = mark("circle", place | tips, size=70, opacity=int(len(data) < 3))
    return figure(name, title, note, {"layer": [drawn, targets]}, _long(data), data)


def stacked(name: str, title: str, note: str, data: pd.DataFrame, axis: Axis) -> Figure:
    shown = {"color": _colour(data), "order": quantity("place"), "tooltip": _tooltip(data, axis)}
    shown |= _place(data, axis)
    spec = mark("area", shown, opacity=0.85) if len(data) > 1 else mark("bar", shown, size=40)
    return figure(name, title, note, spec, _long(data), data)


def bars(name: str, title: str, note: str, data: pd.DataFrame, axis: Axis) -> Figure:
    """Level bars. Here the first column holds their labels."""
    series = list(data.columns[1:])
    place = {
        "y": nominal("x", sort=None, title=None, axis={"labelLimit": 150, "ticks": False}),
        "yOffset": nominal("series", sort=series),
        "x": quantity("value", title=axis.title, axis={"format": axis.format, "tickCount": 5}),
    }
    layers = [
        mark("bar", place | {"color": _colour(data)}),
        mark("text", place | {"text": quantity("value", format=axis.format)}, align="left", dx=4),
    ]
    height = len(data) * (14 + 18 * len(series))
    return figure(name, title, note, {"layer": layers, "height": height}, _long(data), data)


def fan(name: str, title: str, note: str, rows: pd.DataFrame, axis: Axis) -> Figure:
    """The median over random paths, in two bands. ``rows`` has ``year``, ``p5`` and so on."""
    points, x, colour = rows[["year", *PERCENTILES]], across("year", "Year"), COLOURS[0]
    precise = _precise(axis, places=2)
    tips = [quantity(field, title=text, format=precise) for field, text in PERCENTILES.items()]
    bands = [
        mark("area", {"x": x, "y": up(low, axis), "y2": {"field": high}}, opacity=ink, color=colour)
        for low, high, ink in (("p5", "p95", 0.18), ("p25", "p75", 0.28))
    ]
    median, year = {"x": x, "y": up("p50", axis)}, quantity("year", title="Year")
    line = mark("line", median, strokeWidth=2, color=colour, point=len(rows) < 3)
    targets = mark("rule", {"x": x, "tooltip": [year, *tips]}, strokeWidth=8, opacity=0)
    note += " The line is the median. The bands hold the middle 50% and 90% of paths."
    data = points.rename(columns={"year": "Year", **PERCENTILES})
    return figure(name, title, note, {"layer": [*bands, line, targets]}, points, data)


def figure(
    name: str, title: str, note: str, spec: Spec, points: pd.DataFrame, data: pd.DataFrame
) -> Figure:
    """Give any chart the reports' style. On a page it takes the page's width."""
    style = {"width": _SAVED_WIDTH, "height": _HEIGHT, "description": f"{title}. {note}"}
    return Figure(name, title, note, style | {"config": _STYLE} | spec, points, data)


def titled(shown: Figure) -> Any:
    """As an Altair chart with its title and note inside it, for use away from a page."""
    import altair as alt

    def channel(name: str, given: Spec | list[Spec]) -> Any:
        kind = getattr(alt, name[0].upper() + name[1:])
        return [kind(**each) for each in given] if isinstance(given, list) else kind(**given)

    def drawn(part: Spec) -> Any:
        channels = {name: channel(name, given) for name, given in part["encoding"].items()}
        return alt.Chart(mark=alt.MarkDef(**part["mark"])).encode(**channels)

    spec = shown.spec
    chart = alt.layer(*map(drawn, spec["layer"])) if "layer" in spec else drawn(spec)
    heading = alt.Title(shown.title, subtitle=shown.note, anchor="start", offset=12)
    own = {key: spec[key] for key in ("width", "height", "description")}
    return chart.properties(data=shown.points, title=heading, **own).configure(**spec["config"])


def save_figure(shown: Figure, file: Path) -> None:
    """As SVG or PNG, by the file's suffix."""
    titled(shown).save(file, scale_factor=2 if file.suffix == ".png" else 1)


def mark(kind: str, encoding: Spec, **style: Any) -> Spec:
    return {"mark": {"type": kind, **style}, "encoding": encoding}


def quantity(field: str, **options: Any) -> Spec:
    return {"field": field, "type": "quantitative", **options}


def nominal(field: str, **options: Any) -> Spec:
    return {"field": field, "type": "nominal", **options}


def across(field: str, title: str, whole: bool = True) -> Spec:
    """With no comma between thousands, since it is most often a year."""
    ticks = {"tickCount": 8} | ({"format": "d", "tickMinStep": 1} if whole else {"format": "~f"})
    return quantity(field, title=title, scale={"zero": False, "nice": False}, axis=ticks)


def up(field: str, axis: Axis, ticks: int = 6) -> Spec:
    labels = {"format": axis.format, "tickCount": ticks}
    labels |= {"tickMinStep": 1} if axis.format == "d" else {}
    return quantity(field, title=axis.title, scale={"zero": axis.zero}, axis=labels)


def _place(data: pd.DataFrame, axis: Axis) -> Spec:
    whole = pd.api.types.is_integer_dtype(data.iloc[:, 0])
    return {"x": across("x", str(data.columns[0]), whole), "y": up("value", axis)}


def _long(data: pd.DataFrame) -> pd.DataFrame:
    """Fixed field names, so that no label is ever read as a Vega expression."""
    series, values = data.columns[1:], data.iloc[:, 1:].astype(float).to_numpy().ravel("F")
    place, x = np.repeat(range(len(series)), len(data)), np.tile(data.iloc[:, 0], len(series))
    return pd.DataFrame({"x": x, "place": place, "value": values, "series": series[place]})


def legend_columns(labels: Sequence[str]) -> int | Spec:
    """Three or two to a row, or one where two would not fit the chart."""
    longest = sorted(map(len, labels))[-2:]
    if max(longest, default=0) < 9:
        return 3
    # Vega narrows ``width`` once the legend is laid out, so it only says when to look again.
    return {"expr": f"width && containerSize()[0] < {_LETTER * sum(longest) + _MARGIN} ? 1 : 2"}


def _colour(data: pd.DataFrame) -> Spec:
    series = list(data.columns[1:])
    legend = {"columns": legend_columns(series)} if len(series) > 1 else None
    return nominal("series", scale={"domain": series, "range": COLOURS}, legend=legend)


def _tooltip(data: pd.DataFrame, axis: Axis) -> list[Spec]:
    return [
        nominal("series", title="Series"),
        quantity("x", title=str(data.columns[0])),
        quantity("value", title=axis.title, format=_precise(axis, places=1)),
    ]


def _precise(axis: Axis, places: int) -> str:
    """A tooltip's format. An axis of plain whole numbers is one of years."""
    if axis.format.endswith("%"):
        return f".{places}%"
    return "d" if axis.format == "d" else ",.4~r"
