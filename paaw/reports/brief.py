"""A report's first screen, which prints on one page. All the rest opens on demand."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from paaw.reports.blocks import Figure, Headline, Headlines, Section, figures_in

FINDINGS = 6
_CHARTS = 2
_CHART_HEIGHT = 165


def brief_charts(sections: Sequence[Section], names: Iterable[str]) -> list[Figure]:
    """Low copies of the first two of ``names`` that the sections have."""
    figures = {figure.name: figure for figure in figures_in(sections)}
    chosen = [figures[name] for name in names if name in figures][:_CHARTS]
    return [
        replace(one, name=f"brief-{one.name}", spec=one.spec | {"height": _CHART_HEIGHT})
        for one in chosen
    ]


def in_full(headlines: Sequence[Headline]) -> Section:
    return Section("findings", "All the findings, in full", [Headlines(headlines)], folded=True)


def folded(sections: Iterable[Section]) -> list[Section]:
    return [replace(section, folded=True) for section in sections]
