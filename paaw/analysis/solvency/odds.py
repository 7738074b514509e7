"""The odds for pay-as-you-go, and what a lasting change in each assumption would do."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from market.arrays import Floats, Years
from market.economies import Outcomes
from paaw.analysis.risk.percentiles import (
    COLUMNS,
    PERCENTILES,
    as_in_history,
    fan_table,
    spread_over,
)
from paaw.analysis.solvency.fund import PREFIXES, Solvency
from paaw.analysis.solvency.futures import Drivers, Projection
from paaw.law.assumptions import along, bundled_assumptions
from paaw.law.series import stepwise
from paaw.simulation.world import World

_CENTRAL = Drivers(*np.array([1.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0])[:, None])


def odds(funds: Mapping[str, Solvency]) -> tuple[dict[str, Any], dict[str, pd.DataFrame]]:
    """OASDI's percentiles for the summary, and the tables. There are none without paths."""
    world = funds["oasdi"].world
    if not world.risk.paths:
        return {}, {}
    projection, years = Projection.of(funds), range(world.start_year, world.last_year + 1)
    spread = spread_over(world.risk.paths, projection.draw, _depleted)
    chances = {fund: spread.means[f"{prefix}depleted"] for fund, prefix in PREFIXES.items()}
    percentiles = {
        "actuarial_balance": spread.percentiles["oasdi_actuarial_balance"][0].tolist(),
        "depletion_year": [_first(years, chances["oasdi"] > p / 100 - 1e-9) for p in PERCENTILES],
    }
    summary = {name: dict(zip(COLUMNS, x, strict=True)) for name, x in percentiles.items()}
    fans = {n: x for n, x in spread.percentiles.items() if not n.endswith(("balance", "depleted"))}
    return {"percentiles": summary}, {
        "risk": fan_table(years, fans | as_in_history(projection.real_wage[:-1])),
        "depletion": pd.DataFrame({"year": years} | chances),
        "lasting_changes": _lasting_changes(world, projection),
    }


def _depleted(paths: Outcomes) -> Outcomes:
    return {name: values for name, values in paths.items() if name.endswith("depleted")}


def _first(years: range, reached: np.ndarray) -> int | None:
    return years[int(reached.argmax())] if reached.any() else None


def _lasting_changes(world: World, projection: Projection) -> pd.DataFrame:
    """OASDI, with one assumption moved by as much as the Trustees' alternatives move it."""
    span = world.start_year + np.arange(world.years + 1)
    cases: dict[tuple[str, str], dict[str, Floats]] = {("", ""): {}}
    for alternative in ("low-cost", "high-cost"):
        cases |= {(name, alternative): own for name, own in _changes(world, alternative, span)}
    paths = [np.broadcast_arrays(span, *_CENTRAL._replace(**own))[1:] for own in cases.values()]
    found = projection.under(Drivers(*np.stack(paths, axis=-1)))
    balance, years = found["oasdi_actuarial_balance"][0], range(span[0], span[-1])
    table = pd.DataFrame(list(cases), columns=["assumption", "alternative"]).assign(
        actuarial_balance=balance,
        balance_change=balance - balance[0],
        depletion_year=pd.array([_first(years, x) for x in found["oasdi_depleted"].T], "Int64"),
    )
    return table[1:].sort_values("assumption", kind="stable", ignore_index=True)


def _changes(
    world: World, alternative: str, years: Years
) -> Iterator[tuple[str, dict[str, Floats]]]:
    """Each begins after the start year, as the Trustees' do after their own."""
    usual, other = map(bundled_assumptions, ("intermediate", alternative))
    theirs = years - years[0] + min(other.fertility) + 1
    begun = years > years[0]
    before, after = (
        np.log1p(stepwise("", own.wage_growth, int(theirs[-1])).near(theirs))
        for own in (usual, other)
    )
    rate = np.log((1 + other.real_rate) / (1 + usual.real_rate)) * begun
    immigrants = np.maximum(world.nation.calibration.economy.net_immigration(years), 1)
    yield "fertility", {"fertility": along(other.fertility, theirs)}
    yield "immigration", {"immigration": 1 + along(other.extra_immigrants, theirs) / immigrants}
    yield "interest", {"rate": rate, "new_issues": rate}
    yield "mortality", {"longevity": -np.log(along(other.deaths_from_65, theirs))}
    yield "wage_growth", {"wage": np.exp(np.cumsum((after - before) * begun))}
