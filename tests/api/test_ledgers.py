import json

import pandas as pd
import pytest

import paaw

SMALL = {"population.one_in": 500_000, "years": 3}
WORKERS = pd.DataFrame({"worker_id": ["a", "b"], "birth_date": ["1970-06-15", "1990-02-03"]})
EARNINGS = pd.DataFrame(
    [("a", year, 50_000) for year in range(1995, 2027)] + [("b", 2026, 40_000)],
    columns=["worker_id", "year", "earnings"],
)


@pytest.mark.filterwarnings("ignore::paaw.errors.InputWarning")
def test_frames_give_the_ledger_that_the_commands_make_from_files(
    cli, new_location, tmp_path, capsys
):
    ledger = paaw.Ledger.create(new_location(), "baseline", SMALL)
    counts = ledger.import_earnings(EARNINGS.head(32), WORKERS.head(1))
    ledger.import_record(EARNINGS.tail(1)[["year", "earnings"]], "b", born="1990-02-03")
    closed, audit = ledger.close(2026), ledger.audit()
    files = ledger.export(str(tmp_path / "export"))
    assert capsys.readouterr() == ("", "")
    assert (counts["new_workers"], counts["new_earnings"]) == (1, 32)
    assert closed["year"].tolist() == [2025, 2026]
    assert ledger.workers(born=1990)["worker_id"].tolist() == ["b"]
    # The OASI tax is 10.6% of earnings.
    assert ledger.statement("b").years["contribution"].iloc[-1] == 4240
    assert len(pd.read_csv(tmp_path / "export" / "earnings.csv")) == 33
    assert 33 in files["rows"].tolist()

    db = ["--db", new_location()]
    EARNINGS.to_csv(tmp_path / "e.csv", index=False)
    WORKERS.to_csv(tmp_path / "w.csv", index=False)
    cli("ledger", "init", *db, *(f"--set={key}={value}" for key, value in SMALL.items()))
    cli("ledger", "import", tmp_path / "e.csv", "--workers", tmp_path / "w.csv", *db)
    cli("ledger", "close", "--through=2026", *db)
    assert audit == json.loads(cli("ledger", "audit", *db, "--format=json").stdout)
    assert audit["ok"]


@pytest.mark.filterwarnings("ignore::paaw.errors.InputWarning")
def test_a_missing_id_opens_no_account_and_moved_may_be_none(tmp_path):
    ledger = paaw.Ledger.create(tmp_path / "workers.db", "baseline", SMALL)
    record = EARNINGS.tail(1)[["year", "earnings"]]
    for missing in (None, float("nan")):
        with pytest.raises(paaw.InputError, match="worker_id must be"):
            ledger.import_record(record, missing, born="1990-02-03")
    ledger.import_record(record, 7, born="1990-02-03", moved=None)
    assert ledger.workers()["worker_id"].tolist() == ["7"]
