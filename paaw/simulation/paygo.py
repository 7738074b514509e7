"""A pay-as-you-go system: the nation's taxes and benefits by year of birth and age.

Nobody's benefit depends on another block's, so each block's whole lives are worked out at once.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ledger.terms import LAST_AGE
from paaw.law.assumptions import along
from paaw.law.series import Floats, Years
from paaw.parallel.aside import in_pairs
from paaw.population.alternatives import cohort_sizes
from paaw.population.nation import Block
from paaw.population.people import FIRST_WORK_AGE
from paaw.simulation.blocks import Progress, contrasts, no_progress, over_blocks
from paaw.simulation.fifths import KINDS
from paaw.simulation.kept import NOTHING, Kept
from paaw.simulation.totals import FLOWS, PEOPLE, block_totals
from paaw.simulation.workers import AGES
from paaw.simulation.world import World

HORIZON = 500
PATTERN_COHORTS = 10
"""How many of the last cohorts that are drawn set the pattern of all later ones."""
OVERHEAD = {"cost": 0.0082, "di_cost": 0.0167}
"""Administration and the railroad transfer over benefits in 2024 (Supplement Tables 4.A1, 4.A2)."""
BACK_PAY = {"cost": 0.008, "di_cost": 0.086}
"""What a year pays beyond the monthly benefits on the rolls: arrears on new awards, and lump sums.
These are the means of 2015 to 2024 (the same tables, over the Decembers of Table 5.A4)."""

_FEWEST_YEARS = 100
_YOUNGER_PARTNERS = 10
"""So many of the last cohorts that are drawn serve only as partners, since they lack their own."""
_MID_CAREER = 40
_OLDEST_CHILD = 26


class PayGo:
    """``flows`` has arrays by cohort and age, in start-year dollars or people, from the start on.

    They are those of ``totals.FLOWS``, with each fund's cost and its tax on benefits. OASI's
    ``taxes`` include any ``outside_revenue``, which is spread as payroll is.
    """

    def __init__(self, world: World, sums: Floats, lives: int, noise: Floats | None = None) -> None:
        self.world, self.lives, start = world, lives, world.start_year
        self.born = np.arange(start - LAST_AGE, start + HORIZON - FIRST_WORK_AGE)
        self.years: Years = self.born[:, None] + AGES
        self.simulated = sums.shape[1]
        """How many of the cohorts are drawn. Later ones repeat the last of them."""
        self.noise = None if noise is None else PayGo(world, noise, lives)
        """If there are several blocks, the same flows from their ``contrasts``."""
        years = self.years[: self.simulated]
        prices = world.economy.price_level[np.maximum(years - start, 0)]
        self.flows = {
            name: amounts * world.weight * (years >= start) / (1 if name in PEOPLE else prices)
            for name, amounts in zip(FLOWS, sums[: len(FLOWS)], strict=True)
        }
        self.by_fifth = sums[len(FLOWS) :].reshape(len(KINDS), -1, *sums.shape[1:])
        """The sample's ``ByFifth.sums``, from brief totals alone."""
        self._repeat_last_cohorts()
        self._add_costs()

    def by_year(self, name: str) -> Floats:
        """A flow's total in each year of the horizon."""
        return self.total_by_year(self.flows[name])

    def total_by_year(self, flow: Floats) -> Floats:
        passed = np.maximum(self.years - self.world.start_year, 0)
        return np.bincount(passed.ravel(), flow.ravel())[:HORIZON].astype(np.float64)

    def _repeat_last_cohorts(self) -> None:
        """A later cohort has their flows for each head, in proportion to its own real wages."""
        economy, first = self.world.economy, self.simulated - PATTERN_COHORTS
        births, calibration = self.born[first:], self.world.nation.calibration
        size = cohort_sizes(calibration, births)
        growth = economy.wage_growth.take(births + _MID_CAREER - economy.start_year, mode="clip")
        for name, flow in self.flows.items():
            scale = size if name in PEOPLE else size * np.cumprod(1 + growth)
            pattern = flow[first:].sum(axis=0) / scale[:PATTERN_COHORTS].sum()
            self.flows[name] = np.vstack([flow, scale[PATTERN_COHORTS:, None] * pattern])

    def _add_costs(self) -> None:
        assumed, law, flows = self.world.economy.assumed, self.world.law, self.flows
        for fund, benefits, taxed in (
            ("", flows["own"] + flows["family"], assumed.tax_on_benefits),
            ("di_", flows["disability"] + flows["di_family"], assumed.di_tax_on_benefits),
        ):
            name = f"{fund}cost"
            flows[name] = benefits * (1 + BACK_PAY[name]) * (1 + OVERHEAD[name])
            flows[f"{fund}tax_on_benefits"] = flows[name] * along(taxed, self.years)
            flows[f"{fund}tax_on_benefits"] *= law.benefit_tax_share.near(self.years)
        of_gdp = law.revenue_of_gdp.near(self.years) / along(assumed.payroll_share, self.years)
        outside = flows["current_law_payroll"] * (law.revenue_of_payroll.near(self.years) + of_gdp)
        flows |= {"outside_revenue": outside, "taxes": flows["taxes"] + outside}


