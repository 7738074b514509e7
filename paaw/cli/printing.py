"""Results to standard output, warnings to standard error."""

import sys
from collections.abc import Mapping

import pandas as pd

from paaw.cli.options import Format
from paaw.reports.exports import to_csv, to_json, to_text


def print_table(table: pd.DataFrame, form: Format, styles: Mapping[str, str] | None = None) -> None:
    """Print rows. ``styles`` gives format specs for text, such as ``{"price": ",.2f"}``."""
    if form is Format.JSON:
        print(to_json(table))
    elif form is Format.CSV:
        sys.stdout.write(to_csv(table))
    else:
        print(to_text(table, styles or {}))


def warn(message: str) -> None:
    print(f"Warning: {message}", file=sys.stderr)
