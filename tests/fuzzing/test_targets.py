"""A short seeded pass over each parser, and every input that fuzzing has found to fail."""

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.fuzzing.spoiling import spoilt
from tests.fuzzing.targets import FOUND, TARGETS


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", TARGETS)
@settings(max_examples=100, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(data=st.data())
def test_a_spoilt_input_gives_a_result_or_a_refusal(name, data):
    TARGETS[name](data.draw(spoilt(TARGETS[name].seeds)))


@pytest.mark.parametrize("file", sorted(FOUND.glob("*/*")), ids=lambda file: file.name)
def test_what_once_failed_gives_a_result_or_a_refusal(file):
    TARGETS[file.parent.name](file.read_bytes())
