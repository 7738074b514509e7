"""What a scenario resolves to. The model takes these values, and never the scenario."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from ledger.terms import LAST_AGE, Rules
from market.curves import Curve, bootstrap
from market.economies import Dynamics
from paaw.law.assumptions import Assumptions, bundled_assumptions
from paaw.law.formula import CREDITS_TO_INSURE
from paaw.law.law import Law
from paaw.law.national import Facts
from paaw.law.reforms import PAPER_TERMS
from paaw.law.series import stepwise
from paaw.law.statute import current_law
from paaw.law.terms import Responses
from paaw.law.top_ups import FAMILY_TERMS
from paaw.scenario.economy import MOST_YEARS, Economy
from paaw.scenario.levers import reformed
from paaw.scenario.risk import HISTORY, Risk
from paaw.scenario.sample import Sample
from paaw.scenario.schema import EconomyKeys, Scenario
from paaw.scenario.section import steps_from


def economy_of(scenario: Scenario, last_year: int = 0) -> Economy:
    """For the lives of all who are born within the longest run, and through ``last_year``."""
    start, keys = scenario.start_year, scenario.economy
    wages, prices = (
        None if rate is None else steps_from(rate, start)
        for rate in (keys.wage_growth, keys.inflation)
    )
    last_year = max(last_year, start + MOST_YEARS + LAST_AGE)
    economy = Economy(
        start,
        today=current_law(last_year + 1, wages, prices, keep_through=start),
        assumed=assumptions_of(keys),
        curve=_curve(scenario, scenario.pricing.tips_yields or {}),
        pricing=scenario.pricing,
        gdp_growth=scenario.transition.gdp_growth or 0.0,
    )
    return economy.at_fund_yields() if keys.discount == "fund-yields" else economy


def law_of(scenario: Scenario, today: Law, facts: Facts | None = None) -> Law:
    """Both systems take their terms from it, so the levers interact in the same way in each."""
    law = PAPER_TERMS(today) if scenario.paaw.terms == "paper" else today
    responses = Responses(**scenario.responses.model_dump() if scenario.pay_as_you_go else {})
    law = reformed(law, scenario.law, scenario.start_year, facts, responses)
    return replace(law, wage_age=scenario.paaw.wage_age or law.wage_age)


def rules_of(scenario: Scenario) -> Rules:
    account, balance = scenario.account, scenario.balance
    return Rules(
        start_year=scenario.start_year,
        accrual=scenario.accrual.rule,
        balance=balance.rule,
        sale_share=scenario.pools.sale_share if scenario.pools.seller == "workers" else 0.0,
        haircut=scenario.transition.haircut,
        vesting_credits=CREDITS_TO_INSURE if account.vesting else 0,
        retirement=account.retirement,
        spousal=account.spousal,
        survivor=account.survivor,
        balance_years=balance.years,
        smoothing=balance.smoothing,
        floor=balance.floor,
        ceiling=balance.ceiling,
        **scenario.hedge.model_dump(),
        cutoff_age=scenario.transition.cutoff_age,
        family=FAMILY_TERMS if scenario.covers_families else None,
    )


def sample_of(scenario: Scenario, assumed: Assumptions) -> Sample:
    keys = scenario.population
    return Sample(
        keys.one_in,
        scenario.seed,
        calibration=Path(keys.calibration) if keys.calibration else None,
        life_tables=Path(keys.life_tables) if keys.life_tables else None,
        one_life_table=keys.mortality == "men-1980",
        earnings=keys.earnings,
        alternative=None if scenario.economy.assumptions == "intermediate" else assumed,
    )


def risk_of(scenario: Scenario) -> Risk:
    keys, pricing = scenario.risk, scenario.pricing
    kappa, exposure = scenario.economy.kappa, scenario.economy.exposure
    neutral = keys.risk_neutral and not scenario.pay_as_you_go
    usual = HISTORY.exposure if scenario.pay_as_you_go else pricing.exposure
    dynamics = Dynamics(
        kappa=pricing.kappa if kappa is None else kappa,
        pricing_kappa=pricing.kappa,
        wage_volatility=keys.wage_volatility,
        stock_volatility=keys.stock_volatility,
        longevity_volatility=keys.longevity_volatility,
        forgone_premium=pricing.equity_premium if neutral else 0.0,
        steps=keys.rebalancings,
        exposure=usual if exposure is None else exposure,
        pricing_exposure=pricing.exposure,
        rate_volatility=keys.rate_volatility,
        rate_persistence=keys.rate_persistence,
        risk_neutral=neutral,
    )
    people = keys.birth_volatility, keys.immigration_volatility
    return Risk(dynamics, keys.paths, scenario.seed, keys.other_kappa, keys.stress_delay, *people)


def assumptions_of(keys: EconomyKeys) -> Assumptions:
    """The Trustees' that these name."""
    if keys.trustees is None:
        return bundled_assumptions(keys.assumptions)
    from paaw.readers.ssa.assumptions import read_assumptions

    return read_assumptions(Path(keys.trustees), keys.assumptions)


def assumed_curve(scenario: Scenario) -> Curve:
    """``economy.real_rate`` alone, whatever TIPS yield."""
    return _curve(scenario, {})


def _curve(scenario: Scenario, tips: Mapping[str, float]) -> Curve:
    """TIPS yields set the rates out to their longest maturity, and ``economy.real_rate`` after."""
    start = scenario.start_year
    quotes = {float(years): par for years, par in tips.items()}
    quoted_years = int(max(quotes, default=0))
    steps = steps_from(scenario.economy.real_rate, start)
    last_year = max(*steps, start + quoted_years)
    rates = stepwise("real rate", steps, last_year)[np.arange(start, last_year + 1)]
    if quotes:
        rates[:quoted_years] = bootstrap(quotes, rates[-1]).forward_rates(quoted_years)
    return Curve(rates)
