"""``paaw ledger import`` of an invented panel, and of one with ten times the workers.

The last two lines take off what a panel of ten workers costs, which is start-up and would
otherwise flatter the larger one.
"""

import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from benchmarks.benefit import write_panel
from benchmarks.measuring import Line, Process, paaw


def ten_times(quick: bool) -> Iterator[Line]:
    workers = 1000 if quick else 20_000
    (_, idle, _), (few, small, first), (many, large, second) = map(
        _import, (10, workers, 10 * workers)
    )
    beside, growth = f"{few:,} rows", many / few
    case = f"Import, {many:,} rows"
    yield Line(case, large.seconds, beside, small.seconds, "s", growth, first and second)
    yield Line("  memory", large.megabytes, beside, small.megabytes, "MB", growth)
    for name, unit, (start, less, more) in (
        ("time", "s", (run.seconds for run in (idle, small, large))),
        ("memory", "MB", (run.megabytes for run in (idle, small, large))),
    ):
        if less > start:
            yield Line(f"  {name} beyond start-up", more - start, beside, less - start, unit, None)


def _import(count: int) -> tuple[int, Process, bool]:
    """The rows, the process, and whether the ledger then holds every row."""
    with tempfile.TemporaryDirectory() as folder:
        earnings, workers, ledger = (Path(folder, name) for name in ("e.csv", "w.csv", "l.db"))
        rows = write_panel(earnings, workers, count, "worker")
        paaw("ledger", "init", "--db", ledger)
        process = paaw("ledger", "import", earnings, "--workers", workers, "--db", ledger)
        with closing(sqlite3.connect(ledger)) as connection:
            (stored,) = connection.execute("SELECT count(*) FROM earnings").fetchone()
    return rows, process, stored == rows
