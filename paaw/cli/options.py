"""Options that several commands share."""

from enum import StrEnum
from typing import Annotated

import typer


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"
    CSV = "csv"


FormatOption = Annotated[Format, typer.Option("--format", help="How to print the result.")]
ScenarioOption = Annotated[
    str | None,
    typer.Option(
        "--scenario", help="A bundled scenario's name, or a TOML file.", show_default="baseline"
    ),
]
SetOption = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help="Override a scenario key, as 0.023 or 2.3% for a rate. May be repeated.",
    ),
]
DbOption = Annotated[str, typer.Option("--db", help="The ledger: a file path or a database URL.")]
SchedulerOption = Annotated[
    str | None,
    typer.Option("--scheduler", metavar="ADDRESS", help="Run on a Dask scheduler's workers."),
]


class Sex(StrEnum):
    MALE = "M"
    FEMALE = "F"


SexOption = Annotated[Sex | None, typer.Option("--sex", case_sensitive=False, metavar="M|F")]
