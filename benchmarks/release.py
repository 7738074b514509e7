"""Commands beside those of the first release, which is unpacked from the Git history.

Each is a whole process with its report, by the clock, and finds its chart scripts already bundled.
"""

import io
import json
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import pandas as pd

from benchmarks.measuring import ROOT, Line, Timed, in_turn, paaw

RELEASE = "3a93046"
_STANDARD_ERRORS = 3
_REFITTING = 0.05
"""That release simulated other people, so its figures may differ by this share as well."""
_HEADLINES = ("accrued_liability", "transition_cost")


def without_a_ledger(quick: bool) -> Iterator[Line]:
    with _checkouts() as places:
        ours, theirs = _both(places, 4, "run", "--no-ledger", *_options(quick))
    yield _line("Default run without a ledger", ours, theirs, 0.5, _agree(ours, theirs))


def with_a_ledger(quick: bool) -> Iterator[Line]:
    """Each statement is from that side's own ledger, whose people differ."""
    with _checkouts() as places:
        ours, theirs = _both(places, 2, "run", "--overwrite", *_options(quick))
        yield _line("Default run with its ledger", ours, theirs, 0.6, _agree(ours, theirs))
        ours, theirs = _both(places, 9, "statement", "1980-00001", "--db={out}/ledger.db")
        yield _line("A statement from that ledger", ours, theirs, 0.6)


def comparison(quick: bool) -> Iterator[Line]:
    """They agree if OASI's balance under today's law does, and the package's change in it."""
    command = ("compare", "current-law", "package", *_options(quick), "--format=csv")
    with _checkouts() as places:
        sides = _both(places, 4, *command)
    now, then = (pd.read_csv(io.StringIO(side.answer.output)) for side in sides)
    agree = all(
        abs(now[name][row] - then[name][row])
        <= _REFITTING * abs(then[name][row]) + _STANDARD_ERRORS * now[f"{name}_error"][row]
        for row, name in enumerate(("actuarial_balance", "balance_change"))
    )
    yield _line("paaw compare current-law package", sides[0], sides[1], 0.5, agree)


def current_law(quick: bool) -> Iterator[Line]:
    """That release had a loading in place of families, and no DI, so the answers differ."""
    with _checkouts() as places:
        ours, theirs = _both(places, 4, "run", "current-law", "--no-ledger", *_options(quick))
    yield _line("paaw run current-law", ours, theirs, 1)


def large_sample(quick: bool) -> Iterator[Line]:
    """That release's was not exact: each of its shards set its own λ."""
    one_in = 5000 if quick else 100
    command = ("run", "--no-ledger", *_options(quick), f"--set=population.one_in={one_in}")
    with _checkouts() as places:
        ours, theirs = _both(places, 1, *command, memory=True)
    yield _line(f"The default run at 1 in {one_in:,}", ours, theirs, 1, _agree(ours, theirs))
    yield Line("  memory, with its workers", ours.answer.megabytes, "the limit", 2000, "MB", 1)


@contextmanager
def _checkouts() -> Iterator[dict[Path, Path]]:
    """Today's and the release's, each with a folder for its results.

    A small run of each compiles its modules and bundles its scripts.
    """
    with tempfile.TemporaryDirectory() as folder:
        release = Path(folder, "release")
        release.mkdir()
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=release, check=True)
        places = {ROOT: Path(folder, "today-run"), release: Path(folder, "release-run")}
        _both(places, 1, "run", *_options(True), "--out={out}-first")
        yield places


def _options(quick: bool) -> tuple[str, ...]:
    size = ("--set=population.one_in=200000", "--set=years=3") if quick else ()
    return ("--format=json", "--out={out}", *size)


def _both(places: dict[Path, Path], turns: int, *command: str, memory: bool = False) -> list[Timed]:
    """Today's best time, then the release's."""
    works = {
        str(checkout): partial(
            paaw, *(word.format(out=out) for word in command), checkout=checkout, memory=memory
        )
        for checkout, out in places.items()
    }
    return list(in_turn(works, turns, time.perf_counter).values())


def _line(case: str, ours: Timed, theirs: Timed, aim: float, agree: bool | None = None) -> Line:
    return Line(case, ours.seconds, f"release {RELEASE}", theirs.seconds, "s", aim, agree)


def _agree(today: Timed, release: Timed) -> bool:
    """On accounts for workers alone, which are the release's.

    Only the accrued liability states its error, so the others are allowed the same share.
    """
    ours, theirs = (json.loads(side.answer.output) for side in (today, release))
    ours |= ours["workers_only"]
    accrued = ours["accrued_liability"]
    pairs = [(ours["lambda_first"], theirs["lambda"]["first"], "market")]
    for basis, tax in (("actuarial", "actuarial"), ("market", "market_base")):
        pairs.append((ours["legacy_tax"][basis], theirs["legacy_tax"][tax], basis))
        pairs += [(ours[name][basis], theirs[name][basis], basis) for name in _HEADLINES]
    errors = {basis: error / accrued[basis] for basis, error in accrued["standard_error"].items()}
    return all(
        abs(now / then - 1) <= _REFITTING + _STANDARD_ERRORS * errors[basis]
        for now, then, basis in pairs
    )
