"""How far PAAWs fall from the statute when nothing is balanced or sold, and claims are alike."""

from collections import Counter

import numpy as np

from ledger.units import BILLION, Ints
from paaw.analysis.lifetimes import AccountWatcher, Yardstick, paygo_streams, price_levels
from paaw.law.formula import INDEXING_AGE, LAST_CREDIT_AGE
from paaw.population.benefits import benefit_in_payment
from paaw.population.cohort import FIRST_WORK_AGE, LAST_WORK_AGE
from paaw.scenario.loading import load_scenario
from paaw.scenario.schema import Scenario
from paaw.simulation.cohorts import SimulatedCohort
from paaw.simulation.entitlements import Entitlements, Schedule
from paaw.simulation.reform import Reform
from paaw.simulation.world import World

AGES_AT_START = range(26, 46)
_LIKE_THE_STATUTE = {
    "system": "paaw",
    "balance.rule": "none",
    "pools.sale_share": 0,
    "account.retirement": "statute",
    "years": LAST_WORK_AGE + 2 - AGES_AT_START[0],
}
_CHECKED_AGE = LAST_CREDIT_AGE + 2


def paaws_against_statute(scenario: Scenario) -> dict[str, float]:
    """PAAWs less statutory benefits, over the latter, in lifetime present values.

    ``late_earnings``, ``timing``, ``uninsured`` and ``disabled`` add up to ``total``. ``rounding``
    is the widest gap in one year's benefit, against today's rounded statutory one, among the
    insured who are not disabled and earn nothing after 60.
    """
    world, start = World(load_scenario(scenario, _LIKE_THE_STATUTE)), scenario.start_year
    births = range(start - AGES_AT_START[-1], start - AGES_AT_START[0] + 1)
    yardstick, schedule = Yardstick(world.path), Schedule(world.path)
    watcher = AccountWatcher(world, births, yardstick)
    earned: dict[int, Ints] = {}

    def keep_earned(cohort: SimulatedCohort, _year: int) -> None:
        earned[cohort.born] = cohort.book.careers.earned

    Reform(world, observers=[watcher, keep_earned]).simulate()
    sums: Counter[str] = Counter()
    statutory = rounding = 0.0
    for born in earned.keys() & set(births):
        people, discount = world.draw(born), yardstick.discount(born)
        due = Entitlements(schedule, people)
        paid = watcher.streams(due, {"actuarial": None, "market": None}).benefits
        law = discount @ paygo_streams(due, world.path, yardstick).benefits
        gap, primary = discount @ paid - law, due.primary[-1]
        retired = ~due.disabled & (primary > 0)
        late = law[retired] @ (earned[born][retired] / BILLION / primary[retired] - 1)
        sums.update(
            {
                "total": gap.sum(),
                "late_earnings": late,
                "timing": gap[retired].sum() - late,
                "uninsured": gap[~due.disabled & ~retired].sum(),
                "disabled": gap[due.disabled].sum(),
            }
        )
        statutory += law.sum()
        drawing, _, dollars = benefit_in_payment(people, world.path.statute, born + _CHECKED_AGE)
        plain = (
            drawing & retired & ~people.earnings[INDEXING_AGE + 1 - FIRST_WORK_AGE :].any(axis=0)
        )
        nominal = (paid * price_levels(world.path, born))[_CHECKED_AGE]
        rounding = max(rounding, np.abs(nominal[plain] / dollars[plain] - 1).max(initial=0))
    return {name: float(gap / statutory) for name, gap in sums.items()} | {"rounding": rounding}
