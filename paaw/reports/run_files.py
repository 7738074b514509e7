"""The folder that a run writes, and which of the files in it are an earlier run's."""

import itertools
import json
import os
import re
import tomllib
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
import tomli_w

from paaw.errors import InputError
from paaw.files.inputs import is_input
from paaw.files.output import Output
from paaw.files.workspace import workspace_of
from paaw.parallel.aside import aside
from paaw.reports.exports import read_csv, to_csv, to_json
from paaw.reports.results import Results
from paaw.scenario.loading import scenario_from_toml, scenario_to_toml

SCENARIO = "scenario.toml"
SUMMARY = "summary.json"
REPORT = "report.html"
WORKBOOK = "results.xlsx"
PEOPLE = "people.parquet"
LEDGER = "ledger.db"
CHARTS = "charts"
MANIFEST = ".paaw-run.json"
"""The scenario that was run, the files that were written for it, and their columns' types."""
DRAFT = "draft.db"
BEGUN = "begun"
"""In the workspace, from when a ledger is begun in place until its results are out."""
TABLES = "tables"
"""The key under which the summary lists the run's CSV files."""

_ALWAYS = (SUMMARY, REPORT, WORKBOOK, MANIFEST)
_PAY_AS_YOU_GO = ("years", "cohorts", "measures", "wage_bonds", "cash_flows")
_ACCOUNTS = (
    *("years", "cohorts", "match_rates", "methods", "sensitivity", "recognition", "transition"),
    *("agency", "hedging", "pools", "pool_history", "pool_cash", "selection", "stresses"),
    "rates",
)
_SOMETIMES = (
    "risk",
    "shortfall",
    "issuers",
    "implied_kappa",
    "risk_sources",
    "depletion",
    "lasting_changes",
)
_OWN_NAME = re.compile(rf"({CHARTS}/)?\w[\w.-]*")


@dataclass(frozen=True)
class Earlier:
    """What an earlier run left in a folder. A scenario that anyone has edited is not among it."""

    files: frozenset[str] = frozenset()
    title: str | None = None
    """None unless the run finished."""
    scenario: str | None = None
    """As TOML, if it is known."""
    doubtful: bool = False
    """Whether only its date says that scenario.toml is as the run wrote it."""


def earlier_run(folder: Path, stored: Collection[str] = ()) -> Earlier:
    """``stored`` has the scenarios of its ledgers, which speak for a run with no manifest."""
    summary, manifest = _json(folder / SUMMARY), _json(folder / MANIFEST)
    tables = _names(summary.get(TABLES))
    title = str(summary["title"]) if tables and "title" in summary else None
    files = {*_ALWAYS, *_csv(tables)} if title is not None else set()
    if isinstance(scenario := manifest.get("scenario"), str):
        listed = _names(manifest.get("files"))
        unedited = (n for n in listed if not n.endswith(".toml") or _text(folder / n) == scenario)
        return Earlier(frozenset({*files, *_ALWAYS, *unedited}), title, scenario)
    text = _text(folder / SCENARIO)
    if not _is_spelled_out(text):
        return Earlier(frozenset(files), title, next(iter(stored), None))
    if not (folder / SUMMARY).exists():
        files = {*_ALWAYS, *_csv({*_ACCOUNTS, *_PAY_AS_YOU_GO, *_SOMETIMES})}
    if text in stored:
        return Earlier(frozenset({*files, SCENARIO}), title, text)
    if title is not None and not stored and _is_older(folder / SCENARIO, folder / SUMMARY):
        return Earlier(frozenset({*files, SCENARIO}), title, text, doubtful=True)
    return Earlier(frozenset(files), title, next(iter(stored), None))


def certain_files(has_accounts: bool, microdata: bool) -> list[str]:
    """Those that every such run writes, so that a clash is found before the work is done."""
    return [*_ALWAYS, *_csv(_ACCOUNTS if has_accounts else _PAY_AS_YOU_GO), *[PEOPLE] * microdata]


def is_unfinished(folder: Path) -> bool:
    if (folder / SUMMARY).exists():
        return False
    begun = (workspace_of(folder) / BEGUN).exists() or (folder / MANIFEST).exists()
    return begun or _is_spelled_out(_text(folder / SCENARIO))


def scenario_file(folder: Path) -> str:
    """The name of the file that has every setting of the run in ``folder``."""
    return next(iter(_names([_json(folder / MANIFEST).get("scenario_file")])), SCENARIO)


def scenario_text(folder: Path) -> str | None:
    """What was run, whatever has been done to that file since."""
    recorded = _json(folder / MANIFEST).get("scenario")
    return recorded if isinstance(recorded, str) else _text(folder / SCENARIO)


