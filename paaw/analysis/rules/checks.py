"""Testing a rule on generated careers or budgets, and shrinking a case that breaks it."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from ledger.accrual import ACCRUAL_RULES, AccrualRule, Career, fastest
from ledger.balancing import Budget, Tuning, decide
from ledger.careers import CAREER_START_AGE
from ledger.errors import LedgerError
from ledger.formula import Formula
from market.arrays import Floats
from paaw.population.people import FIRST_WORK_AGE
from paaw.simulation.world import World

CASES = 2000
LAST_WORK_AGE = 75
COMPLETE_AGE = 62
"""By then, and with a full count of years, a rule should have reached the formula."""
_AGES = np.arange(FIRST_WORK_AGE, LAST_WORK_AGE + 1)
_ROUNDING = 1e-9
_FIRST_YEAR = 2026
_SHOCK_YEARS, _CALM_YEARS = 10, 300
_INTEREST = 1.012
"""The safe rate over the growth of payroll, in whose units the budgets are."""
_SETTLED = 0.01
_CALM_COST = 2 / 3

Breaks = Callable[[Floats], np.ndarray]
"""From cases, one to a row, to whether each breaks a property."""


class Finding(NamedTuple):
    check: str
    meaning: str
    example: pd.DataFrame | None
    """The smallest case found that breaks the property, year by year."""
    fault: str = ""
    """Empty if the property holds."""


def check_rule(name: str, world: World) -> list[Finding]:
    """Under the world's rules, and the formula of those who turn 20 at its start."""
    if name not in ACCRUAL_RULES:
        return check_balancing(name, world.rules.tuning)
    start = world.start_year
    cap = world.terms[start].cap / world.terms[start].average_wage
    return check_accrual(name, world.cohorts[start - CAREER_START_AGE].formula, cap)


def check_accrual(name: str, formula: Formula, cap: float) -> list[Finding]:
    rule, careers = ACCRUAL_RULES[name], _careers(cap)

    def faults(cases: Floats) -> dict[str, np.ndarray]:
        accrued, years = accrue(rule, formula, cases)
        most, _ = accrue(fastest, formula, cases)
        complete = (years == formula.years) & (_AGES >= COMPLETE_AGE)
        alone = accrue(lambda career, f: _in_halves(rule, career, f), formula, cases)[0]
        # λ can match awards to contributions only if there are some awards to scale.
        unpaid = cases.any(axis=1) & (accrued.max(axis=1) <= 0)
        return {
            "never falls": np.diff(accrued, prepend=0) < -_ROUNDING,
            "ends at the formula": complete & (np.abs(accrued - most) > _ROUNDING),
            "no faster than fastest": accrued > most + _ROUNDING,
            "balances": np.outer(unpaid, _AGES == LAST_WORK_AGE),
            "each worker alone": np.abs(accrued - alone) > _ROUNDING,
        }

    findings = []
    for check, broken in faults(careers).items():
        meaning = _ACCRUAL_CHECKS[check]
        if not broken.any():
            findings.append(Finding(check, meaning, None))
        elif check == "each worker alone":
            fault = "What a career accrues changes with the other careers that the rule is given."
            findings.append(Finding(check, meaning, None, fault))
        else:

            def breaks(cases: Floats, check: str = check) -> np.ndarray:
                return np.asarray(faults(cases)[check].any(axis=1))

            case = shrink(careers[broken.any(axis=1)], breaks, plain=0.0)[None]
            last = int(faults(case)[check][0].argmax())
            table = {"age": _AGES, "relative_earnings": case[0]}
            table["accrued"] = accrue(rule, formula, case)[0][0]
            table["fastest"] = accrue(fastest, formula, case)[0][0]
            shown = (case[0] > 0) | (np.arange(len(_AGES)) >= last - 1)
            example = pd.DataFrame(table)[: last + 1][shown[: last + 1]]
            fault = f"This career breaks it at age {_AGES[last]}. Other years have no earnings."
            findings.append(Finding(check, meaning, example, fault))
    return findings


_ACCRUAL_CHECKS = {
    "never falls": "The total starts at zero or more, and no year lowers it.",
    "ends at the formula": f"From age {COMPLETE_AGE}, a full career has the formula's benefit.",
    "no faster than fastest": "The total never exceeds the benefit if work stopped now.",
    "balances": "Whoever contributes accrues something, which λ can scale to the contributions.",
    "each worker alone": "A worker's total depends on no one else's career.",
}


def accrue(rule: AccrualRule, formula: Formula, careers: Floats) -> tuple[Floats, np.ndarray]:
    """The rule's total and ``s``, by career and age. Careers are relative earnings by age."""
    first = np.where(careers > 0, _AGES, CAREER_START_AGE).min(axis=1)
    years = np.clip(_AGES + 1 - np.minimum(first, CAREER_START_AGE)[:, None], 0, formula.years)
    best, rows, totals = np.zeros((len(careers), formula.years)), np.arange(len(careers)), []
    for place, age in enumerate(_AGES.tolist()):
        lowest = best.argmin(axis=1)
        best[rows, lowest] = np.maximum(best[rows, lowest], careers[:, place])
        totals.append(np.array(rule(Career.of(best, years[:, place], age), formula)))
    return np.array(totals).T, years


def _in_halves(rule: AccrualRule, career: Career, formula: Formula) -> Floats:
    halves = [h for h in np.array_split(np.arange(len(career.years)), 2) if h.size]
    parts = (Career.of(career.best[half], career.years[half], career.age) for half in halves)
    return np.concatenate([rule(part, formula) for part in parts])


