"""A scenario as the plain terms that a ledger takes."""

from ledger.formula import Formula
from ledger.terms import CohortTerms, Rules, YearTerms
from ledger.units import whole_number
from paaw.law.credits import FIRST_YEARLY_CREDITS
from paaw.law.formula import (
    BRACKET_RATES,
    COMPUTATION_YEARS,
    CREDITS_TO_INSURE,
    INDEXING_AGE,
    relative_bend_points,
)
from paaw.law.series import YearSeries, stepwise
from paaw.law.statute import FIRST_WAGE_YEAR
from paaw.scenario.economy import CentralPath
from paaw.scenario.paper import PAPER_AGE, PAPER_BEND_POINTS, PAPER_CAP, PAPER_TAX_RATE
from paaw.scenario.schema import Scenario
from paaw.scenario.section import steps_from

FIRST_TAX_YEAR = 1937
_FUND_START_CENTS = 1000_00
_EARLY_CREDIT_CENTS = 50_00


def rules_for(scenario: Scenario, own_lambda: bool = True) -> Rules:
    account = scenario.account
    return Rules(
        start_year=scenario.start_year,
        accrual=scenario.accrual.rule,
        balance=scenario.balance.rule,
        sale_share=scenario.pools.sale_share,
        haircut=scenario.transition.haircut,
        vesting_credits=CREDITS_TO_INSURE if account.vesting else 0,
        retirement=account.retirement,
        spousal=account.spousal,
        survivor=account.survivor,
        own_lambda=own_lambda,
        cutoff_age=scenario.transition.cutoff_age,
    )


def cohort_terms(path: CentralPath, born: int) -> CohortTerms:
    """PAAWs pay yearly, so the full retirement age is taken to the nearest year."""
    scenario, full_age = path.scenario, path.statute.full_retirement_months
    if scenario.paaw.terms == "law":
        bend_points = relative_bend_points()
        first_age = int(full_age[max(born, full_age.first_year)] + 6) // 12
    else:
        bend_points, first_age = PAPER_BEND_POINTS, PAPER_AGE
    return CohortTerms(
        born,
        Formula(bend_points, BRACKET_RATES, COMPUTATION_YEARS),
        wage_year=born + (scenario.paaw.wage_age or INDEXING_AGE),
        first_payment_year=born + first_age,
    )


def payment_index(path: CentralPath) -> YearSeries:
    """What PAAWs and PANTs in payment rise with: the statute's COLAs, or the paper's prices."""
    law = path.scenario.paaw.terms == "law"
    return path.statute.benefit_index if law else path.statute.price_index


def year_terms(path: CentralPath) -> dict[int, YearTerms]:
    """From the first year of the payroll tax through the scenario's last."""
    scenario, statute, index = path.scenario, path.statute, payment_index(path)
    start, law = scenario.start_year, scenario.paaw.terms == "law"
    tax_rate = stepwise("tax rate", steps_from(scenario.law.tax_rate, start), scenario.last_year)
    fund = _FUND_START_CENTS * path.stock_index(scenario.years)
    terms = {}
    for year in range(FIRST_TAX_YEAR, scenario.last_year + 1):
        wage = whole_number(100 * statute.wage_index[year]) if year >= FIRST_WAGE_YEAR else 0
        cap = 100 * statute.taxable_maximum[year] if law or not wage else PAPER_CAP * wage
        past_rate = statute.oasi_rate[year] if law else PAPER_TAX_RATE
        reformed, passed = year >= start, year - start
        terms[year] = YearTerms(
            year,
            average_wage=wage,
            cap=whole_number(cap),
            contribution_rate=tax_rate[year] if reformed else past_rate,
            credit_amount=(
                whole_number(100 * statute.credit_amount[year])
                if year >= FIRST_YEARLY_CREDITS
                else _EARLY_CREDIT_CENTS
            ),
            projected=year > statute.last_published_wage_year,
            price_level=float(path.price_level[passed]) if reformed else 0.0,
            fund_price=whole_number(float(fund[passed])) if reformed else 0,
            pant_payment=index[year] / index[start] if reformed else 0.0,
        )
    return terms
