"""Time each case beside its peer, check that their answers agree, and print the ratios.

    pip install -e '.[benchmark]'
    python -m benchmarks [CASE ...] [--quick]

A ratio is paaw's figure over the peer's, so less is better. The exit status is 1 if answers
disagree, a case cannot run or a script fails its own check. A missed aim is only marked.
"""

import argparse
import subprocess
import sys
import traceback
from importlib import import_module

from benchmarks.measuring import ROOT, Line, hardware

CASES = {
    "release": "release.without_a_ledger",
    "release-ledger": "release.with_a_ledger",
    "release-compare": "release.comparison",
    "release-large": "release.large_sample",
    "current-law": "release.current_law",
    "careers": "careers.beside_peers",
    "sqlite": "closing.into_sqlite",
    "postgresql": "closing.into_postgresql",
    "economies": "economies.on_two_cores",
    "paths": "economies.many_paths",
    "scores": "scoring.scores",
    "workbench": "workbench.changes",
    "crowd": "workbench.crowd",
    "samples": "commands.larger_samples",
    "memory": "commands.memory_of_reforms",
    "help": "commands.help_text",
    "ledger": "commands.default_run",
    "import": "importing.ten_times",
    "large-ledger": "commands.large_ledger",
    "cluster": "cluster.with_a_death",
}
"""Each is a function of ``quick`` that yields lines."""
ON_REQUEST = ("large-ledger", "cluster")
"""These take from a quarter of an hour to hours, so they run only if named."""
SCRIPTS = {
    "benefit": ["--workers=5000", "--repeats=1"],
    "pricing": ["--repeats=1"],
    "reform": [],
    "web": ["--statements=5", "--seconds=1"],
}
"""These print tables of their own. The arguments are those for ``--quick``."""
_ROW = "{:<44} {:>11}  {:<30} {:>11} {:>6}  {:<15} {}"


def main() -> int:
    names = [*CASES, *SCRIPTS]
    parser = argparse.ArgumentParser(
        "python -m benchmarks", description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"any of: {', '.join(names)}")
    parser.add_argument("--quick", action="store_true", help="small sizes, to see that they work")
    options = parser.parse_args()
    if unknown := [name for name in options.cases if name not in names]:
        parser.error(f"there is no case {unknown[0]}. Choose from {', '.join(names)}")
    chosen = options.cases or [name for name in names if name not in ON_REQUEST]

    print(hardware() + ("\nSmall sizes: the aims do not apply." if options.quick else ""))
    if any(name in CASES for name in chosen):
        print("\n" + _ROW.format("Case", "paaw", "Beside", "", "Ratio", "Aim", "Answers"))
    sound = [_case(name, options.quick) for name in chosen if name in CASES]
    sound += [_script(name, options.quick) for name in chosen if name in SCRIPTS]
    return int(not all(sound))


def _case(name: str, quick: bool) -> bool:
    module, function = CASES[name].split(".")
    sound = True
    try:
        for line in getattr(import_module(f"benchmarks.{module}"), function)(quick):
            print(_written(line, quick), flush=True)
            sound &= line.agree is not False
    except ModuleNotFoundError as error:
        print(f"{name}: not run, for lack of {error.name}. Install paaw[benchmark].", flush=True)
        return False
    except Exception:
        print(f"{name}: FAILED\n{traceback.format_exc()}", flush=True)
        return False
    return sound


def _script(name: str, quick: bool) -> bool:
    print(f"\nbenchmarks/{name}.py", flush=True)
    command = [sys.executable, "-m", f"benchmarks.{name}", *(SCRIPTS[name] if quick else [])]
    status = subprocess.run(command, cwd=ROOT).returncode
    if status:
        print(f"{name}: FAILED its own check, or could not run.", flush=True)
    return not status


def _written(line: Line, quick: bool) -> str:
    def amount(value: float) -> str:
        return f"{value:,.{0 if value >= 100 else 2}f} {line.unit}"

    aim = ""
    if line.at_most is not None:
        verdict = "" if quick else " met" if line.ratio <= line.at_most else " MISSED"
        aim = f"<= {line.at_most:.3g}{verdict}"
    answers = "" if line.agree is None else "agree" if line.agree else "DISAGREE"
    cells = (line.case, amount(line.ours), line.beside, amount(line.theirs), f"{line.ratio:.2f}")
    return _ROW.format(*cells, aim, answers).rstrip()


if __name__ == "__main__":
    sys.exit(main())
