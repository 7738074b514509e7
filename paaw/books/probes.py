"""What a plug-in does, as numbers: its answers to many made-up cases, summed by age or year.

Two versions that answer alike are the same rule, however they are written. Ledgers store these
numbers, so the cases must never change. They come from arithmetic, and not from a generator.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from ledger.accrual import ACCRUAL_RULES, Career
from ledger.balancing import Budget, Tuning, decide
from ledger.formula import Formula
from market.arrays import Floats
from paaw.scenario.pricing import Outlook, Pricing

Settings = Mapping[str, Any]
"""A stored scenario, by key."""
Answers = dict[str, float | None]
"""By a phrase that says where, such as ``at age 50``. None is where the plug-in fails."""

_CASES = 400
_AGES = np.arange(120)
_YEARS = 200
_VALUATIONS = (0, 1, 2, 5, 10, 25, 50)
_ROUNDING = 1e-11
_HIGHEST_EARNINGS = 2.4
"""About today's taxable maximum, in average wages."""


def accrual_answers(settings: Settings) -> Answers:
    rule, answers = ACCRUAL_RULES[settings["accrual.rule"]], {}
    counted = {round(years) for years in _steps(settings, "law.computation_years").values()}
    formulas = [Formula((0.22, 1.33), (0.9, 0.32, 0.15), n) for n in sorted({35, *counted})]
    earnings = _earnings(settings)
    first_age = np.minimum((earnings > 0).argmax(axis=1) + 20 * ~earnings.any(axis=1), 20)

    def totals(age: int) -> Iterator[Floats]:
        ranked = np.sort(np.where(age >= _AGES, earnings, 0), axis=1)[:, ::-1]
        for formula in formulas:
            years = np.clip(age + 1 - first_age, 0, formula.years)
            yield rule(Career.of(ranked[:, : formula.years].copy(), years, age), formula)

    for age in range(10, len(_AGES)):
        answers[f"at age {age}"] = _summed(totals, age)
    return answers


def balancing_answers(settings: Settings) -> Answers:
    start = settings["start_year"]
    tuning = Tuning(*(settings[f"balance.{n}"] for n in ("years", "smoothing", "floor", "ceiling")))

    def decision(year: int) -> Iterator[Floats]:
        size, cost, owed, funded, carried, last = _spread(6, year)
        paid = 1e5 * 1e7**size
        past = paid * min(year - start, 25)
        budget = Budget(
            year,
            contributions=paid,
            preliminary_value=paid * 0.25 * 8**cost,
            assets=past * (0.5 + owed) * (1 + 2 * (2 * funded - 1) ** 3),
            liability=past * (0.5 + owed),
            carried=past * 0.5 * (2 * carried - 1) ** 3,
            last_lambda=None if year == start else 0.5 * 8**last,
            tuning=tuning,
        )
        yield from decide(settings["balance.rule"], budget)

    return {f"in {year}": _summed(decision, year) for year in range(start, start + _YEARS)}


def pricing_answers(settings: Settings) -> Answers:
    start, section = settings["start_year"], "pricing."
    pricing = Pricing.model_validate(
        {k.removeprefix(section): value for k, value in settings.items() if k.startswith(section)}
    )

    def path(key: str, first: int) -> Floats:
        steps = _steps(settings, key)
        years = range(first, first + len(_AGES))
        return np.array(
            [steps[max((s for s in steps if s <= y), default=min(steps))] for y in years]
        )

    def prices(year: int) -> Iterator[Floats]:
        rates, growth = path("economy.real_rate", year), path("economy.wage_growth", year + 1)
        model = pricing.make_model(Outlook(rates, growth, at_start=year == start))
        yield from (model.markdown(_AGES)[:68], model.stock_share(_AGES)[:68])

    return {f"in {start + passed}": _summed(prices, start + passed) for passed in _VALUATIONS}


def first_difference(then: Answers, now: Answers) -> str | None:
    """Where the answers first part. A plug-in may come to answer where once it failed."""
    for where, old in then.items():
        if old is None:
            continue
        new = now.get(where)
        if new is None or not math.isclose(old, new, rel_tol=_ROUNDING, abs_tol=_ROUNDING):
            return where
    return None


def _summed(answer: Callable[[int], Iterator[Floats]], when: int) -> float | None:
    """With unequal weights, so that changes do not cancel."""
    try:
        values = np.concatenate(list(answer(when)))
    except Exception:  # A user's code, which a real close may never ask about this case.
        return None
    total = float((values * (1 + np.arange(len(values)) * math.sqrt(0.5) % 1)).sum())
    return total if math.isfinite(total) else None


def _spread(count: int, shift: int = 0) -> Floats:
    """Rows of numbers spread evenly and independently from 0 to 1 (Weyl's sequences)."""
    steps = np.sqrt([2, 3, 5, 7, 11, 13][:count])[:, None]
    return np.asarray(steps * (1 + np.arange(_CASES) + _CASES * shift) % 1, np.float64)


def _earnings(settings: Settings) -> Floats:
    """By worker and age: short careers and long, steady and broken, up to the scenario's cap."""
    level, begin, length, gaps, noise = (row[:, None] for row in _spread(5))
    luck = np.column_stack([_spread(6, age)[5] for age in _AGES.tolist()]) * (1 + _AGES) % 1
    first = 10 + np.floor(55 * begin**3)
    working = (first <= _AGES) & (first + 90 * length - 2 > _AGES) & (luck >= gaps - 0.5)
    cap = _HIGHEST_EARNINGS * max(1, *_steps(settings, "law.cap").values())
    if "law.cap_ends" in settings or "law.threshold" in settings:
        cap = max(cap, 20)
    pay = 1.5 * cap * level**2 * (1 + noise * (2 * (7 * luck % 1) - 1))
    earnings: Floats = np.minimum(pay, cap) * working
    return earnings


def _steps(settings: Settings, key: str) -> dict[int, float]:
    value = settings[key]
    by_year = value if isinstance(value, dict) else {settings["start_year"]: value}
    return {int(year): float(step) for year, step in by_year.items()}
