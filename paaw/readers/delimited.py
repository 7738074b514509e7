"""The rows of CSV text."""

import csv
import io
import re
from collections.abc import Iterator

from paaw.readers.amounts import Cell
from paaw.readers.problems import Problems

SEPARATORS = ("\t", ";", ",", "|")
MAX_TITLE_ROWS = 200
MAX_COLUMNS = 2_000

Row = tuple[int, list[Cell]]
"""A line number, and the cells that end on that line."""


def head_rows(text: str, separator: str) -> list[Row]:
    """The first rows, among which to look for the headings. Nothing in them is an error."""
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows: list[Row] = []
    try:
        for cells in reader:
            if len(rows) > MAX_TITLE_ROWS or len(cells) > MAX_COLUMNS:
                break
            rows.append((reader.line_num, [cell.strip() for cell in cells]))
    except csv.Error:
        pass
    return rows


def split_rows(text: str, separator: str, first_line: int, problems: Problems) -> Iterator[Row]:
    """The rows that are not blank. An open quote, which would swallow later rows, is an error."""
    if '" ' in text:
        text = re.sub(rf'" +(?=[{separator}\n]|\Z)', '"', text)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    while True:
        line = first_line + reader.line_num
        try:
            cells: list[Cell] = [cell.strip() for cell in next(reader)]
        except StopIteration:
            return
        except csv.Error:
            problems.add(
                line,
                "a quotation mark is not closed at the end of its cell, or the cell is far too "
                "long. Close or remove it.",
            )
        else:
            if any(cells):
                yield line, cells
