"""The manual's commands run, its links lead somewhere, and its list of keys is current."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from paaw.cli.main import app
from paaw.cli.plugins import with_plugin_option
from paaw.scenario.keys import describe_keys
from paaw.scenario.pricing import PRICING_MODELS

ROOT = Path(__file__).parents[1]
BIN = Path(sys.executable).parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SAMPLES = {
    "statement.xml": "records/statement-v2.xml",
    "earnings.csv": "statutory/earnings.csv",
    "pay.csv": "records/spreadsheet.txt",
    "workers.csv": "statutory/cases.csv",
}
_COMMAND = re.compile(r"^paaw (?:.*\\\n)*.*$|^cat > \S+ <<'?(\w+)'?\n(?s:.*?)^\1$|^\S.*$", re.M)


def blocks(page, kind):
    return re.findall(rf"^```{kind}\n(.*?)^```$", page.read_text(encoding="utf-8"), re.S | re.M)


def words(command):
    return shlex.split(command.replace("\\\n", " "), comments=True)


@pytest.mark.parametrize("page", [p for p in PAGES[1:] if blocks(p, "sh")], ids=lambda p: p.name)
def test_commands_run(page, cli, tmp_path, monkeypatch, request):
    """Blocks marked sh, in order, in a folder that holds only the sample files."""
    for name, source in SAMPLES.items():
        shutil.copy(ROOT / "tests" / "data" / source, tmp_path / name)
    if page.name == "estimation.md":
        for file in sorted(request.getfixturevalue("market_data").rglob("*.*")):
            shutil.copyfile(file, tmp_path / file.name)
    shutil.copytree(ROOT / "docs" / "examples", tmp_path / "docs" / "examples")
    monkeypatch.chdir(tmp_path)
    for found in _COMMAND.finditer("".join(blocks(page, "sh"))):
        command, _, file = found[0].partition(" > ")
        if not command.startswith("paaw ") or {"--plugin", "|"} & set(command.split()):
            subprocess.run(["bash", "-c", f'PATH="{BIN}:$PATH"; {found[0]}'], check=True)
            continue
        result = cli(*words(command)[1:])
        assert result.returncode == 0, f"{command}\n{result.stderr}"
        if file:
            Path(words(file)[0]).write_text(result.stdout, encoding="utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_every_command_and_option_that_a_page_names_exists(page):
    """This covers those that need a reader's own files, a server or minutes of time."""
    text = page.read_text(encoding="utf-8").replace("\\\n", " ")
    for line in re.findall(r"(?:^|`|/bin/)paaw ([a-z][^`\n]*)", text, re.M):
        command, rest = with_plugin_option(app), line.split()
        while hasattr(command, "commands") and rest and re.fullmatch(r"[a-z][a-z-]*", rest[0]):
            assert rest[0] in command.commands, line
            command = command.commands[rest.pop(0)]
        known = {name for option in command.params for name in option.opts} | {"--help"}
        assert set(re.findall(r"(?<!\S)--[a-z-]+", line)) <= known, line


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists(), target


@pytest.mark.parametrize(("page", "printed"), [("python", "lambda"), ("pricing", "constant-prem")])
def test_python_example_runs(page, printed, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    try:
        exec("".join(blocks(ROOT / "docs" / f"{page}.md", "python")), {})
    finally:
        PRICING_MODELS.pop("constant-premium", None)
    assert printed in capsys.readouterr().out


def test_list_of_keys_is_the_schemas():
    """After changing a key, run ``python tests/test_docs.py`` to write the list again."""
    assert (ROOT / "docs" / "scenarios.md").read_text(encoding="utf-8").endswith(key_table())


def key_table():
    rows = [
        f"| `{key['key']}` | {key['default'] and '`' + key['default'] + '`'} | {key['meaning']} |\n"
        for key in describe_keys()
    ]
    return "".join(["| Key | Default | Meaning |\n| --- | --- | --- |\n", *rows])


if __name__ == "__main__":
    manual = ROOT / "docs" / "scenarios.md"
    opening = manual.read_text(encoding="utf-8").partition("| Key | Default |")[0]
    manual.write_text(opening + key_table(), encoding="utf-8")
