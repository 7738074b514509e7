"""Running the cases that are not yet done, and setting all of them out in tables."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from ledger.errors import LedgerError
from paaw.errors import InputError, warn
from paaw.files.names import legible
from paaw.files.output import writing_to
from paaw.parallel.mapping import map_in_order
from paaw.reports.exports import to_csv
from paaw.runs.grid import Case
from paaw.runs.running import note_inputs, run_scenario
from paaw.runs.sweep_folder import FILES, REPORT, TABLE, YEARS, Outcome, SweepFolder
from paaw.scenario.loading import scenario_to_toml
from paaw.scenario.schema import Scenario

Progress = Callable[[str, float], None]
_MOST_WARNINGS = 20


@dataclass(frozen=True, eq=False)
class Sweep:
    title: str
    keys: Sequence[str]
    tables: Mapping[str, pd.DataFrame] = field(repr=False)
    """``sweep`` has a row for each case, and ``sweep_years`` one for each year of each that ran."""


def run_sweep(
    cases: Sequence[Case], folder: SweepFolder | None, progress: Progress = lambda *_: None
) -> Sweep:
    """An earlier sweep's tables and report stay as they are until every case is done."""
    for case in [case for case in cases if not case.scenario][:_MOST_WARNINGS]:
        warn(f"Case {case.number} is refused. {case.refusal}")
    if folder is None:
        return _run_cases(cases, None, progress)
    from paaw.reports.sweep_report import sweep_report

    note_inputs(case.scenario for case in cases if case.scenario)
    with writing_to(folder.path) as output:
        output.check(FILES, folder.earlier_files())
        sweep = _run_cases(cases, folder, progress)
        table, years = sweep.tables.values()
        if table["error"].notna().all() and folder.has_figures():
            raise InputError(
                f"No case ran, so the earlier sweep in {folder.path} is kept. Case 1: "
                f"{table['error'].iloc[0]}"
            )
        output.write(TABLE, to_csv(table))
        output.write(YEARS, to_csv(years))
        output.write(REPORT, sweep_report(sweep.title, sweep.keys, table, years))
        output.publish(folder.earlier_files(), TABLE)
    return sweep


def _run_cases(cases: Sequence[Case], folder: SweepFolder | None, progress: Progress) -> Sweep:
    """A case that fails is not kept, so that repeating the sweep tries it again."""
    name_of = folder.name_of if folder else scenario_to_toml
    names = {case.number: name_of(case.scenario) for case in cases if case.scenario}
    runs = {names[case.number]: case.scenario for case in cases if case.scenario}
    done = {name: outcome for name in runs if folder and (outcome := folder.load(name))}
    progress(f"{'Resuming' if done else 'Cases'}: {len(done):,} of {len(runs):,}", 0)
    waiting = [name for name in runs if name not in done]
    with closing(map_in_order(run_case, [runs[name] for name in waiting], _lost)) as outcomes:
        for name, outcome in zip(waiting, outcomes, strict=False):
            if folder and not outcome.error:
                folder.store(name, outcome)
            done[name] = outcome
            progress(f"Cases: {len(done):,} of {len(runs):,}", len(done) / len(runs))
    for number in [number for number, name in names.items() if done[name].error][:_MOST_WARNINGS]:
        warn(f"Case {number} failed. {_one_line(done[names[number]].error)}")
    found = [done[names[c.number]] if c.scenario else Outcome(error=c.refusal) for c in cases]
    return Sweep(next(iter(runs.values())).title, list(cases[0].values), _tables(cases, found))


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


def _tables(cases: Sequence[Case], found: Sequence[Outcome]) -> dict[str, pd.DataFrame]:
    rows, years = [], []
    for case, outcome in zip(cases, found, strict=True):
        named = {"case": case.number, **case.values}
        error = _one_line(outcome.error) or None
        status = {"status": "error" if error else "ok", "error": error}
        rows.append(named | status | outcome.figures | named)
        if not error:
            years.append(pd.DataFrame(named | outcome.years | named))
    names = dict.fromkeys(name for row in rows for name in row)
    table = pd.DataFrame({name: _column([row.get(name) for row in rows]) for name in names})
    yearly = pd.concat(years or [pd.DataFrame(columns=[*named, "year"])], ignore_index=True)
    return {"sweep": table, "sweep_years": yearly}


def _one_line(error: str) -> str:
    return " ".join(legible(error).split())


def _column(values: list[Any]) -> "pd.Series[Any]":
    """Whole numbers stay whole beside gaps."""
    kinds = {type(value) for value in values if value is not None}
    if kinds == {int}:
        return pd.Series(values, dtype="Int64")
    return pd.Series(values, dtype=float if kinds <= {int, float} else object)
