import pytest

from paaw.errors import InputError
from paaw.runs.grid import make_cases


def test_every_combination_is_a_case_and_the_last_key_changes_fastest():
    cases = make_cases("baseline", ["Pricing.Kappa=0.1, 0.2", "seed=1..2,7"], ["years=3"])
    found = [(c.scenario.pricing.kappa, c.scenario.seed, c.scenario.years) for c in cases]
    assert found == [(kappa, seed, 3) for kappa in (0.1, 0.2) for seed in (1, 2, 7)]
    assert (cases[5].number, cases[5].values) == (6, {"pricing.kappa": 0.2, "seed": 7})


def test_commas_inside_tables_lists_and_quotes_do_not_part_values():
    vary = ["law.tax_rate={2029=0.11,2030=0.12},0.13", "pricing.betas=[0.1,0.2]", 'title="a,b"']
    table, flat = (case.scenario for case in make_cases("baseline", vary, ["pricing.model=apt"]))
    assert (table.law.tax_rate[2030], flat.law.tax_rate) == (0.12, 0.13)
    assert (flat.pricing.betas, flat.title) == ([0.1, 0.2], "a,b")


def test_a_refused_value_stands_beside_the_others():
    good, bad = make_cases("baseline", ["pricing.kappa=0.1,7"])
    assert good.scenario
    assert bad.scenario is None
    assert bad.refusal.startswith("--vary: pricing.kappa = 7")


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ([], "Say what to vary"),
        (["seed"], "must be KEY=A,B,C"),
        (["pricing.kapa=0.1"], "did you mean pricing.kappa"),
        (["seed=1,,2"], "empty value"),
        (["pricing.kappa=0.1,0.10"], "a value twice"),
        (["seed=1", "seed=2"], "names seed twice"),
        (["years=1,2"], "both --set and --vary"),
        (["seed=5..1"], "runs backwards"),
        (["seed=1..99999999999"], "at most 10,000"),
        (["seed=1..200", "risk.paths=1..200"], "40,000 cases"),
        (["pricing.betas=[1,2"], "without its partner"),
        (["population.one_in=10,000"], "comma inside a number"),
        (["pricing.kappa=7,8"], "pricing.kappa = 8"),
    ],
)
def test_a_grid_that_makes_no_sense_is_refused_whole(vary, message):
    with pytest.raises(InputError, match=message):
        make_cases("baseline", vary, ["years=3"])
