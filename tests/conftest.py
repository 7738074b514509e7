import copy
import gc
import os
import subprocess
import sys
import uuid
from contextlib import ExitStack, nullcontext
from pathlib import Path

import pytest
from hypothesis import settings

from benchmarks import servers
from paaw.law.statute import current_law
from paaw.parallel.memory import reuse_freed_memory
from paaw.population.mortality import fitted_mortality
from paaw.population.nation import USUAL_LAST_BIRTH, Nation
from paaw.population.stored import load_calibration

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
gc.set_threshold(100_000)  # As in the command: each search would go through every library.
reuse_freed_memory()
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Each of pytest's workers has one core.

SHARED_DATA = Path(__file__).parents[2] / "shared" / "data"

_LIVES_KEPT = 300_000  # About 200 MB, in each of two stores.


def _lacking(reason):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def _published(name, what):
    """A folder of publishers' files, which the project does not hold."""
    folder = SHARED_DATA / name
    if not folder.is_dir():
        _lacking(f"{what} are not in ../shared/data/{name}")
    return folder


@pytest.fixture(scope="session")
def ssa_data():
    return _published("ssa", "SSA's files")


@pytest.fixture(scope="session")
def market_data():
    return _published("markets", "The market data files")


@pytest.fixture(scope="session")
def bundled():
    return load_calibration()


@pytest.fixture(scope="session")
def mortality(bundled):
    return fitted_mortality(bundled)


@pytest.fixture(scope="session")
def statute():
    return current_law(2110)


@pytest.fixture(scope="session", autouse=True)
def _private_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PAAW_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="module", autouse=True)
def _plug_in_files_forgotten():
    """Or a later test's workers would run them all."""
    yield
    for name in [name for name in sys.modules if name.startswith("paaw_plugin_")]:
        del sys.modules[name]


@pytest.fixture
def cli(capsys, monkeypatch):
    """Run ``paaw`` in this process; returns its returncode, stdout and stderr."""
    from paaw.cli.main import main

    monkeypatch.setattr("paaw.cli.main.using_spare_cores", nullcontext)  # pytest leaves none.

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["paaw", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return subprocess.CompletedProcess(arguments, stop.value.code, *capsys.readouterr())

    return run


def _started(server):
    with ExitStack() as stack:
        try:
            url = stack.enter_context(server)
        except servers.NotInstalledError as error:
            _lacking(str(error))
        yield url


@pytest.fixture(scope="session")
def postgres_url():
    """A real server of the tests' own."""
    yield from _started(servers.postgresql("fsync=off"))


@pytest.fixture
def own_postgres():
    """A server that the test may stop."""
    yield from _started(servers.postgresql_server("fsync=off", log_megabytes=1))


@pytest.fixture(scope="session")
def pgbouncer_url(postgres_url):
    """The same server, behind a pool in transaction mode."""
    yield from _started(servers.pgbouncer(postgres_url))


@pytest.fixture(scope="session")
def new_postgres_url(postgres_url):
    """Each call gives the URL of an empty schema, which is quicker to make than a database."""
    import psycopg

    def create():
        name = f"ledger_{uuid.uuid4().hex}"
        with psycopg.connect(postgres_url, autocommit=True) as connection:
            connection.execute(f"CREATE SCHEMA {name}")
        return f"{postgres_url}&options=-csearch_path%3D{name}"

    return create


@pytest.fixture(params=["sqlite", "postgresql"])
def new_location(request, tmp_path):
    """Each call gives a ``--db`` with no ledger in it yet, on each kind of database in turn."""
    if request.param == "postgresql":
        return request.getfixturevalue("new_postgres_url")
    return lambda: str(tmp_path / f"{uuid.uuid4().hex}.db")


@pytest.fixture
def database(new_location):
    from ledger.store.database import Database

    return Database(new_location())


def _drawn_once(draw, lives):
    """``draw``, a method of ``Nation``, keeping the blocks that were asked for last."""
    kept = {}

    def once(nation, *which):
        sample, mortality = nation.sample, nation.mortality
        dying = hash((mortality.tables.tobytes(), mortality.relative.tobytes()))
        whom = (sample.one_in, sample.seed, repr(sample.earnings), nation.blocks, which)
        key = (hash(nation.calibration), dying, *whom)
        kept[key] = found = kept.pop(key) if key in kept else draw(nation, *which)
        while sum(map(lives, kept.values())) > _LIVES_KEPT:
            del kept[next(iter(kept))]
        return copy.deepcopy(found)

    return once


@pytest.fixture(scope="session", autouse=True)
def _blocks_drawn_once():
    """Hundreds of tests meet the same people, and drawing them is most of a short run."""
    families = _drawn_once(Nation.families, lambda block: len(block.people))
    singles, spares = Nation.singles, _drawn_once(Nation.singles, len)

    def any_singles(nation, number, births):
        return (spares if number >= nation.blocks else singles)(nation, number, births)

    def whole_block(nation, number, last_birth=0):
        return families(nation, number, max(last_birth, USUAL_LAST_BIRTH))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Nation, "families", whole_block)
        patch.setattr(Nation, "singles", any_singles)
        yield
