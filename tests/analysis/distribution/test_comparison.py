"""Comparisons and the transition. Expected values are closed forms and identities."""

import numpy as np
import pytest

from paaw.analysis.distribution.groups import births_shown, rate_of_return
from paaw.analysis.liability.family import family_flows
from paaw.analysis.liability.flows import accrued_by_cohort, cohort_years, years_table
from paaw.analysis.liability.legacy import transition_table
from paaw.analysis.liability.recognition import Recognition, openings
from paaw.analysis.liability.summary import opening_summary
from paaw.analysis.liability.transition import income_caution
from paaw.errors import InputError
from paaw.population.people import LAST_WORK_AGE
from paaw.reports.numbers import money
from paaw.reports.sections.households import households, poverty
from paaw.runs.comparing import run_comparison
from paaw.scenario.loading import load_scenario
from paaw.simulation.accounts import simulate
from paaw.simulation.world import World
from paaw.studies.equivalence import paaws_against_statute

SAMPLE = {"population.one_in": 200_000}
ACCOUNTS = "gradual-transition"
CUT = {"law.low_rate": 0.81, "law.middle_rate": 0.288, "law.top_rate": 0.135, "title": "<b>cut"}


@pytest.fixture(scope="module")
def compared(tmp_path_factory):
    sources = ["current-law", load_scenario("current-law", CUT), ACCOUNTS]
    folder = tmp_path_factory.mktemp("compared")
    return run_comparison(sources, SAMPLE, folder), folder


def opened(settings):
    world = World.of(load_scenario(ACCOUNTS, SAMPLE | settings))
    return simulate(world, openings(world))


@pytest.fixture(scope="module")
def reform():
    """For as long as a comparison runs it: until the youngest who are shown have stopped work."""
    return opened({"years": births_shown(2026)[-1] + LAST_WORK_AGE + 2 - 2026})


def rows(comparison, table, **wanted):
    found = comparison.tables[table]
    for name, value in (
        {"benefits": "scheduled", "sex": "all", "quintile": "all"} | wanted
    ).items():
        found = found[found[name] == value]
    return found.set_index("born")


def test_a_tenth_off_every_rate_takes_a_tenth_from_the_young_and_nothing_from_the_old():
    """With such inflation that by the 2070s the statute's rounding to a dollar is as nothing."""
    sources = ["current-law", load_scenario("current-law", CUT)]
    inflated = run_comparison(sources, SAMPLE | {"economy.inflation": 0.15})
    change = rows(inflated, "changes", scenario="<b>cut", measure="benefits")
    assert change.loc["2010s", "p50"] == pytest.approx(-0.1)
    # The earnings test withholds the same dollars from a smaller benefit, which fills the tails
    # and moves the totals a little.
    assert change.loc["2010s", ["p10", "p90"]].tolist() == pytest.approx([-0.1] * 2, rel=1e-4)
    assert change.loc["2010s", ["share_gaining", "share_losing"]].tolist() == [0, 1]
    assert change.loc["1950s", ["share_losing", "p10", "p90"]].tolist() == [0, 0, 0]
    before, after = (rows(inflated, "distribution", scenario=s) for s in ("current-law", "<b>cut"))
    after, before = after.loc["2010s"], before.loc["2010s"]
    for name in ("replacement_rate", "benefits_over_taxes_actuarial", "benefits_over_taxes_market"):
        assert after[name] == pytest.approx(0.9 * before[name], rel=1e-3)


def test_a_cut_changes_payable_benefits_little_once_the_fund_is_empty(compared):
    wanted = {"scenario": "<b>cut", "measure": "benefits", "benefits": "payable"}
    assert rows(compared[0], "changes", **wanted).loc["2010s", "p50"] == pytest.approx(0, abs=0.005)


def test_returns_fall_with_earnings(compared):
    returns = [
        rows(compared[0], "distribution", scenario="current-law", quintile=fifth)["rate_of_return"]
        for fifth in "135"
    ]
    assert returns[0]["all"] > returns[1]["all"] > returns[2]["all"] > 0


def test_the_equity_premium_is_no_free_gain_and_the_legacy_tax_is_counted(compared):
    levels = rows(compared[0], "distribution", scenario=ACCOUNTS)
    # λ makes awards worth what is paid for them. A few unborn cohorts' shares are not shown.
    assert levels.loc["all", "match_rate"] == pytest.approx(0, abs=0.08)
    # The oldest stay in the old system, where late work adds less than it pays. Some die at once.
    assert -1 <= levels.loc["1950s", "match_rate"] < 0
    young = levels.loc["2010s"]
    assert young["benefits_over_taxes_actuarial"] > 1
    assert young["benefits_over_taxes_market"] < 0.6 * (1 + young["match_rate"])


