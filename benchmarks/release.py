"""The default run beside that of the first release, which is unpacked from the Git history.

Each is a whole process with its report, by the clock, and finds its chart scripts already bundled.
"""

import json
import subprocess
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.measuring import PAAW, ROOT, Line, in_turn, python

RELEASE = "3a93046"
_STANDARD_ERRORS = 3
_HEADLINES = ("accrued_liability", "transition_cost")


def without_a_ledger(quick: bool) -> Iterator[Line]:
    size = ("--set=population.one_in=200000", "--set=years=3") if quick else ()
    with tempfile.TemporaryDirectory() as folder:
        release = Path(folder, "release")
        release.mkdir()
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=release, check=True)
        command = (*PAAW, "run", "--no-ledger", "--format=json", *size, "--out")
        works = {
            name: partial(python, *command, Path(folder, f"{name}-run"), checkout=checkout)
            for name, checkout in (("today", ROOT), ("release", release))
        }
        # The first turn compiles the release's modules and bundles the scripts, so it is not best.
        ours, theirs = in_turn(works, 2 if quick else 4, time.perf_counter).values()
    agree = _agree(json.loads(ours.answer.output), json.loads(theirs.answer.output))
    case = "Default run without a ledger"
    yield Line(case, ours.seconds, f"release {RELEASE}", theirs.seconds, "s", 0.6, agree)


def _agree(ours: dict[str, Any], theirs: dict[str, Any]) -> bool:
    """Only the accrued liability states its error, so the others are allowed the same share."""
    accrued = ours["accrued_liability"]
    pairs = [(ours["lambda"][key], theirs["lambda"][key], "market") for key in ("first", "last")]
    for basis, tax in (("actuarial", "actuarial"), ("market", "market_base")):
        pairs.append((ours["legacy_tax"][tax], theirs["legacy_tax"][tax], basis))
        pairs += [(ours[name][basis], theirs[name][basis], basis) for name in _HEADLINES]
    return all(
        abs(now / then - 1) <= _STANDARD_ERRORS * accrued["standard_error"][basis] / accrued[basis]
        for now, then, basis in pairs
    )
