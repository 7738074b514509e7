"""What work after the claim does to the primary insurance amount (42 U.S.C. 415(f))."""

import numpy as np

from paaw.law import pia
from paaw.law.claiming import Ints
from paaw.law.statute import Statute

LEAST_RISE_CENTS = 100
"""42 U.S.C. 415(f)(4)."""


def pia_of_record(
    statute: Statute, eligibility: Ints, claim: Ints, month: Ints, years: Ints, cents: Ints
) -> Ints:
    """The cents in force in ``month``, after every recomputation since the month of the claim.

    ``cents`` holds uncapped earnings, with a row for each worker and a column for each of
    ``years``. A year with earnings brings a recomputation the next January, which stands only if
    it adds a dollar to the amount then in force, COLAs included. Earnings that add less wait for
    the next such year (POMS RS 00605.501).
    """
    capped = pia.capped_earnings(statute, years, cents)
    indexed = pia.indexed_earnings(statute, years, capped, eligibility)

    def formula(rows: Ints, counted: np.ndarray) -> Ints:
        eligible = eligibility[rows]
        total = pia.best_years_total(indexed[rows] * counted, pia.computation_years(eligible))
        aime = pia.monthly_average(total, eligible)
        return pia.primary_amount(aime, pia.bend_points(statute, eligible))

    first_left_out = np.minimum(claim, month)[:, None] // 12
    record = formula(np.arange(len(cents)), years < first_left_out)
    worked = (cents > 0) & (years >= first_left_out) & (years < month[:, None] // 12)
    for column in np.flatnonzero(worked.any(axis=0)):
        rows, year = np.flatnonzero(worked[:, column]), years[column]
        recomputed = formula(rows, years <= year)
        new, old = (
            pia.with_colas(statute, amount, eligibility[rows], np.full(len(rows), year))
            for amount in (recomputed, record[rows])
        )
        record[rows] = np.where(new - old >= LEAST_RISE_CENTS, recomputed, record[rows])
    return pia.with_colas(statute, record, eligibility, pia.last_cola_year(month))
