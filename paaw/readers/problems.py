"""Everything wrong with a file, gathered so that it is reported at once."""

from collections.abc import Callable, Sequence
from typing import Any, NoReturn

from ledger.privacy import mask_numbers
from paaw.errors import InputError

MAX_LISTED = 500


class Problems:
    """The faults of one file. ``unit`` is what its positions are called: line, or row."""

    def __init__(self, name: str, unit: str = "line", sheet: str | None = None) -> None:
        self.name = name if sheet is None else f"{name}, sheet {quoted(sheet)}"
        self.unit = unit
        self.sheet = sheet
        self._listed: list[tuple[int, str]] = []
        self._count = 0

    def add(self, line: int, message: str) -> None:
        self._count += 1
        if len(self._listed) < MAX_LISTED:
            self._listed.append((line, message))

    def add_rows(self, rows: Any, lines: Any, describe: Callable[[int], str]) -> None:
        """One fault for each of the positions ``rows``, of which there may be millions."""
        for row in rows[:MAX_LISTED]:
            self.add(int(lines[row]), describe(int(row)))
        self._count += max(0, len(rows) - MAX_LISTED)

    def stop(self, line: int, message: str) -> NoReturn:
        """Report a fault past which nothing can be read, along with those found so far."""
        self.add(line, message)
        raise InputError(self.report())

    def check(self) -> None:
        if self._count:
            raise InputError(self.report())

    def report(self) -> str:
        listed = sorted(self._listed, key=lambda problem: problem[0])
        lines = [f"{self.name}, {self.unit} {line}: {message}" for line, message in listed]
        if self._count > len(listed):
            lines.append(f"... and {self._count - len(listed):,} more.")
        if self._count > 1:
            lines.insert(0, f"{self.name} has {self._count:,} problems.")
        return mask_numbers("\n".join(lines))


def quoted(cell: object) -> str:
    """A user's text for a message: short, harmless to a terminal, and with no SSN."""
    text = mask_numbers(f"{cell:.15g}" if isinstance(cell, float) else str(cell))
    text = "".join(c if c.isprintable() else " " for c in text[:61])
    return f"'{text[:57]}...'" if len(text) > 60 else f"'{text}'"


def year_spans(years: Sequence[int]) -> str:
    """Sorted years in short: 1990-1993, 1998."""
    held = set(years)
    firsts = [year for year in years if year - 1 not in held]
    lasts = [year for year in years if year + 1 not in held]
    return ", ".join(str(a) if a == b else f"{a}-{b}" for a, b in zip(firsts, lasts, strict=True))
