"""Headlines and sections as plain text."""

import textwrap
from collections.abc import Sequence

from paaw.reports.blocks import Headline, Section, Table
from paaw.reports.exports import cell

_WIDTH = 92


def plain_text(
    title: str, subtitle: str, headlines: Sequence[Headline], sections: Sequence[Section] = ()
) -> str:
    """Charts are left out."""
    parts = [
        f"{cell(title)}\n{_wrap(subtitle)}",
        "\n".join(f"{h.label}: {h.value}\n{_wrap(h.sentence, '    ')}" for h in headlines),
    ]
    for section in sections:
        parts.append(f"{section.title}\n{'=' * len(section.title)}")
        for block in section.blocks:
            if isinstance(block, str):
                parts.append(_wrap(block))
            elif isinstance(block, Table):
                parts.append(f"{_wrap(f'{block.title}. {block.note}')}\n\n{_aligned(block)}")
    return "\n\n".join(parts)


def _wrap(text: str, indent: str = "") -> str:
    return textwrap.fill(cell(text), _WIDTH, initial_indent=indent, subsequent_indent=indent)


def _aligned(table: Table) -> str:
    rows = [[cell(text) for text in row] for row in (table.header, *table.rows)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip()
        for row in rows
    )
