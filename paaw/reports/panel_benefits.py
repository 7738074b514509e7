"""The statutory benefit of every worker in a panel, as one table."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pandas.api.extensions import ExtensionArray

from paaw.law import claiming
from paaw.law.at_claim import (
    CAUTIONS,
    earnings_grid,
    impossible_claims,
    statutory_benefits,
    why_impossible,
)
from paaw.law.claiming import Dates, Ints
from paaw.law.formula import LAST_CREDIT_AGE
from paaw.law.law import Law
from paaw.readers.panel import Panel
from paaw.reports.exports import to_csv

_GROUP = 8192


def panel_benefits(
    panel: Panel, statute_through: Callable[[int], Law]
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

    def work_out(who: slice, rows: slice) -> dict[str, np.ndarray]:
        grid = earnings_grid(workers[rows] - who.start, years[rows], cents[rows], len(born[who]))
        return _results(statute, born[who], claim[who], *grid)

    workers = panel.earnings["worker_id"].cat.codes.to_numpy()
    years, cents = (panel.earnings[name].to_numpy() for name in ("year", "cents"))
    with ThreadPoolExecutor(pa.cpu_count()) as pool:
        groups = list(pool.map(lambda group: work_out(*group), _groups(workers, len(born))))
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


def _groups(workers: np.ndarray, count: int) -> list[tuple[slice, slice]]:
    """Some workers and their rows of earnings: a few at a time if the rows are in their order."""
    if np.any(workers[1:] < workers[:-1]):
        return [(slice(0, count), slice(None))]
    firsts = np.arange(0, count, _GROUP).astype(workers.dtype)
    starts = [*np.searchsorted(workers, firsts).tolist(), len(workers)]
    spans = zip(firsts.tolist(), pairwise(starts), strict=True)
    return [(slice(first, first + _GROUP), slice(*rows)) for first, rows in spans]


def _results(
    statute: Law, born: Dates, claim: Dates, first_year: int, cents: Ints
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
        elif column.dtype == bool or column.dtype == np.int64:
            columns.append(pa.array(column).cast(pa.string()))
        else:
            places, values = pd.factorize(column, use_na_sentinel=False)
            write = "{:.2f}".format if str(name).startswith("pia") else str
            texts = [
                "" if gap else write(v)
                for v, gap in zip(values.tolist(), pd.isna(values), strict=True)
            ]
            columns.append(pa.array(texts).take(places))
    rows = pc.binary_join_element_wise(*columns, ",").to_numpy(zero_copy_only=False)
    return "\n".join([",".join(table.columns), *rows, ""])


def _ids(ids: "pd.Series[str]") -> pa.Array:
    """As CSV cells. The usual writer takes over if any needs quotes or could run as a formula."""
    texts = pa.array(ids, pa.string())
    if pc.any(pc.match_substring_regex(texts, r'^\W|[",]')).as_py():
        return pa.array(to_csv(ids.to_frame()).split("\n")[1:-1])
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
