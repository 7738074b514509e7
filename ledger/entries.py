"""One wide entry holds a worker's year. Each of its amounts is one or more postings."""

from collections.abc import Iterable, Mapping
from enum import IntEnum, StrEnum, auto
from typing import NamedTuple


class Amount(IntEnum):
    """The columns of an entry. The three holdings of PAAWs come in the same order throughout."""

    contribution = 0
    accrual = auto()
    """The preliminary award. It is a memorandum, and moves nothing."""
    recognised = auto()
    awarded = auto()
    family_awarded = auto()
    recognition_exchanged = auto()
    exchanged = auto()
    family_exchanged = auto()
    recognition_payout = auto()
    payout = auto()
    family_payout = auto()
    recognition_ended = auto()
    ended = auto()
    family_ended = auto()
    sold = auto()
    proceeds = auto()
    shares_bought = auto()
    shares_sold = auto()
    shares_bequeathed = auto()
    premium = auto()
    pants_bought = auto()
    pant_payout = auto()
    pants_ended = auto()
    recognition_top_up = auto()
    """The top-up that recognition PAAWs alone would give."""
    top_up = auto()
    """The rest. It is negative where a worker's own new PAAWs take the place of the first part."""
    children_top_up = auto()
    """A memorandum: the part of the two that is for the worker's children."""


RECOGNITION, NEW, FAMILY = range(3)
"""A worker's holdings of PAAWs, by who issued them."""
ISSUED = slice(Amount.recognised, Amount.family_awarded + 1)
EXCHANGED = slice(Amount.recognition_exchanged, Amount.family_exchanged + 1)
PAYOUTS = slice(Amount.recognition_payout, Amount.family_payout + 1)
ENDED = slice(Amount.recognition_ended, Amount.family_ended + 1)
TOP_UPS = slice(Amount.recognition_top_up, Amount.top_up + 1)

POOL_AMOUNTS = ("bought", "cost", "payout", "ended")
AGENCY_AMOUNTS = (
    *("stocks_bought", "stock_cost", "bonds_bought", "bond_cost", "trading_cost"),
    *("insurance", "administration", "benefit_tax", "transfer"),
    *("scheduled", "assets", "liability", "carried", "closing_liability", "bond_gain"),
)
"""The last six are memoranda: what the balancing rule was shown, what the agency hedged, and what
its long bonds gained over one-year ones. That gain is paid in bonds, within ``bonds_bought``."""
SYSTEM, RESERVE = "system", "family_reserve"
"""The accounts whose funds the agency invests."""
NO_COHORT = 0
"""The agency trades for all cohorts at once."""


class Unit(StrEnum):
    CENTS = "cents"
    PAAW = "paaw"
    SHARE = "share"
    PANT = "pant"
    STOCK = "stock"
    BOND = "bond"


class Leg(NamedTuple):
    """``sign`` times the amount goes to the account that owns the entry."""

    amount: str
    unit: Unit
    sign: int
    other_account: str | None
    """None where the other side is in a pool's entry, a worker's or the agency's."""


WORKER_LEGS = (
    Leg("contribution", Unit.CENTS, -1, "system"),
    Leg("recognised", Unit.PAAW, +1, "government"),
    Leg("awarded", Unit.PAAW, +1, "system"),
    Leg("family_awarded", Unit.PAAW, +1, "family_account"),
    Leg("recognition_exchanged", Unit.PAAW, +1, "government"),
    Leg("exchanged", Unit.PAAW, +1, "system"),
    Leg("family_exchanged", Unit.PAAW, +1, "family_account"),
    Leg("recognition_payout", Unit.CENTS, +1, "government"),
    Leg("payout", Unit.CENTS, +1, "system"),
    Leg("family_payout", Unit.CENTS, +1, "family_account"),
    Leg("recognition_ended", Unit.PAAW, -1, "ended"),
    Leg("ended", Unit.PAAW, -1, "ended"),
    Leg("family_ended", Unit.PAAW, -1, "ended"),
    Leg("sold", Unit.PAAW, -1, None),
    Leg("proceeds", Unit.CENTS, +1, None),
    Leg("proceeds", Unit.CENTS, -1, "index_fund"),
    Leg("shares_bought", Unit.SHARE, +1, "index_fund"),
    Leg("shares_sold", Unit.SHARE, -1, "index_fund"),
    Leg("shares_bequeathed", Unit.SHARE, -1, "estates"),
    Leg("premium", Unit.CENTS, +1, "index_fund"),
    Leg("premium", Unit.CENTS, -1, "insurer"),
    Leg("pants_bought", Unit.PANT, +1, "insurer"),
    Leg("pant_payout", Unit.CENTS, +1, "insurer"),
    Leg("pants_ended", Unit.PANT, -1, "ended"),
    Leg("recognition_top_up", Unit.CENTS, +1, "government"),
    Leg("top_up", Unit.CENTS, +1, RESERVE),
)
POOL_LEGS = (
    Leg("bought", Unit.PAAW, +1, None),
    Leg("cost", Unit.CENTS, -1, None),
    Leg("payout", Unit.CENTS, +1, "system"),
    Leg("ended", Unit.PAAW, -1, "ended"),
)
AGENCY_LEGS = (
    Leg("stocks_bought", Unit.STOCK, +1, "market"),
    Leg("stock_cost", Unit.CENTS, -1, "market"),
    Leg("bonds_bought", Unit.BOND, +1, "market"),
    Leg("bond_cost", Unit.CENTS, -1, "market"),
    Leg("trading_cost", Unit.CENTS, -1, "brokers"),
    Leg("insurance", Unit.CENTS, -1, "young_survivors"),
    Leg("administration", Unit.CENTS, -1, "administration"),
    Leg("benefit_tax", Unit.CENTS, +1, "income_tax"),
    Leg("transfer", Unit.CENTS, +1, None),
)
ROUNDING = "rounding"
"""A pool pays once for all that it buys, while each seller is paid to the cent. The difference
goes to this account."""


def counter_entries(workers: dict[str, int], pools: dict[str, int]) -> dict[tuple[str, Unit], int]:
    """The other side of a cohort's totals, by account and unit."""
    rounding = {(ROUNDING, Unit.CENTS): pools["cost"] - workers["proceeds"]}
    return other_side(pools, POOL_LEGS, other_side(workers, WORKER_LEGS, rounding))


def other_side(
    totals: Mapping[str, int], legs: Iterable[Leg], so_far: Mapping[tuple[str, Unit], int]
) -> dict[tuple[str, Unit], int]:
    counter = dict(so_far)
    for amount, unit, sign, account in legs:
        if account and totals[amount]:
            counter[account, unit] = counter.get((account, unit), 0) - sign * totals[amount]
    return {key: amount for key, amount in counter.items() if amount}
