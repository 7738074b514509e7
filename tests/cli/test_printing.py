import re
import sys

import pandas as pd
import pytest

import paaw
from paaw.cli.printing import showing_progress
from paaw.reports.text import to_text

TABLE = pd.DataFrame(
    {
        "id": ["[bold]a[/] :smile:", "山田\x1b[2J\n"],
        "pay": [1234567.891, None],
        "year": [2033, 2034],
        "note": ["a sentence that is long enough to be wrapped, about 1,000,000.25 dollars", ""],
    }
)
STYLES = {"*": ",.2f"}


def test_a_pipe_gets_plain_whole_rows_whatever_the_environment(monkeypatch):
    monkeypatch.setenv("COLUMNS", "20")
    monkeypatch.setenv("FORCE_COLOR", "1")
    assert to_text(TABLE, STYLES).splitlines() == [
        "id                           pay  year  note",
        f"[bold]a[/] :smile:  1,234,567.89  2033  {TABLE['note'][0]}",
        "山田 [2J                          2034",
    ]


def test_a_long_table_looks_like_a_short_one():
    long = to_text(pd.concat([TABLE] * 1000), STYLES).splitlines()
    assert (long[:3], len(long)) == (to_text(TABLE, STYLES).splitlines(), 2001)


@pytest.mark.parametrize("width", [10, 45, 60, 80])
def test_a_narrow_terminal_breaks_no_figure(monkeypatch, width):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", str(width))
    text = re.sub(r"\x1b\[[01]m", "", to_text(TABLE, STYLES))
    assert {"1,234,567.89", "2033", "2034", *TABLE["note"][0].split()} <= set(text.split())
    assert max(map(len, text.splitlines())) <= max(width, 44)


def test_a_log_gets_each_stage_and_each_tenth(capsys):
    with showing_progress() as progress:
        progress("[red]Reading\x1b", 0)
        for step in range(1, 101):
            progress(str(step), step / 100)
    tenths = map(str, range(10, 101, 10))
    assert capsys.readouterr().err.splitlines() == ["[red]Reading ", *tenths]


def test_version_is_the_one_to_cite(cli, request):
    assert cli("--version").stdout == f"paaw {paaw.__version__}\n"
    citation = (request.config.rootpath / "CITATION.cff").read_text(encoding="utf-8")
    assert f"\nversion: {paaw.__version__}\n" in citation


def test_short_help_is_the_long_one(cli):
    assert "--through" in cli("ledger", "close", "-h").stdout


def test_completion_offers_options_and_runs_no_plug_in(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text("open('ran', 'w').close()")
    monkeypatch.setenv("_PAAW_COMPLETE", "complete_bash")
    monkeypatch.setenv("COMP_WORDS", "paaw run --plugin mine.py --mi")
    monkeypatch.setenv("COMP_CWORD", "4")
    assert cli().stdout.split() == ["--microdata"]
    assert not (tmp_path / "ran").exists()
