"""How options are declared, and those that several commands share."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any, Literal

import typer

Command = Callable[..., None]
Form = Annotated[Literal["text", "json", "csv"], typer.Option("--format", help="How to print it.")]
_NAME = "A bundled scenario's name, or a TOML file."
Name = Annotated[str | None, typer.Option("--scenario", help=_NAME, show_default="baseline")]
_OVERRIDE = "Override a scenario key, as 0.023 or 2.3% for a rate. May be repeated."
Settings = Annotated[list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help=_OVERRIDE)]
Sex = Annotated[Literal["M", "F"] | None, typer.Option("--sex", case_sensitive=False)]


def option(usage: str, meaning: str = "", default: object = None, **more: Any) -> Any:
    """``usage`` is as in ``--out DIR``. With ``...`` for its default, it must be given."""
    flag, _, value = usage.partition(" ")
    return typer.Option(default, flag, metavar=value or None, help=meaning, **more)


def argument(usage: str, meaning: str, default: object = ..., **more: Any) -> Any:
    return typer.Argument(default, metavar=usage, help=meaning, **more)


def switch(flag: str, meaning: str) -> Any:
    return option(flag, meaning, False)


BORN = option("--born DATE", "The date of birth, if the record has none.")


def _reading(
    encoding: str | None = option("--encoding NAME", "Of a file that is not Unicode: cp1251."),
    date_order: Literal["mdy", "dmy"] | None = option(
        "--date-order", "Whether 03/04/1970 is in March or in April.", case_sensitive=False
    ),
    decimal_mark: Literal["point", "comma"] | None = option(
        "--decimal-mark", "What comes before the cents.", case_sensitive=False
    ),
    sheet: str | None = option("--sheet NAME", "The sheet to read, where several would fit."),
    sum_duplicates: bool = switch("--sum-duplicates", "Add up a year's rows, as for two jobs."),
    column: list[str] | None = option("--column NAME", "The column of pay. Repeat to add more."),
    missing: list[str] | None = option(
        "--missing VALUE", "A code for no data, such as 99999999. May be repeated."
    ),
) -> None:
    """It is never run: Typer makes an option only from a parameter."""


def reads(*names: str) -> Callable[[Command], Command]:
    """Give a command those options for reading files, or all, in the place of its ``**reading``."""

    def declare(command: Command) -> Command:
        *own, _ = inspect.signature(command).parameters.values()
        shared = inspect.signature(_reading).parameters
        parameters = [*own, *(shared[name] for name in names or shared)]
        command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        return command

    return declare
