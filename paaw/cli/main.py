"""The ``paaw`` command."""

import io
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import typer

from ledger.errors import LedgerError
from paaw.cli import (
    benefit,
    calibrate,
    compare,
    estimate,
    ledger,
    measures,
    pools,
    price,
    record,
    replicate,
    rules,
    run,
    scenarios,
    scorecard,
    serve,
    statement,
    sweep,
)
from paaw.cli.passwords import refuse_stray_password
from paaw.cli.plugins import with_plugin_option
from paaw.errors import InputError, InputWarning, masked_message
from paaw.files.inputs import guarding_inputs

app = typer.Typer(
    help="Social Security reform with progressive personal accounts.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command()(run.run)
app.command()(compare.compare)
app.command()(sweep.sweep)
app.command()(scenarios.scenarios)
app.add_typer(price.app, name="price")
app.command()(pools.pools)
app.add_typer(rules.app, name="rules")
app.command()(statement.statement)
app.add_typer(ledger.app, name="ledger")
app.command()(record.record)
app.command()(benefit.benefit)
app.command()(calibrate.calibrate)
app.add_typer(estimate.app, name="estimate")
app.command()(measures.measures)
app.command()(scorecard.scorecard)
app.command()(replicate.replicate)
app.command()(serve.serve)


def main() -> None:
    """Run a command. Bad input ends with a message and status 2, never a traceback."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A Windows pipe could not otherwise take λ, nor any stream a name that is not UTF-8.
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        refuse_stray_password(sys.argv[1:])
        with _plain_warnings(), guarding_inputs():
            with_plugin_option(app)(prog_name="paaw")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (InputError, LedgerError, OSError) as error:
        print(f"Error: {masked_message(error)}", file=sys.stderr)
        sys.exit(2)


@contextmanager
def _plain_warnings() -> Iterator[None]:
    """Each of our own warnings once, as a sentence, with no file name or line of code."""
    shown = set()
    show_others = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *where: Any) -> None:
        if not issubclass(category, InputWarning):
            show_others(message, category, *where)
        elif str(message) not in shown:
            shown.add(str(message))
            print(f"Warning: {message}", file=sys.stderr)

    with warnings.catch_warnings(action="always", category=InputWarning):
        warnings.showwarning = show  # type: ignore[assignment]
        yield
