"""``paaw record``: what was read from an earnings record."""

from pathlib import Path
from typing import Annotated

import typer

from paaw.cli import reading
from paaw.cli.options import Format, FormatOption
from paaw.readers.options import ReadOptions


def record(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="One person's earnings record.")],
    form: FormatOption = Format.TEXT,
    encoding: reading.EncodingOption = None,
    date_order: reading.DateOrderOption = None,
    decimal_mark: reading.DecimalMarkOption = None,
    sheet: reading.SheetOption = None,
    sum_duplicates: reading.SumDuplicatesOption = False,
    column: reading.ColumnOption = None,
    missing: reading.MissingOption = None,
) -> None:
    """Show what is read from an earnings record.

    FILE is the XML or PDF statement from ssa.gov, the table pasted from there, an AnyPIA case,
    or a CSV file or workbook of your own.
    """
    import pandas as pd

    from paaw.cli.printing import print_table, warn
    from paaw.readers.record import read_record

    found = read_record(
        file,
        ReadOptions(
            encoding, date_order, decimal_mark, sheet, sum_duplicates, column or (), missing or ()
        ),
    )
    for warning in found.warnings:
        warn(warning)
    if form is Format.TEXT:
        born = f" Born {found.born}." if found.born else ""
        print(f"Social Security earnings, in dollars of each year.{born}\n")
    dollars = [cents / 100 for cents in found.earnings.values()]
    table = pd.DataFrame({"year": list(found.earnings), "earnings": dollars})
    print_table(table, form, {"earnings": ",.2f"})
