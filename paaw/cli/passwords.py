"""A URL given in the wrong place, which an error or a file's name would otherwise repeat."""

import os
import re
from collections.abc import Sequence

from paaw.errors import InputError

_LOGIN = re.compile(r"(?:postgre\w*\W+|//)[^\s/:]*:.*@|(?:^|[?&;\s])password=", re.I)
_BARE_LOGIN = re.compile(r"(?:-[\w-]+=)?[\w.%+-]{2,}:\S+@[\w\[]")
_CUT = re.compile(r"postgre[\w+]*[:/]{2,}[^/@]*$", re.I)
_SWITCH = re.compile("--(correct|microdata|no-ledger|overwrite|sum-duplicates|whole-population)")
"""Any other option takes the next word for its value, even if that is ``--db``."""


def refuse_stray_password(arguments: Sequence[str]) -> None:
    """A space can also cut a URL in two, and leave the password in its second part."""
    for place, argument in enumerate(arguments):
        before = arguments[place - 1] if place else ""
        in_place = (before == "--db" and _is_option(arguments, place - 1)) or (
            argument.startswith("--db=") and _is_option(arguments, place)
        )
        if in_place or os.path.lexists(argument):
            continue
        is_cut = "@" in argument and _CUT.search(before) and not argument.startswith("--")
        if is_cut or _LOGIN.search(argument) or _BARE_LOGIN.match(argument):
            raise InputError(
                "An argument looks like part of a database URL with a password, so it is not "
                "shown. Give the URL as one word, after --db, and every other option its value."
            )


def _is_option(arguments: Sequence[str], place: int) -> bool:
    before = arguments[place - 1] if place else ""
    awaits_value = before.startswith("--") and "=" not in before and not _SWITCH.fullmatch(before)
    return not awaits_value and "--" not in arguments[:place]
