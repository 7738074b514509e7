"""A published figure beside ours, and the publishers' files that some of ours need."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from paaw.errors import InputError
from paaw.readers.markets.files import MarketFiles

FILES = {
    "shiller": ("ie_data*.xls*",),
    "french": ("f-f_research_data_factors.csv",),
    "goyal": ("predictordata*.xls*",),
    "nipa": ("section2all*.xls*",),
    "cpi": ("cpiaucns.csv", "ie_data*.xls*"),
    "employment": ("payems.csv",),
    **{f"tips{years}": (f"dfii{years}.csv",) for years in (5, 7, 10, 20)},
}
"""The names under which each is downloaded, in order of preference."""

INDEPENDENT, ARITHMETIC, TUNED = "independent", "arithmetic", "tuned"
KINDS = {
    INDEPENDENT: "computed independently, from other data or this model's people",
    ARITHMETIC: "arithmetic on the paper's own inputs",
    TUNED: "tuned, by a choice that was made because it fits",
}
"""Only a match of the first kind is evidence for the paper's finding, or for this model."""

_DEEPEST = 3


@dataclass(frozen=True)
class Figure:
    source: str
    figure: str
    published: float
    tolerance: float
    computed: float | Callable[[], float]
    """One that needs a publisher's file is a function, which may find that file missing."""
    note: str = ""
    """How it is computed."""
    if_different: str = ""
    """What is known to set it apart from the paper's, shown if it does differ."""
    kind: str = INDEPENDENT

    def row(self) -> dict[str, object]:
        try:
            computed = float(self.computed() if callable(self.computed) else self.computed)
        except DataMissing as missing:
            computed, status, note = math.nan, "needs-data", str(missing)
        else:
            close = abs(computed - self.published) <= self.tolerance * (1 + 1e-9)
            status = "matches" if close else "differs"
            reason = "" if close else self.if_different or "The cause is not known."
            if math.isinf(computed):
                computed, reason = math.nan, f"The sum diverges. {reason}"
            note = f"{self.note} {reason}".strip()
        about = {"source": self.source, "figure": self.figure, "published": self.published}
        found = {"computed": computed, "tolerance": self.tolerance, "status": status}
        return {**about, **found, "note": note, "kind": self.kind}


class DataMissing(Exception):
    """A figure needs a file that was not given."""


class Data:
    """The files in a folder and its subfolders. The least deep of a name is taken."""

    def __init__(self, folder: Path | None) -> None:
        if folder is not None and not folder.is_dir():
            raise InputError(f"--data: {folder} is not a folder. Name the one with the downloads.")
        self.files = MarketFiles()
        levels = ["/".join("*" * depth) for depth in range(1, _DEEPEST + 2)] if folder else []
        self._paths = [path for level in levels for path in sorted((folder or Path()).glob(level))]

    def __getitem__(self, name: str) -> str:
        for pattern in FILES[name]:
            for path in self._paths:
                if Path(path.name.lower()).match(pattern) and path.is_file():
                    return str(path)
        raise DataMissing(f"Needs {' or '.join(FILES[name])} under --data.")
