"""What the statute says of claims and of benefits in payment, in the ledger's units."""

import numpy as np

from ledger.terms import CohortTerms
from ledger.units import BILLION, Floats, Ints, whole
from paaw.law.claiming import FACTOR_UNIT, Dates, age_adjustment, birth_month
from paaw.law.statute import Statute
from paaw.scenario.economy import CentralPath
from paaw.simulation.prices import payments


def claim_factors(statute: Statute, births: Dates, claims: Ints) -> Floats:
    """The lasting reduction or increase for claims in these months, counted from year 0."""
    first_year = statute.full_retirement_months.first_year
    months_early = 12 * np.maximum(first_year - birth_month(births) // 12, 0)
    days = births - births.astype("datetime64[M]")
    births = births.astype("datetime64[M]") + months_early.astype("timedelta64[M]") + days
    age = age_adjustment(statute, births, claims + months_early, np.zeros_like(claims))
    waiting = age.deferred_months * statute.delayed_credit[birth_month(births) // 12] / 12
    return np.asarray(age.factor / FACTOR_UNIT + waiting, np.float64)


def paaws_for_benefit(path: CentralPath, cohort: CohortTerms, yearly_dollars: Floats) -> Ints:
    """The billionths of a PAAW that pay this benefit in the start year."""
    payment = payments(path, [cohort])[0, path.scenario.start_year - cohort.born]
    return whole(yearly_dollars * (BILLION / round(payment, 2)))
