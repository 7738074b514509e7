"""results.xlsx: the summary and every table, as numbers with formats. Text is never a formula."""

import io
import math
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas as pd
from xlsxwriter import Workbook

_NOTE = "Money is in dollars of its own year, and totals are national."
_LONGEST_TEXT = 32_767
_FORMATS = (
    (r"rate$|share$|incentive$|premium$|loading$|legacy_tax\.(?!income)|_balance$", "0.00%"),
    (r"share_payable|_of_gdp$|tax_rise|benefit_cut|legacy_tax_(actuarial|market)", "0.00%"),
    (r"(^|[._])(year|born|birth|vintage|age|maturity|seed)$|^age_", "0"),
    (r"paaws$|^relative_|^over_|lambda|kappa|price_level|ratio", "#,##0.000"),
)
"""By the name of the column or key. Any other number goes by its size."""


def write_workbook(
    path: Path, summary: Mapping[str, Any], tables: Mapping[str, pd.DataFrame]
) -> None:
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        specs = ("#,##0", "#,##0.000", *(spec for _, spec in _FORMATS))
        formats = {spec: book.add_format({"num_format": spec}) for spec in specs}
        bold = book.add_format({"bold": True, "bottom": 1})

        def write(sheet: Any, row: int, column: int, value: object, spec: str) -> None:
            if isinstance(value, bool):
                sheet.write_boolean(row, column, value)
            elif isinstance(value, int | float):
                if math.isfinite(value):
                    sheet.write_number(row, column, value, formats[spec])
            elif value is not None and value is not pd.NA:
                sheet.write_string(row, column, str(value)[:_LONGEST_TEXT])

        sheet = book.add_worksheet("summary")
        sheet.write_row(0, 0, ["figure", "value"], bold)
        sheet.set_column(0, 1, 36)
        for row, (key, value) in enumerate([*_flat(summary, ""), ("note", _NOTE)], 1):
            sheet.write_string(row, 0, key)
            size = abs(value) if isinstance(value, int | float) else 0
            write(sheet, row, 1, value, _format(key, size, isinstance(value, int)))
        for name, table in tables.items():
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 1)
            for place, (heading, column) in enumerate(table.items()):
                numeric = pd.api.types.is_numeric_dtype(column)
                size = float(column.astype(float).abs().max()) if numeric else 0
                spec = _format(str(heading), size, pd.api.types.is_integer_dtype(column))
                sheet.write_string(0, place, str(heading), bold)
                sheet.set_column(place, place, max(len(str(heading)), len(f"{size:,.0f}"), 10) + 2)
                for row, value in enumerate(column.tolist(), 1):
                    write(sheet, row, place, value, spec)
    path.write_bytes(content.getvalue())


def _format(name: str, size: float, whole: bool) -> str:
    named = (spec for pattern, spec in _FORMATS if re.search(pattern, name))
    return next(named, "#,##0" if whole or size >= 1000 else "#,##0.000")


def _flat(summary: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, object]]:
    for key, value in summary.items():
        if isinstance(value, Mapping):
            yield from _flat(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value
