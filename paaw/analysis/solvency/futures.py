"""Pay-as-you-go's funds on many paths at once, from one projection's totals by year and age.

A payment is the central one times the size of its cohort, and times the wage that set it.
Mortality leaves family benefits alone: longer lives make fewer widows, who are paid for longer.

Unindexed thresholds are taken to move with wages.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from ledger.terms import LAST_AGE
from market.arrays import Floats, Years
from market.economies import BLOCK, Outcomes, draw_block, reverting
from market.rates import loading
from paaw.analysis.solvency.fund import FUNDS, PREFIXES, Solvency, run_fund
from paaw.analysis.solvency.measures import benefit_maturities, price_indexed_share
from paaw.law.formula import ELIGIBILITY_AGE
from paaw.population.scaling import Turnover
from paaw.scenario.risk import Risk
from paaw.simulation.prices import AGES

BIRTH_PERSISTENCE = 0.96
"""From ten- and thirty-year changes in the log of fertility (Table V.A1, 1976 to 2025)."""
IMMIGRATION_PERSISTENCE = 0.54
"""The yearly autocorrelation of net immigration (Table V.A2, 1980 to 2025)."""
_NEW_ISSUES = 10
"""The maturity whose yield the funds' new bonds are taken to earn."""
_YEARS_HELD = 8
"""The funds spread their bonds over one to fifteen years."""
_YEARS_ON_THE_ROLLS = 10
"""Roughly, the age of the wage behind a disabled worker's or young survivor's benefit."""


class Drivers(NamedTuple):
    """By year from the start, through the year after the run, and by path."""

    wage: Floats
    """Over its trend. So are ``fertility`` and ``immigration``."""
    rate: Floats
    """The one-year real rate, less the central one, in logs."""
    new_issues: Floats
    """The same for the yield of the funds' new bonds."""
    longevity: Floats
    fertility: Floats
    immigration: Floats
    stocks: Floats
    """Over their expected value."""


