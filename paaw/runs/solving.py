"""The level of one key that brings a reform to balance, or to lasting solvency."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np

from paaw.analysis.solvency.fund import Solvency
from paaw.errors import InputError, warn
from paaw.runs.scorers import Progress
from paaw.runs.scoring import read_reform, reform_scenario, scored
from paaw.scenario.ignored import ignored_keys
from paaw.scenario.keys import holds, settings_of, takes
from paaw.scenario.layers import Layer
from paaw.scenario.loading import Source
from paaw.scenario.units import Amount
from paaw.scenario.values import known_key

SUSTAINABLE = "sustainable"
TOLERANCE = 1e-4
"""Of payroll: the most by which a solution's balance may miss its target."""
_CLOSE, _ROUNDS, _DIGITS = 2e-6, 40, 6
_LAST_YEARS = 5
_WIDE = 500
"""A range whose ends are so many times apart is searched in logs."""


def solve(
    source: Source, name: str, target: float | str, layers: Sequence[Layer], progress: Progress
) -> dict[str, Any]:
    """The key's ``value``, and the reform's score with it."""
    key = known_key(name, "--for")
    if not (isinstance(limits := takes(key), Amount) and holds(key, float)):
        raise InputError(
            f"{key} does not take one number on a scale. Solve for such as law.tax_rise."
        )
    label, given = read_reform(source, layers)
    reason = ignored_keys(given).get(key)
    if reason or not key.startswith(("law.", "economy.", "responses.")):
        raise InputError(f"{key} {reason or 'is no lever of the balance'}. Solve for another key.")
    if settings_of(given).get(key) != settings_of(reform_scenario(None, [])).get(key):
        hint = " Solve for law.tax_rise to add to it." * (key == "law.tax_rate")
        warn(f"{label} sets {key} already. The solved level takes its place.{hint}")

    @cache
    def trial(value: float) -> tuple[float, dict[str, Any]]:
        progress(f"Trying {key} = {value:g}", 0)
        own = [*layers, Layer("--for", {key: value})]
        scorer, fund = scored(reform_scenario(source, own), progress)
        row = scorer.row(fund)
        return _margin(fund) if isinstance(target, str) else (row["balance"] or 0) - target, row

    def miss(value: float) -> float:
        return trial(value)[0]

    ends = [_usable(miss, end, float(limits.example)) for end in (limits.low, limits.high)]
    aim = "lasting solvency" if isinstance(target, str) else f"a balance of {target:.2%}"
    if miss(ends[0]) * miss(ends[1]) > 0:
        low, high = (f"{trial(end)[1]['balance']:+.2%} at {end:g}" for end in ends)
        verb = "Every value" if isinstance(target, str) and miss(ends[0]) > 0 else "No value"
        raise InputError(
            f"{verb} of {key} from {ends[0]:g} to {ends[1]:g} gives {label} {aim}. "
            f"Its balance is {low}, and {high}. Change the reform, or solve for another key."
        )
    short, enough = _narrowed(miss, *sorted(ends, key=miss))
    value = enough if isinstance(target, str) else min(short, enough, key=lambda x: abs(miss(x)))
    if not isinstance(target, str) and abs(miss(value)) > TOLERANCE:
        below, above = (f"{trial(x)[1]['balance']:+.2%}" for x in (short, enough))
        raise InputError(
            f"No value of {key} gives {aim}: it moves in steps, and at {enough:g} the balance "
            f"jumps from {below} to {above}. Set it there, and solve for another key."
        )
    return {"reform": label, "key": key, "target": target, "value": value} | trial(value)[1]


def _margin(fund: Solvency) -> float:
    """Above zero if the fund never runs out, and its ratio to cost rises over the last years.

    Each condition is put as a share of payroll, on a fund that could borrow.
    """
    run, real = slice(fund.world.years), fund.real
    cost, payroll = (
        (real[n] * fund.discount)[run].clip(1) for n in ("cost", "current_law_payroll")
    )
    surplus = ((real["taxes"] + real["tax_on_benefits"]) * fund.discount)[run] - cost
    held = fund.reserves + np.cumsum(surplus)
    ratios = ((held - surplus) / cost / fund.to_january[run])[-1 - _LAST_YEARS :]
    rise = (ratios[-1] - ratios[0]) / _LAST_YEARS * cost[-1] / payroll[-1]
    return float(min((held / np.cumsum(payroll)).min(), rise if len(ratios) > 1 else np.inf))


def _usable(miss: Callable[[float], float], end: float, inside: float) -> float:
    """An end of the key's range, or a value nearer the middle if other settings forbid that."""
    for _ in range(3):
        try:
            miss(end)
        except InputError:
            end = _rounded((end + inside) / 2)
        else:
            return end
    miss(inside)
    return inside


def _narrowed(miss: Callable[[float], float], short: float, enough: float) -> tuple[float, float]:
    """Two near values that miss on either side, by false position (the Illinois method)."""
    in_logs = min(short, enough) > 0 and max(short / enough, enough / short) > _WIDE
    scale: Callable[[float], float] = math.log if in_logs else float
    below, above, last = miss(short), miss(enough), 0
    for _ in range(_ROUNDS):
        if miss(enough) < _CLOSE:
            break
        share = (_CLOSE / 2 - below) / (above - below)
        between = scale(short) + share * (scale(enough) - scale(short))
        value = _rounded(math.exp(between) if in_logs else between)
        if value in (short, enough) and (value := _rounded((short + enough) / 2)) in (
            short,
            enough,
        ):
            break
        if miss(value) < 0:
            short, below, above, last = value, miss(value), above / (2 if last < 0 else 1), -1
        else:
            enough, above, below, last = value, miss(value), below / (2 if last > 0 else 1), 1
    return short, enough


def _rounded(value: float) -> float:
    """So that what is printed is what was tried."""
    return float(f"{value:.{_DIGITS}g}")
