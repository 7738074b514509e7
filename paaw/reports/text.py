"""Tables, headlines and sections as text. Only a terminal gets bold type, or narrows a table."""

import sys
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from rich.cells import cell_len

from paaw.reports.blocks import Figure, Headline, Headlines, Section, Table

if TYPE_CHECKING:
    import pandas as pd

_GAP = 2
_LONGEST_FIGURE = 24
_MOST_LAID_OUT = 500
"""Rich takes a millisecond for a row. A longer table is only padded, as any is for a pipe."""


class _Column(NamedTuple):
    cells: list[str]
    """The first is the heading."""
    is_figures: bool
    width: int

    @property
    def narrowest(self) -> int:
        """Only sentences may be wrapped, and only between words."""
        if self.is_figures or self.width <= _LONGEST_FIGURE:
            return self.width
        return max(_LONGEST_FIGURE, *map(cell_len, " ".join(self.cells).split()))


def to_text(
    table: "pd.DataFrame", styles: Mapping[str, str] | None = None, right: Iterable[str] = ()
) -> str:
    """``styles`` has format specs, as in ``{"price value": ",.2f", "*": ".1%"}``.

    ``*`` is for the other columns of floats. Text named there or in ``right`` is right-aligned.
    """
    import pandas as pd

    specs = {name: spec for names, spec in (styles or {}).items() for name in names.split()}
    specs, columns = dict.fromkeys(right, "") | specs, []
    for name, values in table.items():
        spec = specs.get(str(name), specs.get("*", "") if values.dtype.kind == "f" else "")
        known = zip(values.tolist(), values.notna().tolist(), strict=True)
        cells = [str(name), *(format(value, spec) if defined else "" for value, defined in known)]
        columns.append(_column(cells, name in specs or pd.api.types.is_numeric_dtype(values)))
    return _laid_out(columns)


def page_text(
    title: str,
    subtitle: str,
    headlines: Sequence[Headline],
    sections: Sequence[Section] = (),
    lead: str = "",
    charts: Sequence[Figure | Table] = (),
) -> str:
    """From the fields of a ``Page``. A chart is left out, unless it has a form as text."""
    parts = [f"{printable(title)}\n{wrapped(subtitle)}"]
    parts += [_block(lead), _block(Headlines(headlines)), *map(_block, charts)]
    for section in sections:
        parts += [f"{section.title}\n{'=' * len(section.title)}", *map(_block, section.blocks)]
    return "\n\n".join(filter(None, parts))


def _block(block: str | Figure | Table | Headlines) -> str:
    if isinstance(block, str):
        return wrapped(block)
    if isinstance(block, Figure):
        return _block(block.as_text or "")
    if isinstance(block, Headlines):
        return "\n".join(f"{h.label}: {h.value}\n{wrapped(h.in_full, '    ')}" for h in block.each)
    columns = enumerate(zip(block.header, *block.rows, strict=True))
    rows = _laid_out([_column(cells, place > 0) for place, cells in columns])
    return f"{wrapped(f'{block.title}. {block.note}')}\n\n{rows}"


def wrapped(text: str, indent: str = "") -> str:
    width = min(92, _terminal_width() or 92)
    indents: dict[str, Any] = {"initial_indent": indent, "subsequent_indent": indent}
    return textwrap.fill(printable(text), width, break_long_words=False, **indents)


def printable(text: str) -> str:
    """With no character that steers a terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def _terminal_width() -> int | None:
    if not sys.stdout.isatty():
        return None
    from rich.console import Console

    return Console().width


def _column(cells: Sequence[str], is_figures: bool) -> _Column:
    cells = list(map(printable, cells))
    return _Column(cells, is_figures, max(map(cell_len, set(cells))))


def _laid_out(columns: Sequence[_Column]) -> str:
    room = _terminal_width()
    if room is None or len(columns[0].cells) > _MOST_LAID_OUT:
        lines = list(map((" " * _GAP).join, zip(*map(_padded, columns), strict=True)))
    else:
        lines = "\n".join(map(_panel, _panels(columns, room))).splitlines()
    return "\n".join(map(str.rstrip, lines))


def _padded(column: _Column) -> list[str]:
    pad, width = str.rjust if column.is_figures else str.ljust, column.width
    return [pad(t, width if t.isascii() else width + len(t) - cell_len(t)) for t in column.cells]


def _panels(columns: Sequence[_Column], room: int) -> Iterator[Sequence[_Column]]:
    """Columns that do not fit go on below, beside the first again. Sentences get what is left."""
    panels = [list(columns[:2])]
    for column in columns[2:]:
        if sum(other.narrowest + _GAP for other in panels[-1]) + column.narrowest > room:
            panels.append([columns[0]])
        panels[-1].append(column)
    for panel in panels:
        spare = max(room + _GAP - sum(column.narrowest + _GAP for column in panel), 0)
        for place, column in enumerate(panel):
            panel[place] = column._replace(width=min(column.width, column.narrowest + spare))
            spare -= panel[place].width - column.narrowest
        yield panel


def _panel(columns: Sequence[_Column]) -> str:
    """``Text`` is never taken for markup."""
    from rich import table as layout
    from rich.console import Console
    from rich.text import Text

    grid = layout.Table(box=None, padding=(0, _GAP, 0, 0), pad_edge=False)
    for cells, is_figures, width in columns:
        grid.add_column(Text(cells[0]), justify="right" if is_figures else "left", width=width)
    for row in zip(*(column.cells[1:] for column in columns), strict=True):
        grid.add_row(*map(Text, row))
    size = sum(column.width + _GAP for column in columns), len(columns[0].cells)
    console = Console(force_terminal=True, force_jupyter=False)
    console.size = size
    with console.capture() as captured:
        console.print(grid)
    return captured.get()
