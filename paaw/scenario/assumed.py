"""The Trustees' assumptions that a scenario names."""

from pathlib import Path

from paaw.law.assumptions import Assumptions, bundled_assumptions
from paaw.scenario.schema import Economy


def assumptions_for(economy: Economy) -> Assumptions:
    if economy.trustees is None:
        return bundled_assumptions(economy.assumptions)
    from paaw.readers.ssa.assumptions import read_assumptions

    return read_assumptions(Path(economy.trustees), economy.assumptions)
