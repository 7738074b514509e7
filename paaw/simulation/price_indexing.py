"""The share of a price-indexed benefit that moves with the base year's wage, as a derivative."""

from dataclasses import replace

import numpy as np

from paaw.law.benefit import Records
from paaw.law.claiming import Ints
from paaw.law.formula import ELIGIBILITY_AGE, INDEXING_LAG
from paaw.law.series import Floats
from paaw.population.people import FIRST_WORK_AGE, LAST_WORK_AGE

_AGES = np.arange(ELIGIBILITY_AGE, LAST_WORK_AGE + 2)
"""Until work has ended."""
_NUDGE = 1e-6


def price_indexed_shares(records: Records, last_year: Ints) -> Floats:
    """By age and life. It is zero for a cohort that is not indexed to prices, or not yet paid."""
    law, cents = records.law, records.workers.cents
    shares = np.zeros((len(_AGES), len(cents)))
    if not (indexing := law.price_indexing):
        return shares
    nudged = replace(law, price_indexing=indexing._replace(base_wage=1 + _NUDGE))
    (whom,) = (
        (indexing.first_year <= records.eligibility)
        & (records.eligibility <= last_year.max(initial=0))
    ).nonzero()
    years = records.first_year[whom] - FIRST_WORK_AGE + _AGES[:, None]
    aime, eligibility = (
        np.zeros(years.shape) + records.aime(years[0], whom),
        records.eligibility[whom],
    )
    for later, pay in enumerate(cents[whom, 1 - len(years) :].T, 1):
        (rows,) = pay.nonzero()
        aime[later:, rows] = records.aime(years[later, rows], whom[rows])
    for year in np.unique(eligibility).tolist():
        (rows,) = (eligibility == year).nonzero()
        formula = law.formula(year)
        average = 12 * aime[:, rows] / law.wage_index[year - INDEXING_LAG]
        floor = formula.minimum and formula.minimum * records.minimum_share(
            years[:, rows], whom[rows]
        )
        own, more = (np.maximum(f(average), floor) for f in (formula, nudged.formula(year)))
        shares[:, whom[rows]] = (more - own) / _NUDGE / np.where(own > 0, own, np.inf)
    return shares
