"""The one error that bad input raises, its warning, and how an error is shown."""

import re
import warnings

from ledger.privacy import mask_numbers

_SETTING = re.compile(r"(: [a-z_.]+ = (?:-?\d+|\{[-\d.:, ]+\}|\[[-\d., ]+\]): )")
"""How a scenario's message quotes a key and its number, table or list."""


class InputError(ValueError):
    """Input that cannot be used. The message names the file, line or key, and the remedy."""


class InputWarning(UserWarning):
    """Input that was used, with something that its owner should know."""


def warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=3)


def masked_message(error: Exception) -> str:
    """With no Social Security number. A scenario key's value is no worker's, and is shown."""
    parts = _SETTING.split(str(error)) if isinstance(error, InputError) else [str(error)]
    return "".join(part if place % 2 else mask_numbers(part) for place, part in enumerate(parts))
