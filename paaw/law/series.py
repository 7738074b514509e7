"""Figures by year, and the parameter files that they come from."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.resources import files
from typing import overload

import numpy as np
from numpy.typing import NDArray

from paaw.errors import InputError

Floats = NDArray[np.float64]
Years = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class YearSeries:
    """One value a year. Indexing refuses a year outside the series."""

    name: str
    first_year: int
    values: Floats

    @property
    def last_year(self) -> int:
        return self.first_year + len(self.values) - 1

    @property
    def years(self) -> Years:
        return self.first_year + np.arange(len(self.values))

    @property
    def first_changed(self) -> int:
        """The first year whose value is not that of the first."""
        return self.first_year + int((self.values != self.values[0]).argmax())

    def near(self, year: int | Years) -> Floats:
        """The value of that year, or of the nearest that the series has."""
        return np.asarray(self.values.take(year - self.first_year, mode="clip"))

    @overload
    def __getitem__(self, year: int) -> float: ...
    @overload
    def __getitem__(self, year: Years) -> Floats: ...
    def __getitem__(self, year: int | Years) -> float | Floats:
        if isinstance(year, np.ndarray):
            if year.size:
                self._require(int(year.min()))
                self._require(int(year.max()))
            return self.values[year - self.first_year]
        self._require(year)
        return float(self.values[year - self.first_year])

    def _require(self, year: int) -> None:
        if not self.first_year <= year <= self.last_year:
            raise InputError(
                f"The {self.name} has no value for {year}: "
                f"it runs from {self.first_year} to {self.last_year}."
            )


def stepwise(name: str, steps: Mapping[int, float], last_year: int) -> YearSeries:
    """The series in which each of ``steps`` holds until the next."""
    starts = np.array(sorted(steps))
    years = np.arange(starts[0], last_year + 1)
    values = np.array([steps[start] for start in starts], dtype=np.float64)
    return YearSeries(name, int(starts[0]), values[np.searchsorted(starts, years, "right") - 1])


@dataclass(frozen=True)
class Parameter:
    """A published figure by year, with where it comes from."""

    title: str
    unit: str
    source: str
    as_of: str
    by_year: Mapping[int, float]

    @property
    def last_year(self) -> int:
        return max(self.by_year)


def parameters() -> Mapping[str, Parameter]:
    """Everything in statute.toml and assumptions.toml, by name."""
    return _PUBLISHED


def _read_parameters() -> dict[str, Parameter]:
    found = {}
    for file in ("statute.toml", "assumptions.toml"):
        tables = tomllib.loads(files("paaw.law").joinpath(file).read_text(encoding="utf-8"))
        for name, table in tables.items():
            if "steps" in table:
                by_year = {int(year): value for year, value in table["steps"].items()}
            else:
                by_year = dict(enumerate(table["values"], table["first_year"]))
            found[name] = Parameter(
                table["title"], table["unit"], table["source"], table["as_of"], by_year
            )
    return found


_PUBLISHED = _read_parameters()
