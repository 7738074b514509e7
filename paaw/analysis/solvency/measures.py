"""The measures of Geanakoplos and Zeldes (2011, section III), at actuarial and market prices.

A year's taxes are wage bonds that mature in that year. A cohort's benefits are wage bonds that
mature when it is 60, since their wage risk ends then. Price-indexed ones mature in the base year.

Every other lever is taken to move with wages, even ``law.threshold``, which is not indexed. Under
progressive indexing the split is that of a small change in wages about the central path.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from market.arrays import Floats
from market.curves import held
from paaw.analysis.sampling import standard_error
from paaw.law.formula import INDEXING_AGE
from paaw.law.law import Law
from paaw.law.series import Years
from paaw.population.people import FIRST_WORK_AGE
from paaw.scenario.economy import Economy
from paaw.simulation.paygo import HORIZON, PATTERN_COHORTS, PayGo
from paaw.simulation.totals import FUTURE_VALUATION

OPEN_HORIZONS = (75, 100, HORIZON)
_PRORATED_AGES = (18, 62)


@dataclass(frozen=True, eq=False)
class CashFlows:
    """One element for each year and year of birth, from the start on, in start-year dollars."""

    year: Years
    born: Years
    taxes: Floats
    benefits: Floats
    payroll: Floats
    accrued: Floats
    """The part of the benefits that is earned by the start."""
    accrued_later: Floats
    """The part that is earned within 75 years."""
    price_indexed: Floats
    """The share of the benefits that is, whenever they were earned."""
    last_drawn: int | None = None
    """In a sample, the last year of birth that is drawn."""
    noise: "CashFlows | None" = None
    """In a sample of several blocks, the same flows from their contrasts."""


class Measure(NamedTuple):
    name: str
    taxed: np.ndarray
    """Which elements' taxes count."""
    benefits: Floats
    reserves: bool = True


class Valuation(NamedTuple):
    measures: pd.DataFrame
    wage_bonds: pd.DataFrame


def simulated_flows(system: PayGo) -> CashFlows:
    """Benefits are all of OASI's cost, less the tax on benefits."""
    start, flows = system.world.start_year, system.flows
    kept = (system.years >= start) & (system.years < start + HORIZON)
    cost = flows["cost"] - flows["tax_on_benefits"]
    net = _over_benefits(cost, system)
    found = CashFlows(
        year=system.years[kept],
        born=np.broadcast_to(system.born[:, None], kept.shape)[kept],
        taxes=flows["taxes"][kept],
        benefits=cost[kept],
        payroll=flows["payroll"][kept],
        accrued=(flows["accrued"] * net)[kept],
        accrued_later=(flows["later"] * net)[kept],
        price_indexed=price_indexed_share(system)[kept],
        last_drawn=int(system.born[system.simulated - 1]),
    )
    if not system.noise:
        return found
    noise = system.noise.flows
    amounts = (noise["taxes"], noise["cost"] - noise["tax_on_benefits"])
    taxes, benefits, accrued, later = (
        x[kept] for x in (*amounts, noise["accrued"] * net, noise["later"] * net)
    )
    changed = replace(found, taxes=taxes, benefits=benefits, accrued=accrued, accrued_later=later)
    return replace(found, noise=changed)


def benefit_maturities(law: Law, start: int, born: Years | int) -> tuple[Years, Years]:
    """Years to the last wage that enters a benefit: one indexed to wages, and one to prices."""
    at_60 = np.maximum(born + INDEXING_AGE - start, 0)
    return at_60, np.minimum(at_60, max(law.base_year - start, 0))


def benefit_markdown(markdown: Floats, maturities: tuple[Years, Years], indexed: Floats) -> Floats:
    """Of a benefit of which the share ``indexed`` is indexed to prices."""
    wages, prices = (markdown[maturity] for maturity in maturities)
    return np.asarray(wages + indexed * (prices - wages))


def price_indexed_share(system: PayGo) -> Floats:
    """Of OASI's benefits, by cohort and age."""
    return _over_benefits(system.flows["price_indexed"], system)


def _over_benefits(flow: Floats, system: PayGo) -> Floats:
    benefits = system.flows["own"] + system.flows["family"]
    return np.asarray(flow / np.where(benefits > 0, benefits, np.inf))


def tabulated_flows(table: pd.DataFrame, economy: Economy) -> CashFlows:
    """From ``year, born, taxes, benefits`` and any of ``read_cash_flows``' further columns.

    Money is in dollars of its own year. Where accruals are not given, benefits are earned evenly
    from 18 to 62 (the paper's appendix C).
    """
    start = economy.start_year
    year, born = (table[name].to_numpy(np.int64) for name in ("year", "born"))
    prices = np.cumprod(np.append(1, 1 + held(economy.inflation, HORIZON)))[year - start]

    def real(name: str) -> Floats:
        dollars = table[name].to_numpy(np.float64) if name in table else np.nan
        return np.asarray(dollars / prices)

    def prorated(date: int) -> Floats:
        return np.asarray(real("benefits") * np.interp(date - born, _PRORATED_AGES, (0, 1)))

    indexed = np.nan_to_num(real("price_indexed_benefits"))
    return CashFlows(
        year,
        born,
        taxes=real("taxes"),
        benefits=real("benefits"),
        payroll=real("payroll"),
        accrued=real("accrued_benefits") if "accrued_benefits" in table else prorated(start),
        accrued_later=prorated(start + FUTURE_VALUATION),
        price_indexed=indexed / np.where(real("benefits") != 0, real("benefits"), np.inf),
    )


