"""Options that the estimates share."""

from pathlib import Path
from typing import Annotated, Any

import typer


def source(flag: str, description: str) -> Any:
    return typer.Option(flag, metavar="SOURCE", help=description)


FromOption = Annotated[
    int | None, typer.Option("--from", metavar="YEAR", help="The sample's first year.")
]
ToOption = Annotated[int | None, typer.Option("--to", metavar="YEAR", help="Its last year.")]
SaveOption = Annotated[
    Path | None,
    typer.Option("--save", metavar="FILE", help="Write a scenario that uses the estimate."),
]
WageOption = Annotated[
    str | None,
    source("--wage", "The wage, such as the NIPA's compensation. Default: SSA's wage index."),
]
PerOption = Annotated[
    str | None, source("--per", "A head count to divide the wage by, such as FRED's PAYEMS.")
]
PricesOption = Annotated[
    str | None,
    source("--prices", "A price index, from FRED or Shiller. Default: the yearly CPI-W from 1970."),
]
ReturnsOption = Annotated[
    list[str] | None, source("--returns", "French's, Goyal's or Damodaran's file. May be repeated.")
]
FactorsOption = Annotated[
    str | None,
    typer.Option("--factors", metavar="A,B", help="Which returns to use, such as bills,stocks."),
]


def names_in(text: str | None) -> list[str]:
    return [name.strip() for name in (text or "").split(",") if name.strip()]
