"""All that decides who is simulated. Equal samples are the same people."""

from dataclasses import dataclass
from pathlib import Path

from paaw.law.assumptions import Assumptions
from paaw.scenario.earnings import EarningsFits


@dataclass(frozen=True)
class Sample:
    one_in: int
    """The people that each life stands for."""
    seed: int
    calibration: Path | None = None
    life_tables: Path | None = None
    one_life_table: bool = False
    """Whether everyone dies as men born in 1980 do."""
    earnings: EarningsFits | None = None
    alternative: Assumptions | None = None
    """The Trustees' births, deaths and immigration, if not the intermediate ones."""
