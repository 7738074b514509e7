"""The expected benefits are those of the statutory reference cases."""

from pathlib import Path

import pandas as pd
import pytest

import paaw

DATA = Path(__file__).parents[1] / "data"
FILES = DATA / "statutory" / "earnings.csv", DATA / "statutory" / "cases.csv"
EARNINGS, CASES = map(pd.read_csv, FILES)
RESULTS = ["aime", "pia_at_eligibility", "pia_at_claim", "monthly_benefit"]
DATED = CASES.assign(
    birth_date=pd.to_datetime(CASES["birth_date"]),
    claim_month=pd.PeriodIndex(CASES["claim_month"], freq="M"),
)

pytestmark = pytest.mark.filterwarnings("ignore::paaw.errors.InputWarning")


@pytest.mark.parametrize(
    "tables",
    [
        FILES,
        tuple(map(str, FILES)),
        (EARNINGS, CASES),
        (EARNINGS.set_index(["worker_id", "year"]), DATED.set_index("worker_id")),
        (EARNINGS.sample(frac=1, random_state=1).astype({"worker_id": "category"}), FILES[1]),
        (EARNINGS.astype(object), DATED.assign(birth_date=DATED["birth_date"].dt.date)),
        (EARNINGS.pivot_table("earnings", "worker_id", "year"), CASES),
    ],
    ids=["paths", "names", "frames", "indexed", "shuffled", "objects", "wide"],
)
def test_benefits_match_the_reference_to_the_cent(tables, capsys):
    found = paaw.benefit(*tables)
    assert found["worker_id"].tolist() == CASES["worker_id"].tolist()
    assert found[RESULTS].to_numpy().tolist() == CASES[RESULTS].to_numpy().tolist()
    assert capsys.readouterr() == ("", "")


def test_a_frame_meets_a_files_checks_and_options():
    twice = pd.concat([EARNINGS.assign(earnings=0).head(1), EARNINGS])
    with pytest.raises(paaw.InputError, match=r"(?s)earnings data frame.*record 2.*appears twice"):
        paaw.benefit(twice, CASES)
    renamed = twice.rename(columns={"earnings": "x"}).assign(wages=1)
    found = paaw.benefit(renamed, CASES, sum_duplicates=True, column="x")
    assert found["monthly_benefit"].tolist() == CASES["monthly_benefit"].tolist()


def test_a_record_is_read_from_a_frame_of_mixed_cells():
    table = pd.DataFrame({"year": [1990, 1991, 1992], "earnings": ["$1,200.50", 99999999, 300]})
    found = paaw.read_record(table, missing=99999999)
    assert found.to_dict("list") == {"year": [1990, 1992], "earnings": [1200.5, 300]}


def test_a_record_is_what_the_command_prints(cli):
    file = DATA / "records" / "statement-v2.xml"
    found = paaw.read_record(file)
    assert found.to_csv(index=False) == cli("record", file, "--format=csv").stdout
    assert found.attrs["born"] in file.read_text(encoding="utf-8")


def test_a_sparse_column_is_read_as_a_dense_one():
    record = pd.DataFrame({"year": [2000, 2001, 2002], "earnings": [30_000.0, 0.0, 32_000.0]})
    sparse = record.astype({"earnings": pd.SparseDtype(float, 0)})
    assert paaw.read_record(sparse).equals(paaw.read_record(record))
