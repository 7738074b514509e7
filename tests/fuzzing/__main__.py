"""Fuzz one parser, guided by its coverage and under a cap on memory and time.

    pip install atheris
    python -m tests.fuzzing TARGET [--minutes 10]

Each input that fails in a new place is saved under tests/fuzzing/found, where the tests replay it.
"""

import argparse
import hashlib
import os
import sys
import tempfile
import traceback
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["paaw"], exclude=["paaw.law", "paaw.population"]):
    from tests.fuzzing.targets import FOUND, TARGETS

parser = argparse.ArgumentParser("python -m tests.fuzzing", description=__doc__)
parser.add_argument("target", choices=TARGETS)
parser.add_argument("--minutes", type=float, default=10)
options = parser.parse_args()
target, found, places = TARGETS[options.target], FOUND / options.target, set()


def attempt(data):
    try:
        target(data)
    except Exception as error:
        ours = [
            step for step in traceback.extract_tb(error.__traceback__) if "site-p" not in step[0]
        ]
        if (place := (type(error).__name__, *ours[-1][:2])) not in places:
            places.add(place)
            file = found / hashlib.sha256(data).hexdigest()[:12]
            file.write_bytes(data)
            print(f"FAULT {file.name}: {place}: {str(error)[:200]}", file=sys.stderr)


found.mkdir(parents=True, exist_ok=True)
os.chdir(tempfile.mkdtemp(prefix="paaw-fuzz-"))
Path("corpus").mkdir()
for number, seed in enumerate(target.seeds):
    Path("corpus", str(number)).write_bytes(seed)
limits = ["-rss_limit_mb=2000", "-timeout=10", f"-max_total_time={round(60 * options.minutes)}"]
atheris.Setup([sys.argv[0], "corpus", f"-artifact_prefix={found}/", *limits], attempt)
atheris.Fuzz()
