"""Tables as JSON and CSV. An undefined value is null or empty, never 0."""

import datetime
import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def to_json(result: object) -> str:
    """JSON of nested mappings, lists and tables; a table becomes a list of rows."""
    return json.dumps(_plain(result), indent=2, allow_nan=False)


def to_csv(table: pd.DataFrame) -> str:
    """CSV in which text that a spreadsheet would run as a formula starts with an apostrophe."""
    guarded = {
        name: column.map(_as_text)
        for name, column in table.items()
        if not pd.api.types.is_numeric_dtype(column)
    }
    table = table.assign(**{str(name): column for name, column in guarded.items()})
    return table.to_csv(index=False, lineterminator="\n")


def read_csv(file: Path, types: dict[str, str] | None) -> pd.DataFrame:
    """What ``to_csv`` wrote, to the last digit."""
    is_inexact = tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)
    exactly: dict[str, Any] = {"float_precision": "round_trip"} if is_inexact else {}
    return pd.read_csv(file, dtype=types, keep_default_na=False, na_values=[""], **exactly)  # type: ignore[no-any-return]


def heading_of(file: Path) -> bytes:
    """The first line, by which an earlier result is known. Empty if there is no such file."""
    if not file.is_file():
        return b""
    with file.open("rb") as stream:
        return stream.readline(1_000_000).rstrip()


def _as_text(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and value.startswith(_FORMULA_STARTS) else value


def _plain(value: object) -> object:
    if isinstance(value, pd.DataFrame):
        value = value.to_dict("records")
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if value is pd.NA or value is pd.NaT or (isinstance(value, float) and not math.isfinite(value)):
        return None
    return value.isoformat() if isinstance(value, datetime.date) else value
