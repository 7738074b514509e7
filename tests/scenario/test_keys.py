"""What every key takes, and what it says when it is given something else."""

import re

import pytest

import paaw
from paaw.api.serving.refusal import Refusal
from paaw.api.serving.settings import requested_scenario
from paaw.errors import InputError, InputWarning
from paaw.runs.grid import make_cases
from paaw.scenario.keys import (
    allowed,
    example,
    known_keys,
    settings_of,
    takes,
)
from paaw.scenario.loading import quiet_scenario, scenario_from_toml, scenario_to_toml
from paaw.scenario.units import Amount

AMOUNTS = [key for key in known_keys() if isinstance(takes(key), Amount)]
NEEDS = {
    "law.threshold_rate": ["law.threshold=250000"],
    "law.threshold_credit_rate": ["law.threshold=250000"],
    "law.price_indexing_above": ["law.price_indexing=2033"],
    "law.bend_points": ["law.bracket_rates=[0.9, 0.3, 0.1]"],
    "law.bracket_rates": ["law.bend_points=[0.25, 1]"],
}
RISING = {"law.bend_points", "law.minimum_years"}
NO_RATES = {
    *("start_year", "years", "seed", "population.one_in", "law.cap", "law.cap_ends"),
    *("law.threshold", "law.first_bend_point", "law.second_bend_point", "law.computation_years"),
    *("law.retirement_age", "law.price_indexing", "law.price_indexing_above"),
    *("law.minimum_benefit", "paaw.wage_age", "balance.years", "balance.floor", "balance.ceiling"),
    *("transition.cutoff_age", "pricing.step", "pricing.paths", "pricing.betas", "pricing.lag"),
    *("risk.paths", "risk.rebalancings", "risk.stress_delay", "replay.path"),
    *("law.threshold_multiple", "law.credit_limit", "law.tax_free_after", "law.bend_points"),
    *("law.longevity_indexing", "law.earliest_age", "law.latest_age", "law.widows_age"),
    *("law.minimum_years", "law.minimum_earnings", "law.minimum_care_years", "law.old_age_steps"),
    *("law.old_age_cola_age", "law.spouse_cap", "law.child_cap", "law.student_age"),
    "law.benefit_tax_share",
}


def load(key, text):
    base = "current-law" if key.startswith("law.") else None
    return quiet_scenario(base, [*NEEDS.get(key, []), f"{key}={text}"])


def refusal(key, text):
    with pytest.raises(InputError) as refused:
        load(key, text)
    return str(refused.value)


def shaped(key, number):
    """The key's example, with this in place of each of its amounts."""
    return re.sub(r"-?[0-9.]+(?![0-9]* =)", str(number), example(key))


def a_fraction(key):
    return 0.007 if takes(key).allows(0.007) else 0.7


def a_percentage(key):
    return shaped(key, {0.007: "0.7%", 0.7: "70%"}[a_fraction(key)])


@pytest.mark.parametrize("key", known_keys())
def test_refusal_gives_the_keys_own_unit_and_examples_that_it_takes(key):
    with pytest.raises(InputError) as refused:
        quiet_scenario(None, {key: [[]]})
    message = str(refused.value)
    assert message.startswith(f"Override: {key} = [[]]: it")
    assert allowed(key) in message
    assert ("fraction" in message) == (key in AMOUNTS and key not in NO_RATES)
    offered = re.findall(r"such as (.+?)(?: for (\S+%))?(?:, or a table|\.$|\. For)", message)
    texts = [text for pair in offered for text in pair if text]
    assert texts or "true or false" in message
    for text in texts if key != "economy.trustees" else []:  # That file would be opened.
        assert key in settings_of(load(key, text))


@pytest.mark.parametrize(
    ("key", "text", "cause", "unit"),
    [
        ("law.threshold", '"250000"', "in quotes", "dollars a year"),
        ("law.threshold", "$250,000", "no $ or commas", "such as 250000"),
        ("law.retirement_age", "old", "it is text", "an age in years"),
        ("law.retirement_age", "{2030 = 68, 2030 = 69}", "2030 is given twice", "an age"),
        ("law.cap", "{30 = 2}", "'30' is not a year", "a multiple of today's law"),
        ("law.cap", "{}", "table is empty", "a multiple"),
        ("law.cap", "{2030 = true}", "value for 2030 is true or false", "a multiple"),
        ("law.tax_rate", "{2030 = 0.1, 2031 = 0.7}", "value for 2031 is too high", "0 and 0.5"),
        ("law.tax_rate", "12.4", "For 12.4%, write 0.124", "a fraction"),
        ("law.tax_rate", "inf", "not a finite number", "a fraction"),
        ("years", "7.5", "not written as a whole number", "years between 1 and 200"),
        ("account.vesting", "yes", "it is text", "true or false"),
        ("pricing.betas", "0.1", "not in square brackets", "a list"),
        ("pricing.betas", "[0.1, -3]", "value in place 2 is too low", "-2 and 2"),
        ("pricing.tips_yields", "{5 = 0.01, 5 = 0.02}", "5 is given twice", "a table"),
        ("pools.prices", '"a\\u0000"', "a null character", "the path of a file"),
    ],
)
def test_refusal_names_its_cause(key, text, cause, unit):
    message = refusal(key, text)
    assert cause in message
    assert unit in message


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("[law]\ncap = {2030 = 2, 2030 = 3}", "line 2: in law.cap, 2030 is given twice"),
        ("[law.cap]\n2030 = 2\n2030 = 3\n", "line 3: in law.cap, 2030 is given twice"),
        ('[law.cap]\n2030 = 2\n"2030" = 3\n', "line 3: in law.cap, 2030 is given twice"),
        ("years = 5\nyears = 6\n", "line 2: years is given twice"),
        ("[law]\nthreshold = 250,000\n", "law.threshold must be dollars a year"),
        ("[law]\ntax_rate = 12.4%\n", "such as 0.124 for 12.4%"),
    ],
)
def test_fault_in_a_files_syntax_names_the_key(text, expected):
    with pytest.raises(InputError, match=expected):
        scenario_from_toml(text, "mine.toml")


