"""Our own parsers, each with good inputs to start from. Any input gives a result or a refusal."""

import warnings
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from paaw.errors import InputError, InputWarning
from paaw.readers.panel import read_panel
from paaw.readers.record import parse_record
from paaw.scenario.layers import bundled_scenarios
from paaw.scenario.loading import load_scenario, scenario_from_toml, scenario_to_toml
from paaw.scenario.provisions import provision_files
from paaw.scenario.resolving import economy_of, law_of

FOUND = Path(__file__).with_name("found")
"""Inputs that once failed, in a folder for each target."""
_RECORDS = Path(__file__).parents[1] / "data" / "records"
_EARNINGS = b'worker_id,year,earnings\nA,1990,12345.5\nA,1991,0\n"B",1990,"2,005"\nB,1991,7\n'
_WIDE = b"id;1990;1991;1992\nA;1,5;2;3\nB;;4.000;6\n"
_JSON = b'[{"worker_id": "A", "year": 1990, "earnings": 5}, {"worker_id": "B", "year": 1990}]'
_WORKERS = (
    b"worker_id,birth_date,sex,claim_month,death_year,spouse_id,marriage_year,divorce_year\n"
    b"A,1950-01-02,F,2016-03,,B,1972,1985\nB,5/16/1948,M,,2001,,,\n"
)
_THEN = b"\n====\n"
"""Parts a table of earnings from its table of workers."""


class Target(NamedTuple):
    read: Callable[[bytes], None]
    seeds: list[bytes]
    names: str = ""
    """What a refusal begins with."""

    def __call__(self, data):
        """In a folder that it may write to."""
        with warnings.catch_warnings(action="error", category=RuntimeWarning):
            warnings.simplefilter("ignore", InputWarning)
            try:
                self.read(data)
            except InputError as error:
                if not (str(error).startswith(self.names) and 10 < len(str(error)) < 20_000):
                    raise AssertionError(f"An unclear refusal: {error}") from error


def _record(data):
    earnings = parse_record(data, "the-file").earnings
    assert all(1937 <= year <= 2200 and cents >= 0 for year, cents in earnings.items())


def _tables(data):
    earnings, _, workers = data.partition(_THEN)
    Path("the-earnings").write_bytes(earnings)
    Path("the-workers").write_bytes(workers or _WORKERS)
    table = read_panel(Path("the-earnings"), Path("the-workers")).earnings
    assert (table["cents"] >= 0).all()
    assert not table.duplicated(["worker_id", "year"]).any()


def _resolved(source, overrides=None):
    """What is accepted can be saved, reads back the same, and makes a law."""
    scenario = load_scenario(source, overrides)
    saved = scenario_to_toml(scenario)
    try:
        again = scenario_from_toml(saved, "saved")
    except InputError as error:
        raise AssertionError("A saved scenario must open") from error
    assert again == scenario
    law_of(scenario, economy_of(scenario).today)


def _scenario(data):
    Path("mine.toml").write_bytes(data)
    _resolved("mine.toml")


def _reform(data):
    """An expression, and then a line for each ``--set``."""
    name, *settings = data.decode(errors="surrogateescape").split("\n")
    _resolved(name, settings)


def _records(*patterns):
    return [path.read_bytes() for one in patterns for path in sorted(_RECORDS.glob(one))]


TARGETS = {
    "text": Target(_record, _records("paste-*", "pdf-*", "spreadsheet*"), "the-file"),
    "xml": Target(_record, _records("*.xml"), "the-file"),
    "anypia": Target(_record, _records("anypia-*"), "the-file"),
    "tables": Target(
        _tables, [one + _THEN + _WORKERS for one in (_EARNINGS, _WIDE, _JSON)], "the-"
    ),
    "scenarios": Target(
        _scenario, [x.read_bytes() for x in (bundled_scenarios() | provision_files()).values()]
    ),
    "reforms": Target(
        _reform,
        [
            b"A3+E2.1",
            b"baseline + b3.9\nlaw.tax_rise=1.5%\ntransition.haircut=0.1",
            b"C1.4+no-cap\nlaw.cap={2030 = 2, 2040 = 3}\nlaw.phased=['cap']",
            b"package+B5.2+G1\neconomy.real_rate={2026 = 1%, 2040 = 0.023}\nyears=40",
        ],
    ),
}
