"""Progress on standard error: a bar in a terminal, and a few plain lines in a log."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def yearly_progress(label: str, first: int, last: int) -> Iterator[Callable[[int], None]]:
    """Gives a function to call with each year as it is done."""
    if not sys.stderr.isatty():

        def log(year: int) -> None:
            if year in (first, last) or year % 25 == 0:
                print(f"{label}: {year} of {first}-{last}", file=sys.stderr)

        yield log
        return

    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = (TextColumn("{task.description}"), BarColumn(), TimeElapsedColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(f"{label}: histories", total=last - first + 2)

        def advance(year: int) -> None:
            step = "results" if year == last else year
            bar.update(task, completed=year - first + 1, description=f"{label}: {step}")

        yield advance
