"""How the hedging agency may invest. Whatever is not in stocks is in indexed bonds."""

from ledger.units import Floats

STRATEGIES = ("hedged", "bonds", "stocks", "mix")


def stock_share(strategy: str, replicating: Floats | float, mix: float) -> Floats | float:
    """The share of the fund to hold in stocks. ``replicating`` is the liability's own."""
    return {"hedged": replicating, "bonds": 0.0, "stocks": 1.0, "mix": mix}[strategy]
