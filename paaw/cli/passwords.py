"""A URL given in the wrong place, which an error or a file's name would otherwise repeat."""

import re
from collections.abc import Sequence
from itertools import pairwise

from paaw.errors import InputError

_LOGIN = re.compile(r"(?:postgre\w*\W+|://)[^\s/:]*:.*@|(?:^|[?&;])password=", re.I)
_CUT = re.compile(r"postgre\w*://[^/@]*$", re.I)
_TAKE_URLS = ("--db", "--scheduler")


def refuse_stray_password(arguments: Sequence[str]) -> None:
    """A space can also cut a URL in two, and leave the password in its second part."""
    for before, argument in pairwise(["", *arguments]):
        if before in _TAKE_URLS or argument.partition("=")[0] in _TAKE_URLS:
            continue
        if _LOGIN.search(argument) or (_CUT.search(before) and "@" in argument):
            raise InputError(
                "An argument looks like part of a database URL with a password, so it is not "
                "shown. Give the URL as one word, after --db."
            )
