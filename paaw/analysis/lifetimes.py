"""Each person's lifetime taxes and own benefits, in one form for both systems."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ledger.entries import RECOGNITION, Amount
from ledger.units import BILLION
from market.arrays import Floats
from paaw.analysis import transition
from paaw.analysis.measures import price_indexed_share
from paaw.analysis.solvency import Solvency, run_fund
from paaw.law.formula import INDEXING_AGE
from paaw.law.series import Years
from paaw.law.statute import FIRST_WAGE_YEAR
from paaw.population.cohort import Cohort
from paaw.scenario.economy import CentralPath
from paaw.scenario.rates import curve_for
from paaw.simulation.cohorts import SimulatedCohort
from paaw.simulation.entitlements import AGES, RETIRED, WORKING, Entitlements
from paaw.simulation.paygo import HORIZON
from paaw.simulation.world import World


class Streams(NamedTuple):
    """By age and life, in start-year dollars. A ``marked`` one is net of the price of wage risk."""

    taxes: Floats
    legacy_tax: Floats
    benefits: Floats
    marked_legacy_tax: Floats
    marked_benefits: Floats
    marked_new_benefits: Floats
    """The part that is earned from the start on."""


class Yardstick:
    """The prices at which every scenario of a comparison is valued, on the start date."""

    def __init__(self, path: CentralPath) -> None:
        self.scenario, self.start = path.scenario, path.scenario.start_year
        self._curve = curve_for(path.scenario)
        self._markdown = path.model(self.start).markdown(np.arange(HORIZON + len(AGES)))

    def discount(self, born: int) -> Floats:
        """By age. Past amounts are carried forward at the start year's rate."""
        passed = born + AGES - self.start
        carried = (1 + self._curve.forward_rates(1)) ** np.maximum(-passed, 0)
        return np.asarray(self._curve.discount(np.maximum(passed, 0)) * carried)

    def markdown(self, year: int | np.ndarray) -> Floats:
        """Of the average wage of that year."""
        return np.asarray(self._markdown[np.maximum(year - self.start, 0)])

    def benefit_markdowns(self, path: CentralPath, born: Years | int) -> tuple[Floats, Floats]:
        """Of a pay-as-you-go benefit that is indexed to wages, and of one indexed to prices."""
        at_60 = born + INDEXING_AGE
        return self.markdown(at_60), self.markdown(np.minimum(at_60, path.law.base_year))


class Payable(NamedTuple):
    """The share of scheduled benefits that is paid in each year from the start."""

    expected: Floats
    marked: Floats
    """Of their market value."""


def payable_shares(solvency: Solvency, yardstick: Yardstick) -> Payable:
    """An empty fund pays out each year's taxes, so its benefits bear that year's wage risk.

    The fund is therefore run again with taxes and benefits both at market prices, and what it pays
    is then worth what it has.
    """
    system = solvency.system
    wages, prices = yardstick.benefit_markdowns(system.nation.path, system.born[:, None])
    cost = system.flows["cost"] - system.flows["tax_on_benefits"]
    cost *= wages + price_indexed_share(system) * (prices - wages)
    taxes = solvency.real["taxes"] * yardstick.markdown(yardstick.start + np.arange(HORIZON))
    marked = (flow * solvency.discount for flow in (taxes, system.total_by_year(cost)))
    return Payable(solvency.fund.share_payable, run_fund(solvency.reserves, *marked).share_payable)


def price_levels(path: CentralPath, born: int) -> Floats:
    """By age, as a column. Before the price index begins, wages stand in for it."""
    prices, wages = path.statute.price_index, path.statute.wage_index
    years = np.maximum(born + AGES, FIRST_WAGE_YEAR)
    known = np.maximum(years, prices.first_year)
    level = prices[known] / prices[path.scenario.start_year] * wages[years] / wages[known]
    return np.asarray(level[:, None])


def at_all_ages(amounts: Floats, ages: slice) -> Floats:
    spread = np.zeros((len(AGES), amounts.shape[1]))
    spread[ages] = amounts
    return spread


def paygo_streams(
    due: Entitlements, path: CentralPath, yardstick: Yardstick, payable: Payable | None = None
) -> Streams:
    born, start = due.people.born, yardstick.start
    real, passed = 1 / price_levels(path, born), born + AGES - start
    paid = marked_paid = real
    if payable:
        paid, marked_paid = (real * np.where(passed < 0, 1, s[passed])[:, None] for s in payable)
    wages, prices = yardstick.benefit_markdowns(path, born)
    marked = due.benefits * wages + due.price_indexed * (prices - wages)
    new = 1 - due.accrued_benefits(start) / np.where(due.benefits > 0, due.benefits, np.inf)
    benefits = at_all_ages(due.benefits, RETIRED) * paid
    return Streams(
        taxes=at_all_ages(due.taxes, WORKING) * real,
        legacy_tax=np.zeros_like(benefits),
        benefits=benefits,
        marked_legacy_tax=np.zeros_like(benefits),
        marked_benefits=at_all_ages(marked, RETIRED) * marked_paid,
        marked_new_benefits=at_all_ages(marked * new, RETIRED) * marked_paid,
    )