def test_the_report_says_so_and_keeps_a_title_as_text(compared):
    page = (compared[1] / "report.html").read_text(encoding="utf-8")
    assert f"The legacy tax of {ACCOUNTS} is counted" in page
    assert "&lt;b&gt;cut" in page
    assert "<b>cut" not in page


def test_households_count_everyone_once_and_more_people_than_the_workers(compared):
    table = compared[0].tables["households"].query("born == 'all' and benefits == 'scheduled'")
    people = table[table["scenario"] == ACCOUNTS].set_index(["group", "sex"])["people"]
    statuses = ["married", "divorced", "widowed", "never_married"]
    assert people["all", "all"] == people[statuses].xs("all", level="sex").sum()
    assert people["all", "all"] > rows(compared[0], "distribution")["people"].iloc[0]
    assert people["survivors", "women"] > people["survivors", "men"] > 0


def median_changes(comparison):
    table = comparison.tables["household_changes"].query("born == 'all' and sex == 'all'")
    own = table.query("scenario == @ACCOUNTS and benefits == 'scheduled' and measure == 'benefits'")
    return own.set_index("group")["p50"]


def figures(comparison):
    blocks = [block for write in (households, poverty) for block in write(comparison).blocks]
    return [block for block in blocks if not isinstance(block, str)]


def test_accounts_that_cover_families_take_nothing_from_survivors_and_carry_no_warning(compared):
    assert median_changes(compared[0])["survivors"] > 0
    assert not any("The accounts pay no spouse" in block.note for block in figures(compared[0]))


def test_workers_only_accounts_take_most_from_survivors_and_the_report_says_why_at_each_table():
    # With no sale, since the index fund's expected premium would hide the survivors' loss.
    settings = {"population.one_in": 1_000_000, "family.covered": False, "pools.sale_share": 0}
    comparison = run_comparison(["current-law", ACCOUNTS], settings)
    median = median_changes(comparison)
    assert median["survivors"] < 0 < median["never_married"]
    for block in figures(comparison):
        has_accounts = not block.title.startswith("current-law:")
        assert ("The accounts pay no spouse" in block.note) == has_accounts
        assert "born from 1950 to 2019" in block.note or "under the" in block.title


def test_more_are_under_the_line_on_payable_benefits_only_once_the_fund_is_empty(compared):
    table = compared[0].tables["poverty"].query("sex == 'all' and marital_status == 'all'")
    today = table[table["scenario"] == "current-law"]
    shares = today.pivot(index="year", columns="benefits", values="share_under_line_over_62")
    more, empty = (
        shares["payable"] - shares["scheduled"],
        compared[0].tables["scenarios"]["depletion_year"][0],
    )
    assert not more.loc[: empty - 1].any()
    assert (more.loc[empty + 1 : 2060] > 0).all()


def test_another_pricing_model_alone_gives_nobody_a_gain():
    """Unless PAAWs are sold, when workers really are paid the other model's price."""
    repriced = load_scenario("no-balancing", {"pricing.model": "actuarial", "title": "other"})
    small = {"population.one_in": 1_000_000, "risk.paths": 0, "pools.sale_share": 0}
    change = rows(run_comparison(["no-balancing", repriced], small), "changes", measure="net")
    assert change.loc["all", ["share_gaining", "share_losing"]].tolist() == [0, 0]


def test_a_long_spell_of_other_wage_growth_brings_a_caution_about_the_legacy_tax():
    def caution(**settings):
        return income_caution(World.of(load_scenario(None, settings)))

    assert caution() is None
    # Wages stand still in 2027 to 2059: 1.0114 ** -33 is 0.69.
    assert "31% below" in caution(**{"economy.wage_growth": {2026: 0.0, 2060: 0.0114}})


@pytest.mark.parametrize("key", ["seed", "start_year", "population.one_in"])
def test_scenarios_with_other_people_are_refused(key):
    with pytest.raises(InputError, match=f"same people and years: {key} is"):
        run_comparison(["current-law", load_scenario("no-cap", {key: 2030})])


