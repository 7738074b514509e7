"""A comparison as a page, as text and as JSON."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from paaw.reports.blocks import Page, Section, without_charts
from paaw.reports.brief import FINDINGS, brief_charts, folded, in_full
from paaw.reports.comparison_headlines import headlines, leading
from paaw.reports.exports import to_json
from paaw.reports.pages import report_page
from paaw.reports.results import Comparison
from paaw.reports.sections.compared import finances, settings
from paaw.reports.sections.generations import generations
from paaw.reports.sections.households import households, poverty
from paaw.reports.sections.rules import rules
from paaw.reports.sections.winners import gains, lifetimes
from paaw.reports.text import page_text

_SECTIONS: tuple[Callable[[Comparison], Section | None], ...] = (
    finances,
    generations,
    gains,
    lifetimes,
    households,
    poverty,
    rules,
    settings,
)
"""One that has nothing to show for a comparison returns None."""


def comparison_title(names: Iterable[str]) -> str:
    first, *others = names
    return f"{', '.join(others)} against {first}"


def subtitle(comparison: Comparison) -> str:
    summary = comparison.summary
    return (
        f"United States, {summary['start_year']} to {summary['last_year']}, on the same sample of "
        f"1 in {summary['one_in']:,}. Money is in {summary['start_year']} dollars, and ± is one "
        "standard error of sampling."
    )


def comparison_page(comparison: Comparison) -> Page:
    sections = [section for write in _SECTIONS if (section := write(comparison))]
    unseen = len(comparison.scenarios) - 1 > FINDINGS
    return Page(
        comparison_title(comparison.scenarios),
        subtitle(comparison),
        "These are the first six. The table of finances has every scenario." * unseen,
        leading(comparison),
        brief_charts(sections, _charts(comparison)),
        [in_full(headlines(comparison)), *folded(sections)],
    )


def _charts(comparison: Comparison) -> list[str]:
    """The fund's path, where there is one. For accounts, who pays off the old system."""
    others = list(comparison.scenarios)[1:]
    paying = [f"generations-{n}" for n, name in enumerate(others, 1) if name in comparison.reforms]
    return ["fund-path", *paying[:1], "yearly-balance", "lambda-path"]


def comparison_report(comparison: Comparison) -> str:
    return report_page(**vars(comparison_page(comparison)))


def comparison_text(comparison: Comparison) -> str:
    page = comparison_page(comparison)
    sections = without_charts(one for one in page.sections if one.name in ("finances", "rules"))
    return page_text(**vars(replace(page, sections=sections)))


def comparison_json(comparison: Comparison) -> str:
    """The settings, and every table but the yearly finances."""
    tables = {name: table for name, table in comparison.tables.items() if name != "years"}
    settings = {
        name: scenario.model_dump(mode="json", exclude_none=True)
        for name, scenario in comparison.scenarios.items()
    }
    return to_json({**comparison.summary, **tables, "settings": settings})