class _Account(NamedTuple):
    taxes: Floats
    recognition: Floats
    new: Floats
    """These three are cents by age and life."""
    paaws: Floats
    """By life: awarded, the same at their markdowns, sold, and recognised after the start."""


class AccountWatcher:
    """An observer of a reform, which keeps the flows of the lives born in ``births``.

    PAAWs that are sold count as if they were kept: the sale is at their market price, and what
    the fund earns afterwards is the reward for its risk.
    """

    def __init__(self, world: World, births: range, yardstick: Yardstick) -> None:
        self._world, self._births, self._yardstick = world, births, yardstick
        self._accounts: dict[int, _Account] = {}
        self._recognised: dict[int, Floats] = {}
        self._earnings = np.zeros(HORIZON)
        scenario = world.scenario
        self._floating = (
            scenario.balance.rule != "none" and scenario.pricing == yardstick.scenario.pricing
        )

    def __call__(self, cohort: SimulatedCohort, year: int) -> None:
        self._earnings[year - self._yardstick.start] += cohort.cents.sum(dtype=np.float64) / 100
        born, book = cohort.born, cohort.book
        if born not in self._births:
            return
        if born not in self._accounts:
            by_age, size = np.zeros((3, len(AGES), len(cohort.people))), len(cohort.people)
            self._accounts[born] = _Account(by_age[0], by_age[1], by_age[2], np.zeros((4, size)))
            self._recognised[born] = np.zeros(size)
        account, entry, age = self._accounts[born], book.entry, year - born
        awarded = entry[Amount.awarded]
        marked = awarded * self._award_markdown(born, year)
        account.paaws[:] += [awarded, marked, entry[Amount.sold], entry[Amount.recognised]]
        np.maximum(self._recognised[born], book.issued[RECOGNITION], out=self._recognised[born])
        old_tax = self._world.terms[year].tax(cohort.cents) if book.stays else 0
        account.taxes[age] = entry[Amount.contribution] + old_tax
        account.recognition[age] = entry[Amount.recognition_payout]
        pooled = account.paaws[2] * (book.alive & (year >= book.cohort.first_payment_year))
        account.new[age] = entry[Amount.payout] + pooled * cohort.mark.payment / BILLION

    def streams(self, before: Entitlements, tax: Mapping[str, float | None]) -> Streams:
        """``before`` supplies the years before the start, and ``tax`` the legacy tax's rates."""
        path, yardstick, people = self._world.path, self._yardstick, before.people
        born, account = people.born, self._accounts[people.born]
        real, past = 1 / price_levels(path, born), (born + AGES < yardstick.start)[:, None]
        taxes = np.where(past, at_all_ages(before.taxes, WORKING), account.taxes / 100) * real
        old = self._to_death(account.recognition, people) * real
        new = self._to_death(account.new, people) * real
        paid_before = at_all_ages(before.benefits, RETIRED) * past * real

        awarded, marked, _, recognised_later = account.paaws
        markdown = yardstick.markdown(self._world.cohorts[born].wage_year)
        marked_new = new * marked / np.maximum(awarded, 1)
        later = recognised_later / np.maximum(self._recognised[born], 1)
        base = self._legacy_base(before)
        marked_base = base * yardstick.markdown(born + AGES + 1)[:, None]
        return Streams(
            taxes,
            legacy_tax=base * (tax["actuarial"] or 0.0),
            benefits=paid_before + old + new,
            marked_legacy_tax=marked_base * (tax["market"] or 0.0),
            marked_benefits=paid_before + old * markdown + marked_new,
            marked_new_benefits=old * later * markdown + marked_new,
        )

    def _award_markdown(self, born: int, year: int) -> float:
        """An award that λ ties to a year's contributions bears that year's wage risk too."""
        yardstick = self._yardstick
        if not self._floating:
            return float(yardstick.markdown(self._world.cohorts[born].wage_year))
        return float(yardstick.markdown(year)) * self._world.prices.markdown(born, year)

    def _to_death(self, cents: Floats, people: Cohort) -> Floats:
        """In dollars. Nobody works after the run, so its last payments go on, indexed."""
        years, last = people.born + AGES, self._world.scenario.last_year
        if last >= years[-1]:
            return cents / 100
        index = self._world.path.law.payment_index()
        going_on = (years[:, None] > last) & (years[:, None] <= people.death_year)
        rise = index[np.maximum(years, last)][:, None] / index[last]
        return np.asarray(np.where(going_on, cents[last - people.born] * rise, cents) / 100)

    def _legacy_base(self, before: Entitlements) -> Floats:
        """All income, shared out by each year's earnings, and brought from the year's end."""
        path, passed = self._world.path, before.people.born + AGES - self._yardstick.start
        ahead, scenario = np.maximum(passed, 0), self._world.scenario
        income = transition.income(path) * (1 + transition.gdp_growth(scenario)) ** ahead
        everyone = self._earnings[ahead] * scenario.population.one_in
        each = (passed >= 0) * income / (1 + path.real_rate[ahead])
        each /= np.where(everyone > 0, everyone, np.inf)
        return np.asarray(at_all_ages(before.earnings, WORKING) * each[:, None])