def _careers(cap: float) -> Floats:
    """Single years and steady careers, and then erratic ones with gaps."""
    random, levels = np.random.default_rng(0), np.array([1.0, 0.1, cap])[:, None, None]
    single = levels * np.eye(len(_AGES))
    steady = levels * (_AGES[:, None] <= _AGES)
    plain = np.vstack([*single, *steady])
    size = CASES - len(plain)
    pay = random.lognormal(-0.3, 0.9, (size, 1)) * random.lognormal(0, 0.5, (size, len(_AGES)))
    start, end = np.sort(random.integers(FIRST_WORK_AGE, LAST_WORK_AGE + 1, (2, size, 1)), axis=0)
    works = (
        (start <= _AGES) & (end >= _AGES) & (random.random(pay.shape) < random.random((size, 1)))
    )
    return np.vstack([plain, np.minimum(pay, cap) * works])


def check_balancing(name: str, tuning: Tuning) -> list[Finding]:
    """A case is ten years of what the formula's awards cost, over that year's contributions.

    Calm centuries follow, in which they cost two thirds, about as in the baseline.
    """
    random = np.random.default_rng(0)
    shocks = random.lognormal(0, 0.5, (CASES, _SHOCK_YEARS)) * (
        random.random((CASES, _SHOCK_YEARS)) < 0.5
    )
    cases = np.where(shocks > 0, shocks * _CALM_COST, _CALM_COST)
    cases[0] = _CALM_COST

    def unbalanced(cases: Floats) -> np.ndarray:
        return np.asarray(np.abs(_budgets(name, tuning, cases)["carried"][-1]) > _SETTLED)

    try:
        together = _budgets(name, tuning, cases)["lambda"][:, :2]
        alone = _budgets(name, tuning, cases[1:2])["lambda"]
        _budgets(name, tuning, np.zeros((1, 1)))
    except LedgerError as error:
        return [Finding("valid", _BALANCING_CHECKS["valid"], None, str(error))]
    faults: dict[str, tuple[pd.DataFrame | None, str]] = {}
    if not np.allclose(together[:, 1:], alone, rtol=_ROUNDING):
        faults["each path alone"] = None, "A path's λ changes with the other paths."
    if (broken := unbalanced(cases)).any():
        case = shrink(cases[broken], unbalanced, _CALM_COST)
        table = pd.DataFrame({n: v[:, 0] for n, v in _budgets(name, tuning, case[None]).items()})
        table.insert(0, "year", table.index + 1)
        shown = (table["cost"] != _CALM_COST) | table["year"].isin([1, len(table)])
        faults["balances"] = (
            table[shown],
            (
                "These budgets break it. Money is in years of contributions. In other years the "
                "formula's awards cost two thirds of one."
            ),
        )
    elif _feeds_a_gap(name, tuning):
        faults["balances"] = None, "It makes a surplus or deficit grow faster than interest."
    return [
        Finding(check, meaning, *faults.get(check, (None, "")))
        for check, meaning in _BALANCING_CHECKS.items()
    ]


_BALANCING_CHECKS = {
    "valid": "λ is finite and not negative, even in a year with nothing to award.",
    "balances": "After any shock, awards come to be worth what was paid for them, with interest.",
    "each path alone": "λ on one path depends on no other.",
}


def _feeds_a_gap(name: str, tuning: Tuning) -> bool:
    """A rule that is exact while the fund is whole can still run away once it is not."""
    gaps = np.array([0.1, -0.1])
    try:
        carried = _budgets(name, tuning, np.full((2, 1), _CALM_COST), gaps)["carried"]
    except LedgerError:
        return True
    left_alone = np.abs(gaps) * _INTEREST ** len(carried)
    return bool((np.abs(carried[-1]) > left_alone * (1 + _ROUNDING) + _SETTLED).any())


def _budgets(
    name: str, tuning: Tuning, cases: Floats, gaps: Floats | float = 0.0
) -> dict[str, Floats]:
    """By year and case. The fund is perfectly hedged, and pays out a twentieth of what it owes."""
    costs = np.vstack([cases.T, np.full((_CALM_YEARS, len(cases)), _CALM_COST)])
    paid, owed = np.ones(len(cases)), np.zeros(len(cases))
    carried = owed + gaps
    lambda_, rows = None, []
    for year, cost in enumerate(costs, _FIRST_YEAR):
        budget = Budget(year, paid, cost, owed + carried, owed, carried, lambda_, tuning)
        lambda_, multiple = decide(name, budget)
        carried = (carried + paid * multiple - lambda_ * cost) * _INTEREST
        owed = (0.95 * owed + lambda_ * cost) * _INTEREST
        rows.append((cost, lambda_, multiple, carried))
    names = ("cost", "lambda", "rate_multiple", "carried")
    return dict(zip(names, np.array(rows).swapaxes(0, 1), strict=True))


def shrink(cases: Floats, breaks: Breaks, plain: float) -> Floats:
    """From the case with fewest unusual years: drop years and round, for as long as it breaks."""
    case: Floats = cases[(cases != plain).sum(axis=1).argmin()]
    while len(simpler := np.array(list(_simpler(case, plain)))):
        still = breaks(simpler)
        if not still.any():
            break
        case = simpler[still.argmax()]
    return case


def _simpler(case: Floats, plain: float) -> Iterator[Floats]:
    unusual, places = np.flatnonzero(case != plain), np.arange(len(case))
    for place in unusual:
        yield np.where(places >= place, plain, case)
    for place in unusual:
        yield np.where(places == place, plain, case)
    for digits in (0, 1, 2):
        for place in unusual:
            if 0 < (rounded := round(case[place], digits)) < case[place]:
                yield np.where(places == place, rounded, case)
