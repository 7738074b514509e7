"""What a key takes: its unit and range, or its choices. Each marks a field's annotation."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from pydantic import GetCoreSchemaHandler
from pydantic_core import core_schema

from paaw.scenario.section import nearest


class Percentage(float):
    """A fraction that was written as a percentage, which is how a refusal quotes it."""

    written: str

    def __repr__(self) -> str:
        return self.written


@dataclass(frozen=True, eq=False)
class Takes:
    """A key's check, and the words with which a refusal says what would do."""

    description: str
    example: str
    """As it is written in TOML."""

    def check(self, value: Any) -> Any:
        """A ``ValueError`` gives the cause, unless that is plain from the description."""
        return value

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> Any:
        def check(value: Any) -> Any:
            return None if value is None else self.check(value)

        return core_schema.no_info_after_validator_function(check, handler(source))


class File(Takes):
    """A path, which is relative to the scenario file that gives it."""

    def check(self, value: Any) -> Any:
        if "\0" in value:
            raise ValueError("it holds a null character")
        return value


@dataclass(frozen=True, eq=False)
class Amount(Takes):
    """One number, or each number of a list or table."""

    low: float
    high: float
    is_fraction: bool
    """Whether it may be given as a percentage."""
    low_allowed: bool

    def allows(self, number: float) -> bool:
        return self.low <= number <= self.high and (self.low_allowed or number > self.low)

    def check(self, value: Any) -> Any:
        if isinstance(value, dict):
            places = {f"its value for {key}": number for key, number in value.items()}
        elif isinstance(value, list):
            places = {f"its value in place {at}": number for at, number in enumerate(value, 1)}
        else:
            places = {"": value}
        for place, number in places.items():
            if not self.allows(number):
                raise ValueError(
                    place and f"{place} is too {'high' if number > self.low else 'low'}"
                )
        return value


@dataclass(frozen=True, eq=False)
class Choice(Takes):
    """One name, or each name of a list."""

    names: Collection[str]
    """A registry, as it stands when the scenario is read."""
    load_more: Callable[[], None] | None
    """Adds users' own names to it."""

    def check(self, value: Any) -> Any:
        if isinstance(value, list):
            return [self.check(name) for name in value]
        name = value.strip().lower()
        if self.load_more and name not in self.names:
            self.load_more()
        if name not in self.names:
            raise ValueError(f"{value[:40]!r} is unknown{nearest(name, self.names)}")
        return name


def amount(unit: str, low: float, high: float, example: object) -> Amount:
    """``unit`` follows "it must be". ``example`` prints as TOML."""
    return Amount(f"{unit} between {low:,} and {high:,}", str(example), low, high, False, True)


def fraction(low: float, high: float, example: object, low_allowed: bool = True) -> Amount:
    span = f"between {low} and {high}" if low_allowed else f"above {low} and up to {high}"
    return Amount(f"a fraction {span}", str(example), low, high, True, low_allowed)


def year(low: int, high: int, example: int) -> Amount:
    return Amount(f"a year between {low} and {high}", str(example), low, high, False, True)


def file(example: str, kind: str = "file") -> File:
    return File(f"the path of a {kind}", f'"{example}"')


def one_of(names: Collection[str], load_more: Callable[[], None] | None = None) -> Choice:
    return Choice("one of", f'"{next(iter(names))}"', names, load_more)


def as_percent(number: object) -> str:
    """With the digits that it was written with: 0.023 is 2.3%."""
    return f"{Decimal(str(number)).scaleb(2):f}%"
