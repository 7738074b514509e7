"""How far PAAWs fall from the statute when nothing is balanced or sold, and claims are alike."""

from collections import Counter
from copy import copy
from typing import NamedTuple

import numpy as np

from ledger.units import BILLION, Bools, Floats, Ints
from paaw.analysis.distribution.accounts import Path, UnderAccounts
from paaw.analysis.distribution.households import marriage_at_62
from paaw.analysis.distribution.kin import with_kin
from paaw.analysis.distribution.lifetimes import SCHEDULED, Yardstick
from paaw.analysis.distribution.receipts import Receipts, family_receipts
from paaw.analysis.distribution.systems import UnderPayGo
from paaw.law.formula import ELIGIBILITY_AGE, INDEXING_AGE, LAST_CREDIT_AGE
from paaw.law.lives import NO_MONTH
from paaw.population.marriages import Status
from paaw.population.nation import Block
from paaw.population.people import FIRST_WORK_AGE, LAST_WORK_AGE, NEVER
from paaw.scenario.loading import load_scenario
from paaw.scenario.schema import Scenario
from paaw.simulation.accounts import Accounts, simulate
from paaw.simulation.entitlements import Entitlements
from paaw.simulation.family import family_payments
from paaw.simulation.workers import WorkerBenefits
from paaw.simulation.workforce import Workforce
from paaw.simulation.world import World

AGES_AT_START = range(26, 46)
_YOUNGER_PARTNERS = 10
_LIKE_THE_STATUTE = {
    "system": "paaw",
    "balance.rule": "none",
    "pools.sale_share": 0,
    "account.retirement": "statute",
    "family.covered": True,
    "years": LAST_WORK_AGE + 2 - AGES_AT_START[0] + _YOUNGER_PARTNERS,
}
_PARTS = ("own", "on_the_living", "on_early_deaths", "on_later_deaths")
_CHECKED_AGE = LAST_CREDIT_AGE + 2


class Gaps(NamedTuple):
    """Accounts less the statute, over the latter, in lifetime present values."""

    workers: dict[str, float]
    families: dict[str, dict[str, float]]
    """By group, as ``_family_gaps`` gives them."""