def write_results(
    output: Output, results: Results, earlier: Earlier, charts: str | None
) -> set[str]:
    """``charts`` is ``svg`` or ``png``. Returns the earlier files that these replace."""
    from paaw.reports.blocks import figures_in
    from paaw.reports.charts import save_figure
    from paaw.reports.run_report import run_report, run_sections
    from paaw.reports.workbook import workbook

    sheets = aside(partial(workbook, results.summary, results.tables))
    folder, replaced = output.folder, set(earlier.files)
    text = scenario_to_toml(results.scenario)
    name = _place_for_scenario(folder, text, earlier)
    if _text(folder / name) == text:
        replaced.discard(name)
    else:
        if earlier.doubtful and name == SCENARIO and earlier.scenario:
            copy = next(n for n in _numbered("earlier") if not os.path.lexists(folder / n))
            output.write(copy, earlier.scenario)
        output.write(name, text)
    written = [name] if name in earlier.files or not (folder / name).exists() else []
    for table, rows in results.tables.items():
        written.append(f"{table}.csv")
        output.write(written[-1], to_csv(rows))
    if results.people is not None:
        written.append(PEOPLE)
        results.people.to_parquet(output.draft(PEOPLE), index=False)
    unlisted = earlier.title is not None and not (folder / MANIFEST).exists()
    if charts or (unlisted and (folder / CHARTS).is_dir()):
        for figure in figures_in(run_sections(results)):
            if unlisted:
                replaced |= {f"{CHARTS}/{figure.name}.{suffix}" for suffix in ("svg", "png")}
            if charts:
                written.append(f"{CHARTS}/{figure.name}.{charts}")
                save_figure(figure, output.draft(written[-1]))
    output.write(REPORT, run_report(results))
    output.draft(WORKBOOK).write_bytes(sheets())
    types = {table: rows.dtypes.map(str).to_dict() for table, rows in results.tables.items()}
    manifest = {"files": written, "scenario_file": name, "scenario": text, "types": types}
    output.write(MANIFEST, to_json(manifest))
    output.write(SUMMARY, to_json(results.summary) + "\n")
    return replaced


def read_results(folder: Path) -> Results:
    summary, manifest = _json(folder / SUMMARY), _json(folder / MANIFEST)
    if not (names := _names(summary.get(TABLES))) or not (text := scenario_text(folder)):
        raise InputError(f"{folder} holds no finished run. Name a folder that `paaw run` wrote.")
    scenario, types = scenario_from_toml(text, str(folder / SCENARIO)), manifest.get("types", {})
    try:
        tables = {name: read_csv(folder / f"{name}.csv", types.get(name)) for name in names}
        written = PEOPLE in _names(manifest.get("files")) and (folder / PEOPLE).exists()
        people = pd.read_parquet(folder / PEOPLE) if written else None
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"The run in {folder} is damaged: {error}. Run it again.") from None
    return Results(scenario, summary, tables, people)


def _place_for_scenario(folder: Path, text: str, earlier: Earlier) -> str:
    """The first name that is free, is an earlier run's, or already holds this very text."""
    return next(
        name
        for name in itertools.chain([SCENARIO], _numbered("resolved"))
        if not os.path.lexists(folder / name)
        or (name in earlier.files and not is_input(folder / name))
        or _text(folder / name) == text
    )


def _numbered(word: str) -> "itertools.chain[str]":
    later = (f"scenario.{word}-{number}.toml" for number in itertools.count(2))
    return itertools.chain([f"scenario.{word}.toml"], later)


def _is_spelled_out(text: str | None) -> bool:
    """As a run writes one: every section, in one layout, with no comment."""
    with suppress(ValueError, RecursionError):
        table = tomllib.loads(text or "")
        return {"title", "system", "law", "economy"} <= set(table) and tomli_w.dumps(table) == text
    return False


def _csv(tables: Collection[str]) -> list[str]:
    return [f"{table}.csv" for table in tables]


def _names(listed: object) -> list[str]:
    names = listed if isinstance(listed, list) else []
    return [name for name in names if isinstance(name, str) and _OWN_NAME.fullmatch(name)]


def _is_older(file: Path, other: Path) -> bool:
    return file.stat().st_mtime_ns < other.stat().st_mtime_ns


def _text(file: Path) -> str | None:
    with suppress(OSError, ValueError):
        if file.is_file():
            return file.read_bytes().decode()
    return None


def _json(file: Path) -> dict[str, Any]:
    with suppress(ValueError, RecursionError):
        if isinstance(content := json.loads(_text(file) or ""), dict):
            return content
    return {}
