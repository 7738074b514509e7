"""The projection against the Trustees'."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from paaw.analysis.sampling import standard_error
from paaw.analysis.solvency.fund import Solvency, solve_funds
from paaw.law.series import Floats
from paaw.simulation.paygo import PayGo, project
from paaw.simulation.world import World
from paaw.studies.scorecard import trustees
from paaw.studies.scorecard.lines import Line
from paaw.studies.scorecard.trustees import HEADLINES, REPORT_YEAR, Yearly

_BALANCE_AIM, _ALTERNATIVE_AIM, _COST_AIM, _PAYROLL_AIM = 0.001, 0.003, 0.003, 0.03
_WORKERS = {
    "retired_in_december": ("Retired workers", 0.03),
    "disabled_workers": ("Disabled workers", 0.10),
}
_FAMILY = {"spouses": "Spouses", "widows": "Widow(er)s", "children": "Children"}
_FAMILY_AIMS = {2026: 0.10, 2050: 0.25, 2100: 0.25}


def current_law(system: PayGo, published: Yearly) -> Iterator[Line]:
    funds = solve_funds(system)
    for fund, balance in trustees.BALANCES.items():
        yield _balance(fund.upper(), funds[fund], balance, _BALANCE_AIM)
    for fund, year in trustees.DEPLETION_YEARS.items():
        yield Line(f"{fund.upper()}: reserves run out", "year", year, funds[fund].depletion_year, 0)

    years = _Years(funds["oasdi"], published)
    yield from _through_time("OASDI cost rate", "cost_rate", years.cost_rates())
    for name, (label, aim) in _WORKERS.items():
        yield from _through_time(label, name, years.counts(name, aim))
    for name, label in _FAMILY.items():
        for year, aim in _FAMILY_AIMS.items():
            yield years.counts(name, aim)[year]._replace(figure=f"{label} on OASI, {year}")
    payrolls = years.payrolls()
    yield payrolls[REPORT_YEAR]._replace(figure=f"Payroll over the Trustees', {REPORT_YEAR}")
    yield _worst("Payroll over the Trustees'", payrolls)


def alternative(name: str, world: World) -> Iterator[Line]:
    solvency, label = Solvency(project([world])[0], "oasdi"), f"{name.capitalize()} OASDI"
    yield _balance(label, solvency, trustees.ALTERNATIVE_BALANCES[name], _ALTERNATIVE_AIM)
    year = trustees.ALTERNATIVE_DEPLETION_YEARS[name]
    yield Line(f"{label}: reserves run out", "year", year, solvency.depletion_year)


def _balance(label: str, solvency: Solvency, published: float, aim: float) -> Line:
    summary = solvency.summary()
    model, error = summary["actuarial_balance"], summary["standard_error"]
    return Line(f"{label}: 75-year balance", "payroll", published, model, aim, "no", error)


def _through_time(label: str, name: str, lines: Mapping[int, Line]) -> Iterator[Line]:
    for year in HEADLINES[name]:
        yield lines[year]._replace(figure=f"{label}, {year}")
    yield _worst(label, lines)


def _worst(label: str, lines: Mapping[int, Line]) -> Line:
    """The year that is furthest out, as a multiple of its aim."""

    def distance(year: int) -> float:
        _, _, published, model, aim, *_ = lines[year]
        return np.inf if model is None else abs(model - (published or 0)) / (aim or 1)

    year = max(lines, key=distance)
    return lines[year]._replace(figure=f"{label}, worst of {len(lines)} years ({year})")


class _Years:
    """Unnamed lines for each year that is published. The first is near what was fitted."""

    def __init__(self, solvency: Solvency, published: Yearly) -> None:
        self._solvency, self._published = solvency, published
        self._table, self._noise = solvency.years().set_index("year"), _noise(solvency)

    def cost_rates(self) -> dict[int, Line]:
        lines = {}
        for year, published in self._published["cost_rate"].items():
            rate = float(self._table["cost_rate"][year])
            noise = self._noise["cost"] - rate * self._noise["current_law_payroll"]
            error = self._error(noise, year, "current_law_payroll")
            lines[year] = Line("", "payroll", published, rate, _COST_AIM, _fitted(year), error)
        return lines

    def counts(self, name: str, aim: float) -> dict[int, Line]:
        lines = {}
        for year, published in self._published[name].items():
            model, error = float(self._table[name][year]), self._error(self._noise[name], year)
            lines[year] = Line(
                "", "people", published, model, aim * published, _fitted(year), error
            )
        return lines

    def payrolls(self) -> dict[int, Line]:
        lines = {}
        for year, dollars in self._published["taxable_payroll"].items():
            ratio = float(self._table["taxable_payroll"][year] / dollars)
            fitted = "yes" if year == REPORT_YEAR else "partly"
            error = self._error(ratio * self._noise["payroll"], year, "payroll")
            lines[year] = Line("", "share", 1, ratio, _PAYROLL_AIM, fitted, error)
        return lines

    def _error(self, noise: Floats, year: int, over: str | None = None) -> float | None:
        whole = self._solvency.real[over][year - REPORT_YEAR] if over else 1
        by_cohort = noise[self._solvency.system.years == year]
        return standard_error(by_cohort / whole, are_noise=True) if whole else None


def _fitted(year: int) -> str:
    return "partly" if year == REPORT_YEAR else "no"


def _noise(solvency: Solvency) -> Mapping[str, Floats]:
    """Flows by cohort and age that are pure sampling noise.

    A sample of one block is set against a second. Its own cohorts would not do, since a year's
    figures jump from one age to the next.
    """
    if solvency.noise:
        return solvency.noise.flows
    world, sample = solvency.world, solvency.world.nation.sample
    nation = replace(world.nation, sample=replace(sample, seed=sample.seed + 1))
    other = Solvency(project([replace(world, nation=nation)])[0], "oasdi")
    return {name: (own - other.flows[name]) / np.sqrt(2) for name, own in solvency.flows.items()}