def paaws_against_statute(scenario: Scenario) -> Gaps:
    """Workers' gaps are in their own benefits.

    All but the last of these add up to ``total``. A life is in the first of the four kinds that
    fits it, or else retires, and has the next three gaps.

    - ``unlawful``: immigrants whom the statute never pays.
    - ``disabled``: those who are ever on the rolls, and so have a freeze.
    - ``uninsured``: those with too few credits.
    - ``died_unclaimed``: a PAAW pays for the whole year of a claim that they do not live to make.
    - ``earnings_test``: the statute withholds early benefits, and gives the months back later.
    - ``late_earnings``: PAAWs index earnings after 60.
    - ``timing``: the rest, which is whole years in advance against part-years.
    - ``rounding``: the widest gap in one year's benefit, against the rounded statutory one, among
      those who retire and earn nothing after 60.
    """
    world, start = World.of(load_scenario(scenario, _LIKE_THE_STATUTE)), scenario.start_year
    births = range(start - AGES_AT_START[-1], start - AGES_AT_START[0] + 1)
    accounts, yardstick = simulate(world), Yardstick(world.economy)
    whole, by_law = world.nation.families(0), UnderPayGo(world, yardstick)
    block = with_kin(whole, np.isin(whole.people.born, births))[0]
    counted = np.isin(block.people.born, births) & (block.people.death_year >= start)
    earned: Ints = np.zeros(len(counted), np.int64)

    def keep_earned(_: Accounts, workforce: Workforce, __: int) -> None:
        earned[counted] = workforce.book.careers.earned

    Accounts(
        world, Block.of_singles(block.people.select(counted)), accounts.basis.years, keep_earned
    )
    sums: Counter[str] = Counter()
    own, rounding = np.zeros((2, len(counted))), 0.0
    workers = WorkerBenefits(world.law, block.people)
    untested = _without_earnings_test(workers)
    due_by_law = family_payments(block, workers, world.nation.calibration.families)
    cohorts, top_ups = UnderAccounts(yardstick, Path.of(accounts)).follow(
        block, workers, births, due_by_law
    )
    for due, streams in cohorts:
        paid, statute = streams[SCHEDULED].benefits, by_law.streams(due)[SCHEDULED].benefits
        plainly = by_law.streams(Entitlements(untested, due.born, due.rows))[SCHEDULED].benefits
        discount, lives = yardstick.discount(due.born), due.people
        law, before_test = discount @ statute, discount @ plainly
        gap, retired = discount @ paid - law, np.ones(len(lives), bool)
        sums["total"] += gap.sum()
        for name, whom in {
            "unlawful": ~lives.lawful,
            "disabled": lives.disability_year < NEVER,
            "uninsured": due.claim_month >= NO_MONTH,
            "died_unclaimed": due.claim_month >= lives.death_month,
        }.items():
            sums[name] += gap[retired & whom].sum()
            retired &= ~whom
        test, primary = (before_test - law)[retired].sum(), due.primary.max(axis=0)[retired]
        accrued = earned[due.rows][retired] / BILLION
        late = before_test[retired] @ (accrued / np.where(primary > 0, primary, np.inf) - 1)
        timing = gap[retired].sum() - test - late
        sums.update({"earnings_test": test, "late_earnings": late, "timing": timing})
        own[:, due.rows] = law + gap, law
        stopped = ~lives.earnings[:, INDEXING_AGE + 1 - FIRST_WORK_AGE :].any(axis=1)
        plain = retired & stopped & (lives.death_year > due.born + _CHECKED_AGE)
        ratios = paid[_CHECKED_AGE, plain] / statute[_CHECKED_AGE, plain]
        rounding = max(rounding, float(np.abs(ratios - 1).max(initial=0)))
    gaps = {name: float(gap / own[1].sum()) for name, gap in sums.items()} | {"rounding": rounding}
    sides = top_ups, family_receipts(block, due_by_law, workers, yardstick)
    family = np.array([_by_record(side, block, world, yardstick) for side in sides])
    return Gaps(gaps, _family_gaps(block, counted, np.concatenate([own[:, None], family], axis=1)))


def _by_record(receipts: Receipts, block: Block, world: World, yardstick: Yardstick) -> Floats:
    """Each life's OASI family benefits: on a living worker, one who died before 62, or later."""
    people, value = block.people, receipts.real(world) * yardstick.discount_in(receipts.year)
    born, died = people.born[receipts.worker], people.death_year[receipts.worker]
    kind = (receipts.year > died) * (1 + (died >= born + ELIGIBILITY_AGE))
    sums = np.zeros((3, len(people)))
    np.add.at(sums, (kind, receipts.person), value * ~receipts.from_di)
    return sums


def _family_gaps(block: Block, counted: Bools, values: Floats) -> dict[str, dict[str, float]]:
    """``values`` is by accounts and statute, the parts that add up to ``total``, and life.

    Couples are married at 62, and the divorced are so then. The widowed are so at their own death.
    Immigrants whom the statute never pays are left out, and ``unlawful`` is what they would add.
    """
    people, (at_62, _) = block.people, marriage_at_62(block)
    at_death = block.marriages.status_in(np.arange(len(people)), people.death_month - 1)
    groups = {
        "couples": at_62 == Status.married,
        "widowed": at_death == Status.widowed,
        "divorced": at_62 == Status.divorced,
    }
    gaps, found = values[0] - values[1], {}
    for group, whom in groups.items():
        lawful, others = (whom & counted & (people.lawful == is_) for is_ in (True, False))
        parts = dict(zip(_PARTS, gaps[:, lawful].sum(axis=1), strict=True))
        parts = {"total": sum(parts.values()), **parts, "unlawful": gaps[:, others].sum()}
        found[group] = {name: float(x / values[1][:, lawful].sum()) for name, x in parts.items()}
    return found


def _without_earnings_test(workers: WorkerBenefits) -> WorkerBenefits:
    """Nothing is withheld, so an early claim keeps its first reduction."""
    untested, early = copy(workers), workers.claim < workers.full
    untested.withheld = np.zeros_like(workers.withheld)
    untested.lasting_factor = np.where(early, workers.first_factor, workers.lasting_factor)
    return untested
