"""How the hedging agency may invest. Its indexed bonds fall due as its payments do.

``hedged`` holds them for the whole fund, and takes the liability's share in stocks as an overlay: a
year's swap against the one-year rate. A PAAW that is claimed early is hedged as if it still waited.
"""

import math

from ledger.units import Floats

STRATEGIES = ("hedged", "bonds", "stocks", "mix")


def stock_share(strategy: str, replicating: Floats | float, mix: float) -> Floats | float:
    """The share of the fund to hold in stocks. ``replicating`` is the liability's own."""
    return {"hedged": replicating, "bonds": 0.0, "stocks": 1.0, "mix": mix}[strategy]


def is_overlay(strategy: str) -> bool:
    """Whether its stocks are an overlay: a year's swap, sized and settled in the matching bonds.

    Then the whole fund earns what those bonds gain over one-year ones, and not its bonds alone.
    """
    return strategy == "hedged"


def held_for_a_year(share: float, premium: float) -> float:
    """The share in stocks that, left alone for a year, earns what a continuous hedge would.

    A PAAW with the stock share ``β`` is expected to gain ``exp(π β)`` over bonds, which is a little
    less than ``1 + β (exp(π) − 1)``.
    """
    return math.expm1(premium * share) / math.expm1(premium) if premium else share
