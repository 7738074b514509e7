"""Opening, starting and cancelling runs."""

import html
import re
import shutil
from urllib.parse import parse_qsl

import pytest

import paaw
from ledger.accrual import ACCRUAL_RULES
from paaw.api.serving.limits import Limits
from paaw.scenario.keys import is_file, known_keys
from paaw.scenario.loading import scenario_from_toml
from tests.web.samples import SLOW, SMALL


def test_a_run_through_the_api_is_the_one_that_python_gives(serve, wait, tmp_path):
    client, settings = serve(tmp_path), SMALL | {"title": "Taken", "transition.haircut": 0.25}
    (tmp_path / "taken").mkdir()
    job = client.post("/api/jobs", json={"settings": settings, "ledger": True}).json()
    assert wait(client, job)["run"] == "taken-2"
    summary = client.get("/api/runs/taken-2").json()["summary"]
    assert summary["transition_cost"] == paaw.run(None, settings).summary["transition_cost"]
    assert client.get("/api/ledgers").json() == ["taken-2"]
    assert client.delete(f"/api/jobs/{job['id']}").json()["state"] == "done"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["taken", "taken-2"]


def test_a_run_in_progress_is_hidden_holds_its_place_and_leaves_nothing_if_cancelled(
    serve, wait, tmp_path
):
    client = serve(tmp_path, limits=Limits(concurrent=1, waiting_seconds=0))
    job = client.post("/api/jobs", json={"settings": SLOW, "ledger": True}).json()
    assert "Simulating:" in wait(client, job, lambda job: job["progress"] > 0)["message"]
    assert list(tmp_path.iterdir())
    assert client.get("/api/runs").json() == client.get("/api/ledgers").json() == []
    assert client.post("/api/jobs", json={}).status_code == 429
    assert client.post("/api/statement", json={"record": "2020 1"}).status_code == 429
    busy = client.post("/new", data={"years": "7"})
    assert (busy.status_code, "busy" in busy.text, 'value="7"' in busy.text) == (429, True, True)
    assert client.delete(f"/api/jobs/{job['id']}").json()["state"] == "cancelled"
    assert not list(tmp_path.iterdir())
    assert client.post("/api/jobs", json={"settings": SLOW}).status_code == 202


def test_a_run_past_the_time_limit_fails_and_leaves_nothing(serve, wait, tmp_path):
    client = serve(tmp_path, limits=Limits(run_seconds=0.3))
    job = wait(client, client.post("/api/jobs", json={"settings": SLOW, "ledger": True}).json())
    assert (job["state"], "after 0.3 seconds" in job["message"]) == ("failed", True)
    assert not list(tmp_path.iterdir())
    assert "years=200" in client.get(f"/jobs/{job['id']}").text


def test_downloaded_scenario_holds_what_was_typed(client):
    typed = {"law.tax_rate": "12.4%", "population.one_in": "50,000", "title": "2030", "years": ""}
    typed |= {"economy.real_rate": "{2030 = 0.03}", "scenario": "fastest", "action": "download"}
    scenario = scenario_from_toml(client.post("/new", data=typed).text, "download")
    assert (scenario.law.tax_rate, scenario.population.one_in) == (0.124, 50_000)
    assert (scenario.title, scenario.years, scenario.accrual.rule) == ("2030", 75, "fastest")
    assert scenario.economy.real_rate == {2026: 0.023, 2030: 0.03}


@pytest.mark.parametrize(
    ("typed", "faulty"),
    [
        ({"years": "many", "law.tax_rate": "high", "pricing.kappa": "2", "seed": "1"}, 3),
        ({"balance.floor": "3"}, 1),
        ({"economy.real_rate": "0.001"}, 1),
        ({"law.tax_rate": "12.4"}, 1),
        ({"accrual.rule": "<b>"}, 1),
    ],
)
def test_each_error_is_beside_its_field(client, typed, faulty):
    text = client.post("/new", data=typed).text
    assert set(re.findall(r'class="error" id="(.*?)-error"', text)) == set(list(typed)[:faulty])
    assert not re.search("--set|--plugin|<b>", text)


def test_form_follows_the_schema_and_the_registered_rules(client, monkeypatch):
    monkeypatch.setitem(ACCRUAL_RULES, "added-later", ACCRUAL_RULES["fastest"])
    text = client.get("/new").text
    names = set(re.findall(r'<(?:input|select) id="(.*?)"', text))
    assert names == {"scenario", "against", *(key for key in known_keys() if not is_file(key))}
    for choice in ("added-later", "cointegrated", "full-age", "crash", "false"):
        assert f'<option value="{choice}"' in text


def test_levers_of_an_earlier_run_make_the_same_scenario(client):
    target = re.search(r'href="/new\?(.*?)">Change the levers', client.get("/runs/small").text)
    typed = dict(parse_qsl(html.unescape(target[1])))
    assert typed == {"scenario": "baseline"} | {key: str(value) for key, value in SMALL.items()}
    again = client.post("/new", data=typed | {"title": "A small run", "action": "download"})
    assert again.text == client.get("/api/runs/small/scenario.toml").text


def test_unfinished_and_damaged_folders_are_passed_over(serve, folder, tmp_path):
    for name in ("unfinished", "damaged"):
        shutil.copytree(folder / "small", tmp_path / name)
    (tmp_path / "unfinished" / "summary.json").unlink()
    (tmp_path / "damaged" / "summary.json").write_text("[1")
    (tmp_path / "damaged" / "ledger.db").write_text("not a ledger")
    client = serve(tmp_path)
    assert (client.get("/api/runs").json(), client.get("/api/ledgers").json()) == ([], ["damaged"])
    refused = client.get("/ledgers/damaged")
    assert (refused.status_code, str(tmp_path) in refused.text) == (422, False)


def test_a_runs_own_folder_can_be_served(serve, folder):
    client = serve(folder / "small")
    assert [run["name"] for run in client.get("/api/runs").json()] == ["small"]
    assert client.get("/api/ledgers").json() == ["small"]


def test_documentation_shows_every_route(client):
    text, paths = client.get("/docs").text, client.get("/openapi.json").json()["paths"]
    assert "/api/jobs" in paths
    assert all(path.startswith("/api/") and f"<code>{path}</code>" in text for path in paths)


@pytest.mark.parametrize(
    ("asked", "field"),
    [
        ({"against": "baseline", "settings": SMALL}, "against"),
        ({"against": "../baseline.toml"}, "against"),
        ({"against": "fastest", "ledger": True}, "ledger"),
    ],
)
def test_a_comparison_needs_another_bundled_scenario_and_no_ledger(client, asked, field):
    assert list(client.post("/api/jobs", json=asked).json()["fields"]) == [field]


def test_pay_as_you_go_runs_and_shows_its_own_figures(serve, wait, tmp_path):
    client, asked = serve(tmp_path), {"scenario": "current-law", "settings": SMALL, "ledger": True}
    name = wait(client, client.post("/api/jobs", json=asked).json())["run"]
    assert "actuarial balance" in client.get(f"/runs/{name}").text.lower()
    assert client.get("/api/ledgers").json() == []
