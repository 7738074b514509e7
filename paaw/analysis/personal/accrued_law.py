"""What today's benefit formula gives for an account's work so far, from the ledger alone."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ledger.careers import Careers
from ledger.history import Account
from ledger.members import Cohorts
from ledger.units import BILLION
from paaw.law.formula import CREDITS_TO_INSURE, ELIGIBILITY_AGE, FIRST_WAGE_YEAR
from paaw.law.statute import current_law

_CREDITS_A_YEAR = 4


class Accrued(NamedTuple):
    yearly_dollars: float
    """At the year's prices, and as if the worker were insured."""
    credits_lacking: int


def accrued_under_law(account: Account, year: int) -> Accrued:
    """With today's formula and taxable maximum, and no λ, sale or haircut.

    Part of a career is counted by the ledger's accrual rule, as the account's is. A benefit that
    was in payment at the reform is the one that was recognised.
    """
    basis, life = account.basis, account.life
    mark, standing = basis.years[year].marks[account.born], life["standing"]
    if standing == "retired":
        return Accrued(round(life["benefit"] * mark.payment / BILLION) / 100, 0)
    law = current_law(max(year, account.born + ELIGIBILITY_AGE))
    cohort = replace(
        basis.cohort(account.born), formula=law.formula(account.born + ELIGIBILITY_AGE)
    )
    careers, credits = Careers(replace(basis.rules, vesting_credits=0), Cohorts([cohort], [1])), 0
    worked = [each for each, cents in account.earnings.items() if cents]
    for each in range(min([year, *worked]), year + 1):
        terms, cents = basis.terms(each), account.earnings.get(each, 0)
        if each >= FIRST_WAGE_YEAR:
            cap = round(terms.average_wage * law.taxable_maximum[each] / law.wage_index[each])
            terms = replace(terms, cap=cap, threshold_credit=0.0)
        careers.work(terms, np.array([cents]))
        credits += min(cents // terms.credit_amount, _CREDITS_A_YEAR)
    paaws, lacking = int(careers.earned[0]), max(CREDITS_TO_INSURE - credits, 0)
    if standing == "disabled":
        paaws, lacking = max(paaws, life["benefit"]), 0
    paying = year >= account.retirement_year
    factor = life["claim_factor"] if paying and basis.rules.retirement != "full-age" else 1
    cents_each = mark.payment if paying else mark.benefit
    return Accrued(round(paaws * factor * cents_each / BILLION) / 100, lacking)
