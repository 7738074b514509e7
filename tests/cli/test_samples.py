from pathlib import Path


def test_samples_can_be_written_again_but_never_over_a_users_file(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert [cli("samples", "here").returncode for _ in range(2)] == [0, 0]
    assert cli("benefit", "here/earnings.csv", "--workers", "here/workers.csv").returncode == 0
    Path("here/mine.toml").unlink()
    Path("here/workers.csv").write_text("my own")
    refused = cli("samples", "here")
    assert (refused.returncode, "workers.csv is not the sample" in refused.stderr) == (2, True)
    assert Path("here/workers.csv").read_text() == "my own"
    assert not Path("here/mine.toml").exists()
