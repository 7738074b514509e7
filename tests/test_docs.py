"""The manual's commands run, its links lead somewhere, and its reference is current.

``python tests/test_docs.py`` writes docs/reference.md again.
"""

import inspect
import re
import shlex
import shutil
import tomllib
from collections import Counter
from pathlib import Path
from typing import Literal, get_args, get_origin

import pytest

from paaw.api.samples import copy_samples
from paaw.cli.main import app
from paaw.cli.plugins import with_plugin_option
from paaw.scenario.keys import describe_keys
from paaw.scenario.pricing import PRICING_MODELS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
REFERENCE = ROOT / "docs" / "reference.md"
RUN_BY_CI = ("README.md", "tutorial.md")
MOST_WORDS = 14_000
_COMMAND = re.compile(r"^\S(?:.*\\\n)*.*$", re.M)


def blocks(page, kind):
    return re.findall(rf"^```{kind}\n(.*?)^```$", page.read_text(encoding="utf-8"), re.S | re.M)


def words(command):
    return shlex.split(command.replace("\\\n", " "), comments=True)


@pytest.mark.parametrize(
    "page", [p for p in PAGES if p.name not in RUN_BY_CI and blocks(p, "sh")], ids=lambda p: p.name
)
def test_commands_run(page, cli, tmp_path, monkeypatch, request):
    """Blocks marked sh, in order, in a folder that holds only the sample files."""
    copy_samples(tmp_path)
    if page.name == "estimation.md":
        for file in sorted(request.getfixturevalue("market_data").rglob("*.*")):
            shutil.copyfile(file, tmp_path / file.name)
    monkeypatch.chdir(tmp_path)
    for found in _COMMAND.finditer("".join(blocks(page, "sh"))):
        command, _, file = found[0].partition(" > ")
        assert command.startswith("paaw "), command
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


def anchors(page):
    """As GitHub makes them from the headings."""
    prose = re.sub(r"(?ms)^```.*?^```$", "", page.read_text(encoding="utf-8"))
    headings = re.findall(r"^#+ (.*)", prose, re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!http)([^)]+)\)", page.read_text(encoding="utf-8")):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_readme_leads_to_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_the_manual_is_short_enough_to_read():
    written = (page.read_text(encoding="utf-8") for page in PAGES if page != REFERENCE)
    assert sum(len(text.split()) for text in written) <= MOST_WORDS


def test_the_tutorial_shows_the_sample_reform():
    sample = (ROOT / "paaw" / "samples" / "mine.toml").read_text(encoding="utf-8")
    assert blocks(ROOT / "docs" / "tutorial.md", "toml") == [sample]


@pytest.mark.parametrize(("page", "printed"), [("python", "lambda"), ("rules", "markdown")])
def test_python_example_runs(page, printed, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    try:
        exec("".join(blocks(ROOT / "docs" / f"{page}.md", "python")), {})
    finally:
        PRICING_MODELS.pop("constant-premium", None)
    assert printed in capsys.readouterr().out


def test_the_reference_is_current():
    assert REFERENCE.read_text(encoding="utf-8") == reference(), "Run python tests/test_docs.py"


def reference():
    opening = (
        "`python tests/test_docs.py` writes this page from the code. It has the "
        "[scenario keys](#scenario-keys), the [commands](#commands) and the "
        "[output fields](#output-fields)."
    )
    return "\n\n".join(["# Reference", opening, *on_keys(), *on_commands(), *on_fields()]) + "\n"


def table(headings, rows):
    lines = (headings, ["---"] * len(headings), *rows)
    cells = ([" ".join(cell.split()).replace("|", r"\|") for cell in line] for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)


def code(text):
    return text and f"`{text}`"


def on_keys():
    yield "## Scenario keys"
    yield "`paaw scenarios --keys` prints this list."
    rows = [(code(key["key"]), code(key["default"]), key["meaning"]) for key in describe_keys()]
    yield table(("Key", "Default", "Meaning"), rows)


def commands(command, name="paaw"):
    yield name, command
    for word, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, f"{name} {word}")


def choices(hint):
    if get_origin(hint) is Literal:
        return get_args(hint)
    return tuple(choice for inner in get_args(hint) for choice in choices(inner))


def options(command):
    """Each one's usage, default and meaning. Typer's own wording varies with its release."""
    declared = inspect.signature(command.callback).parameters if command.callback else {}
    for option in command.params:
        if option.hidden or "completion" in option.name:
            continue
        among = choices(declared[option.name].annotation) if option.name in declared else ()
        usage = option.metavar or "|".join(among) or option.name.upper()
        if option.param_type_name == "option":
            usage = option.opts[0] if option.is_flag else f"{option.opts[0]} {usage}"
        default = "" if option.default is None or option.default is False else str(option.default)
        yield code(usage), "Required" if option.required else code(default), option.help or ""


def on_commands():
    every, headings = dict(commands(with_plugin_option(app))), ("Option", "Default", "Meaning")
    uses = Counter(row for command in every.values() for row in options(command))
    shared = [row for row, count in uses.items() if count > 6]
    yield "## Commands"
    yield "`paaw --install-completion` sets up your shell. Many commands share these options:"
    yield table(headings, shared)
    for name, command in every.items():
        yield f"### {name}"
        yield from (" ".join(paragraph.split()) for paragraph in command.help.split("\n\n"))
        rows = list(options(command))
        if own := [row for row in rows if row not in shared]:
            yield table(headings, own)
        if flags := [code(row[0].strip("`").split()[0]) for row in rows if row in shared]:
            yield f"Shared options: {', '.join(flags)}."


def on_fields():
    yield "## Output fields"
    yield "Braces give alternatives: `a_{x,y}` is `a_x` and `a_y`. A dot leads into a JSON object."
    source = (ROOT / "paaw" / "reports" / "fields.toml").read_text(encoding="utf-8")
    groups = tomllib.loads(source)
    for group in groups.values():
        yield f"### {group['_title']}"
        yield from filter(None, [group.get("_about")])
        for output, fields in group.items():
            if output.startswith("_"):
                continue
            yield f"#### {output}"
            yield from filter(None, [fields.get("_about")])
            for other, file in (also.split("/") for also in fields.get("_also", ())):
                yield f"These add to the fields of {groups[other]['_title'].lower()}'s `{file}`."
            rows = [
                (", ".join(map(code, names.split())), meaning)
                for names, meaning in fields.items()
                if not names.startswith("_")
            ]
            yield table(("Name", "Meaning"), rows)


if __name__ == "__main__":
    REFERENCE.write_text(reference(), encoding="utf-8")
