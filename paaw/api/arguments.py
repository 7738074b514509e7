"""What a caller may pass, and a plain refusal of anything else."""

import io
import os
import stat
from collections.abc import Callable, Iterable, Mapping, Sequence
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypedDict, TypeVar, Union

from paaw.errors import InputError
from paaw.readers.options import DateOrder, DecimalMark, ReadOptions

if TYPE_CHECKING:
    import pandas as pd

Item = TypeVar("Item")
Changes = TypeVar("Changes")
Location = str | os.PathLike[str]
Data = Union[Location, "pd.DataFrame"]
Sex = Literal["M", "F"]
Progress = Callable[[str, float], None]
"""Called with what is being done, and the share of the work that is done: 0 if it is unknown."""


class Reading(TypedDict, total=False):
    """What settles a table that could be read in two ways. Each is the flag of the same name."""

    encoding: str | None
    date_order: Literal["mdy", "dmy"] | None
    decimal_mark: Literal["point", "comma"] | None
    sheet: str | None
    sum_duplicates: bool
    column: str | Sequence[str] | None
    missing: str | float | Sequence[str | float] | None


def watcher(progress: Progress | None) -> Progress:
    if progress is not None and not callable(progress):
        raise refusal("progress", "a function of what is being done and its share", progress)
    return progress or (lambda doing, share: None)


def refusal(name: str, wanted: str, value: object) -> InputError:
    shown = repr(value) if isinstance(value, int | float | None) else f"a {type(value).__name__}"
    return InputError(f"{name} must be {wanted}, not {shown}.")


def path_of(value: object, name: str) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise refusal(name, "a path", value)
    return Path(value)


def whole(value: object, name: str) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise refusal(name, "a whole number", value)
    return int(value)


def listed(values: Iterable[Item], name: str) -> list[Item]:
    if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
        raise refusal(name, "a list", values)
    return list(values)


def one_of(value: Item, name: str, *choices: str) -> Item:
    if value is not None and not (isinstance(value, str) and value in choices):
        raise InputError(f"{name} must be one of {', '.join(map(repr, choices))}.")
    return value


def checked(scenario: Item, overrides: Changes) -> tuple[Item, Changes]:
    """The arguments of ``load_scenario``. Of a ``Scenario`` it asks only that it is a model."""
    if not (isinstance(scenario, str | os.PathLike | None) or hasattr(scenario, "model_dump")):
        raise refusal("A scenario", "a bundled name, a path or a Scenario", scenario)
    is_list = isinstance(overrides, Mapping | list | tuple)
    if overrides is not None and not (is_list and all(isinstance(k, str) for k in overrides)):  # type: ignore[attr-defined]
        raise refusal("Overrides", 'a dictionary, as in {"pricing.kappa": 0.1}', overrides)
    return scenario, overrides


def read_options(reading: Reading) -> ReadOptions:
    if unknown := reading.keys() - Reading.__optional_keys__:
        known = ", ".join(Reading.__annotations__)
        raise InputError(f"There is no option {min(unknown)}. Those for reading are {known}.")
    given: dict[str, Any] = {name: value for name, value in reading.items() if value is not None}
    for name, value in given.items():
        if kind := {"date_order": DateOrder, "decimal_mark": DecimalMark}.get(name):
            given[name] = kind(one_of(value, name, *(choice.value for choice in kind)))
        elif name in ("column", "missing"):
            from pandas.api.types import is_list_like

            given[name] = list(map(str, value if is_list_like(value) else [value]))
        elif name != "sum_duplicates" and not isinstance(value, str):
            raise refusal(name, "a name", value)
    return ReadOptions(**given)


def file_of(data: Data, name: str) -> Path:
    """A data frame is read as a Parquet file is, and so meets every check that a file does."""
    if isinstance(data, str | os.PathLike):
        return Path(data)
    import pandas as pd

    if not isinstance(data, pd.DataFrame):
        raise refusal(name, "a path or a data frame", data)
    table = data.reset_index(drop=not any(data.index.names), allow_duplicates=True)
    table = table.rename(columns=str)
    if not table.columns.is_unique:
        raise InputError(f"{name} has two columns of one name, or one named as its index is.")
    # Parquet has no sparse column or one of mixed types, and the readers take text as well.
    sparse = [c for c, kind in table.dtypes.items() if isinstance(kind, pd.SparseDtype)]
    table = table.assign(**{str(column): table[column].to_numpy() for column in sparse})
    mixed = [column for column, kind in table.dtypes.items() if kind.kind in "Oc"]
    file = _InMemory(f"the {name} data frame")
    file.content = table.astype(dict.fromkeys(mixed, "string")).to_parquet(index=False)
    return file


class _InMemory(type(Path())):  # type: ignore[misc]
    """As much of a file as the readers ask for, so that nobody's earnings touch the disk."""

    def stat(self, **_: object) -> os.stat_result:
        return os.stat_result((stat.S_IFREG, 0, 0, 0, 0, 0, len(self.content), 0, 0, 0))

    def open(self, _: str) -> io.BytesIO:
        return io.BytesIO(self.content)
