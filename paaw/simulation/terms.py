"""A law and an economy as the plain terms that a ledger takes."""

import math
from dataclasses import replace

import numpy as np

from ledger.terms import FIRST_BOND_PRICE, NO_LIMIT, CohortTerms, YearTerms
from ledger.units import whole_number
from paaw.law.credits import credit_cents
from paaw.law.formula import ELIGIBILITY_AGE, FIRST_WAGE_YEAR
from paaw.law.law import Law
from paaw.law.series import YearSeries
from paaw.law.tax import Tax
from paaw.scenario.economy import Economy

FIRST_TAX_YEAR = 1937
_FUND_START_CENTS = 1000_00


def cohort_terms(law: Law, born: int) -> CohortTerms:
    return CohortTerms(
        born,
        law.formula(born + ELIGIBILITY_AGE),
        wage_year=born + law.wage_age,
        first_payment_year=born + law.first_payment_age(born),
    )


def payment_index(law: Law, economy: Economy) -> YearSeries:
    """What PAAWs and PANTs in payment rise with: the COLAs, or prices and any change in those."""
    if not law.paaws_follow_prices:
        return law.benefit_index
    prices = law.price_index
    change = law.benefit_index[prices.years] / economy.today.benefit_index[prices.years]
    return replace(prices, values=prices.values * change)


def year_terms(
    law: Law, economy: Economy, years: int, covered: bool = False
) -> dict[int, YearTerms]:
    """From the first year of the payroll tax through the last of the reform's first ``years``."""
    start, index = economy.start_year, payment_index(law, economy)
    fund = _FUND_START_CENTS * economy.stock_index(years)
    span = np.arange(FIRST_TAX_YEAR, start + years)
    taxes, credits = np.transpose(law.tax(span)).tolist(), credit_cents(law, span).tolist()
    terms = {}
    for year, row, credit in zip(span.tolist(), taxes, credits, strict=True):
        tax, reformed, passed = (
            dict(zip(Tax._fields, row, strict=True)),
            year >= start,
            year - start,
        )
        terms[year] = YearTerms(
            year,
            average_wage=whole_number(100 * law.wage_index[year]) if year >= FIRST_WAGE_YEAR else 0,
            cap=_limit(tax["credited_cap"]),
            contribution_rate=tax["rate"],
            taxed_cap=_limit(tax["taxed_cap"]),
            threshold=_limit(tax["threshold"]),
            threshold_rate=tax["threshold_rate"],
            threshold_credit=tax["threshold_credit"],
            credit_amount=whole_number(credit),
            projected=year > law.last_published_wage_year,
            price_level=float(economy.price_level[passed]) if reformed else 0.0,
            fund_price=whole_number(float(fund[passed])) if reformed else 0,
            bond_price=whole_number(FIRST_BOND_PRICE / economy.discount[: max(passed, 0)].prod()),
            pant_payment=index[year] / index[start] if reformed else 0.0,
            earnings_limit=whole_number(100 * law.earnings_limit[year])
            if covered and reformed
            else 0,
        )
    return terms


def _limit(cents: float) -> int:
    return NO_LIMIT if math.isinf(cents) else whole_number(cents)
