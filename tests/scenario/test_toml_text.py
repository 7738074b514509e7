"""Shapes that would make the TOML parser slow or deep are refused before it sees them."""

import tomllib

import pytest

from paaw.api.serving.refusal import Refusal
from paaw.api.serving.settings import requested_scenario
from paaw.errors import InputError
from paaw.runs.grid import make_cases
from paaw.scenario.loading import load_scenario, scenario_from_toml, scenario_to_toml

LONG = ".".join(["a"] * 100_000)
SHAPES = {
    "key": (f"{LONG} = 1", "dotted parts"),
    "quoted key": (" . ".join(['"a"'] * 100_000) + " = 1", "dotted parts"),
    "header": (f"years = 5\n[{LONG}]", "line 2: a key has more than 12 dotted parts"),
    "array header": (f"[[{LONG}]]", "dotted parts"),
    "inline table": (f"law = {{{LONG} = 1}}", "dotted parts"),
    "after quotes": (f'title = """a""""\n{LONG} = 1\nsystem = "', "dotted parts"),
    "after a comment": (f"# '''\n{LONG} = 1", "dotted parts"),
    "lists": ("years = " + "[" * 300 + "]" * 300, "nested too deeply"),
    "tables": ("law = " + "{a = " * 300 + "1" + "}" * 300, "nested too deeply"),
    "values": ("pricing.betas = [" + "0," * 400_000 + "]", "more than 50,000 keys and values"),
}


@pytest.fixture
def unparsed(monkeypatch):
    parse = tomllib.loads

    def short_only(text):
        assert LONG[:100] not in text.replace('"', "").replace(" ", "")
        return parse(text)

    monkeypatch.setattr(tomllib, "loads", short_only)


@pytest.mark.usefixtures("unparsed")
@pytest.mark.parametrize("shape", SHAPES)
def test_file_and_stored_scenario_are_refused(shape, tmp_path):
    text, expected = SHAPES[shape]
    (tmp_path / "mine.toml").write_text(text)
    with pytest.raises(InputError, match=rf"mine\.toml.*{expected}"):
        load_scenario(tmp_path / "mine.toml")
    with pytest.raises(InputError, match=expected):
        scenario_from_toml(text, "stored")


@pytest.mark.usefixtures("unparsed")
@pytest.mark.parametrize(
    ("key", "value"),
    [(LONG, "1"), (f"law.cap.{LONG}", "1"), ("law.cap", f"{{{LONG} = 1}}")],
    ids=["key", "under a key", "value"],
)
def test_overrides_are_refused(key, value):
    with pytest.raises(InputError, match=r"^--set: a key has more than 12 dotted parts"):
        load_scenario(None, [f"{key}={value}"])
    with pytest.raises(InputError, match=r"^--vary: a key has more than 12 dotted parts"):
        make_cases("baseline", [f"{key}={value}"])
    with pytest.raises(InputError) as refused:
        load_scenario(None, {key: value})
    assert len(str(refused.value)) < 400
    with pytest.raises(Refusal):
        requested_scenario("baseline", {key: value})


def test_values_too_large_to_print_are_refused():
    endless = {}
    endless["2030"] = endless
    cases = [(endless, "nested too deeply"), (16**9000, "40 digits"), ([0] * 2000, "1,000 values")]
    for value, expected in cases:
        with pytest.raises(InputError, match=expected):
            load_scenario(None, {"law.cap": value})


def test_many_unknown_keys_stop_at_twenty():
    with pytest.raises(InputError) as refused:
        scenario_from_toml("".join(f"k{n} = 1\n" for n in range(5000)), "stored")
    assert len(str(refused.value).splitlines()) == 20


@pytest.mark.parametrize("quotes", ['"', "'", '"""', "'''"])
def test_dots_and_brackets_in_text_and_comments_do_not_count(quotes):
    title = "a." * 30 + "[{" * 30
    assert scenario_from_toml(f"# {title}\ntitle = {quotes}{title}{quotes}", "x").title == title
    assert load_scenario(None, [f"title={title}"]).title == title


def test_a_value_for_every_year_is_not_too_much():
    by_year = dict.fromkeys(range(2026, 2401), 0.02)
    scenario = load_scenario(None, {"economy.inflation": by_year, "law.top_rate": by_year})
    assert scenario_from_toml(scenario_to_toml(scenario), "stored") == scenario