def value_flows(flows: CashFlows, economy: Economy, law: Law, reserves: float) -> Valuation:
    """A positive shortfall is a deficit. The start year's flows are not discounted."""
    start, maturities = economy.start_year, np.arange(HORIZON + INDEXING_AGE + 1)
    safe = economy.curve.discount(maturities)
    markdown = economy.model(start).markdown(maturities)
    wage = economy.average_wage[0] * np.cumprod(
        np.append(1, 1 + held(economy.wage_growth, len(safe) - 1))
    )
    paid, indexed = flows.year - start, flows.price_indexed
    # A benefit cannot wait on a wage that comes after it.
    fixed, based = np.minimum(benefit_maturities(law, start, flows.born), paid)
    noisy, rows, holdings = flows.noise or flows, [], []
    for measure, noise in zip(_measures(flows, start), _measures(noisy, start), strict=True):
        taxes, payroll = (safe[paid] * measure.taxed * x for x in (flows.taxes, flows.payroll))
        benefits, fund = safe[paid] * measure.benefits, reserves * measure.reserves
        for basis, marks in (("actuarial", np.ones(len(safe))), ("market", markdown)):
            marked = benefit_markdown(marks, (fixed, based), indexed)
            tax, benefit = taxes * marks[paid], benefits * marked
            gaps = safe[paid] * (noise.benefits * marked - noise.taxed * noisy.taxes * marks[paid])
            shortfall = benefit.sum() - tax.sum() - fund
            rows.append(
                {
                    "measure": measure.name,
                    "basis": basis,
                    "taxes": tax.sum(),
                    "benefits": benefit.sum(),
                    "trust_fund": fund,
                    "shortfall": shortfall,
                    "standard_error": _error(flows, gaps, benefit + tax),
                    "tax_rise": _over(shortfall, (payroll * marks[paid]).sum()),
                    "tax_rise_on_all_payroll": _over(
                        shortfall, (flows.payroll * (safe * marks)[paid]).sum()
                    ),
                    "benefit_cut": _over(shortfall, benefit.sum()),
                }
            )
        net = np.bincount(paid, taxes, len(safe))
        for maturity, share in ((fixed, 1 - indexed), (based, indexed)):
            net -= np.bincount(maturity, benefits * share, len(safe))
        columns = {
            "measure": measure.name,
            "maturity": maturities,
            "wage_bonds": net / (safe * wage),
            "actuarial_value": net,
            "market_value": net * markdown,
        }
        holdings.append(pd.DataFrame(columns)[net != 0])
    return Valuation(pd.DataFrame(rows), pd.concat(holdings, ignore_index=True))


def _measures(flows: CashFlows, start: int) -> Iterator[Measure]:
    """An open group that is longer than the flows is cut to their length, and named for it."""
    passed, current = flows.year - start, flows.born <= start - FIRST_WORK_AGE
    length = int(passed.max()) + 1
    yield Measure("immediate_transition_cost", np.zeros_like(current), flows.accrued)
    yield Measure("closed_group", current, flows.benefits * current)
    yield Measure("future_participants", ~current, flows.benefits * ~current, reserves=False)
    for years in sorted({min(years, length) for years in OPEN_HORIZONS}):
        yield Measure(f"open_group_{years}", passed < years, flows.benefits * (passed < years))
    if length > FUTURE_VALUATION:
        within = passed < FUTURE_VALUATION
        owed = np.where(within, flows.benefits, flows.accrued_later)
        yield Measure("future_transition_cost", within, owed)


def _error(flows: CashFlows, gaps: Floats, sizes: Floats) -> float:
    """Cohorts that are not drawn repeat the last ones, and so magnify their noise."""
    if flows.last_drawn is None:
        return np.nan
    cohort, count = flows.born - flows.born.min(), flows.last_drawn - flows.born.min() + 1
    net, gross = np.bincount(cohort, gaps), np.bincount(cohort, sizes)
    last = slice(count - PATTERN_COHORTS, count)
    copies = gross[count:].sum() / (gross[last].sum() or np.inf)
    drawn, repeated = (
        standard_error(x, bool(flows.noise)) or 0.0 for x in (net[:count], net[last])
    )
    return float(np.hypot(drawn, copies * repeated))


def _over(part: float, whole: float) -> float:
    return part / whole if whole > 0 else np.nan
