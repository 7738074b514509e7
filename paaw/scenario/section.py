"""What the sections of a scenario have in common."""

from collections.abc import Collection
from difflib import get_close_matches

from pydantic import AfterValidator, BaseModel, ConfigDict
from pydantic.config import JsonDict

FILE: JsonDict = {"file": True}
"""Marks a key whose value is a path, which is relative to the scenario file that gives it."""


class Section(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, strict=True, allow_inf_nan=False, use_attribute_docstrings=True
    )


Rate = float | dict[int, float]
"""One number from the start year on, or a table by year in which each holds until the next."""


def rate_between(low: float, high: float) -> AfterValidator:
    def check(rate: Rate | None) -> Rate | None:
        for value in rate.values() if isinstance(rate, dict) else [rate]:
            if value is not None and not low <= value <= high:
                raise ValueError(f"it must be a fraction between {low:g} and {high:g}")
        return rate

    return AfterValidator(check)


def one_of(names: Collection[str]) -> AfterValidator:
    """A name in a registry, as the registry stands when the scenario is read."""

    def check(name: str) -> str:
        for known in names:
            if known.lower() == name.strip().lower():
                return known
        raise ValueError(f"it must be one of {', '.join(names)}{nearest(name, names)}")

    return AfterValidator(check)


def nearest(name: str, known: Collection[str]) -> str:
    """A hint for the end of a sentence, if some known name is close."""
    close = get_close_matches(name.lower(), known, n=1)
    return f" (did you mean {close[0]}?)" if close else ""


def steps_from(rate: Rate, start_year: int) -> dict[int, float]:
    return rate if isinstance(rate, dict) else {start_year: rate}


def ultimate(rate: Rate) -> float:
    """The value that holds for ever."""
    return rate[max(rate)] if isinstance(rate, dict) else rate
