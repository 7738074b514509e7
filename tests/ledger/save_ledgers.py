"""Save a small ledger of each kind at the current schema, for every later release to open."""

import gzip
import json
import subprocess
import sys
import tempfile
from pathlib import Path

from ledger.store.schema import HEAD

SAVED = Path(__file__).parents[1] / "data" / "ledgers"
WORKERS = """worker_id,birth_date,sex,claim_month,death_year,spouse_id,marriage_year
A,1964-03-10,F,2027-01,,B,1990
B,1958-08-02,M,2022-09,2027,,
"""


def paaw(*arguments):
    command = [Path(sys.executable).with_name("paaw"), *map(str, arguments), "--format", "json"]
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


def settings(*pairs):
    return [word for pair in ("population.one_in=1000000", *pairs) for word in ("--set", pair)]


def simulated(folder):
    paaw("run", "--out", folder, *settings("years=2", "risk.paths=0", "replay.path=2"))
    found = paaw("ledger", "workers", "--db", folder / "ledger.db", "--status", "working-age")
    return max(found, key=lambda worker: worker["balance"])["worker_id"]


def imported(folder):
    db, pay = ("--db", folder / "ledger.db"), folder / "pay.csv"
    paaw("ledger", "init", *db, *settings("years=5", "account.retirement=statute"))
    (folder / "workers.csv").write_text(WORKERS)
    rows = [f"A,{year},20000" for year in range(2010, 2027)]
    rows += [f"B,{year},50000" for year in range(1985, 2022)]
    pay.write_text("\n".join(["worker_id,year,earnings", *rows]))
    paaw("ledger", "import", pay, "--workers", folder / "workers.csv", *db)
    paaw("ledger", "close", "--through", 2026, *db)
    pay.write_text("worker_id,year,earnings\nA,2026,26000\nA,2029,1000\n")
    paaw("ledger", "import", pay, "--correct", *db)
    paaw("ledger", "close", "--through", 2028, *db)
    spouse, widow = (year["top_up"] for year in paaw("statement", "A", *db)["years"][-2:])
    assert widow > spouse > 0
    return "A"


if __name__ == "__main__":
    SAVED.mkdir(exist_ok=True)
    for origin, make in (("run", simulated), ("import", imported)):
        with (
            tempfile.TemporaryDirectory() as name,
            (SAVED / f"{HEAD}-{origin}.db.gz").open("xb") as f,
        ):
            worker_id, file = make(Path(name)), Path(name, "ledger.db")
            f.write(gzip.compress(file.read_bytes(), mtime=0))
            seal = paaw("ledger", "audit", "--db", file)["seal"]
            years = paaw("statement", worker_id, "--db", file)["years"][-4:]
        printed = {"seal": seal, "worker_id": worker_id, "years": years}
        (SAVED / f"{HEAD}-{origin}.json").write_text(json.dumps(printed, indent=1) + "\n")
