"""Scores, packages, the solver and the cache, on a small sample."""

import csv
import json
import os
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import paaw
from paaw.population.people import WORK_AGES
from paaw.runs import scorers, scoring
from paaw.scenario.layers import override_layers

SMALL = {"population.one_in": 1_000_000}
FLAGS = ("--set", "population.one_in=1000000")
FLOWS = ("taxes", "cost", "tax_on_benefits", "current_law_payroll")


def fund(reform, **more):
    settings = SMALL | {key.replace("__", "."): value for key, value in more.items()}
    _, scenario = scoring.read_reform(reform, override_layers(settings))
    return scoring.scored(scenario, lambda *_: None)[1]


def change(reform, settings=None):
    return paaw.score(reform, SMALL | (settings or {}))["balance_change"].item()


def test_scoring_nothing_gives_exactly_zero():
    row = paaw.score("current-law", SMALL).iloc[0]
    assert not row.drop(["reform", "balance", "depletion_year"]).any()


def test_a_reforms_own_assumptions_draw_a_warning_and_shared_ones_none(cli, tmp_path):
    (mine := tmp_path / "mine.toml").write_text('extends = "A3"\neconomy.real_rate = 0.03')
    for command in (["score"], ["impact", "--born=1985", "--salary=60000"]):
        said = cli(*command, mine, *FLAGS).stderr
        assert "mine has assumptions of its own, which are no reform: economy.real_rate." in said
        assert not cli(*command, mine, *FLAGS, "--set=economy.real_rate=3%").stderr


def test_todays_law_with_a_lever_moved_is_named_as_impact_names_it():
    rise = SMALL | {"law.tax_rise": 0.02}
    assert list(paaw.score(["current-law", "H6"], rise)["reform"]) == [
        "current-law (changed)",
        "H6",
    ]
    assert set(paaw.score(None, rise, gains=True)["reform"]) == {"current-law (changed)"}
    assert paaw.score(None, SMALL)["reform"].item() == "current-law"


def test_who_gains_by_hand():
    """Benefits 5% higher are so for every group. A point of tax falls on pay under the cap."""
    raised = paaw.score("current-law", SMALL | {"law.benefit_change": 0.05}, gains=True)
    scheduled = raised[raised["benefits"] == "scheduled"]
    assert list(scheduled["benefit_change"]) == pytest.approx([0.05] * 30)
    payable = raised[(raised["benefits"] == "payable") & (raised["born"] >= "1980s")]
    assert payable["benefit_change"].abs().max() < 0.005  # An empty fund pays only its income.

    settings = SMALL | {"law.tax_rise": 0.01, "responses.pass_through": 0}
    gains = paaw.score("current-law", settings, gains=True).set_index(["benefits", "born"])
    world = fund("current-law").world
    people, law = world.nation.block(0, range(2000, 2010), 2026), world.law
    paid, earned = np.zeros((2, 5))
    for born, rows in people.cohorts():
        pay, years = people.earnings[rows], born + WORK_AGES
        pay = pay[pay.any(axis=1)]
        value = 1.023 ** (2026.0 - years) / world.economy.today.price_index[years]
        for rank, life in enumerate(sorted(pay, key=sum)):
            dollars, fifth = life * law.wage_index[years], 5 * rank // len(pay)
            paid[fifth] += np.minimum(dollars, law.taxable_maximum[years]) @ (
                value * (years > 2025)
            )
            earned[fifth] += dollars @ value
    found = gains.sort_index().loc["scheduled", "2000s"]["gain"]
    assert list(found) == pytest.approx(-0.01 * paid / earned, rel=1e-5)


def test_solving_for_a_key_that_the_reform_sets_says_so():
    with pytest.warns(UserWarning, match=r"E1\.4 sets law\.tax_rate already.*law\.tax_rise"):
        paaw.solve("E1.4", "law.tax_rate", SMALL)


def test_a_score_does_not_depend_on_those_before_it():
    plans = ["E2.1+A3", "E2.1+B3.9", "C1.4", "C1.4+B5.2", "A3"]
    pd.testing.assert_frame_equal(
        paaw.score(plans, SMALL), paaw.score(plans[::-1], SMALL)[::-1].reset_index(drop=True)
    )
    assert change("C1.4", {"responses.later_claims": 0}) != change("C1.4")


