import json
from pathlib import Path

RECORDS = Path(__file__).parents[1] / "data" / "records"


def test_shows_what_was_read_in_each_format(cli):
    path = RECORDS / "pdf-text-ranges.txt"
    done = cli("record", path, "--format", "csv")
    # $156,640 for 1981-1990, times 13,773.10 over those years' wage indexes of 172,711.16.
    assert done.stdout.splitlines()[:2] == ["year,earnings", "1981,12491.48"]
    assert "by the wage index" in done.stderr
    assert "2024 are not yet recorded" in done.stderr
    rows = json.loads(cli("record", path, "--format", "json").stdout)
    assert rows[-1] == {"year": 2023, "earnings": 88406}
    assert "Born 1965-06-09" in cli("record", path).stdout


def test_an_ambiguous_file_is_refused_until_its_option_is_given(cli, tmp_path):
    path = tmp_path / "pay.csv"
    path.write_text("year;earnings\n1990;12.345\n")
    done = cli("record", path)
    assert (done.returncode, done.stdout) == (2, "")
    assert "pay.csv, line 2" in done.stderr
    assert "12,345.00" in cli("record", path, "--decimal-mark", "comma").stdout
