"""The ``paaw`` command."""

import atexit
import gc
import io
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import typer

from paaw import __version__
from paaw.api.program import LedgerError, guarding_inputs, reuse_freed_memory, using_spare_cores
from paaw.cli import (
    estimate,
    evidence,
    ledger,
    personal,
    price,
    rules,
    running,
    scenarios,
    scoring,
    serve,
)
from paaw.cli.options import option
from paaw.cli.passwords import refuse_stray_password
from paaw.cli.plugins import with_plugin_option
from paaw.cli.printing import tell
from paaw.errors import InputError, InputWarning, masked_message

app = typer.Typer(
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    *(scoring.provisions, scoring.score, scoring.solve, personal.impact),
    *(running.run, running.compare, running.sweep, scenarios.scenarios, price.pools),
    *(personal.statement, personal.record, personal.benefit, evidence.calibrate, price.measures),
    *(evidence.scorecard, evidence.replicate, serve.serve, scenarios.samples),
):
    app.command()(command)
for group in (price.app, rules.app, ledger.app, estimate.app):
    app.add_typer(group)


def _version(asked: bool) -> None:
    if asked:
        print(f"paaw {__version__}")
        raise typer.Exit


@app.callback()
def _options(_: bool = option("--version", "Show it and exit.", False, callback=_version)) -> None:
    """Social Security reform with progressive personal accounts."""


def main() -> None:
    """Run a command. Bad input ends with a message and status 2, never a traceback."""
    # Searching pandas for garbage, as it loads and at exit, takes 0.3 s to find none.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    reuse_freed_memory()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Idle ones spin, and move last digits.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A Windows pipe could not otherwise take λ, nor any stream a name that is not UTF-8.
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        refuse_stray_password(sys.argv[1:])
        with _plain_warnings(), guarding_inputs(), using_spare_cores():
            with_plugin_option(app)(prog_name="paaw")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (InputError, LedgerError, OSError) as error:
        tell(f"Error: {masked_message(error)}")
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
            tell(f"Warning: {message}")

    with warnings.catch_warnings(action="always", category=InputWarning):
        warnings.showwarning = show  # type: ignore[assignment]
        yield
