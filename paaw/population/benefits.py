"""Workers' own benefits under today's law, from their simulated histories.

The wage-indexed formula dates from 1979. It stands in here for the earlier ones too, with the
wage index in place of Congress's increases before 1975, and anyone eligible before 1961 is treated
as eligible in that year. COLAs are compounded without rounding, and no earnings test applies.
"""

from typing import NamedTuple

import numpy as np

from paaw.law import pia
from paaw.law.claiming import FACTOR_UNIT, Ints, age_adjustment
from paaw.law.credits import credits_earned
from paaw.law.formula import CREDITS_TO_INSURE, ELIGIBILITY_AGE, LAST_CREDIT_AGE
from paaw.law.series import Floats
from paaw.law.statute import FIRST_WAGE_YEAR, Statute
from paaw.population.careers import WORK_AGES
from paaw.population.cohort import Cohort
from paaw.population.sampling import Bools

_FIRST_ELIGIBILITY = 1961
_FIRST_ELAPSED_AGE = 22


class Entitlement(NamedTuple):
    claiming: Bools
    disabled: Bools
    yearly_dollars: Floats
    career_average: Floats
    """Indexed earnings of the computation years, in average wages of the indexing year."""


def benefit_in_payment(cohort: Cohort, statute: Statute, year: int) -> tuple[Bools, Bools, Floats]:
    """Who draws a retired worker's benefit at the start of ``year``, who a disabled worker's,
    and each one's own benefit at that year's yearly rate.

    Only those alive in ``year`` count. A disabled worker who has converted at the full
    retirement age is a retired worker, with the same benefit.
    """
    due = entitlement(cohort, statute, year)
    alive = cohort.death_year >= year
    return due.claiming & alive, due.disabled & alive, due.yearly_dollars * alive


def entitlement(cohort: Cohort, statute: Statute, year: int) -> Entitlement:
    """The same for the dead as well, as if they had lived."""
    claimed = 12 * cohort.born + cohort.birth_month - 1 + cohort.claim_age_months < 12 * year
    ever_disabled = cohort.disability_year < year
    drawing = (claimed | ever_disabled) & (cohort.arrival_year < year)
    dollars, average = np.zeros(len(cohort)), np.zeros(len(cohort))
    if drawing.any():
        dollars[drawing], average[drawing] = _own_benefit(cohort.select(drawing), statute, year)
    paid = dollars > 0
    return Entitlement(paid & claimed, paid & ~claimed, dollars, average)


def _own_benefit(cohort: Cohort, statute: Statute, year: int) -> tuple[Floats, Floats]:
    years = cohort.born + WORK_AGES
    counted = (years >= FIRST_WAGE_YEAR) & (years < year)
    years = years[counted]
    cents = np.rint(100 * cohort.earnings[counted].T * statute.wage_index[years]).astype(np.int64)
    cents = pia.capped_earnings(statute, years, cents)

    disabled = cohort.disability_year < year
    eligibility = np.minimum(cohort.disability_year, cohort.born + ELIGIBILITY_AGE)
    eligibility = np.maximum(eligibility, _FIRST_ELIGIBILITY)
    elapsed = eligibility - max(cohort.born + _FIRST_ELAPSED_AGE, FIRST_WAGE_YEAR)
    # A disabled worker drops one year in five, up to five (42 U.S.C. 415(b)(2)).
    shorter = np.maximum(elapsed - np.minimum(elapsed // 5, 5), 2)
    count = np.where(disabled, shorter, pia.computation_years(eligibility))
    indexed = pia.indexed_earnings(statute, years, cents, eligibility)
    aime = pia.best_years_total(indexed, count) // (1200 * count)
    primary = pia.primary_amount(aime, pia.bend_points(statute, eligibility)) / 100
    colas = statute.benefit_index[year] / statute.benefit_index[eligibility]

    credits = credits_earned(statute, years, cents).sum(axis=1)
    insured = credits >= np.minimum(elapsed, CREDITS_TO_INSURE)
    factor = np.where(disabled, 1.0, insured * _age_factor(cohort, statute))
    average = 12 * aime / statute.wage_index[eligibility - pia.INDEXING_LAG]
    return 12 * primary * colas * factor, average


def _age_factor(cohort: Cohort, statute: Statute) -> Floats:
    """For claiming early or late, with the delayed credits of the claim year already paid."""
    born = max(cohort.born, statute.full_retirement_months.first_year)
    birth: Ints = 12 * born + cohort.birth_month - 1
    dates = (birth - 12 * 1970).astype("datetime64[M]").astype("datetime64[D]") + 14
    claim = birth + np.minimum(cohort.claim_age_months, 12 * LAST_CREDIT_AGE)
    adjustment = age_adjustment(statute, dates, claim, birth)
    deferred = adjustment.deferred_months * statute.delayed_credit[born] / 12
    return np.asarray(adjustment.factor / FACTOR_UNIT + deferred)
