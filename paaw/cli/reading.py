"""Options of the commands that read a user's files, in the order of ``ReadOptions``."""

from typing import Annotated

import typer

from paaw.readers.options import DateOrder, DecimalMark

EncodingOption = Annotated[
    str | None,
    typer.Option(
        "--encoding", metavar="NAME", help="The code page of a file that is not Unicode: cp1251."
    ),
]
DateOrderOption = Annotated[
    DateOrder | None,
    typer.Option(
        "--date-order", case_sensitive=False, help="Whether 03/04/1970 is in March or in April."
    ),
]
DecimalMarkOption = Annotated[
    DecimalMark | None,
    typer.Option("--decimal-mark", case_sensitive=False, help="What comes before the cents."),
]
SheetOption = Annotated[
    str | None,
    typer.Option("--sheet", metavar="NAME", help="The sheet to read, where several would fit."),
]
SumDuplicatesOption = Annotated[
    bool, typer.Option("--sum-duplicates", help="Add up rows for the same year, as for two jobs.")
]
ColumnOption = Annotated[
    list[str] | None,
    typer.Option("--column", metavar="NAME", help="The column of pay. Repeat it to add several."),
]
MissingOption = Annotated[
    list[str] | None,
    typer.Option(
        "--missing", metavar="VALUE", help="A code for no data, such as 99999999. May be repeated."
    ),
]
BornOption = Annotated[
    str | None,
    typer.Option("--born", metavar="DATE", help="The date of birth, if the record has none."),
]
