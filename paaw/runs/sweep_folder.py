"""The folder that a sweep writes.

A finished case is kept under a hash of all that it depends on: the scenario, the files that it
names, plug-ins and the model's own code. So a result is never taken for another case's.
"""

import hashlib
import json
import sys
from dataclasses import asdict, dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import scipy

from ledger.accrual import ACCRUAL_RULES
from ledger.balancing import BALANCING_RULES
from paaw.books.digests import code_digest, digest
from paaw.parallel.plugins import plugin_sources
from paaw.reports.exports import heading_of
from paaw.scenario.keys import is_file, settings_of
from paaw.scenario.loading import scenario_to_toml
from paaw.scenario.pricing import PRICING_MODELS
from paaw.scenario.schema import Scenario

TABLE = "sweep.csv"
YEARS = "sweep_years.csv"
REPORT = "report.html"
FILES = (TABLE, YEARS, REPORT)
_CASES = "sweep_cases"


@dataclass(frozen=True)
class Outcome:
    figures: dict[str, Any] = field(default_factory=dict)
    """The numbers of summary.json, by dotted name."""
    years: dict[str, list[Any]] = field(default_factory=dict)
    """The columns of years.csv."""
    error: str = ""


class SweepFolder:
    """Nothing is written until there is a result."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._digest = cache(digest)
        self._shared = hashlib.sha256(f"{np.__version__} {scipy.__version__}".encode())
        self._shared.update(code_digest("analysis", "runs"))
        for _, text in plugin_sources().values():
            self._shared.update(text)

    def name_of(self, scenario: Scenario) -> str:
        rules = (
            ACCRUAL_RULES[scenario.accrual.rule],
            BALANCING_RULES[scenario.balance.rule],
            PRICING_MODELS[scenario.pricing.model],
        )
        homes = (sys.modules.get(getattr(rule, "__module__", "")) for rule in rules)
        files = [getattr(home, "__file__", None) for home in homes]
        files += [value for key, value in settings_of(scenario).items() if is_file(key)]
        found = self._shared.copy()
        found.update(scenario_to_toml(scenario).encode())
        found.update(b"".join(self._digest(Path(file)) for file in files if file))
        return found.hexdigest()[:32]

    def load(self, name: str) -> Outcome | None:
        """None if the case has not finished, or its file is damaged."""
        try:
            check, _, text = (self.path / _CASES / name).read_bytes().partition(b"\n")
        except OSError:
            return None
        return Outcome(**json.loads(text)) if check == _checksum(name, text) else None

    def store(self, name: str, outcome: Outcome) -> None:
        text = json.dumps(asdict(outcome)).encode()
        (self.path / _CASES).mkdir(parents=True, exist_ok=True)
        draft = self.path / _CASES / "draft"
        draft.write_bytes(_checksum(name, text) + b"\n" + text)
        draft.replace(draft.with_name(name))

    def earlier_files(self) -> tuple[str, ...]:
        """Those of an earlier sweep, as its table or else its cases show them to be."""
        if not (self.path / TABLE).is_file():
            return FILES if (self.path / _CASES).is_dir() else ()
        heading = heading_of(self.path / TABLE)
        return FILES if heading.startswith(b"case,") and b",status,error" in heading else ()

    def has_figures(self) -> bool:
        """Whether any case in an earlier sweep's table ran."""
        table = self.path / TABLE
        return table.is_file() and b",ok," in table.read_bytes()


def _checksum(name: str, text: bytes) -> bytes:
    return hashlib.sha256(name.encode() + text).hexdigest().encode()
