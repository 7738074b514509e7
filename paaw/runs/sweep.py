"""Running the cases that are not yet done, and setting all of them out in tables."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ledger.errors import LedgerError
from paaw.errors import InputError
from paaw.files.names import legible
from paaw.files.output import writing_to
from paaw.parallel.mapping import map_in_order
from paaw.reports.exports import to_csv
from paaw.runs.running import note_inputs, run_scenario
from paaw.scenario.schema import Scenario
from paaw.runs.sweep_folder import FILES, REPORT, TABLE, YEARS, Outcome, SweepFolder
from paaw.runs.grid import Case

Progress = Callable[[int, int], None]
"""Called with the number of runs done and the number needed: first with those already kept."""


@dataclass(frozen=True, eq=False)
class Sweep:
    title: str
    keys: Sequence[str]
    table: pd.DataFrame
    """A row for each case."""
    years: pd.DataFrame
    """A row for each year of each case that ran."""


def run_sweep(
    cases: Sequence[Case],
    folder: SweepFolder,
    progress: Progress = lambda done, needed: None,
) -> Sweep:
    """An earlier sweep's tables and report stay as they are until every case is done."""
    from paaw.reports.sweep_report import sweep_report

    note_inputs(case.scenario for case in cases if case.scenario)
    with writing_to(folder.path) as output:
        output.check(FILES, folder.earlier_files())
        sweep = _run_cases(cases, folder, progress)
        if sweep.table["error"].notna().all() and folder.has_figures():
            raise InputError(
                f"No case ran, so the earlier sweep in {folder.path} is kept. Case 1: "
                f"{sweep.table['error'].iloc[0]}"
            )
        output.write(TABLE, to_csv(sweep.table))
        output.write(YEARS, to_csv(sweep.years))
        output.write(REPORT, sweep_report(sweep.title, sweep.keys, sweep.table, sweep.years))
        output.publish(folder.earlier_files(), TABLE)
    return sweep


def _run_cases(cases: Sequence[Case], folder: SweepFolder, progress: Progress) -> Sweep:
    """A case that fails is not kept, so that repeating the sweep tries it again."""
    names = {case.number: folder.name_of(case.scenario) for case in cases if case.scenario}
    runs = {names[case.number]: case.scenario for case in cases if case.scenario}
    done = {name: outcome for name in runs if (outcome := folder.load(name))}
    progress(len(done), len(runs))
    waiting = [name for name in runs if name not in done]
    scenarios = [runs[name] for name in waiting]
    with closing(map_in_order(run_case, scenarios, _lost)) as outcomes:
        for name, outcome in zip(waiting, outcomes, strict=False):
            if not outcome.error:
                folder.store(name, outcome)
            done[name] = outcome
            progress(len(done), len(runs))
    found = [done[names[c.number]] if c.scenario else Outcome(error=c.refusal) for c in cases]
    title = next(iter(runs.values())).title
    return Sweep(title, list(cases[0].values), *_tables(cases, found))


def run_case(scenario: Scenario) -> Outcome:
    """Whatever goes wrong in one case must not cost the others."""
    try:
        results = run_scenario(scenario)
    except (InputError, LedgerError) as error:
        return Outcome(error=str(error))
    except (Exception, SystemExit) as error:
        return Outcome(error=f"{type(error).__name__}: {error}")
    years = {str(name): column.tolist() for name, column in results.tables["years"].items()}
    return Outcome(dict(_numbers(results.summary)), years)


def _lost(_: Scenario, error: OSError) -> Outcome:
    return Outcome(error=str(error))


def _numbers(summary: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in summary.items():
        if isinstance(value, Mapping):
            yield from _numbers(value, f"{prefix}{name}.")
        elif not isinstance(value, str | list) and name != "seal":
            yield prefix + name, value.item() if hasattr(value, "item") else value


def _tables(cases: Sequence[Case], found: Sequence[Outcome]) -> tuple[pd.DataFrame, pd.DataFrame]:
    rows, years = [], []
    for case, outcome in zip(cases, found, strict=True):
        named = {"case": case.number, **case.values}
        error = " ".join(legible(outcome.error).split()) or None
        status = {"status": "error" if error else "ok", "error": error}
        rows.append(named | status | outcome.figures | named)
        if not error:
            years.append(pd.DataFrame(named | outcome.years | named))
    names = dict.fromkeys(name for row in rows for name in row)
    table = pd.DataFrame({name: _column([row.get(name) for row in rows]) for name in names})
    return table, pd.concat(years or [pd.DataFrame(columns=[*named, "year"])], ignore_index=True)


def _column(values: list[Any]) -> "pd.Series[Any]":
    """Whole numbers stay whole beside gaps."""
    kinds = {type(value) for value in values if value is not None}
    if kinds == {int}:
        return pd.Series(values, dtype="Int64")
    return pd.Series(values, dtype=float if kinds <= {int, float} else object)