def test_every_provision_scores_and_changes_no_year_before_its_first():
    today = fund("current-law")
    for row in paaw.provisions().itertuples():
        with warnings.catch_warnings(action="error"):
            own = fund(row.id)
        early = slice(row.first_year - 2026)
        for name in FLOWS:
            assert np.array_equal(own.real[name][early], today.real[name][early]), (row.id, name)
        assert np.array_equal(own.discount[early], today.discount[early]), row.id
        assert own.balance != today.balance, row.id
        if abs(row.ssa_score) > 0.002:  # This sample is too small to say more.
            assert 0.5 < (own.balance - today.balance) / row.ssa_score < 2, row.id


def test_the_catalogue_is_the_references_with_every_blind_one(ssa_data):
    file = ssa_data.parents[1] / "reference" / "provisions" / "provisions.csv"
    with file.open(encoding="utf-8") as text:
        theirs = {row["id"]: row for row in csv.DictReader(text)}
    ours = paaw.provisions().set_index("id")
    left_out = paaw.api.scoring.left_out()
    assert len(ours) >= 80
    assert sorted([*ours.index, *left_out]) == sorted(theirs)
    assert not [code for code in left_out if theirs[code]["blind"] == "true"]
    published = [float(theirs[code]["change_actuarial_balance"] or "nan") for code in ours.index]
    assert list(100 * ours["ssa_score"]) == pytest.approx(published, nan_ok=True)
    assert list(ours["vintage"]) == [int(theirs[code]["vintage"]) for code in ours.index]


def test_a_score_is_the_difference_of_two_full_runs():
    """The second package keeps today's careers and families, and the first cannot."""
    names = ["current-law", "C2.4+E3.19+F1+D1+G4", "A8+B1.2+B6.4+D4+B5.11+D6"]
    runs = [paaw.run(name, SMALL | {"risk.paths": 0}) for name in names]
    before, *afters = (run.summary["solvency"]["oasdi"] for run in runs)
    for row, after in zip(paaw.score(names[1:], SMALL).itertuples(), afters, strict=True):
        assert row.balance == pytest.approx(after["actuarial_balance"], abs=1e-9)
        for field, name in (
            ("balance_change", "actuarial_balance"),
            ("balance_change_75th", "last_year_balance"),
        ):
            assert getattr(row, field) == pytest.approx(after[name] - before[name], abs=1e-9)
        assert row.share_closed == pytest.approx(row.balance_change / -before["actuarial_balance"])
        assert (row.depletion_year if pd.notna(row.depletion_year) else None) == after[
            "depletion_year"
        ]


def test_order_makes_no_difference_and_parts_add_up_with_their_interaction():
    table = paaw.score(["A3+B7.2", "b7.2+a3", "A3", "B7.2"], SMALL).set_index("reform")
    assert table.iloc[0].equals(table.loc["B7.2+A3"].rename("A3+B7.2"))
    parts = paaw.score("A3+B7.2", SMALL, parts=True).set_index("part")
    whole, _, first, second = table["balance_change"]
    assert list(parts["alone"]) == pytest.approx([first, second, first + second])
    assert list(parts["in_sequence"]) == pytest.approx([first, whole - first, whole])
    # A cut of 5% that reaches nearly all later benefits takes about that off the other's saving.
    assert parts["interaction"]["total"] == pytest.approx(-0.04 * first, rel=0.3)


def test_values_are_those_of_the_measures_and_stocks_gain_nothing_at_market():
    rows = paaw.score("current-law", SMALL | {"law.revenue_of_payroll": 0.01}).iloc[0]
    today = fund("current-law")
    payroll = 0.01 * today.real["current_law_payroll"][:75] / 1.023 ** np.arange(75)
    years = np.arange(75)
    exposed = years - (1 - 0.85**years) / 0.15  # GZ 2011, equation 22.
    assert rows["balance_change"] == pytest.approx(0.01)
    assert rows["actuarial_value"] == pytest.approx(payroll.sum())
    assert rows["market_value"] == pytest.approx(payroll @ np.exp(-0.05 * exposed))
    stocks = paaw.score("G1", SMALL).iloc[0]
    assert stocks["balance_change"] > 0.003
    assert stocks["market_value"] == 0


def test_each_response_can_be_turned_off():
    off = {"responses.pass_through": 0}
    assert change("current-law", off | {"law.tax_rise": 0.02}) == pytest.approx(0.02)
    after, before = fund("current-law", law__tax_rise=0.02), fund("current-law")
    # Pay, and employers' 6.2% and Medicare's 1.45%, then cost what they did with 7.2%.
    assert after.real["payroll"][10] / before.real["payroll"][10] == pytest.approx(
        1.0765 / 1.0865, rel=1e-3
    )
    assert after.real["current_law_payroll"][:75] == pytest.approx(
        before.real["current_law_payroll"][:75]
    )
    assert after.real["cost"][74] / before.real["cost"][74] == pytest.approx(
        1.0765 / 1.0865, rel=2e-3
    )
    plain = fund("C2.6", responses__later_claims=0, responses__disability_awards=0).real
    awards, claims = (
        fund("C2.6", **{f"responses__{n}": 0}).real for n in ("later_claims", "disability_awards")
    )
    assert awards["disability"][:75].sum() > 1.02 * plain["disability"][:75].sum()
    assert claims["own"][:12].sum() < plain["own"][:12].sum()
    assert claims["disability"][:75] == pytest.approx(plain["disability"][:75])


