"""The workers of one cohort, and the facts of their lives that move their accounts."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ledger.units import Bools, Floats, Ints

Texts = NDArray[np.object_]


@dataclass(frozen=True, eq=False)
class Members:
    """One element for each worker. A year that has not come is ``NEVER``."""

    worker_id: Texts
    death_year: Ints
    claim_year: Ints
    claim_factor: Floats
    """The statute's reduction or delayed credits for that claim."""
    retired: Bools
    """Whether a retired worker's benefit was in payment when the reform began."""
    benefit: Ints
    """That benefit, or a disabled worker's, in billionths of a PAAW; zero for everyone else."""

    def __len__(self) -> int:
        return len(self.worker_id)


@dataclass(frozen=True, eq=False)
class Marriages:
    """Each marriage twice, once from either side. Workers are positions over all cohorts."""

    worker: Ints
    partner: Ints
    start_year: Ints
    end_year: Ints
    """Of a divorce."""
