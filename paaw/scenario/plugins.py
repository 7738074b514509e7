"""Rules of a user's own. Their code runs only when it is named to ``load_plugin`` or installed."""

import functools
import os
import re
import sys
import traceback
from collections.abc import Callable, Mapping
from importlib.metadata import entry_points
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar

import numpy as np

from ledger.accrual import ACCRUAL_RULES, AccrualRule, Career
from ledger.balancing import BALANCING_RULES, BalancingRule, Budget, Decision
from ledger.formula import Formula
from ledger.units import Floats
from paaw.errors import InputError

ENTRY_POINTS = "paaw.plugins"
BUILT_IN = frozenset({*ACCRUAL_RULES, *BALANCING_RULES})

_Arguments = TypeVar("_Arguments")


def accrual_rule(name: str) -> Callable[[AccrualRule], AccrualRule]:
    """Decorate ``rule(career, formula)``, which returns each worker's PAAWs accrued so far."""

    def register(rule: AccrualRule) -> AccrualRule:
        @functools.wraps(rule)
        def guarded(career: Career, formula: Formula) -> Floats:
            own = _read_only(career)
            accrued = _call(name, rule, lambda: np.asarray(rule(own, formula), np.float64))
            if accrued.shape != career.years.shape or not np.isfinite(accrued).all():
                raise InputError(
                    f"{_place(rule)}: the rule {name} must return an array with a finite number "
                    f"for each worker, and at age {career.age} it does not. Note that "
                    "career.years can be 0."
                )
            return accrued

        _add(ACCRUAL_RULES, name, guarded)
        return rule

    return register


def balancing_rule(name: str) -> Callable[[BalancingRule], BalancingRule]:
    """Decorate ``rule(budget)``, which returns λ, or a ``Decision`` to set the rate as well."""

    def register(rule: BalancingRule) -> BalancingRule:
        def answer(budget: Budget) -> Decision:
            given = rule(_read_only(budget))
            lambda_, multiple = given if isinstance(given, Decision) else Decision(given)

            def by_path(value: Floats | float) -> Floats:
                values = value + np.zeros_like(budget.contributions)
                np.broadcast_to(values, budget.assets.shape)  # Refuses any other shape.
                return values

            return Decision(by_path(lambda_), by_path(multiple))

        @functools.wraps(rule)
        def guarded(budget: Budget) -> Decision:
            return _call(name, rule, lambda: answer(budget))

        _add(BALANCING_RULES, name, guarded)
        return rule

    return register


def load_plugin(file: str | os.PathLike[str]) -> None:
    """Run a Python file that adds rules or pricing models, for the rest of this process."""
    path = Path(file)
    if not path.is_file():
        raise InputError(f"There is no plug-in file {path}. Give the path of a Python file.")
    module = ModuleType(f"paaw_plugin_{path.stem}")
    module.__file__ = str(path.resolve())
    sys.modules[module.__name__] = module
    try:
        exec(compile(path.read_bytes(), module.__file__, "exec"), module.__dict__)
    except (Exception, SystemExit) as error:
        sys.modules.pop(module.__name__, None)  # Or every worker would be sent it, and fail.
        if isinstance(error, InputError):
            raise
        raise InputError(f"{_fault(module.__file__, error)}. Correct the plug-in.") from error


@functools.cache
def load_installed() -> None:
    """Import the modules that installed packages list as ``paaw.plugins`` entry points."""
    for point in entry_points(group=ENTRY_POINTS):
        try:
            point.load()
        except Exception as error:
            raise InputError(
                f"The installed plug-in {point.name} ({point.value}) cannot be loaded: {error}. "
                "Correct it, or uninstall its package."
            ) from error


def describe_rules() -> list[dict[str, str]]:
    load_installed()
    kinds: dict[str, Mapping[str, object]] = {
        "accrual": ACCRUAL_RULES,
        "balancing": BALANCING_RULES,
    }
    return [
        {
            "name": name,
            "kind": kind,
            "source": "built in" if name in BUILT_IN else "plug-in",
            "meaning": (rule.__doc__ or "").strip().partition("\n")[0].replace("``", ""),
        }
        for kind, rules in kinds.items()
        for name, rule in rules.items()
    ]


def _source_of(rule: Callable[..., object]) -> str:
    code = getattr(getattr(rule, "__wrapped__", rule), "__code__", None)
    return code.co_filename if code else repr(rule)


def _add(registry: dict[str, Any], name: str, rule: Callable[..., object]) -> None:
    """Loading a file again replaces its rules. Two files cannot share a name."""
    if not isinstance(name, str):
        raise InputError('A rule needs a name, as in @paaw.accrual_rule("my-rule").')
    if not re.fullmatch(r"[a-z][a-z0-9_-]*", name) or name in BUILT_IN:
        raise InputError(
            f"{_place(rule)}: {name!r} cannot name a rule. Use lower-case letters, digits and "
            f"hyphens, and none of {', '.join(sorted(BUILT_IN))}."
        )
    earlier = (ACCRUAL_RULES | BALANCING_RULES).get(name)
    files = {_source_of(earlier or rule), _source_of(rule)}
    in_two_files = len(files) > 1 and all(Path(file).is_file() for file in files)
    if earlier and (name not in registry or in_two_files):
        raise InputError(f"{_place(rule)}: {_place(earlier)} already adds {name}. Rename one.")
    registry[name] = rule


def _read_only(given: _Arguments) -> _Arguments:
    """The same record, whose arrays a rule cannot change by mistake."""
    fields = dict(vars(given))
    for name, value in fields.items():
        if isinstance(value, np.ndarray):
            fields[name] = np.broadcast_to(value, value.shape)
    return type(given)(**fields)


def _call(name: str, rule: Callable[..., object], work: Callable[[], _Arguments]) -> _Arguments:
    try:
        with np.errstate(all="ignore"):
            return work()
    except Exception as error:
        raise InputError(
            f"{_fault(_source_of(rule), error)}. The rule {name} is given NumPy arrays and must "
            "return one: use np.where and np.minimum, not if and min."
        ) from error


def _place(rule: Callable[..., object]) -> str:
    code = getattr(getattr(rule, "__wrapped__", rule), "__code__", None)
    return _source_of(rule) + (f", line {code.co_firstlineno}" if code else "")


def _fault(file: str, error: BaseException) -> str:
    lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == file]
    line, reason = (lines[-1] if lines else None), str(error)
    if isinstance(error, SyntaxError) and not lines:
        line, reason = error.lineno, error.msg
    return f"{file}{f', line {line}' if line else ''}: {type(error).__name__}: {reason.rstrip('.')}"
