"""The failure that local cores and a cluster share."""


class WorkerLost(OSError):
    """The process that had an item ended without a result, each time that it was tried."""

    def __init__(self) -> None:
        super().__init__(
            "A worker process ended without a result, perhaps for lack of memory. Use a smaller "
            "sample, or fewer cores with PAAW_CORES."
        )
