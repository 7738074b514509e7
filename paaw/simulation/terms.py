"""A scenario as the plain terms that a ledger takes."""

import math

from ledger.terms import FIRST_BOND_PRICE, NO_LIMIT, CohortTerms, Rules, YearTerms
from ledger.units import whole_number
from paaw.law.credits import FIRST_YEARLY_CREDITS
from paaw.law.formula import CREDITS_TO_INSURE, ELIGIBILITY_AGE, INDEXING_AGE
from paaw.law.series import YearSeries
from paaw.law.statute import FIRST_WAGE_YEAR
from paaw.scenario.economy import CentralPath
from paaw.scenario.schema import Scenario

FIRST_TAX_YEAR = 1937
_FUND_START_CENTS = 1000_00
_EARLY_CREDIT_CENTS = 50_00


def rules_for(scenario: Scenario, own_lambda: bool = True) -> Rules:
    account = scenario.account
    return Rules(
        start_year=scenario.start_year,
        accrual=scenario.accrual.rule,
        balance=scenario.balance.rule,
        sale_share=scenario.pools.sale_share if scenario.pools.seller == "workers" else 0.0,
        haircut=scenario.transition.haircut,
        vesting_credits=CREDITS_TO_INSURE if account.vesting else 0,
        retirement=account.retirement,
        spousal=account.spousal,
        survivor=account.survivor,
        own_lambda=own_lambda,
        balance_years=scenario.balance.years,
        smoothing=scenario.balance.smoothing,
        floor=scenario.balance.floor,
        ceiling=scenario.balance.ceiling,
        **scenario.hedge.model_dump(),
        cutoff_age=scenario.transition.cutoff_age,
    )


def cohort_terms(path: CentralPath, born: int) -> CohortTerms:
    return CohortTerms(
        born,
        path.law.formula(born + ELIGIBILITY_AGE),
        wage_year=born + (path.scenario.paaw.wage_age or INDEXING_AGE),
        first_payment_year=born + path.law.first_payment_age(born),
    )


def payment_index(path: CentralPath) -> YearSeries:
    """What PAAWs and PANTs in payment rise with."""
    return path.law.payment_index()


def year_terms(path: CentralPath) -> dict[int, YearTerms]:
    """From the first year of the payroll tax through the scenario's last."""
    scenario, statute, index = path.scenario, path.statute, payment_index(path)
    start = scenario.start_year
    fund = _FUND_START_CENTS * path.stock_index(scenario.years)
    terms = {}
    for year in range(FIRST_TAX_YEAR, scenario.last_year + 1):
        wage = whole_number(100 * statute.wage_index[year]) if year >= FIRST_WAGE_YEAR else 0
        tax, reformed, passed = path.law.tax(year), year >= start, year - start
        terms[year] = YearTerms(
            year,
            average_wage=wage,
            cap=_limit(tax.credited_cap),
            contribution_rate=tax.rate,
            taxed_cap=_limit(tax.taxed_cap),
            threshold=_limit(tax.threshold),
            threshold_rate=tax.threshold_rate,
            threshold_credit=tax.threshold_credit,
            credit_amount=(
                whole_number(100 * statute.credit_amount[year])
                if year >= FIRST_YEARLY_CREDITS
                else _EARLY_CREDIT_CENTS
            ),
            projected=year > statute.last_published_wage_year,
            price_level=float(path.price_level[passed]) if reformed else 0.0,
            fund_price=whole_number(float(fund[passed])) if reformed else 0,
            bond_price=whole_number(FIRST_BOND_PRICE / path.discount[: max(passed, 0)].prod()),
            pant_payment=index[year] / index[start] if reformed else 0.0,
        )
    return terms


def _limit(dollars: float) -> int:
    return NO_LIMIT if math.isinf(dollars) else whole_number(100 * dollars)