class Totals(NamedTuple):
    """``PayGo``'s arguments: dollars of each year or people, by flow, cohort and age."""

    sums: Floats
    lives: int
    noise: Floats | None


def project(worlds: Sequence[World], progress: Progress = no_progress) -> list[PayGo]:
    """Each of these on the people of the first, who are drawn once."""
    found = _added(partial(_block_sums, list(map(replace, worlds))), worlds[0], progress)
    return [PayGo(world, *own) for world, own in zip(worlds, found, strict=True)]


def brief_totals(world: World, people: Block | None = None, kept: Kept = NOTHING) -> Totals:
    """Enough for the finances of the run. ``people`` are one block's ``needed_lives``."""
    return _added(partial(_brief_sums, replace(world), people, kept), world)[0]


def needed_lives(world: World, block: int) -> Block:
    """Those who pay or are paid by the year after the run, and the records that they draw on."""
    whole, start = (
        world.nation.families(block, _births(world)[-1] + _YOUNGER_PARTNERS),
        world.start_year,
    )
    people, children = whole.people, whole.children
    here = np.append(people.death_year >= start - 1, False)
    young = (
        np.maximum(children.birth + 12 * _OLDEST_CHILD, children.disabled_until) >= 12 * start - 1
    )
    here[children.mother[young]] = here[children.father[young]] = True
    return whole.select(
        whole.with_partners(here[:-1] & (people.arrival_year <= world.last_year + 1))
    )


def _births(world: World) -> range:
    """Of everyone who works within a century, or by the year after the run."""
    years = max(world.years + 1, _FEWEST_YEARS - _YOUNGER_PARTNERS)
    return range(world.start_year - LAST_AGE, world.start_year + years - FIRST_WORK_AGE)


def _added(
    task: Callable[[int], tuple[int, Floats]], world: World, progress: Progress = no_progress
) -> list[Totals]:
    found, blocks = over_blocks(task, world, progress), world.nation.blocks
    if blocks == 1:
        ((lives, sums),) = found
        return [Totals(own, lives, None) for own in sums]
    lives, total, noise = 0, np.zeros(1), np.zeros(1)
    for sign, (count, sums) in zip(contrasts(blocks), found, strict=True):
        lives, total, noise = lives + count, total + sums, noise + sign * sums
    return [Totals(total[n], lives, noise[n]) for n in range(len(total))]


def _block_sums(worlds: Sequence[World], block: int) -> tuple[int, Floats]:
    """The lives in the run, and each world's totals."""
    first, births = worlds[0], _births(worlds[0])
    found = first.nation.families(block, births[-1] + _YOUNGER_PARTNERS)
    people = found.people
    here = (people.arrival_year <= first.last_year) & (people.death_year >= first.start_year)
    totals = in_pairs([partial(block_totals, world, found, births) for world in worlds])
    return int(here.sum()), np.array(totals)


def _brief_sums(world: World, people: Block | None, kept: Kept, block: int) -> tuple[int, Floats]:
    people = people or needed_lives(world, block)
    return len(people.people), block_totals(world, people, _births(world), kept)[None]
