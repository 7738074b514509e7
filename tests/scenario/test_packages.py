"""Reforms joined by +."""

from itertools import permutations

import pytest

from paaw.api.serving.refusal import Refusal
from paaw.api.serving.settings import requested_scenario
from paaw.errors import InputError
from paaw.scenario.layers import short_label
from paaw.scenario.loading import load_scenario, scenario_from_toml, scenario_to_toml
from paaw.scenario.resolving import economy_of, law_of


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(**texts):
        for name, text in texts.items():
            (tmp_path / f"{name}.toml").write_text(text)

    return write


def law(name, overrides=None):
    scenario = load_scenario(name, overrides)
    return law_of(scenario, economy_of(scenario).today)


def test_every_order_gives_one_scenario_which_can_be_saved():
    found = [load_scenario("+".join(order)) for order in permutations(["B3.2", "E1.4", "A4"])]
    assert len({own.model_dump_json(exclude={"title"}) for own in found}) == 1
    keys = found[0].law
    assert (found[0].system, keys.spared) == ("pay-as-you-go", ["cola_change"])
    assert set(keys.phased) == {"low_rate", "middle_rate", "top_rate", "tax_rate"}
    assert scenario_from_toml(scenario_to_toml(found[0]), "saved") == found[0]


def test_provisions_join_accounts_and_scenarios_that_share_a_parent():
    scenario = load_scenario("fastest+history+B3.9")
    assert (scenario.system, scenario.accrual.rule, scenario.pricing.exposure) == (
        "paaw",
        "fastest",
        0.207,
    )
    assert law("baseline+B3.9").formula(2068).rates == (0.9, 0.32, 0.1)
    assert load_scenario("lower-cola+no-cap+high-cost").economy.real_rate == 0.018


@pytest.mark.parametrize(
    ("one", "other", "what"),
    [
        ("A2", "A3", "law.cola_change for 2027"),
        ("E1.4", "E1.8", "law.tax_rate for 2032"),
        ("E2.1", "E2.2", "the taxable maximum"),
        ("E2.1", "E3.1", "the taxable maximum"),
        ("E2.2", "E2.5", "the tax above the maximum"),
        ("E2.13", "E3.9", "the tax above the maximum"),
        ("B3.9", "B3.16", "the formula's brackets"),
        ("B1.1", "B1.2", "price indexing"),
        ("B5.2", "B5.11", "the minimum benefit"),
        ("A3", "A8", "whom law.cola_change spares"),
        ("C1.1", "C2.4", "law.retirement_age"),
        ("baseline", "no-cap", "baseline has personal accounts"),
    ],
)
def test_two_that_cannot_both_hold_are_refused_by_name(one, other, what):
    for first, second in ((one, other), (other, one)):
        with pytest.raises(InputError, match=f"{first} and {second} cannot be combined.*{what}"):
            load_scenario(f"{first}+H6+{second}")


def test_two_that_can_both_hold_each_keep_their_own_terms(files):
    assert law("A3+A3").same_as(law("A3"))
    tax = law("E2.17+E3.6").tax(2040), law("E3.1+E2.17").tax(2040)
    assert tax[0].credited_cap < tax[0].taxed_cap
    assert (tax[1].credited_cap, tax[1].threshold_credit) == (tax[1].taxed_cap, 0)
    files(early="[law]\ntax_rate = { 2027 = 0.12, 2030 = 0.106 }")
    rates = law("early.toml+E1.4").tax_rate
    assert [rates[year] for year in (2026, 2029, 2031, 2041, 2090)] == pytest.approx(
        [0.106, 0.12, 0.106, 0.116, 0.126]
    )


def test_a_file_that_two_parts_extend_is_a_part_like_any_other(files):
    base = "[law]\ncola_change = -0.005\ntax_rate = {2026=0.106,2036=0.126}\nphased = ['tax_rate']"
    files(base=base, a='extends="base.toml"\nlaw.low_rate=0.8', b='extends="base.toml"\nlaw.cap=2')
    for other in ("A3", "E1.1"):
        with pytest.raises(InputError, match=f"{other} and base cannot be combined"):
            load_scenario(f"a.toml+b.toml+{other}")
    found = law("a.toml+b.toml+B3.9")
    assert (found.tax_rate[2031], found.low_rate[2031]) == pytest.approx((0.116, 0.8))


def test_equal_increments_are_neither_added_nor_merged(files):
    files(one="law.tax_rise = {2030 = 0.01}", two="law.tax_rise = {2040 = 0.01}")
    with pytest.raises(InputError, match=r"each sets law\.tax_rise for 2040"):
        load_scenario("one.toml+two.toml")


def test_an_empty_list_undoes_a_provisions_own():
    assert load_scenario("A4").law.spared == ["cola_change"]
    assert load_scenario("A4", {"law.spared": []}).law.spared == []


def test_a_file_or_an_override_on_top_leaves_a_provision_phased(files):
    files(mine='extends = "E1.4+A3"\n[law]\ntop_rate={2030=0.15,2040=0.05}\nphased = ["top_rate"]')
    for found in (law("mine.toml"), law("E1.4", {"law.phased": ["cap"]})):
        assert found.tax_rate[2041] == pytest.approx(0.116)
    assert law("mine.toml").top_rate[2035] == pytest.approx(0.1)


def test_a_file_with_a_plus_in_its_name_is_one_scenario_and_a_request_names_no_file(
    files, tmp_path
):
    files(**{"a+b": "seed = 1"})
    (tmp_path / "A3+H6").write_text("seed = 2")
    assert (load_scenario("a+b.toml").seed, short_label("a+b.toml")) == (1, "a+b")
    assert short_label("e2.1+some/mine.toml+baseline") == "E2.1+mine+baseline"
    assert requested_scenario("A3+H6", {}).seed == 2009
    with pytest.raises(Refusal):
        requested_scenario("A3+a+b.toml", {})


@pytest.mark.parametrize(
    ("name", "overrides", "words"),
    [
        ("baseline+C2.1", {}, "no counterpart of law.earliest_age"),
        ("baseline+E2.13", {}, "no counterpart of law.threshold_credit_rate"),
        ("A3", {"law.bend_points": [1, 0.5]}, "must rise"),
        ("A3", {"law.bend_points": [0.5], "law.bracket_rates": [0.9]}, "and one more"),
        ("A3", {"law.minimum_years": [10]}, "It has 2, for 1"),
    ],
)
def test_levers_that_do_not_fit_are_refused(name, overrides, words):
    with pytest.raises(InputError, match=words):
        load_scenario(name, overrides)


def test_a_scenario_saved_before_there_were_responses_has_none():
    text = scenario_to_toml(load_scenario("no-cap"))
    before, _, after = text.partition("[responses]")
    older = scenario_from_toml(before + after[after.index("[") :], "saved")
    assert not any(older.responses.model_dump().values())
    assert scenario_from_toml(text, "saved").responses.pass_through == 1
