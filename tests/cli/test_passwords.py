"""No password is printed. Each URL is mistyped or out of place, so none is ever connected to."""

import pytest

from paaw.cli.main import app
from paaw.cli.passwords import refuse_stray_password
from paaw.cli.plugins import with_plugin_option

MISTYPED = "postgresql//me:s3cret@host/x"


def commands(command, words=()):
    if not hasattr(command, "commands"):
        yield words, command.params
    for name, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, (*words, name))


COMMANDS = dict(commands(with_plugin_option(app)))


@pytest.fixture
def refused(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def check(*arguments):
        result = cli(*arguments)
        assert result.returncode == 2, arguments
        assert "s3cret" not in result.stdout + result.stderr, arguments
        assert not list(tmp_path.iterdir()), arguments

    return check


@pytest.mark.parametrize("words", COMMANDS, ids=" ".join)
def test_mistyped_url_is_not_printed_whichever_argument_it_is(refused, words):
    refused(*words, MISTYPED)
    for option in (one.opts[0] for one in COMMANDS[words] if one.opts[0].startswith("--")):
        refused(*words, option, MISTYPED)
        refused(*words, f"{option}={MISTYPED}")


@pytest.mark.parametrize(
    "command",
    [
        MISTYPED,
        "ledger audit postgresql://me:s3cret@host/x",
        "ledger audit --dbpostgresql://me:s3cret@host/x",
        "ledger audit --db postgresql://me: s3cret@host/x",
        "ledger audit --db postgresql//me: s3cret@host/x",
        "ledger audit --db host=h password=s3cret",
        "run postgresql+psycopg//me:s3cret@host/x",
        "run psql//me:s3cret@host/x",
        "run me:s3cret@host/x",
        f"run --set db={MISTYPED}",
        f"run --out --db {MISTYPED}",
        f"run --scenario --db={MISTYPED}",
        f"compare -- --db={MISTYPED} baseline",
    ],
)
def test_password_in_the_wrong_place_is_not_printed(refused, command):
    refused(*command.split())


def test_url_in_its_place_passes_after_any_switch():
    with_db = [params for params in COMMANDS.values() if any("--db" in p.opts for p in params)]
    switches = {one.opts[0] for params in with_db for one in params if getattr(one, "is_flag", 0)}
    assert "--overwrite" in switches
    for before in (*switches, "--format=csv", "2030"):
        for db in ("--db postgresql://me:s3cret@host/x", "--db=postgresql://me:s3cret@host:5432/x"):
            refuse_stray_password(f"statement {before} {db} me@work".split())


def test_names_that_hold_no_password_pass(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "wave:3@isr.csv").touch()
    refuse_stray_password(["wave:3@isr.csv", "C:\\me@work\\a.csv", "title=Plan: tax@14%"])
    refuse_stray_password(["--scheduler", "tcp://127.0.0.1:8786", "--out", "runs/tax@14"])
