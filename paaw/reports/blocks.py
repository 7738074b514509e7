"""What a page is made of. All text is plain, and is escaped when the page is filled in."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

Spec = dict[str, Any]
"""Vega-Lite, or a part of it."""


@dataclass(frozen=True)
class Headline:
    label: str
    value: str
    sentence: str
    detail: str = ""
    """Further sentences, which a brief leaves out."""

    @property
    def in_full(self) -> str:
        return f"{self.sentence} {self.detail.strip()}".strip()


@dataclass(frozen=True)
class Headlines:
    """Some of them, as one block of a section."""

    each: Sequence[Headline]


@dataclass(frozen=True, eq=False)
class Figure:
    name: str
    """Names its files, and its entry in ``Run.charts``."""
    title: str
    note: str
    """The units, and which dollars."""
    spec: Spec
    points: "pd.DataFrame"
    """What ``spec`` draws."""
    data: "pd.DataFrame"
    """The same as the reader downloads it."""
    as_text: "Table | None" = None
    """What stands for it in a terminal."""


@dataclass(frozen=True)
class Table:
    title: str
    note: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    """The first cell of each row names it."""

    @property
    def long_columns(self) -> set[int]:
        """Those with a cell too long to be a figure, which are set as text. Links are not."""
        cells = (placed for row in self.rows for placed in enumerate(row))
        return {place for place, cell in cells if len(cell) > 24 and not hasattr(cell, "__html__")}


@dataclass(frozen=True)
class Section:
    name: str
    title: str
    blocks: Sequence[str | Figure | Table | Headlines]
    """Text is a paragraph."""
    folded: bool = False
    """Whether a page shows only its title until the reader opens it."""


@dataclass(frozen=True)
class Page:
    """It opens with its lead, headlines and charts. The sections follow."""

    title: str
    subtitle: str
    lead: str
    headlines: Sequence[Headline]
    charts: Sequence[Figure]
    sections: Sequence[Section]


def figures_in(sections: Sequence[Section]) -> list[Figure]:
    return [block for section in sections for block in section.blocks if isinstance(block, Figure)]


def without_charts(sections: Iterable[Section]) -> list[Section]:
    return [
        replace(one, blocks=[block for block in one.blocks if not isinstance(block, Figure)])
        for one in sections
    ]