def test_the_rate_of_return_of_one_payment_and_one_benefit():
    flows = np.zeros(121)
    flows[30], flows[70] = -1, 1.03**40
    assert rate_of_return(flows) == pytest.approx(0.03)
    assert np.isnan(rate_of_return(np.minimum(flows, 0)))


def test_the_legacy_tax_holds_the_debt_at_the_transition_costs_share_of_income(reform):
    years = years_table(reform, cohort_years(reform), family_flows(reform))
    summary = opening_summary(reform, years)
    table = transition_table(reform, years, summary["legacy_tax"]["actuarial"])
    assert summary["old_system"]["actuarial"] < 0 < table["old_system_taxes"][0]
    # Nearly all is paid by the end, so what is left is ordinary debt. Deaths add a little noise.
    share = summary["transition_cost"]["actuarial"] / summary["legacy_tax"]["income"]
    # The cost is before the income tax on its benefits, which with interest comes off the debt.
    growth = np.cumprod(1 / reform.world.economy.discount[: len(table)][::-1])[::-1]
    untaxed = 1 + table["tax_on_benefits"] @ growth / table["debt"].iloc[-1]
    assert table["debt_share"].iloc[-1] * untaxed == pytest.approx(share * 1.0133, rel=0.04)
    spent = table["payments"] - table["old_system_taxes"] - table["tax_on_benefits"]
    spent += table["interest"]
    raised = table["from_trust_fund"] + table["legacy_tax"] + table["new_borrowing"]
    assert list(spent) == pytest.approx(list(raised))


def test_a_comparison_shows_the_haircut_both_taxes_and_the_rise_that_balances(compared, reform):
    table = compared[0].tables["scenarios"].set_index("scenario")
    today, accounts = table.loc["current-law"], table.loc[ACCOUNTS]
    assert today["tax_rise_to_balance"] == pytest.approx(-today["actuarial_balance"])
    assert accounts["legacy_tax_market"] == accounts["legacy_tax_market_base"]
    young = accrued_by_cohort(reform).loc[1972:, "actuarial"].sum()
    assert accounts["haircut_loss_actuarial"] == pytest.approx(0.1 * young)
    page = (compared[1] / "report.html").read_text("utf-8")
    assert f"the formula is unchanged, and the haircut takes {money(0.1 * young)}" in page
    assert f"<td>{today['depletion_year']:d}</td>" in page


def test_the_recognition_table_and_a_short_run_agree_with_runs_of_their_own(reform):
    table = Recognition(reform).table().set_index(["rule", "haircut"])
    settings = {"accrual.rule": "fastest", "transition.haircut": 0.2, "years": 1}
    own = opening_summary(opened(settings))
    for basis in ("actuarial", "market"):
        listed = table[f"recognition_{basis}"]["fastest", 0.2]
        assert listed == pytest.approx(own["recognition"][basis], rel=1e-6)
    # The two rules agree from 55 on, so the old system costs the same.
    assert own["old_system"] == pytest.approx(opening_summary(reform)["old_system"], rel=1e-6)


def test_under_the_same_levers_unbalanced_paaws_differ_only_in_the_named_ways():
    levers = {"price_indexing": 2033, "price_indexing_above": 0.55, "cola_change": -0.003}
    levers |= {"computation_years": 38, "cap_credit": True}
    settings = SAMPLE | {f"law.{name}": value for name, value in levers.items()}
    gaps = paaws_against_statute(load_scenario("package", settings)).workers
    assert -0.03 < gaps["late_earnings"] < 0 < gaps["uninsured"] < 0.02
    assert 0 < gaps["unlawful"] < 0.03
    assert 0 < abs(gaps["earnings_test"]) < 0.015  # Months that are withheld are given back.
    total, _ = gaps.pop("total"), gaps.pop("rounding")
    assert sum(gaps.values()) == pytest.approx(total)
    assert gaps["timing"] == pytest.approx(0.55 / 17, abs=0.008)  # Half a year more, of about 17.


def test_a_comparisons_first_and_last_lambda_are_those_of_the_scenarios_own_run():
    keys = {"population.one_in": 10**6, "years": 10, "risk.paths": 0}
    row = run_comparison(["current-law", "baseline"], keys).tables["scenarios"].iloc[1]
    own = simulate(World.of(load_scenario("baseline", keys))).basis.years
    assert [row["lambda_first"], row["lambda_last"]] == [own[2026].lambda_, own[2035].lambda_]
