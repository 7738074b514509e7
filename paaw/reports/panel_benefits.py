"""The statutory benefit of every worker in a panel, as one table."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from paaw.law import claiming
from paaw.law.benefit import (
    CAUTIONS,
    earnings_grid,
    impossible_claims,
    statutory_benefits,
    why_impossible,
)
from paaw.law.claiming import Dates
from paaw.law.formula import LAST_CREDIT_AGE
from paaw.law.statute import Statute
from paaw.readers.panel import Panel
from paaw.reports.exports import to_csv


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

    earnings = panel.earnings
    first_year, cents = earnings_grid(
        earnings["worker_id"].cat.codes.to_numpy(),
        earnings["year"].to_numpy(),
        earnings["cents"].to_numpy(),
        len(born),
    )
    result = statutory_benefits(statute, born, claim, first_year, cents)
    places, months = pd.factorize(claim.astype(np.int64))
    table = pd.DataFrame(
        {
            "worker_id": panel.workers["worker_id"],
            "claim_month": months.astype(claim.dtype).astype(str).astype(object)[places],
            "insured": result.insured,
            "aime": result.aime_dollars,
            "pia_at_eligibility": result.pia_at_eligibility_cents / 100,
            "pia_at_claim": result.pia_at_claim_cents / 100,
            "monthly_benefit": result.monthly_benefit_dollars,
            "cautions": _names(result.cautions),
        }
    )
    notes = {
        "No claim month is given, so the full retirement age is used.": unstated,
        "There are no earnings. Check that the ids match.": ~cents.any(axis=1),
        **{f"{CAUTIONS[name]} Marked '{name}'.": who for name, who in result.cautions.items()},
    }
    return table, [
        f"{np.count_nonzero(who):,} of {len(born):,} workers: {note}"
        for note, who in notes.items()
        if np.any(who)
    ]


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
            places, values = pd.factorize(column, use_na_sentinel=False)
            style = ".2f" if str(name).startswith("pia") else ""
            texts = ["" if v != v else format(v, style).lower() for v in values.tolist()]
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


def _names(cautions: dict[str, np.ndarray]) -> np.ndarray:
    """The names of each worker's cautions, with spaces between."""
    names = np.full(len(next(iter(cautions.values()))), "", dtype=object)
    for name, who in cautions.items():
        names[who] = [f"{earlier} {name}".lstrip() for earlier in names[who]]
    return names
