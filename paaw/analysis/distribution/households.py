"""Lifetimes by household: all of OASDI's taxes and benefits, shared equally within a marriage.

Couples form and part, so the unit is still the person. A year is shared by those who are married at
its middle, and anything else is a person's alone.

Each fund pays its own share of payable benefits. Accounts that do not cover families end OASI's
family benefits at the start, even those in payment.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import product

import numpy as np
import pandas as pd

from market.arrays import Floats
from paaw.analysis.distribution.changes import positive
from paaw.analysis.distribution.groups import ALL, SEXES, births_shown, decade_names, decades
from paaw.analysis.distribution.lifetimes import (
    SCHEDULED,
    Streams,
    Yardstick,
    at_all_ages,
    price_level_in,
    price_levels,
)
from paaw.analysis.distribution.receipts import Receipts
from paaw.analysis.distribution.systems import System
from paaw.law.claiming import Bools, Ints
from paaw.law.family import IS_SPOUSE
from paaw.law.formula import ELIGIBILITY_AGE
from paaw.population.marriages import Status
from paaw.population.nation import Block
from paaw.population.people import NEVER
from paaw.simulation.entitlements import WORKING, Entitlements
from paaw.simulation.family import Payments
from paaw.simulation.workers import AGES

STATUSES = (Status.married, Status.divorced, Status.widowed, Status.never_married)
GROUPS = (ALL, *(status.name for status in STATUSES), "disabled_workers", "survivors")

_MIDDLE = 6
_AMOUNTS = ("benefits", "taxes", "marked_benefits", "marked_taxes")


def marriage_at_62(block: Block) -> tuple[Ints, Ints]:
    """Each life's ``Status`` and partner, on turning 62 or just before an earlier death."""
    people, rows = block.people, np.arange(len(block.people))
    birthday = 12 * (people.born + ELIGIBILITY_AGE) + people.birth_month - 1
    month = np.minimum(birthday, people.death_month - 1)
    return block.marriages.status_in(rows, month), block.marriages.partner_in(rows, month)


def is_shown(block: Block, start: int) -> Bools:
    """Whether or not they ever work."""
    return np.isin(block.people.born, births_shown(start)) & (block.people.death_year >= start)


class SharedLives:
    """One block's present values under one scenario. It needs every cohort that has a partner."""

    def __init__(self, block: Block, system: System, yardstick: Yardstick) -> None:
        self._block, self._system, self._yardstick = block, system, yardstick
        self._own: dict[str, Floats] = defaultdict(lambda: np.zeros(len(block.people)))
        self._married: dict[str, Floats] = defaultdict(lambda: np.zeros(len(block.marriages.end)))
        """The part of that which falls within each element of the marriages."""

    def add_cohort(self, due: Entitlements, kinds: Mapping[str, Streams]) -> None:
        """Its earnings, all its taxes, and its own retirement benefits."""
        marriages, years, scheduled = self._block.marriages, due.born + AGES, kinds[SCHEDULED]
        real = 1 / price_levels(self._system.world.economy, due.born)
        di_taxes = at_all_ages(due.di_taxes, WORKING) * real
        markdown = self._yardstick.markdown(years)[:, None]
        flows = {
            "marked_earnings": at_all_ages(due.earnings, WORKING) * (real * markdown),
            "taxes": scheduled.taxes + di_taxes + scheduled.legacy_tax,
            "marked_taxes": scheduled.marked_taxes
            + di_taxes * markdown
            + scheduled.marked_legacy_tax,
        }
        for kind in self._system.shares:
            streams = kinds.get(kind, scheduled)
            flows |= {
                kind: streams.benefits + streams.bequests,
                f"marked_{kind}": streams.marked_benefits,
            }
        own = slice(*marriages.person.searchsorted([due.rows.start, due.rows.stop]))
        month, safe = 12 * years[:, None] + _MIDDLE, self._yardstick.discount(due.born)
        weights = safe[:, None] * ((marriages.wedding[own] <= month) & (month < marriages.end[own]))
        whose = marriages.person[own] - due.rows.start
        for name, flow in flows.items():
            self._own[name][due.rows] += safe @ flow
            self._married[name][own] += np.einsum("am,am->m", weights, flow.take(whose, axis=1))

    def add_receipts(self, receipts: Receipts) -> None:
        marriages, yardstick = self._block.marriages, self._yardstick
        month = 12 * receipts.year + _MIDDLE
        marriage = marriages.latest(receipts.person, month)
        married = month < np.append(marriages.end, 0)[marriage]
        safe = yardstick.discount_in(receipts.year)
        safe /= price_level_in(self._system.world.economy, receipts.year)
        value, at_market = receipts.dollars * safe, receipts.marked * safe
        for kind, shares in self._system.shares.items():
            paid, marked = receipts.paid(shares, yardstick.start)
            for name, own in ((kind, value * paid), (f"marked_{kind}", at_market * marked)):
                self._own[name] += np.bincount(receipts.person, own, len(self._block.people))
                self._married[name] += np.bincount(
                    marriage[married], own[married], len(marriages.end)
                )

    def lives(self, kind: str) -> pd.DataFrame:
        """A row for each of the block's people."""
        people, marriages, _ = self._block
        names = {name: name for name in ("marked_earnings", "taxes", "marked_taxes")}
        found: dict[str, Floats | Ints] = {"born": people.born}
        for column, name in (
            names | {"benefits": kind, "marked_benefits": f"marked_{kind}"}
        ).items():
            given, taken = (
                np.bincount(whom, self._married[name] / 2, len(people))
                for whom in (marriages.person, marriages.partner)
            )
            found[column] = self._own[name] - given + taken
        return pd.DataFrame(found)


def labels(start: int) -> pd.DataFrame:
    rows = product(decade_names(start), GROUPS, (ALL, *SEXES))
    return pd.DataFrame(rows, columns=["born", "group", "sex"])


def groups(block: Block, by_law: Payments, start: int) -> list[Bools]:
    """Of those who are shown, who is in each of ``labels``.

    Survivors are those whom these payments reach, at any time, as widows or widowed parents.
    """
    people, shown, (status, _) = block.people, is_shown(block, start), marriage_at_62(block)
    as_survivor = ~IS_SPOUSE[by_law.role] & (by_law.dollars > 0)
    survivors = np.isin(np.arange(len(people)), by_law.member[as_survivor])
    everyone, female = np.ones(shown.sum(), bool), people.female[shown]
    kinds = [*(status == one for one in STATUSES), people.disability_year < NEVER, survivors]
    crossed = product(
        decades(people.born[shown], start),
        [everyone, *(kind[shown] for kind in kinds)],
        [everyone, ~female, female],
    )
    return [born & kind & sex for born, kind, sex in crossed]


def level_sums(lives: pd.DataFrame, chosen: Iterable[Bools]) -> Floats:
    """A row for each group, as ``levels`` takes them."""
    values = np.column_stack([np.ones(len(lives)), lives[list(_AMOUNTS)]])
    return np.array([whom @ values for whom in chosen])


def levels(sums: Floats, start: int, weight: int) -> pd.DataFrame:
    """Present values are means, and ratios are those of a group's totals."""
    people, benefits, taxes, marked_benefits, marked_taxes = sums.T
    return labels(start).assign(
        people=people.astype(np.int64) * weight,
        benefits_present_value=benefits / positive(people),
        taxes_present_value=taxes / positive(people),
        benefits_over_taxes_actuarial=benefits / positive(taxes),
        benefits_over_taxes_market=marked_benefits / positive(marked_taxes),
    )
