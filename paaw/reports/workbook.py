"""results.xlsx: the summary and every table, as numbers with formats. Text is never a formula."""

import io
import itertools
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import pandas as pd
from xlsxwriter import Workbook
from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

_NOTE = "Money is in dollars of its own year, and totals are national."
_LONGEST_TEXT = 32_767
_FORMATS = (
    (r"rate$|share$|incentive$|premium$|loading$|legacy_tax\.(?!income)|_balance$", "0.00%"),
    (
        r"^shift$|share_payable|share_under_line|_of_gdp$|tax_rise|benefit_cut|legacy_tax_(actuarial|market)",
        "0.00%",
    ),
    (r"balance_(change|error)", "0.00%"),
    (r"(^|[._])(year|born|birth|vintage|age|maturity|seed)([._]p\d+)?$|^age_", "0"),
    (r"paaws$|^relative_|^over_|lambda|kappa|price_level|ratio", "#,##0.000"),
)
"""By the name of the column or key. Any other number goes by its size."""


class _Sheet(Worksheet):  # type: ignore[misc]
    """Takes the rows under its heading as XML. Cell by cell, XlsxWriter is three times as slow."""

    unwritten = ""

    def cells(self, values: Iterable[object], place: int, style: Any, first: int = 2) -> list[str]:
        """Down a column, from the row numbered ``first``. An undefined value has no cell."""
        letter, xf, found = xl_col_to_name(place), style._get_xf_index(), []
        for row, value in enumerate(values, first):
            if isinstance(value, bool):
                kind, text = 't="b"', f"{value:d}"
            elif isinstance(value, int | float):
                kind, text = f's="{xf}"', f"{value:.16G}" if math.isfinite(value) else ""
            elif value is None or value is pd.NA:
                kind, text = "", ""
            else:
                index = self.str_table._get_shared_string_index(str(value)[:_LONGEST_TEXT])
                kind, text = 't="s"', str(index)
            found.append(text and f'<c r="{letter}{row}" {kind}><v>{text}</v></c>')
        return found

    def fill(self, rows: Iterable[Iterable[str]]) -> None:
        kept = itertools.islice(enumerate(rows, 2), self.xls_rowmax - 1)
        lines = [f'<row r="{number}">{"".join(cells)}</row>' for number, cells in kept]
        self.unwritten, self.dim_rowmax = "".join(lines), len(lines)

    def _write_rows(self) -> None:
        super()._write_rows()
        self.fh.write(self.unwritten)
        self.unwritten = ""


def workbook(summary: Mapping[str, Any], tables: Mapping[str, pd.DataFrame]) -> bytes:
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        specs = ("#,##0", "#,##0.000", *(spec for _, spec in _FORMATS))
        formats = {spec: book.add_format({"num_format": spec}) for spec in specs}
        bold = book.add_format({"bold": True, "bottom": 1})
        sheet, rows = book.add_worksheet("summary", _Sheet), []
        sheet.write_row(0, 0, ["figure", "value"], bold)
        sheet.set_column(0, 1, 36)
        for row, (key, value) in enumerate([*_flat(summary, ""), ("note", _NOTE)], 2):
            size = abs(value) if isinstance(value, int | float) else 0
            style = formats[_format(key, size, isinstance(value, int))]
            rows.append(sheet.cells([key], 0, style, row) + sheet.cells([value], 1, style, row))
        sheet.fill(rows)
        for name, table in tables.items():
            sheet, columns = book.add_worksheet(name, _Sheet), []
            sheet.freeze_panes(1, 1)
            for place, (heading, column) in enumerate(table.items()):
                numeric = pd.api.types.is_numeric_dtype(column)
                size = float(column.astype(float).abs().max()) if numeric else 0
                spec = _format(str(heading), size, pd.api.types.is_integer_dtype(column))
                sheet.write_string(0, place, str(heading), bold)
                sheet.set_column(place, place, max(len(str(heading)), len(f"{size:,.0f}"), 10) + 2)
                columns.append(sheet.cells(column.tolist(), place, formats[spec]))
            sheet.fill(zip(*columns, strict=True))
    if any(sheet.unwritten for sheet in book.worksheets()):
        raise RuntimeError("This release of XlsxWriter left out the rows. Install release 3.2.")
    return content.getvalue()


def _format(name: str, size: float, whole: bool) -> str:
    named = (spec for pattern, spec in _FORMATS if re.search(pattern, name))
    return next(named, "#,##0" if whole or size >= 1000 else "#,##0.000")


def _flat(summary: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, object]]:
    for key, value in summary.items():
        if isinstance(value, Mapping):
            yield from _flat(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value
