"""Results to standard output; progress and remarks to standard error."""

import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

_LOGGED_STEPS = 10


def show(
    form: str,
    table: "pd.DataFrame | Sequence[Mapping[str, object]]",
    styles: Mapping[str, str] | None = None,
    *,
    json: object = None,
    text: str | None = None,
    above: Sequence[str] = (),
) -> None:
    """Print a table, or else what is given for that form. Lines ``above`` it are for text."""
    import pandas as pd

    from paaw.reports.exports import to_csv, to_json

    table = table if isinstance(table, pd.DataFrame) else pd.DataFrame(table, dtype=object)
    if form == "json":
        print(to_json(table if json is None else json))
    elif form == "csv":
        sys.stdout.write(to_csv(table))
    else:
        from paaw.reports.text import to_text

        if above:
            print(*above, sep="\n", end="\n\n")
        print(to_text(table, styles) if text is None else text)


def tell(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


@contextmanager
def showing_progress(quietly: bool = False) -> Iterator[Callable[[str, float], None]]:
    """A bar in a terminal, and a few plain lines in a log unless it goes ``quietly``."""
    from rich import progress
    from rich.console import Console

    in_log, logged = not sys.stderr.isatty(), -1
    label = progress.TextColumn("{task.description}", markup=False)
    columns = label, progress.BarColumn(), progress.TimeElapsedColumn()
    bar = progress.Progress(*columns, console=Console(stderr=True), transient=True)
    task = bar.add_task("Working", total=None)

    def advance(doing: str, share: float) -> None:
        nonlocal logged
        doing = "".join(c if c.isprintable() else " " for c in doing)
        if in_log and not quietly and (not share or int(share * _LOGGED_STEPS) > logged):
            logged = int(share * _LOGGED_STEPS)
            tell(doing)
        # Never quite full, which would stop its clock while the results are being written.
        bar.update(task, description=doing, completed=share, total=1.01 if share else None)

    if in_log:
        yield advance
    else:
        with bar:
            yield advance
