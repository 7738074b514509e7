"""What the sections of a scenario have in common."""

from collections.abc import Collection
from difflib import get_close_matches

from pydantic import BaseModel, ConfigDict


class Section(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, strict=True, allow_inf_nan=False, use_attribute_docstrings=True
    )


Rate = float | dict[int, float]
"""One number from the start year on, or a table by year in which each holds until the next."""


def nearest(name: str, known: Collection[str]) -> str:
    """A hint for the end of a sentence, if some known name is close."""
    close = get_close_matches(name[:80].lower(), known, n=1)
    return f" (did you mean {close[0]}?)" if close else ""


def steps_from(rate: Rate, start_year: int) -> dict[int, float]:
    return rate if isinstance(rate, dict) else {start_year: rate}


def ultimate(rate: Rate) -> float:
    """The value that holds for ever."""
    return rate[max(rate)] if isinstance(rate, dict) else rate
