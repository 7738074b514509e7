"""The rows of ``life`` for simulated people, with what has happened to them so far."""

import numpy as np

from ledger.rows import Rows
from ledger.units import Bools, Ints
from paaw.law.claiming import months
from paaw.simulation.workers import claim_months
from paaw.simulation.workforce import Workforce


def life_rows(workforce: Workforce, arrived: Ints, year: int) -> Rows:
    """For those who arrive, die, marry, divorce or have a child. The year sets the revision."""
    members, rules = workforce.book.members, workforce.book.rules
    wed, (parent, born, last_year) = members.marriages, members.children
    changed = members.death_year == year
    changed[wed.worker[(wed.start_year == year) | (wed.end_year == year)]] = True
    changed[parent[born == year]] = changed[arrived] = True
    (rows,) = (changed & (workforce.people.arrival_year <= max(year, rules.opening_year))).nonzero()

    claims = claim_months(workforce.people.select(rows), workforce.world.law)
    known = members.retired[rows] & (rules.family is not None) | (rules.retirement != "full-age")
    dead, disabled = members.death_year[rows] <= year, members.benefit[rows] > 0
    standing = np.where(
        disabled & (members.death_year[rows] >= rules.start_year), "disabled", "worker"
    )
    (own,) = (changed[wed.worker] & (wed.start_year <= year)).nonzero()
    divorces = _only(wed.end_year[own] <= year, wed.end_year[own], "null")
    marriages = _items(
        '["%s", %d, %s]', members.worker_id[wed.partner[own]], wed.start_year[own], divorces
    )
    (young,) = (changed[parent] & (born <= year)).nonzero()
    return {
        "worker_id": members.worker_id[rows],
        "revision": np.full(len(rows), year - rules.opening_year),
        "death_year": _only(dead, members.death_year[rows]),
        "claim_month": _only(known, months(claims).astype(str)),
        "claim_factor": members.claim_factor[rows].astype(object),
        "standing": np.where(members.retired[rows], "retired", standing).astype(object),
        "benefit": members.benefit[rows],
        "marriages": _lists(rows, wed.worker[own], marriages),
        "children": _lists(rows, parent[young], _items("[%d, %d]", born[young], last_year[young])),
        "spouse_year": (members.spouse_year + 0 * members.benefit)[rows],
        "widow_year": (members.widow_year + 0 * members.benefit)[rows],
    }


def _only(known: Bools, values: np.ndarray, otherwise: str | None = None) -> np.ndarray:
    column = values.astype(object)
    column[~known] = otherwise
    return column


def _items(form: str, *columns: np.ndarray) -> list[str]:
    return [form % item for item in zip(*(column.tolist() for column in columns), strict=True)]


def _lists(rows: Ints, whose: Ints, items: list[str]) -> np.ndarray:
    """For each of ``rows``, its own items in order as a JSON list, or None."""
    found: dict[int, str] = {}
    for item, row in sorted(zip(items, whose.tolist(), strict=True)):
        found[row] = f"{found[row][:-1]}, {item}]" if row in found else f"[{item}]"
    return np.fromiter(map(found.get, rows.tolist()), object, len(rows))
