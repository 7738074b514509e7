"""The folder that ``paaw scorecard`` writes: its table, and a chart of our scores against SSA's."""

from pathlib import Path

import pandas as pd

from paaw.files.output import writing_to
from paaw.reports.blocks import Figure
from paaw.reports.charts import COLOURS, figure, mark, nominal, quantity, save_figure
from paaw.reports.exports import heading_of, to_csv
from paaw.studies.scorecard.lines import COLUMNS
from paaw.studies.scorecard.provisions import PREFIX
from paaw.studies.scorecard.trustees import REPORT_YEAR

_TABLE, _CHART = "scorecard.csv", "provisions.svg"


def write_scorecard(folder: Path, table: pd.DataFrame) -> None:
    with writing_to(folder) as output:
        output.write(_TABLE, to_csv(table))
        save_figure(provisions_chart(table), output.draft(_CHART))
        is_earlier = heading_of(folder / _TABLE).strip().split(b",") == [
            c.encode() for c in COLUMNS
        ]
        output.publish([_TABLE, _CHART] if is_earlier else [], _TABLE)


def provisions_chart(table: pd.DataFrame) -> Figure:
    rows = table[table["figure"].str.startswith(PREFIX)].dropna(subset=["published", "model"])
    code, is_new = rows["figure"].str.split().str[1], rows["figure"].str.contains(str(REPORT_YEAR))
    points = rows[["published", "model"]].assign(
        report=is_new.map({True: f"{REPORT_YEAR} report", False: "An older report"}),
        label=code.where(rows["status"] == "missed", ""),
    )
    x = quantity("published", title="SSA's score", axis={"format": ".0%", "tickCount": 6})
    y = quantity("model", title="Our score", axis={"format": ".0%", "tickCount": 6})
    kind = nominal("report", scale={"range": COLOURS})
    layers = [
        mark("line", {"x": x, "y": y | {"field": "published"}}, color="#999", strokeWidth=1),
        mark("point", {"x": x, "y": y, "color": kind, "shape": nominal("report")}, size=45),
        mark("text", {"x": x, "y": y, "text": nominal("label")}, align="right", dx=-7, fontSize=10),
    ]
    title = "Our scores against SSA's"
    note = (
        "The change in OASDI's 75-year balance, over payroll. Those that miss their aim are named."
    )
    return figure("provisions", title, note, {"layer": layers, "height": 520}, points, points)
