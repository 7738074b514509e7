"""TOML from a user, which is refused unread if its shape is one that no scenario has.

The parser's time and memory grow with the square of a dotted key's length, and it recurses into
every bracket.
"""

import re
import tomllib
from itertools import accumulate
from typing import Any

from paaw.errors import InputError

DEEPEST = 12
MOST_ITEMS = 50_000
"""Over three times what a value for every year of every key would need."""

# Closing quotes are optional, so that a match never fails and is never tried again further on.
_STRING_OR_COMMENT = (
    r'"""(?:[^"\\]|\\.|"(?!""))*"{0,5}'
    r"|'''(?:[^']|'(?!''))*'{0,5}"
    r'|"(?:[^"\\\n]|\\.)*"?'
    r"|'[^'\n]*'?"
    r"|#[^\n]*"
)
_WORDS = re.compile(_STRING_OR_COMMENT, re.DOTALL)
_LONG_KEY = re.compile(r"(?:\.[^.=,\n\[\]{}]*)" + f"{{{DEEPEST}}}")
_BARE_PERCENT = re.compile(_STRING_OR_COMMENT + r"|(?<![\w.+-])([+-]?[0-9.]{1,40} ?%)", re.DOTALL)
_LINE = re.compile(r"\(at line ([0-9]+), column ([0-9]+)\)$")
_TWICE = re.compile(r"Cannot (?:overwrite|declare|mutate|redefine)|Duplicate inline table key")
_NAME = r"""[\w. \t"'-]{1,80}"""


class TomlError(ValueError):
    """What the parser stopped at."""

    def __init__(self, text: str, error: ValueError) -> None:
        at = _LINE.search(reason := str(error))
        lines = text.split("\n")[: int(at[1])] if at else text.rstrip().split("\n")
        self.line = len(lines)
        self.reason = reason.partition(" (at ")[0].partition(":")[0][:80]
        headers = re.findall(rf"^[ \t]*\[({_NAME})\]", "\n".join(lines), re.MULTILINE)
        name = re.match(rf"({_NAME})=", lines[-1])
        parts = [*headers[-1:], *(name.groups() if name else ())]
        self.key = re.sub(r"""[\s"']""", "", ".".join(parts))
        """The dotted name that the line gives a value to, or else that of its table."""
        inline = re.match(r"Duplicate inline table key '(.{0,40})'", reason)
        self.repeated = (inline[1] if inline else self.key) if _TWICE.match(reason) else None
        """The name that is given twice, if that is the fault."""


def parse(text: str, source: str) -> dict[str, Any]:
    """Raises ``InputError`` for a shape that is too large, and ``TomlError`` for bad syntax."""
    bare = _WORDS.sub(lambda words: "x" + "\n" * words[0].count("\n"), text)
    if long_key := _LONG_KEY.search(bare):
        line = bare.count("\n", 0, long_key.start()) + 1
        raise too_many_parts(f"{source}, line {line}" if "\n" in text else source)
    steps = (1 if bracket in "[{" else -1 for bracket in re.findall(r"[][{}]", bare))
    if any(depth > DEEPEST for depth in accumulate(steps)):
        raise too_deep(source)
    if sum(map(bare.count, "=,[{")) > MOST_ITEMS:
        raise InputError(
            f"{source} has more than {MOST_ITEMS:,} keys and values, which no scenario needs. "
            "Check that it is a scenario."
        )
    try:
        return tomllib.loads(text)
    except ValueError as error:
        raise TomlError(text, error) from None


def quote_percentages(text: str) -> str:
    """``{2030 = 12%}`` as ``{2030 = "12%"}``, which is TOML."""
    return _BARE_PERCENT.sub(lambda found: f'"{found[1]}"' if found[1] else found[0], text)


def too_many_parts(source: str) -> InputError:
    return InputError(
        f"{source}: a key has more than {DEEPEST} dotted parts. Keys are as short as "
        "pricing.kappa, and `paaw scenarios --keys` lists them all."
    )


def too_deep(source: str) -> InputError:
    return InputError(
        f"{source} is nested too deeply to be a scenario: more than {DEEPEST} lists or tables lie "
        "inside one another. Check its brackets."
    )
