"""Real servers on loopback, over a small run and a ledger whose amounts are known by hand."""

import os
import shutil
import socket
import threading
import time
from contextlib import ExitStack, contextmanager

import httpx
import pytest
import uvicorn

import paaw
from ledger.store.database import Database
from paaw.web.app import create_app
from tests.ledger.toy import Ledger, person, steady
from tests.web.samples import MARKUP, SMALL

PATIENCE_MS = 240_000


@contextmanager
def _serving(folder, **options):
    config = uvicorn.Config(create_app(folder, **options), log_level="warning", ws="none")
    server = uvicorn.Server(config)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        address = f"http://127.0.0.1:{listener.getsockname()[1]}"
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            with httpx.Client(base_url=address, timeout=300, trust_env=False) as client:
                yield client
        finally:
            server.should_exit = True
            thread.join()


@pytest.fixture(scope="session")
def folder(tmp_path_factory):
    """The run ``small``, and ``people.db`` with 121 workers, one of them corrected."""
    path = tmp_path_factory.mktemp("served")
    paaw.run(
        None, SMALL | {"title": "A small run"}, out=path / "small", db=path / "small/ledger.db"
    )
    ledger = Ledger(Database(path / "people.db"))
    people = [person(MARKUP, 2006), *(person(f"w{n:03}", 1990 + n % 2) for n in range(120))]
    ledger.load(people, steady(MARKUP, 2026, 2027) | steady("w000", 2020, 2027))
    ledger.close(2026)
    ledger.load([person("w000", 1990)], {("w000", 2026): 60_000}, correct=True)
    ledger.close(2027)
    return path


@pytest.fixture(scope="session")
def client(folder):
    with _serving(folder) as client:
        yield client


@pytest.fixture
def serve():
    """Each call starts a server of the test's own, and gives a client of it."""
    with ExitStack() as stack:
        yield lambda folder, **options: stack.enter_context(_serving(folder, **options))


@pytest.fixture
def wait():
    def until(client, job, reached=lambda job: job["state"] != "running"):
        while not reached(job):
            assert job["state"] == "running", job
            time.sleep(0.02)
            job = client.get(f"/api/jobs/{job['id']}").json()
        return job

    return until


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("There is no chromium on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=["--no-sandbox"])


@pytest.fixture
def page(browser, client):
    """A phone's. The test fails on a console error, or on a request to another host."""
    home, faults = str(client.base_url).rstrip("/"), []
    context = browser.new_context(base_url=home, viewport={"width": 360, "height": 740})
    page = context.new_page()
    page.set_default_timeout(PATIENCE_MS)
    page.set_default_navigation_timeout(PATIENCE_MS)
    page.on("console", lambda line: line.type == "error" and faults.append(line.text))
    page.on("pageerror", lambda error: faults.append(error))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda r: r.url.startswith((f"{home}/", "data:")) or faults.append(r.url))
    yield page
    context.close()
    assert faults == []
