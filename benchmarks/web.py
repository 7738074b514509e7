"""Time ``paaw serve`` on the default ledger: a statement page, and 20 clients during a run.

    python -m benchmarks.web [--run DIR] [--statements 100] [--seconds 15]

``DIR`` is what ``paaw run`` wrote; without it, the default run is made first. The yardstick is the
same server's stylesheet, which costs only the round trip. The exit status is 1 if any request
fails, or if the run ended before the clients did. Times are reported and not judged by it, since
they depend on what else the machine is doing.
"""

import argparse
import random
import re
import shutil
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import httpx

PAAW = (sys.executable, "-c", "from paaw.cli.main import main; main()")
ROOT = Path(__file__).parents[1]
CLIENTS = 20
TARGET_SECONDS = 0.2
LEDGER = "/ledgers/baseline"


@contextmanager
def serving(folder: Path) -> Iterator[str]:
    command = [*PAAW, "serve", str(folder), "--port", "0"]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            yield re.findall(r"http://\S+", server.stdout.readline())[0]
        finally:
            server.send_signal(signal.SIGINT)


def connect(address: str) -> httpx.Client:
    return httpx.Client(base_url=address, timeout=60, trust_env=False)


def timed(client: httpx.Client, path: str) -> float:
    """Seconds, to the last byte. Any status but 200 raises."""
    start = time.perf_counter()
    client.get(path).raise_for_status()
    return time.perf_counter() - start


def some_workers(client: httpx.Client, count: int) -> list[str]:
    """One from each of ``count`` pages, drawn from the whole ledger."""
    draw, path = random.Random(0), f"/api{LEDGER}/accounts"
    first = client.get(path).json()
    print(f"The ledger has {first['total']:,} accounts.")
    pages = draw.choices(range(1, first["total"] // len(first["rows"]) + 1), k=count)
    found = (client.get(path, params={"page": page}).json()["rows"] for page in pages)
    return [draw.choice(rows)["worker_id"] for rows in found]


def browse(address: str, workers: list[str], seed: int, until: float) -> tuple[list[float], int]:
    """One client, which never pauses. Returns its times, and how many requests failed."""
    draw, times, errors = random.Random(seed), [], 0
    with connect(address) as client:
        while time.monotonic() < until:
            worker = draw.choice(workers)
            paths = [f"{LEDGER}/statement?worker={worker}"] * 3
            paths += [f"{LEDGER}?search={worker}", f"{LEDGER}/entries?worker={worker}&year=2050"]
            paths += [f"{LEDGER}/pools", "/runs", "/runs/baseline"]
            try:
                times.append(timed(client, draw.choice(paths)))
            except httpx.HTTPError as error:
                print(error, file=sys.stderr)
                errors += 1
    return times, errors


def describe(times: list[float]) -> str:
    median, high = (
        statistics.median(times),
        statistics.quantiles(times, n=20, method="inclusive")[-1],
    )
    return (
        f"median {1000 * median:,.0f} ms, 95th percentile {1000 * high:,.0f} ms, "
        f"slowest {1000 * max(times):,.0f} ms"
    )


def measure(address: str, statements: int, seconds: float) -> bool:
    with connect(address) as client:
        workers = some_workers(client, statements)
        pages = [timed(client, f"{LEDGER}/statement?worker={worker}") for worker in workers]
        bare = statistics.median(timed(client, "/static/app.css") for _ in workers)
        print(f"Statement page, {len(pages)} workers: {describe(pages)}")
        quick = sum(page < TARGET_SECONDS for page in pages)
        print(f"{quick} of them took under {1000 * TARGET_SECONDS:.0f} ms, the target.")
        print(f"The median is {statistics.median(pages) / bare:.0f} times a bare round trip.")

        job = f"/api/jobs/{client.post('/api/jobs', json={'ledger': True}).json()['id']}"
        while (run := client.get(job).json())["state"] == "running" and not run["progress"]:
            time.sleep(0.2)
        until = time.monotonic() + seconds
        with ThreadPoolExecutor(CLIENTS) as pool:
            found = list(pool.map(lambda n: browse(address, workers, n, until), range(CLIENTS)))
        run = client.get(job).json()
        client.delete(job)
    times, errors = [t for own, _ in found for t in own], sum(failed for _, failed in found)
    print(f"{CLIENTS} clients: {len(times):,} pages, {errors} errors; {describe(times)}")
    print(f"The run was then {run['state']}: {run['message']}.")
    return not errors and run["state"] == "running"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--run", type=Path)
    parser.add_argument("--statements", type=int, default=100)
    parser.add_argument("--seconds", type=float, default=15)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        out = Path(name, "baseline")
        if options.run:
            shutil.copytree(options.run, out)
        else:
            command = [*PAAW, "run", "--out", str(out)]
            subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.DEVNULL)
        with serving(out.parent) as address:
            return 0 if measure(address, options.statements, options.seconds) else 1


if __name__ == "__main__":
    sys.exit(main())
