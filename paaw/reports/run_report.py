"""report.html: a run's headlines and sections, in order."""

from collections.abc import Callable

from paaw.reports.blocks import Section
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
from paaw.reports.sections.risk import accounts, own_path, risk
from paaw.reports.sections.solvency import method, shortfalls
from paaw.reports.sections.transition import transition

_SECTIONS: tuple[Callable[[Results], Section | None], ...] = (
    own_path,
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


def run_sections(results: Results) -> list[Section]:
    writers = _PAY_AS_YOU_GO if results.scenario.pay_as_you_go else _SECTIONS
    return [section for write in writers if (section := write(results))]


def run_report(results: Results) -> str:
    return report_page(
        results.scenario.title, subtitle(results), headlines(results), run_sections(results)
    )