@pytest.mark.parametrize(
    ("reform", "key"), [("A3", "law.tax_rate"), ("E2.1", "law.benefit_change")]
)
def test_a_run_at_a_solved_value_is_in_balance(cli, reform, key):
    found = json.loads(cli("solve", reform, "--for", key, *FLAGS, "--format=json").stdout)
    run = paaw.run(reform, SMALL | {key: found["value"], "risk.paths": 0})
    assert abs(run.summary["solvency"]["oasdi"]["actuarial_balance"]) < 1e-4


def test_lasting_solvency_is_the_least_that_keeps_the_fund_level():
    key = "law.revenue_of_payroll"
    value = paaw.solve("current-law", key, SMALL, target="sustainable")["value"]
    enough, less = (fund("current-law", law__revenue_of_payroll=x) for x in (value, value - 0.001))
    ratios = [own.years()["trust_fund_ratio"].to_numpy() for own in (enough, less)]
    assert enough.depletion_year is None
    assert ratios[0][-1] == pytest.approx(ratios[0][-6], rel=0.01)
    assert ratios[1][-1] < ratios[1][-6]
    aimed = paaw.solve("current-law", key, SMALL, target="1%")
    assert aimed["value"] == pytest.approx(0.01 - fund("current-law").balance, abs=1e-5)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("solve", "--for", "law.equity_share"), "No value of law.equity_share from 0 to 1"),
        (("solve", "--for", "law.cap_ends"), "does not take one number"),
        (("solve", "--for", "hedge.mix"), "is ignored under"),
        (("solve", "--for", "law.tax_rise", "--target", "5"), "between -0.2 and 0.2"),
        (("score", "baseline"), "has personal accounts"),
        (("score", "A3+F9"), "F9 is not in the catalogue. It taxes estates"),
        (("score", "E2.111"), "did you mean E2.1"),
        (("score", "A3++E2.1"), "with one + between each two"),
    ],
)
def test_what_cannot_be_done_is_refused_with_the_cause(cli, arguments, words):
    done = cli(*arguments, *FLAGS)
    assert (done.returncode, words in done.stderr) == (2, True), done.stderr


def test_the_commands_print_rows_parts_and_a_file_that_scores_alike(cli, tmp_path):
    rows = json.loads(cli("provisions", "--format=json").stdout)
    assert rows[2] | {"title": ""} == rows[2] | {"id": "A3", "title": "", "ssa_score": 0.0065}
    assert "Left out" in cli("provisions").stdout
    (mine := tmp_path / "mine.toml").write_text(cli("provisions", "h6").stdout, "utf-8")
    own, theirs = json.loads(cli("score", mine, "H6", *FLAGS, "--format=json").stdout)
    assert own == theirs | {"reform": "mine"}
    text = cli("score", "G1+H6", *FLAGS).stdout
    assert ("Runs out" in text, "In sequence" in text) == (True, True)


def test_a_kept_sample_is_used_and_a_damaged_or_stale_one_is_rebuilt(monkeypatch, tmp_path):
    monkeypatch.setenv("PAAW_CACHE", str(tmp_path))
    settings, said = SMALL | {"years": 5, "law.benefit_change": -0.1}, []

    def anew(**more):
        scorers._last.clear()
        said.clear()
        found = paaw.score(None, settings | more, progress=lambda doing, _: said.append(doing))
        return found["balance_change"].item(), bool(said)

    first, drew = anew()
    (file,) = Path(os.environ["PAAW_CACHE"]).glob("*/*.npz")
    assert (drew, anew()) == (True, (first, False))
    whole = file.read_bytes()
    middle = len(whole) * 3 // 4
    for damaged in (b"", whole[:middle], whole[:middle] + b"\x55" + whole[middle + 1 :]):
        file.write_bytes(damaged)
        assert anew() == (first, True)
    assert anew(seed=1)[0] != first
    monkeypatch.setattr(scorers, "code_digest", lambda: b"another version")
    assert anew() == (first, True)
