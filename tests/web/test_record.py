"""A statement from a record that is sent to the server."""

import base64
import json
import re
import tempfile

import pytest

from paaw.api.serving.limits import MOST_RECORD_BYTES
from tests.web.samples import RECORD, SMALL


def test_statement_is_the_commands_and_nothing_is_kept(client, cli, folder):
    before = set(folder.rglob("*"))
    asked = {"record_base64": base64.b64encode(RECORD.read_bytes()).decode(), "stop_age": 60}
    served = client.post("/api/statement", json=asked | {"settings": SMALL})
    settings = [f"--set={key}={value}" for key, value in SMALL.items()]
    command = cli("statement", "--record", RECORD, "--stop-age", 60, "--format", "json", *settings)
    assert served.json() == json.loads(command.stdout)
    assert served.headers["cache-control"] == "no-store"
    assert set(folder.rglob("*")) == before


@pytest.mark.parametrize(
    ("asked", "fields"),
    [
        ({}, ["born"]),
        ({"born": "June", "future_earnings": "lots"}, ["born", "future_earnings"]),
        ({"born": "1980-06-15", "stop_age": 300}, ["stop_age"]),
        ({"born": "1980-06-15", "year": 1900}, ["year"]),
        ({"record": "2020,1\n2020,2\n"}, ["record"]),
        ({"record": "year,earnings\n2020,078-05-1120\n"}, ["record"]),
        ({"stop_age": "078-05-1120", "sex": "?"}, ["sex", "stop_age"]),
        ({"scenario": "current-law"}, ["scenario"]),
        ({"record": None}, ["record"]),
    ],
)
def test_errors_name_fields_not_options_and_show_no_ssn(client, asked, fields):
    refused = client.post("/api/statement", json={"record": "2020,50000\n"} | asked)
    assert (refused.status_code, list(refused.json()["fields"])) == (422, fields)
    assert not re.search("--[a-z]|1120", refused.text)


def test_the_form_can_name_the_pay_and_a_code_for_no_data(client):
    def statement(record, **facts):
        asked = {"record": record, "born": "1980-06-15", "settings": SMALL}
        return client.post("/api/statement", json=asked | facts)

    two = "year,wages,self_employment\n2019,40000,5000\n2020,99999999,99999999\n"
    assert "“Column of pay”" in statement(two).json()["fields"]["record"]
    settled = statement(two, column="wages; self_employment", missing="99999999").json()
    plain = statement("2019,45000\n").json()
    assert settled | {"warnings": []} == plain | {"warnings": []}


def test_a_large_upload_stays_in_memory_and_is_refused_beside_its_field(client, monkeypatch):
    spilt = []
    monkeypatch.setattr(tempfile.SpooledTemporaryFile, "rollover", lambda file: spilt.append(file))
    file = {"file": ("big.csv", b"0" * (MOST_RECORD_BYTES + 1))}
    text = client.post("/statement", files=file, data={"born": "1980-06-15"}).text
    assert 'id="record-error">The record is larger than 5 MB' in text
    assert 'value="1980-06-15"' in text
    assert not spilt