def test_year_as_a_number_and_as_text_is_given_twice():
    with pytest.raises(InputError, match="2030 is given twice"):
        quiet_scenario(None, {"law.cap": {2030: 2, "2030": 3}})


@pytest.mark.parametrize("key", AMOUNTS)
def test_percentage_is_for_rates_alone(key):
    if key in NO_RATES:
        assert "only a rate or a share takes a percentage" in refusal(key, shaped(key, "70%"))
    else:
        assert load(key, a_percentage(key)) == load(key, shaped(key, a_fraction(key)))


def test_percentage_is_exactly_the_fraction_however_it_is_given():
    assert 2.9 / 100 != 0.029
    key = "economy.real_rate"
    (case,) = make_cases("baseline", [f"{key}=2.9%"])
    scenarios = [
        load(key, "2.9%"),
        paaw.load_scenario(None, {key: "2.9 %"}),
        requested_scenario("baseline", {key: "2.9%"}),
        case.scenario,
    ]
    assert [scenario.economy.real_rate for scenario in scenarios] == [0.029] * 4
    assert case.values == {key: 0.029}
    assert load("law.cola_change", "{2027 = -0.3%}").law.cola_change == {2026: 0, 2027: -0.003}
    assert load("title", "50%").title == "50%"
    with pytest.raises(InputError, match="a value twice"):
        make_cases("baseline", [f"{key}=2.9%,0.029"])
    with pytest.raises(Refusal) as refused:
        requested_scenario("baseline", {"law.cap": "150%"})
    assert "a multiple of today's law" in refused.value.fields["law.cap"]


def test_percentage_out_of_range_is_quoted_as_it_was_typed():
    key = "transition.haircut"
    with pytest.raises(Refusal) as refused:
        requested_scenario("baseline", {key: "500%"})
    for message in (refusal(key, "500%"), refused.value.fields[key]):
        assert f"{key} = 500%: it must be" in message
        assert message.endswith("for 10%. Its limits are 0% and 100%.")
    assert "{2030: 70%}: its value for 2030" in refusal("law.tax_rate", "{2030 = 70%}")


@pytest.mark.parametrize("key", sorted(set(AMOUNTS) - NO_RATES))
def test_percentage_leaves_no_trace_in_the_scenario(key):
    assert "%" not in repr(load(key, a_percentage(key)))


@pytest.mark.parametrize("key", AMOUNTS)
def test_both_ends_of_a_range_are_taken_and_read_back_and_nothing_beyond(key):
    mark = takes(key)
    for end, beyond in ((mark.low, mark.low - 1), (mark.high, mark.high + 1)):
        assert allowed(key) in refusal(key, shaped(key, beyond))
        if (key, end) in (("balance.floor", 100), ("balance.ceiling", 0)):
            assert re.search(r"balance\.floor.*balance\.ceiling", refusal(key, end))
        elif key in RISING:
            assert "must rise" in refusal(key, shaped(key, end))
            assert load(key, f"[{mark.low}, {mark.high}]")
        elif mark.allows(end):
            scenario = load(key, shaped(key, end))
            assert scenario_from_toml(scenario_to_toml(scenario), "stored") == scenario


def test_fastest_wage_growth_runs_without_the_tax_that_it_makes_infinite():
    small = {"population.one_in": 1_000_000, "years": 2, "risk.paths": 0}
    with pytest.warns(InputWarning, match="the legacy tax is left out"):
        run = paaw.run(None, small | {"economy.wage_growth": 0.1})
    assert run.scenario.transition.gdp_growth == 0.1019  # The Trustees' 1.33% + 10% − 1.14%.
    assert run.summary["legacy_tax"]["actuarial"] is None
    assert run.summary["transition_cost"]["market"] > 0


@pytest.mark.parametrize("asked", [{"transition.legacy_tax": True}, {"economy.real_rate": 0.01}])
def test_tax_that_is_asked_for_or_a_rate_that_is_too_low_is_a_real_conflict(asked):
    with pytest.raises(InputError, match=r"economy\.real_rate .* must exceed"):
        paaw.run(None, {"economy.wage_growth": 0.1} | asked)
