import pytest

from paaw.errors import InputError
from paaw.files.inputs import guarding_inputs
from paaw.scenario.loading import load_scenario
from paaw.studies.estimation.saving import save_scenario


def test_a_saved_estimate_is_replaced_unless_it_is_edited_or_an_input(tmp_path):
    file = tmp_path / "estimate.toml"
    for seed in (1, 2):
        save_scenario(file, "Estimate", {"seed": seed}, [])
    with guarding_inputs():
        assert load_scenario(file).seed == 2
        with pytest.raises(InputError, match="inputs"):
            save_scenario(file, "Estimate", {"seed": 3}, [])
    file.write_text(file.read_text().replace("seed = 2", "seed = 4"))
    with pytest.raises(InputError, match="edited"):
        save_scenario(file, "Estimate", {"seed": 3}, [])
    assert (load_scenario(file).seed, list(tmp_path.iterdir())) == (4, [file])


def test_a_calibration_never_replaces_a_ledger(tmp_path, cli):
    db = tmp_path / "workers.db"
    assert cli("ledger", "init", "--db", db).returncode == 0
    before = db.read_bytes()
    refused = cli("calibrate", tmp_path, "--out", db, "--overwrite")
    assert (refused.returncode, db.read_bytes()) == (2, before)
    assert "is a database" in refused.stderr
