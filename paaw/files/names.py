"""File names as text."""

import os


def legible(name: str | os.PathLike[str]) -> str:
    """A name can hold bytes that are not UTF-8, which no table or page can. Each becomes U+FFFD."""
    return "".join(
        "\N{REPLACEMENT CHARACTER}" if "\ud800" <= character <= "\udfff" else character
        for character in os.fspath(name)
    )
