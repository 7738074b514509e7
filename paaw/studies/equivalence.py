"""How far PAAWs fall from the statute when nothing is balanced or sold, and claims are alike."""

from collections import Counter

import numpy as np

from ledger.units import BILLION, Ints
from paaw.analysis.distribution.lifetimes import SCHEDULED, UnderAccounts, UnderPayGo, Yardstick
from paaw.law.formula import INDEXING_AGE, LAST_CREDIT_AGE
from paaw.population.people import FIRST_WORK_AGE, LAST_WORK_AGE
from paaw.scenario.loading import load_scenario
from paaw.scenario.schema import Scenario
from paaw.simulation.accounts import Accounts, simulate
from paaw.simulation.workforce import Workforce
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
    world, start = World.of(load_scenario(scenario, _LIKE_THE_STATUTE)), scenario.start_year
    births = range(start - AGES_AT_START[-1], start - AGES_AT_START[0] + 1)
    accounts, yardstick = simulate(world), Yardstick(world.economy)
    people, by_law = world.nation.block(0, births, start), UnderPayGo(world, yardstick)
    earned: list[Ints] = []

    def keep_earned(_: Accounts, workforce: Workforce, __: int) -> None:
        earned[:] = [workforce.book.careers.earned]

    Accounts(world, people, accounts.basis.years, keep_earned)
    sums: Counter[str] = Counter()
    statutory = rounding = 0.0
    for due, streams in UnderAccounts(accounts, yardstick).lives(people):
        paid, statute = streams[SCHEDULED].benefits, by_law.streams(due)[SCHEDULED].benefits
        discount, own = yardstick.discount(due.born), earned[0][people.born == due.born]
        law = discount @ statute
        gap, primary = discount @ paid - law, due.primary.max(axis=0)
        retired = ~due.disabled & (primary > 0)
        late = law[retired] @ (own[retired] / BILLION / primary[retired] - 1)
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
        stopped = ~due.people.earnings[:, INDEXING_AGE + 1 - FIRST_WORK_AGE :].any(axis=1)
        plain = retired & stopped & (due.people.death_year > due.born + _CHECKED_AGE)
        ratios = paid[_CHECKED_AGE, plain] / statute[_CHECKED_AGE, plain]
        rounding = max(rounding, np.abs(ratios - 1).max(initial=0))
    return {name: float(gap / statutory) for name, gap in sums.items()} | {"rounding": rounding}
