"""The statutory benefit of every worker in a panel, as one table."""

import re
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd
from pandas.api.extensions import ExtensionArray

from paaw.law import claiming
from paaw.law.benefit import (
    CAUTIONS,
    earnings_grid,
    impossible_claims,
    statutory_benefits,
    why_impossible,
)
from paaw.law.claiming import Dates, Ints
from paaw.law.formula import LAST_CREDIT_AGE
from paaw.law.statute import Statute
from paaw.readers.panel import Panel
from paaw.reports.exports import to_csv

_GROUP = 8192
_TRUTHS = {True: "true", False: "false"}


def panel_benefits(
    panel: Panel, statute_through: Callable[[int], Statute]
) -> tuple[pd.DataFrame, list[str]]:
    """A row for each worker, in the order of the workers file, and warnings about them.

    A worker with no claim month claims at the full retirement age.
    """
    born = panel.workers["birth_date"].to_numpy("datetime64[D]")
    claim = panel.workers["claim_month"].to_numpy("datetime64[M]", copy=True)
    unstated = np.isnat(claim)
    claim[unstated] = claiming.months(claiming.birth_month(born[unstated]) + 12 * LAST_CREDIT_AGE)
    _refuse_impossible(panel, born, claim)  # With the latest that those claims could be.
    statute = statute_through(claim.max().item().year)
    claim[unstated] = claiming.months(claiming.full_retirement(statute, born[unstated]))

    groups = [
        _results(statute, born[who], claim[who], *grid) for who, grid in _groups(panel.earnings)
    ]
    results = {name: np.concatenate([group[name] for group in groups]) for name in groups[0]}
    cautions = {name: results.pop(name) for name in CAUTIONS}
    notes = {
        "No claim month is given, so the full retirement age is used.": unstated,
        "There are no earnings. Check that the ids match.": results.pop("no_earnings"),
        **{f"{CAUTIONS[name]} Marked '{name}'.": who for name, who in cautions.items()},
    }
    places, months = pd.factorize(claim.astype(np.int64))
    columns = {
        "worker_id": panel.workers["worker_id"],
        "claim_month": pd.Categorical.from_codes(
            places, pd.Index(months.astype(claim.dtype).astype(str))
        ),
        **results,
        "cautions": _names(cautions),
    }
    return pd.DataFrame(columns, copy=False), [
        f"{np.count_nonzero(who):,} of {len(born):,} workers: {note}"
        for note, who in notes.items()
        if np.any(who)
    ]


def _groups(earnings: pd.DataFrame) -> Iterator[tuple[slice, tuple[int, Ints]]]:
    """Some workers and their grid of earnings: a few at a time if the rows are in their order."""
    ids = earnings["worker_id"].array
    assert isinstance(ids, pd.Categorical)
    workers, years, cents = ids.codes, earnings["year"].to_numpy(), earnings["cents"].to_numpy()
    count = len(ids.categories)
    if np.any(workers[1:] < workers[:-1]):
        yield slice(None), earnings_grid(workers, years, cents, count)
        return
    for first in range(0, count, _GROUP):
        last = min(first + _GROUP, count)
        rows = slice(*np.searchsorted(workers, np.array([first, last], workers.dtype)))
        grid = earnings_grid(workers[rows] - first, years[rows], cents[rows], last - first)
        yield slice(first, last), grid


def _results(
    statute: Statute, born: Dates, claim: Dates, first_year: int, cents: Ints
) -> dict[str, np.ndarray]:
    result = statutory_benefits(statute, born, claim, first_year, cents)
    return {
        "insured": result.insured,
        "aime": result.aime_dollars,
        "pia_at_eligibility": result.pia_at_eligibility_cents / 100,
        "pia_at_claim": result.pia_at_claim_cents / 100,
        "monthly_benefit": result.monthly_benefit_dollars,
        "no_earnings": cents.sum(axis=1) == 0,
        **result.cautions,
    }


def benefits_csv(table: pd.DataFrame) -> str:
    """CSV with ``true`` and ``false``, and amounts to the cent.

    Each distinct figure is formatted once: for a large panel, pandas' writer would take longer
    than the benefits do.
    """
    columns = []
    for name, column in table.items():
        if name == "worker_id":
            columns.append(_ids(column))
        else:
            places, values = pd.factorize(column)
            write = "{:.2f}".format if str(name).startswith("pia") else str
            texts = [*map(_TRUTHS.get if column.dtype == bool else write, values.tolist()), ""]
            columns.append(np.array(texts, dtype=object)[places].tolist())
    return "\n".join([",".join(table.columns), *map(",".join, zip(*columns, strict=True)), ""])


def _ids(ids: "pd.Series[str]") -> list[str]:
    """As CSV cells. The usual writer takes over if any needs quotes or could run as a formula."""
    texts: list[str] = ids.to_numpy(object).tolist()
    together = "\n" + "\n".join(texts)
    if '"' in together or "," in together or re.search(r"\n\W", together):
        return to_csv(ids.to_frame()).split("\n")[1:-1]
    return texts


def _refuse_impossible(panel: Panel, born: Dates, claim: Dates) -> None:
    panel.worker_problems.add_rows(
        impossible_claims(born, claim),
        panel.worker_lines,
        lambda row: why_impossible(born[row], claim[row]),
    )
    panel.worker_problems.check()


def _names(cautions: dict[str, np.ndarray]) -> ExtensionArray:
    """The names of each worker's cautions, with spaces between."""
    bits = list(enumerate(cautions))
    names = [" ".join(n for bit, n in bits if mix >> bit & 1) for mix in range(2 ** len(bits))]
    mixes = np.dot(2 ** np.arange(len(bits)), list(cautions.values()))
    return pd.Categorical.from_codes(mixes, pd.Index(names))