@dataclass(frozen=True, eq=False)
class Projection:
    """All that a block of paths needs. Its years are those of ``Drivers``."""

    risk: Risk
    turnover: Turnover
    on_pay: Floats
    """Start-year dollars by year, flow and age: today's taxable payroll, and each fund's taxes."""
    retired: Floats
    """OASI's cost by year, workers and families, indexing to wages and to prices, and age."""
    wage_years: Years
    """By year, indexing and age: the year from the start whose wage set it."""
    disabled: Floats
    """DI's cost, by year and age."""
    taxed_back: Floats
    """By fund and year: the tax on benefits, over cost."""
    reserves: dict[str, float]
    discount: Floats
    to_january: Floats
    real_wage: Floats
    real_rate: Floats
    equity_share: Floats

    @classmethod
    def of(cls, funds: Mapping[str, Solvency]) -> "Projection":
        oasi, di = funds["oasi"], funds["di"]
        world, span = oasi.world, slice(oasi.world.years + 1)
        passed, economy = np.arange(world.years + 1)[:, None], world.economy
        born, flows = world.start_year + passed - AGES, oasi.flows

        def by_age(flow: Floats) -> Floats:
            """The column past the last age goes with it."""
            found: Floats = flow[passed + LAST_AGE - AGES, AGES]
            found[1:, -1] += flow[: world.years, -1]
            return found

        pay = flows["current_law_payroll"], flows["taxes"], di.flows["taxes"]
        indexed, paid = price_indexed_share(oasi.system), flows["own"] + flows["family"]
        own = flows["cost"] * flows["own"] / np.where(paid > 0, paid, 1)
        kinds = product((own, flows["cost"] - own), (1 - indexed, indexed))
        retired = np.stack([by_age(cost * share) for cost, share in kinds], axis=1)
        latest = np.where(AGES < ELIGIBILITY_AGE, passed - _YEARS_ON_THE_ROLLS, passed).clip(0)
        wage = economy.average_wage[span] / economy.price_level[span]
        taxed = [x.real["tax_on_benefits"] / np.maximum(x.real["cost"], 1e-9) for x in (oasi, di)]
        return cls(
            world.risk,
            Turnover.of(world.nation, world.start_year, world.years + 1),
            np.stack(list(map(by_age, pay)), axis=1),
            retired.reshape(len(passed), 2, 2, -1),
            np.minimum(benefit_maturities(world.law, world.start_year, born), latest).swapaxes(
                0, 1
            ),
            by_age(di.flows["cost"]),
            np.array(taxed)[:, span],
            {name: fund.reserves for name, fund in funds.items()},
            oasi.discount[span],
            oasi.to_january[span],
            wage / wage[0],
            economy.real_rate[span],
            world.law.equity_share.near(world.start_year + passed),
        )

    def draw(self, block: int) -> Outcomes:
        """Wages, rates and mortality are those of the accounts' paths of the same numbers."""
        risk, years = self.risk, len(self.discount)
        paths = draw_block(risk.dynamics, years, risk.seed, block)
        births, arrivals = np.random.default_rng([risk.seed, 1, block, 1]).spawn(2)
        drivers = Drivers(
            paths.wage,
            -np.log([paths.bonds(year, np.array([1]))[0] for year in range(years)]),
            paths.rate * loading(np.array(_NEW_ISSUES)) / _NEW_ISSUES,
            paths.longevity,
            np.exp(reverting(births, years, risk.birth_volatility, BIRTH_PERSISTENCE)),
            1 + reverting(arrivals, years, risk.immigration_volatility, IMMIGRATION_PERSISTENCE),
            paths.stocks,
        )
        return self.under(Drivers(*(x[:, : risk.paths - block * BLOCK] for x in drivers)))

    def under(self, drivers: Drivers) -> Outcomes:
        """As in ``Solvency``. A balance has one row, and ``depleted`` is 1 from that year on."""
        payroll, taxes, cost = self._flows(drivers)
        higher = np.zeros_like(drivers.wage)
        for year in range(1, len(higher)):
            gap = drivers.new_issues[year - 1] - higher[year - 1]
            higher[year] = higher[year - 1] + gap / _YEARS_HELD
        surprise = drivers.stocks[1:] / drivers.stocks[:-1] - 1
        higher *= 1 - self.equity_share
        higher[1:] += np.log1p(self.equity_share[1:] * surprise)
        discount = self.discount[:, None] * np.exp(-higher.cumsum(axis=0))
        january = discount * self.to_january[:, None] * np.exp(higher / 2)
        net = cost * (1 - self.taxed_back[..., None])
        base = np.where(payroll > 0, payroll, np.nan)[:-1]
        found = {
            "real_wage": (self.real_wage[:, None] * drivers.wage)[:-1],
            "real_rate": (self.real_rate[:, None] * np.exp(drivers.rate) + np.expm1(drivers.rate))[
                :-1
            ],
        }
        for name, parts in FUNDS.items():
            chosen = [("oasi", "di").index(part) for part in parts]
            tax, gross, spent = (x[chosen].sum(axis=0) for x in (taxes, cost, net))
            paid_in, paid_out = (tax * discount)[:-1], (spent * discount)[:-1]
            fund = run_fund(self.reserves[name], paid_in, paid_out)
            left = self.reserves[name] + (paid_in - paid_out).sum(axis=0) - (gross * january)[-1]
            own = {
                "income_rate": (tax + gross - spent)[:-1] / base,
                "cost_rate": gross[:-1] / base,
                "trust_fund_ratio": (fund.reserves / january / np.where(gross > 0, gross, np.nan))[
                    :-1
                ],
                "actuarial_balance": left[None] / np.nansum(base * discount[:-1], axis=0).clip(1),
                "depleted": np.maximum.accumulate(fund.share_payable < 1).astype(np.float64),
            }
            found |= {PREFIXES[name] + measure: values for measure, values in own.items()}
        return found

    def _flows(self, drivers: Drivers) -> tuple[Floats, Floats, Floats]:
        """Payroll by year and path, and taxes and cost with a first axis for OASI and DI."""
        people = partial(self.turnover.sizes, drivers.fertility, drivers.immigration)
        sizes = zip(people(drivers.longevity), people(None), strict=True)
        rows, wage = defaultdict(list), drivers.wage
        for year, (size, families) in enumerate(sizes):
            retired = [
                own @ (size * wage[set_in]) + family @ (families * wage[set_in])
                for own, family, set_in in zip(
                    *self.retired[year], self.wage_years[year], strict=True
                )
                if own.any() or family.any()
            ]
            disabled = self.disabled[year] @ size * wage[max(year - _YEARS_ON_THE_ROLLS, 0)]
            rows["pay"].append(self.on_pay[year] @ size * wage[year])
            rows["cost"].append([sum(retired, 0 * disabled), disabled])
        pay, cost = (np.swapaxes(rows[name], 0, 1) for name in ("pay", "cost"))
        return pay[0], pay[1:], cost
