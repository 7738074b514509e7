"""The error that the ledger raises when it refuses something."""


class LedgerError(Exception):
    """The ledger cannot do what was asked, and has changed nothing."""
