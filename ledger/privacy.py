"""Social Security numbers are neither stored nor printed."""

import re
from collections.abc import Iterable

from ledger.errors import LedgerError

_NUMBER = re.compile(r"(?<!\d)\d{3}([- ])\d{2}\1\d{4}(?!\d)|(?<![\d.,$])\d{9}(?!\d|[.,]\d)")


def mask_numbers(text: str) -> str:
    """``text`` with anything shaped like a Social Security number blanked."""
    return _NUMBER.sub("***-**-****", text)


def refuse_numbers(worker_ids: Iterable[str]) -> None:
    if any(_NUMBER.search(worker_id) for worker_id in worker_ids):
        raise LedgerError(
            "A worker id looks like a Social Security number (nine digits), which a ledger never "
            "stores. Give the workers other ids."
        )
