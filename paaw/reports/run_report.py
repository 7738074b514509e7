"""report.html: a run's brief and its sections, in order. The terminal has the findings alone."""

from collections.abc import Callable

from paaw.reports.blocks import Headlines, Page, Section
from paaw.reports.brief import FINDINGS, brief_charts, folded, in_full
from paaw.reports.headlines import headlines, subtitle
from paaw.reports.pages import report_page
from paaw.reports.results import Results
from paaw.reports.sections.assumptions import assumptions
from paaw.reports.sections.finances import beneficiaries, finances
from paaw.reports.sections.liability import cost, liability
from paaw.reports.sections.markets import hedge, pools
from paaw.reports.sections.matches import matches
from paaw.reports.sections.methods import methods
from paaw.reports.sections.odds import odds
from paaw.reports.sections.risk import accounts, off_the_path, risk
from paaw.reports.sections.solvency import method, shortfalls
from paaw.reports.sections.transition import transition
from paaw.reports.text import page_text

_SECTIONS: tuple[Callable[[Results], Section | None], ...] = (
    liability,
    cost,
    transition,
    hedge,
    pools,
    matches,
    risk,
    accounts,
    methods,
    assumptions,
)
"""One that has nothing to show for a run returns None."""
_PAY_AS_YOU_GO = (finances, odds, beneficiaries, shortfalls, method, assumptions)
_CHARTS = ("income-and-cost", "trust-fund-ratio", "payments", "transition-by-year")
"""For the brief: two of pay-as-you-go, and two of accounts."""


def run_sections(results: Results) -> list[Section]:
    writers = _PAY_AS_YOU_GO if results.scenario.pay_as_you_go else _SECTIONS
    return [section for write in writers if (section := write(results))]


def run_page(results: Results) -> Page:
    """A warning that the run has left the central path is part of the brief."""
    found, sections = headlines(results), run_sections(results)
    return Page(
        results.scenario.title,
        subtitle(results),
        off_the_path(results),
        found[:FINDINGS],
        brief_charts(sections, _CHARTS),
        [in_full(found), *folded(sections)],
    )


def run_report(results: Results) -> str:
    return report_page(**vars(run_page(results)))


def run_text(results: Results) -> str:
    found = headlines(results)
    more = [Section("more", "More findings", [Headlines(found[FINDINGS:])])] * (
        len(found) > FINDINGS
    )
    title, lead = results.scenario.title, off_the_path(results)
    return page_text(title, subtitle(results), found[:FINDINGS], more, lead)
