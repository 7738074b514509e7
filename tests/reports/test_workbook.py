"""The workbook, as another library reads it."""

import math

import pandas as pd
from python_calamine import CalamineWorkbook

from paaw.reports.workbook import workbook


def test_every_kind_of_value_comes_back_in_its_own_cell(tmp_path):
    table = pd.DataFrame(
        {
            "year": pd.array([2026, None, 2028], dtype="Int64"),
            "cost": [1.25e-20, math.inf, -4.1e13],
            "done": [True, False, True],
            "name": ["=1+1", None, "<b> & λ"],
        }
    )
    wide = pd.DataFrame([range(30)]).add_prefix("c")
    tables = {"mixed": table, "wide": wide, "empty": table[:0]}
    summary = {"title": "T", "cost": {"low": 0, "high": None}}
    (tmp_path / "a.xlsx").write_bytes(workbook(summary, tables))
    book = CalamineWorkbook.from_path(tmp_path / "a.xlsx")
    sheets = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    assert sheets["summary"][1:4] == [["title", "T"], ["cost.low", 0], ["cost.high", ""]]
    assert sheets["mixed"] == [
        ["year", "cost", "done", "name"],
        [2026, 1.25e-20, True, "=1+1"],
        ["", "", False, ""],
        [2028, -4.1e13, True, "<b> & λ"],
    ]
    assert sheets["wide"][1] == list(range(30))
    assert sheets["empty"] == [list(table)]
