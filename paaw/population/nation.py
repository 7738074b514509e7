"""A sample of the nation, drawn in blocks.

A block is a miniature nation, with every cohort, whole families and its own random streams. A
larger sample is more blocks, and every life has the same weight.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from paaw.law.formula import ELIGIBILITY_AGE
from paaw.law.series import Years
from paaw.population.alternatives import under_assumptions
from paaw.population.calibration import Calibration
from paaw.population.children import Children, care_years, draw_children
from paaw.population.claims import with_claims
from paaw.population.drawing import draw_cohorts
from paaw.population.marriages import Marriages, draw_marriages
from paaw.population.mortality import (
    FIRST_BIRTH,
    Mortality,
    fitted_mortality,
    official_mortality,
    one_table,
)
from paaw.population.people import People
from paaw.population.random_effects import with_fitted_earnings
from paaw.population.sampling import Bools
from paaw.population.stored import load_calibration
from paaw.scenario.sample import Sample

LARGEST_BLOCK = 10_000
"""As ``one_in``: about 66,000 lives in a run of 75 years."""
USUAL_LAST_BIRTH = 2110
"""A block has every cohort through this one, so that people meet the same partners in any run."""
_SEEDS = 2**64
"""Past any scenario's seed, so that no block repeats another scenario's people."""


class Block(NamedTuple):
    people: People
    marriages: Marriages
    children: Children

    @classmethod
    def of_singles(cls, people: People) -> "Block":
        none = np.zeros(0, np.int64)
        return cls(people, Marriages(none, none, none, none, none > 0), Children(*[none] * 4))

    @classmethod
    def join(cls, blocks: Sequence["Block"]) -> "Block":
        """They never meet, but stand together in order of birth."""
        born = np.concatenate([block.people.born for block in blocks])
        ends = np.cumsum([len(block.people) for block in blocks])
        rows = np.split(born.argsort(kind="stable").argsort(), ends[:-1])
        parts = [block._renumbered(own) for block, own in zip(blocks, rows, strict=True)]
        marriages, children = (
            [np.concatenate(column) for column in zip(*tables, strict=True)]
            for tables in zip(*parts, strict=True)
        )
        order = marriages[0].argsort(kind="stable")
        people = People.join([block.people for block in blocks])
        return cls(people, Marriages(*(x[order] for x in marriages)), Children(*children))

    def select(self, kept: Bools) -> "Block":
        """These people, their marriages to one another, and their children."""
        rows = np.where(kept, np.cumsum(kept) - 1, -1)
        return Block(self.people.select(kept), *self._renumbered(rows))

    def with_partners(self, chosen: Bools) -> Bools:
        """Those people, and everyone whom they ever marry."""
        found = chosen.copy()
        found[self.marriages.partner[chosen[self.marriages.person]]] = True
        return found

    def _renumbered(self, rows: Years) -> tuple[Marriages, Children]:
        """Anyone whose new row is −1 is left out."""
        row, (_, marriages, children) = np.append(rows, -1), self
        marriages = marriages._replace(person=row[marriages.person], partner=row[marriages.partner])
        children = children._replace(mother=row[children.mother], father=row[children.father])
        wed = np.minimum(marriages.person, marriages.partner) >= 0
        has_parent = np.maximum(children.mother, children.father) >= 0
        return (
            Marriages(*(column[wed] for column in marriages)),
            Children(*(column[has_parent] for column in children)),
        )


@dataclass(frozen=True, eq=False)
class Nation:
    sample: Sample
    calibration: Calibration
    mortality: Mortality
    kept_block: int | None = None
    _kept: dict[int, Block] = field(default_factory=dict, init=False, repr=False)
    """That block, or a sample's only one, by its last cohort, so that further laws draw nothing."""

    @classmethod
    def of(cls, sample: Sample) -> "Nation":
        calibration, folder = load_calibration(sample.calibration), sample.life_tables
        tables = (
            official_mortality(calibration, folder) if folder else fitted_mortality(calibration)
        )
        if sample.alternative:
            calibration, tables = under_assumptions(calibration, tables, sample.alternative)
        if sample.one_life_table:
            tables = one_table(tables, 1980, female=False)
        return cls(sample, calibration, tables)

    @property
    def blocks(self) -> int:
        return -(-LARGEST_BLOCK // self.sample.one_in)

    @cached_property
    def fingerprint(self) -> str:
        return self.calibration.fingerprint

    def keeping(self, number: int) -> "Nation":
        """For work on one block of many, which is then drawn only once."""
        return self if self.blocks == 1 else replace(self, kept_block=number)

    def families(self, number: int, last_birth: int = 0) -> Block:
        """A whole block, the dead too: their widows and children draw on their records."""
        last_birth = max(last_birth, USUAL_LAST_BIRTH)
        kept = self._kept if number == (0 if self.blocks == 1 else self.kept_block) else {}
        if last_birth not in kept:
            births = range(FIRST_BIRTH, last_birth + 1)
            people, one_in = self.singles(number, births), self.sample.one_in * self.blocks
            seed = self.sample.seed + number * _SEEDS
            kept[last_birth] = in_families(people, self.calibration, self.mortality, one_in, seed)
        return kept[last_birth]

    def block(self, number: int, births: range, alive_in: int) -> People:
        """Those born in these years, less any who died before ``alive_in``."""
        people = self.families(number, births[-1]).people
        wanted = (births[0] <= people.born) & (people.born <= births[-1])
        return people.select(wanted & (people.death_year >= alive_in))

    def singles(self, number: int, births: range) -> People:
        """A block's lives before any marries. One past the sample's own is a second opinion."""
        sample, seed = self.sample, self.sample.seed + number * _SEEDS
        one_in = sample.one_in * self.blocks
        people = draw_cohorts(self.calibration, self.mortality, births, one_in, seed)
        people.number[:] = people.number * self.blocks + number
        return with_fitted_earnings(people, sample.earnings, seed)

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process is sent what it takes to draw people, and never the people."""
        mortality = Mortality(self.mortality.tables, self.mortality.relative)
        return Nation, (self.sample, self.calibration, mortality)


def in_families(
    people: People, calibration: Calibration, mortality: Mortality, one_in: int, seed: int
) -> Block:
    """These lives with partners and children, and with claims that allow for a partner's."""
    marriages = draw_marriages(people, calibration.families, seed)
    children = draw_children(people, marriages, calibration, mortality, one_in, seed)
    at_62 = 12 * (people.born + ELIGIBILITY_AGE) + people.birth_month
    partner = marriages.partner_in(np.arange(len(people)), at_62)
    people = replace(
        with_claims(people, calibration, partner), care_years=care_years(people, children)
    )
    return Block(people, marriages, children)
