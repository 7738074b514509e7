"""A sample of the nation, drawn in blocks.

A block is a miniature nation, with every cohort and its own random streams. A larger sample is more
blocks, and every life has the same weight.
"""

from dataclasses import dataclass, field
from typing import Any

from paaw.population.alternatives import with_births_and_immigrants, with_death_rates
from paaw.population.calibration import Calibration, load_calibration
from paaw.population.mortality import Mortality, fitted_mortality, official_mortality, one_table
from paaw.population.people import People, draw_cohort
from paaw.population.random_effects import with_fitted_earnings
from paaw.scenario.sample import Sample

LARGEST_BLOCK = 10_000
"""As ``one_in``: about 66,000 lives in a run of 75 years."""
_SEEDS = 2**64
"""Past any scenario's seed, so that no block repeats another scenario's people."""


@dataclass(frozen=True, eq=False)
class Nation:
    sample: Sample
    calibration: Calibration
    mortality: Mortality
    _kept: dict[int, People] = field(default_factory=dict, init=False, repr=False)
    """The cohorts of a sample of one block, so that further laws and economies draw nothing."""

    @classmethod
    def of(cls, sample: Sample) -> "Nation":
        calibration, folder = load_calibration(sample.calibration), sample.life_tables
        if sample.alternative:
            calibration = with_births_and_immigrants(calibration, sample.alternative)
        tables = (
            official_mortality(calibration, folder) if folder else fitted_mortality(calibration)
        )
        if sample.alternative:
            tables = with_death_rates(tables, sample.alternative)
        if sample.one_life_table:
            tables = one_table(tables, 1980, female=False)
        return cls(sample, calibration, tables)

    @property
    def blocks(self) -> int:
        return -(-LARGEST_BLOCK // self.sample.one_in)

    def block(self, number: int, births: range, alive_in: int) -> People:
        """Those born in these years, less any who died before ``alive_in``.

        A block past the sample's own is a second opinion, for a standard error.
        """
        kept = self._kept if (number, self.blocks) == (0, 1) else {}
        for born in births:
            if born not in kept:
                kept[born] = self._draw(number, born)
        return People.join([kept[b].select(kept[b].death_year >= alive_in) for b in births])

    def _draw(self, block: int, born: int) -> People:
        sample, seed = self.sample, self.sample.seed + block * _SEEDS
        one_in = sample.one_in * self.blocks
        cohort = draw_cohort(self.calibration, self.mortality, born, one_in, seed)
        cohort.number[:] = cohort.number * self.blocks + block
        return with_fitted_earnings(cohort, born, sample.earnings, seed)

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process is sent what it takes to draw people, and never the people."""
        mortality = Mortality(self.mortality.tables, self.mortality.relative)
        return Nation, (self.sample, self.calibration, mortality)
