"""The folder that ``paaw replicate`` writes."""

from pathlib import Path

import pandas as pd

from paaw.files.output import writing_to
from paaw.reports.exports import heading_of, to_csv
from paaw.reports.paper_charts import paper_charts

_TABLE = "replication.csv"
_COLUMNS = {b"published", b"computed", b"tolerance", b"status"}
"""Those that show a table to be an earlier replication's."""


def write_replication(folder: Path, table: pd.DataFrame, workers: pd.DataFrame) -> None:
    charts = {f"{name}.svg": chart for name, chart in paper_charts(workers).items()}
    with writing_to(folder) as output:
        output.write(_TABLE, to_csv(table))
        for name, chart in charts.items():
            chart.save(output.draft(name))
        is_earlier = set(heading_of(folder / _TABLE).split(b",")) >= _COLUMNS
        output.publish([_TABLE, *charts] if is_earlier else [], _TABLE)
