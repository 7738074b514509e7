import pytest
from hypothesis import given
from hypothesis import strategies as st

from paaw.errors import InputError
from paaw.scenario.keys import known_keys
from paaw.scenario.layers import bundled_scenarios
from paaw.scenario.loading import load_scenario, scenario_from_toml, scenario_to_toml
from paaw.scenario.resolving import economy_of


def write(folder, text, name="reform.toml", encoding="utf-8"):
    path = folder / name
    path.write_bytes(text.encode(encoding))
    return path


def test_baseline_has_the_documented_defaults():
    scenario = load_scenario()
    assert (scenario.start_year, scenario.years, scenario.population.one_in) == (2026, 75, 10_000)
    assert (scenario.law.tax_rate, scenario.economy.real_rate) == (0.106, 0.023)
    assert (scenario.paaw.wage_age, scenario.transition.gdp_growth) == (60, 0.0133)
    assert load_scenario("paper-2009").paaw.wage_age == 67


@pytest.mark.parametrize("name", bundled_scenarios())
@pytest.mark.parametrize("start_year", [2005, 2026, 2031])
def test_resolved_scenario_reads_back_the_same(name, start_year):
    scenario = load_scenario(name, {"start_year": start_year})
    assert scenario_from_toml(scenario_to_toml(scenario), "stored") == scenario


def test_extended_rate_holds_until_a_table_begins(tmp_path):
    write(tmp_path, "[law]\ntax_rate = 0.11", "parent.toml")
    child = write(tmp_path, 'extends = "parent.toml"\nlaw.tax_rate = {2029 = 0.12, 2040 = 0.13}')
    scenario = load_scenario(child, ["law.tax_rate={2035 = 0.14}"])
    assert scenario.law.tax_rate == {2026: 0.11, 2029: 0.12, 2035: 0.14}
    assert scenario.title == "reform"


def test_one_growth_rate_holds_from_the_start_year_and_the_trustees_path_before():
    path = economy_of(load_scenario(None, ["start_year=2030", "economy.wage_growth=0.02"]))
    trustees = economy_of(load_scenario())
    assert path.today.wage_index[2029] == trustees.today.wage_index[2029]
    assert path.wage_growth == pytest.approx(0.02, abs=1e-6)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_file_saved_on_windows_reads_the_same(tmp_path, encoding, recwarn):
    text = 'Title = "Réforme"\r\n[Accrual]\r\nRule = "Fastest"\r\n'
    scenario = load_scenario(write(tmp_path, text, encoding=encoding))
    assert (scenario.title, scenario.accrual.rule) == ("Réforme", "fastest")
    assert any("not UTF-8" in str(one.message) for one in recwarn) == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("override", "expected"),
    [
        ("pricing.kapa=0.1", "unknown key pricing.kapa (did you mean pricing.kappa?)"),
        ("haircut=0.1", "did you mean transition.haircut?"),
        ("pricng.kappa=0.1", "did you mean pricing.kappa?"),
        ("pricing=1", "pricing is a section"),
        ("accrual.rule=fastst", "did you mean fastest?"),
        ("law.tax_rate=10.6", "law.tax_rate = 10.6: it must be a fraction between 0 and 0.5"),
        ("law.tax_rate={soon = 0.1}", "law.tax_rate"),
        ("economy.real_rate=nan", "economy.real_rate"),
        ("years=0", "years = 0: it must be a whole number of years between 1 and 200"),
        ("years=true", "years = True"),
        ("pools.sale_share=ten", "pools.sale_share = 'ten'"),
        ("pricing.last_returns=[0.1]", "pricing.last_returns has 1 values but needs 2"),
        ("years", "must be KEY=VALUE"),
    ],
)
def test_bad_setting_is_named(override, expected):
    with pytest.raises(InputError) as refusal:
        load_scenario(None, [override])
    assert expected in str(refusal.value)


def test_bad_combination_names_both_keys():
    with pytest.raises(InputError, match=r"account\.retirement.*paaw\.terms"):
        load_scenario("paper-2009", ["account.retirement=statute"])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('extends = "reform.toml"', "circle"),
        ('extends = "basline"', "did you mean baseline?"),
        (" \n", "is empty"),
        ("extends = 3", "must name one scenario"),
        ("years = 7,5", "line 1"),
        ("years = " + "[" * 5000, "nested too deeply"),
    ],
)
def test_bad_file_is_named(tmp_path, text, expected):
    with pytest.raises(InputError, match=r"reform\.toml") as refusal:
        load_scenario(write(tmp_path, text))
    assert expected in str(refusal.value)


def test_path_is_relative_to_the_file_that_gives_it(tmp_path):
    scenario = load_scenario(write(tmp_path, 'population.calibration = "fit.json"'))
    assert scenario.population.calibration == str(tmp_path / "fit.json")


@given(
    st.sampled_from(sorted(known_keys())) | st.text(max_size=8),
    st.text(max_size=12)
    | st.sampled_from(
        ["1e999", "-1", "[]", "{}", "[[1]]", "{2030={a=1}}", "1979-05-27", "9" * 400]
    ),
)
def test_any_override_gives_a_scenario_that_reads_back_or_a_refusal(key, value):
    try:
        scenario = load_scenario(None, [f"{key}={value}"])
    except InputError:
        return
    assert scenario_from_toml(scenario_to_toml(scenario), "stored") == scenario
