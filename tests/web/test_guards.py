"""What the server refuses. Every request goes to the tests' own server, on loopback."""

import shutil
import socket

import pytest

from paaw.api.serving.limits import MOST_BODY_BYTES
from paaw.api.serving.settings import requested_scenario
from paaw.scenario.keys import is_file, known_keys
from paaw.scenario.layers import bundled_scenarios
from paaw.web.guards import Access
from tests.web.samples import SMALL

TOKEN = "a-token-for-the-tests"


def test_only_loopback_names_are_answered(client):
    def status(host):
        return client.get("/api/ledgers", headers={"Host": host}).status_code

    assert {status(host) for host in ("localhost:1", "127.0.0.1", "[::1]:80", "LOCALHOST")} == {200}
    others = ("other.test", "localhost.other.test", "other.test@localhost", "192.0.2.1", "")
    assert {status(host) for host in others} == {400}


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://other.test"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Mode": "no-cors"},
        {"Sec-Fetch-Site": "same-site", "Sec-Fetch-Mode": "cors"},
    ],
)
def test_other_sites_can_neither_read_nor_start_anything(client, headers):
    assert client.get("/api/runs", headers=headers).status_code == 403
    assert client.post("/new", data=SMALL, headers=headers).status_code == 403


def test_a_link_from_another_site_may_be_followed_but_its_form_not_sent(client):
    link = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Mode": "navigate"}
    assert client.get("/", headers=link).status_code == 200
    assert client.post("/new", data=SMALL, headers=link).status_code == 403


def test_token_is_needed_as_a_header_or_by_signing_in(serve, folder):
    client = serve(folder, access=Access(TOKEN, ("model.test",)))
    for path in (
        "/",
        "/answer",
        "/plan.toml",
        "/docs",
        "/openapi.json",
        "/api/runs",
        "/api/runs/small/report.html",
    ):
        assert client.get(path).status_code == 401
    assert client.get("/api/runs", headers={"Authorization": "Bearer wrong"}).status_code == 401
    bearer = {"Authorization": f"Bearer {TOKEN}"}
    for host, status in (("model.test", 200), ("192.0.2.1:8000", 200), ("other.test", 400)):
        assert client.get("/api/runs", headers=bearer | {"Host": host}).status_code == status
    assert client.post("/sign-in", data={"token": "é"}).status_code == 401
    cookie = client.post("/sign-in", data={"token": TOKEN}).headers["set-cookie"]
    assert "HttpOnly" in cookie
    assert TOKEN not in cookie
    assert "A small run" in client.get("/runs").text


def test_command_refuses_before_it_listens(cli, tmp_path, monkeypatch):
    monkeypatch.delenv("PAAW_TOKEN", raising=False)
    (tmp_path / "file").touch()
    with socket.create_server(("127.0.0.1", 0)) as taken:
        for arguments, reason in (
            ((tmp_path, "--host", "0.0.0.0"), "needs a token"),
            ((tmp_path, "--host", ""), "needs a token"),
            ((tmp_path, "--allow-host", "model.test"), "needs a token"),
            ((tmp_path, "--token", "short"), "at least 16"),
            ((tmp_path / "file",), "is a file"),
            ((tmp_path,), "Choose another --port"),
        ):
            result = cli("serve", *arguments, "--port", taken.getsockname()[1])
            assert (result.returncode, reason in result.stderr) == (2, True), result.stderr


def test_nothing_outside_the_folder_is_served(serve, folder, tmp_path):
    served = tmp_path / "served"
    shutil.copytree(folder / "small", served / "copy")
    (tmp_path / "secret.txt").write_text("private")
    (served / "copy" / "notes.txt").write_text("private")
    (served / "linked").symlink_to(folder / "small")
    (served / "linked.db").symlink_to(folder / "people.db")
    (served / "loop").symlink_to(served / "loop")
    for name, target in (
        ("years.csv", tmp_path / "secret.txt"),
        ("ledger.db", folder / "people.db"),
    ):
        (served / "copy" / name).unlink()
        (served / "copy" / name).symlink_to(target)
    client = serve(served)
    assert [run["name"] for run in client.get("/api/runs").json()] == ["copy"]
    assert client.get("/api/ledgers").json() == []
    assert client.get("/api/runs/copy/cohorts.csv").status_code == 200
    assert "in its report and files" in client.get("/runs/copy").text
    for path in (
        *("/api/runs/copy/years.csv", "/api/runs/copy/notes.txt", "/api/runs/copy/ledger.db"),
        *("/api/runs/linked/years.csv", "/api/runs/%2e%2e/secret.txt", "/runs/%00"),
        *("/api/runs/copy/..%2f..%2fsecret.txt", "/static/base.html", "/ledgers/linked.db"),
    ):
        assert client.get(path).status_code == 404, path


def test_a_request_names_no_file_database_or_plugin(client, folder):
    file = str(folder / "small" / "scenario.toml")
    asked = [({"scenario": file}, "scenario"), ({"db": file}, "db"), ({"plugin": file}, "plugin")]
    for key in (
        *filter(is_file, known_keys()),
        "extends",
        "Population.Calibration",
        "accrual.rule",
    ):
        asked.append(({"settings": {key: file}}, key))
    asked.append(({"settings": {"population": {"calibration": file}}}, "population"))
    for body, field in asked:
        refused = client.post("/api/jobs", json=body)
        assert (refused.status_code, list(refused.json()["fields"])) == (422, [field])
    assert "names a file" in client.post("/new", data={"population.calibration": file}).text


def test_every_key_that_takes_free_text_is_known_to_be_a_file():
    """So that a key added later cannot let a request name one."""
    text = [key for key, field in known_keys().items() if field.annotation in (str, str | None)]
    assert [key for key in text if not is_file(key) and not known_keys()[key].metadata] == []


def test_large_runs_are_refused_by_key_and_no_bundled_scenario_is(client):
    settings = {"population.one_in": 100, "risk.paths": 10**6, "pricing.model": "monte-carlo"}
    settings |= {"pricing.step": 0.01, "pricing.betas": [0.0] * 51}
    refused = client.post("/api/jobs", json={"settings": settings}).json()["fields"]
    assert set(refused) == {"population.one_in", "risk.paths", "pricing.paths", "pricing.betas"}
    assert all(requested_scenario(name, {}).title for name in bundled_scenarios())


def test_a_large_body_is_refused_even_if_it_does_not_say_its_length(client):
    pieces = (b"0" * 2**20 for _ in range(MOST_BODY_BYTES // 2**20 + 1))
    refused = client.post("/api/statement", content=pieces)
    assert (refused.status_code, "5 MB" in refused.json()["detail"]) == (413, True)


@pytest.mark.parametrize(
    "body",
    [
        *(b"", b"{", b"[]", b"\xff", b'{"settings": {"years": NaN}}', b'{"\\ud800": 1}'),
        *(b'{"settings": {"title": "\\ud800"}}', b'{"settings": {"\\ud800": 1}}'),
        *(b'{"settings": {"law.tax_rate": null}}', b'{"settings": {"years": ""}}', b"[" * 10**5),
    ],
    ids=lambda body: ascii(body[:40]),
)
def test_malformed_json_is_a_refusal_not_a_fault(client, body):
    refused = client.post("/api/jobs", content=body, headers={"Content-Type": "application/json"})
    assert refused.status_code in (400, 422)
    assert set(refused.json()) == {"detail", "fields"}
