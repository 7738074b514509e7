"""Time ``paaw benefit`` on an invented panel against pandas reading the same two files.

    python -m benchmarks.benefit [--workers 200000] [--order worker|year] [--repeats 5]

The sides are timed in turn, and their medians are compared. The exit status is 1 if the whole
command takes more than twice as long as pandas' ``read_csv`` calls alone. Those are much quicker
from pandas 3.1, which splits a file over the cores. On a busy machine, pass --clock cpu to count
processor time.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

LIMIT = 2.0
FULL_SIZE = 200_000
"""The limit is for this many workers. With fewer, start-up is most of the time."""
ROOT = Path(__file__).parents[1]
PAAW = "from paaw.cli.main import main; main()"
PANDAS = """
import sys, time, pandas
clock = time.process_time if sys.argv[1] == "cpu" else time.perf_counter
start = clock()
tables = [pandas.read_csv(path) for path in sys.argv[2:]]
print(clock() - start)
"""


def write_panel(earnings: Path, workers: Path, count: int, order: str) -> int:
    """Careers from 22 to 61 with gaps, one amount in ten with cents. Returns the rows."""
    random = np.random.default_rng(0)
    ids = np.array([f"W{number:06}" for number in range(count)], dtype=object)
    born = np.datetime64("1935-01-01") + random.integers(0, 28 * 365, count)
    claim = born.astype("datetime64[M]") + 12 * 62 + random.integers(1, 97, count)
    people = {"worker_id": ids, "birth_date": born, "sex": random.choice(["M", "F"], count)}
    pd.DataFrame({**people, "claim_month": claim.astype(str)}).to_csv(workers, index=False)

    who, age = np.nonzero(random.random((count, 40)) < 0.9)
    year = born.astype("datetime64[Y]").astype(np.int64)[who] + 1970 + 22 + age
    level = random.lognormal(0, 0.7, count)[who] * random.lognormal(0, 0.3, len(who))
    dollars = 2_500 * 1.045 ** (year - 1951) * level
    amounts = dollars.astype(np.int64).astype(object)
    with_cents = random.random(len(who)) < 0.1
    amounts[with_cents] = dollars[with_cents].round(2)
    table = pd.DataFrame({"worker_id": ids[who], "year": year, "earnings": amounts})
    if order == "year":
        table = table.sort_values("year", kind="stable")
    table.to_csv(earnings, index=False)
    return len(table)


def seconds(program: str, arguments: list[str | Path], output: Path, clock: str) -> float:
    def now() -> float:
        spent = os.times()
        return spent.children_user + spent.children_system if clock == "cpu" else time.monotonic()

    with output.open("wb") as file:
        start = now()
        command = [sys.executable, "-c", program, *arguments]
        done = subprocess.run(command, stdout=file, stderr=subprocess.PIPE, cwd=ROOT, text=True)
        if done.returncode:
            sys.exit(done.stderr)
        return now() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int, default=FULL_SIZE)
    parser.add_argument("--order", choices=["worker", "year"], default="worker")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--clock", choices=["wall", "cpu"], default="wall")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        earnings, workers, output = (Path(folder, name) for name in ("e.csv", "w.csv", "out"))
        rows = write_panel(earnings, workers, options.workers, options.order)
        print(f"{options.workers:,} workers, {rows:,} rows, {earnings.stat().st_size / 1e6:.0f} MB")
        runs = []
        for _ in range(options.repeats):  # In turn, so that a busy spell slows both.
            process = seconds(PANDAS, [options.clock, earnings, workers], output, options.clock)
            reading = float(output.read_text())
            arguments: list[str | Path] = [
                "benefit",
                earnings,
                "--workers",
                workers,
                "--format=csv",
            ]
            runs.append((seconds(PAAW, arguments, output, options.clock), reading, process))
        if len(pd.read_csv(output)) != options.workers:
            sys.exit("The command did not give a row for each worker.")
        write_panel(earnings, workers, 1, options.order)
        start_up = np.median([seconds(PAAW, arguments, output, options.clock) for _ in runs])
    ours, reading, process = np.median(runs, axis=0)
    print(f"paaw benefit           {ours:5.2f} s  {options.workers / ours:,.0f} workers a second")
    print(f"pandas, whole process  {process:5.2f} s  ratio {ours / process:.2f}")
    print(f"pandas, reading alone  {reading:5.2f} s  ratio {ours / reading:.2f} (limit {LIMIT})")
    print(f"paaw on one worker     {start_up:5.2f} s  {start_up / reading:.2f} times that reading")
    print(f"With pandas {pd.__version__}.")
    sys.exit(int(options.workers >= FULL_SIZE and ours > LIMIT * reading))


if __name__ == "__main__":
    main()
