import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

SHARED_DATA = Path(__file__).parents[2] / "shared" / "data"


def _published(name, what):
    """A folder of publishers' files, which the project does not hold."""
    folder = SHARED_DATA / name
    if not folder.is_dir():
        reason = f"{what} are not in ../shared/data/{name}"
        if os.environ.get("CI"):
            pytest.fail(reason)
        pytest.skip(reason)
    return folder


@pytest.fixture(scope="session")
def ssa_data():
    return _published("ssa", "SSA's files")


@pytest.fixture(scope="session")
def market_data():
    return _published("markets", "The market data files")


@pytest.fixture(scope="session", autouse=True)
def _private_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PAAW_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture
def cli(capsys, monkeypatch):
    """Run ``paaw`` in this process; returns its returncode, stdout and stderr."""
    from paaw.cli.main import main

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["paaw", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return subprocess.CompletedProcess(arguments, stop.value.code, *capsys.readouterr())

    return run
