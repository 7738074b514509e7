"""SSA's provisions, the score of any reform, and the level of a key that brings balance."""

import math
from collections.abc import Sequence
from numbers import Real
from typing import Any

import pandas as pd

from paaw.api.arguments import Progress, checked, listed, refusal, watcher
from paaw.errors import InputError
from paaw.runs import scoring, solving
from paaw.scenario.layers import Overrides, override_layers, parts_of
from paaw.scenario.loading import Source
from paaw.scenario.provisions import catalogue, left_out, provision_file
from paaw.scenario.values import percentage

__all__ = ["is_package", "left_out", "provision", "provisions", "score", "solve"]


def provisions() -> pd.DataFrame:
    """SSA's provisions. ``ssa_score`` is its own figure, and is missing where it is withheld."""
    return pd.DataFrame(catalogue())


def provision(code: str) -> tuple[pd.DataFrame, str]:
    """Its row, and its file's text."""
    if not (file := provision_file(code)):
        raise InputError(f"There is no provision {code[:40]!r}. `paaw provisions` lists them.")
    table = provisions()
    return table[table["id"] == file.stem], file.read_text(encoding="utf-8")


def is_package(reform: str) -> bool:
    return len(parts_of(reform)) > 1


def score(
    reforms: Source | Sequence[Source],
    overrides: Overrides | None = None,
    *,
    parts: bool = False,
    gains: bool = False,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """A row for each reform, such as ``"A3+E2.1"``: what it does to OASDI, as SSA scores.

    Balances are fractions of today's taxable payroll, and values are start-year dollars.
    ``parts`` gives instead each part of a package alone, in sequence, and their interaction.
    ``gains`` gives instead who gains, by decade of birth and fifth of earnings.
    """
    if parts and gains:
        raise InputError("Parts and gains are two tables. Ask for one at a time.")
    one = not isinstance(reforms, Sequence | pd.Series) or isinstance(reforms, str)
    given: list[Any] = [reforms] if one else listed(reforms, "reforms")  # type: ignore[arg-type]
    sources = [checked(source, overrides)[0] for source in given]
    table = scoring.parts_table if parts else scoring.gains_table if gains else scoring.score_table
    return table(sources, override_layers(overrides or ()), watcher(progress))


def solve(
    reform: Source,
    key: str,
    overrides: Overrides | None = None,
    *,
    target: float | str = 0.0,
    progress: Progress | None = None,
) -> dict[str, Any]:
    """The ``value`` of ``key``, from the start year on, at which OASDI's balance is ``target``.

    With ``"sustainable"`` it is the least change at which the fund never runs out, and is level or
    rising at the end. The result also has the reform's score at that value.
    """
    if not isinstance(key, str):
        raise refusal("key", 'a name, such as "law.tax_rise"', key)
    checked(reform, overrides)
    return solving.solve(
        reform, key, _target(target), override_layers(overrides or ()), watcher(progress)
    )


def _target(given: object) -> float | str:
    number = given
    if isinstance(given, str):
        if given.strip().lower() == solving.SUSTAINABLE:
            return solving.SUSTAINABLE
        if (number := percentage(given)) is None:
            number = pd.to_numeric(given, errors="coerce")
    if isinstance(number, bool) or not isinstance(number, Real) or not math.fabs(number) <= 0.2:
        raise InputError(
            f"The target {str(given)[:40]!r} must be a balance between -0.2 and 0.2 of payroll, "
            f"such as 0.005 or 0.5%, or the word {solving.SUSTAINABLE}."
        )
    return float(number)
