import json
from pathlib import Path

import pandas as pd
import pytest

import paaw
from ledger.accrual import ACCRUAL_RULES
from ledger.balancing import BALANCING_RULES
from paaw.analysis.rules.measures import rules_table
from paaw.parallel.plugins import plugin_sources
from paaw.reports.results import Comparison
from paaw.reports.sections.rules import rules
from paaw.scenario import plugins
from paaw.scenario.loading import load_scenario
from paaw.simulation.accounts import simulate
from paaw.simulation.world import World

EXAMPLES = Path(__file__).parents[2] / "paaw" / "samples"
SMALL = ("--set", "population.one_in=1000000", "--set", "years=3", "--set", "risk.paths=20")


@pytest.fixture(autouse=True)
def forget():
    def forget():
        plugins.load_installed.cache_clear()
        for known in (ACCRUAL_RULES, BALANCING_RULES):
            for name in set(known) - plugins.BUILT_IN:
                del known[name]

    yield forget
    forget()


def plugin(folder, kind, body, name="mine"):
    arguments = "career, formula" if kind == "accrual" else "budget"
    file = folder / "own_rule.py"
    file.write_text(
        f"import numpy as np, paaw\n@paaw.{kind}_rule({name!r})\n"
        f"def rule({arguments}):\n    {body}\n"
    )
    return file


def failures(cli, *arguments):
    done = cli("rules", "check", *arguments, "--format", "json")
    found = {c["check"]: c["example"] for c in json.loads(done.stdout)["checks"] if not c["ok"]}
    assert done.returncode == bool(found)
    return found


@pytest.mark.parametrize(
    ("name", "fails"),
    [
        *((name, []) for name in ("straight-line", "fastest", "age-prorated")),
        *((name, []) for name in ("lambda", "smoothed", "pay-down", "contribution-rate")),
        ("ssa-prorated", ["never falls", "no faster than fastest"]),
        ("none", ["balances"]),
        ("corridor", ["balances"]),
    ],
)
def test_built_in_rules(name, fails, cli):
    assert list(failures(cli, name)) == fails


def test_the_career_that_breaks_a_rule_is_shrunk_to_the_years_that_matter(cli, tmp_path):
    body = "return formula(career.total / 35) * np.where((career.best > 1.5).sum(1) > 1, 0.4, 1)"
    found = failures(cli, "mine", "--plugin", plugin(tmp_path, "accrual", body))
    assert list(found) == ["never falls", "ends at the formula"]
    assert [row["relative_earnings"] for row in found["never falls"]] == [2, 2]


@pytest.mark.parametrize(
    ("kind", "body", "check"),
    [
        ("accrual", "return 0 * career.total", "balances"),
        (
            "accrual",
            "return formula(np.minimum(career.total, career.total.mean()) / 35)",
            "each worker alone",
        ),
        ("balancing", "return budget.contributions / budget.preliminary_value", "valid"),
        ("balancing", "return budget.lambda_for(budget.contributions).mean()", "each path alone"),
        (
            "balancing",
            "return budget.lambda_for(budget.contributions - budget.carried / 20)",
            "balances",
        ),
    ],
)
def test_each_check_can_fail(kind, body, check, cli, tmp_path):
    assert check in failures(cli, "mine", "--plugin", plugin(tmp_path, kind, body))


def test_a_faulty_rule_that_is_not_chosen_does_not_stop_a_run(tmp_path):
    paaw.load_plugin(plugin(tmp_path, "accrual", "return 1 / 0"))
    settings = {"population.one_in": 1_000_000, "years": 1, "risk.paths": 0}
    run = paaw.run(None, settings)
    assert "mine" not in set(run.tables["recognition"]["rule"])
    assert run.summary["rules"]["progressivity"] is None  # One year is no career.


def test_the_worked_examples_pass_run_and_are_needed_to_audit(cli, tmp_path, forget):
    both = ("--plugin", EXAMPLES / "halfway.py", "--plugin", EXAMPLES / "shared_burden.py")
    assert failures(cli, "halfway", *both) == failures(cli, "shared-burden", *both) == {}
    chosen = ("--set", "accrual.rule=halfway", "--set", "balance.rule=shared-burden")
    assert cli("run", *SMALL, *chosen, "--out", tmp_path, *both).returncode == 0
    years = pd.read_csv(tmp_path / "years.csv")
    # A rule's multiple is of what is left for awards: the charges do not move with the rate.
    charges = years["insurance"] + years["administration"] - years["tax_on_benefits"]
    charged = charges / years["taxable_payroll"]
    multiple = (years["contribution_rate"] - charged) / (0.106 - charged)
    assert list(years["lambda"] * multiple) == pytest.approx([1] * 3)
    assert "The contribution rate" in (tmp_path / "report.html").read_text()
    audit = ("ledger", "audit", "--db", tmp_path / "ledger.db")
    for command in (audit, ("run", tmp_path / "scenario.toml", "--out", tmp_path / "again")):
        forget()
        refused = cli(*command)
        assert (refused.returncode, "--plugin" in refused.stderr) == (2, True)
    assert cli(*audit, *both).returncode == 0


@pytest.mark.parametrize(
    ("kind", "body", "name", "message"),
    [
        ("accrual", "return (", "mine", "own_rule.py, line 4: SyntaxError"),
        ("accrual", "return min(career.total, 1)", "mine", "line 4: ValueError"),
        ("accrual", "career.best[:] = 0", "mine", "line 4: ValueError: assignment destination"),
        ("accrual", "return career.total / career.years", "mine", "career.years can be 0"),
        ("accrual", "return 1.0", "mine", "must return an array"),
        ("accrual", "return 1.0", "fastest", "cannot name a rule"),
        ("balancing", "return None", "mine", "TypeError"),
        ("balancing", "return np.ones((3, 1))", "mine", "ValueError"),
    ],
)
def test_a_faulty_plugin_is_bad_input(kind, body, name, message, cli, tmp_path):
    done = cli("rules", "check", name, "--plugin", plugin(tmp_path, kind, body, name))
    assert done.returncode == 2
    assert message in done.stderr


def test_an_installed_package_adds_rules_by_an_entry_point(cli, tmp_path, monkeypatch):
    plugin(tmp_path, "balancing", "return 1.2")
    (metadata := tmp_path / "own_rule-1.dist-info").mkdir()
    (metadata / "METADATA").write_text("Name: own-rule\nVersion: 1\n")
    (metadata / "entry_points.txt").write_text("[paaw.plugins]\nmine = own_rule\n")
    monkeypatch.syspath_prepend(tmp_path)
    assert "mine,balancing,plug-in" in cli("rules", "--format", "csv").stdout


def test_a_scenario_cannot_name_code_to_run(cli, tmp_path):
    file = tmp_path / "scenario.toml"
    file.write_text(f"plugin = '{plugin(tmp_path, 'balancing', 'return 1.2')}'\n")
    assert "unknown key plugin" in cli("scenarios", file, "--resolved").stderr
    assert "mine" not in BALANCING_RULES


@pytest.mark.parametrize("command", ["statement", "ledger close", "ledger init", "price paaw"])
def test_commands_that_take_a_scenario_or_a_ledger_take_plugins(command, cli):
    assert "There is no plug-in file" in cli(*command.split(), "--plugin", "absent.py").stderr


def test_rules_are_compared_by_what_each_steadies(cli):
    def row(accrual, balance):
        keys = [*SMALL[1::2], "years=47", f"accrual.rule={accrual}", f"balance.rule={balance}"]
        return rules_table(simulate(World.of(load_scenario(None, keys))), 10)

    pairs = [
        ("straight-line", "lambda"),
        ("straight-line", "smoothed"),
        ("fastest", "contribution-rate"),
    ]
    table = pd.concat(row(*pair) for pair in pairs).assign(scenario=list("ABC"))
    usual, smoothed, moving = table.itertuples()
    assert usual.lambda_change > 2 * smoothed.lambda_change > moving.lambda_change == 0
    assert moving.rate_change > usual.rate_change == 0
    assert moving.incentive_gap > usual.incentive_gap  # Fastest's early years are at the 90% rate.
    assert usual.progressivity > 1
    shown = rules(Comparison({}, {"last_year": 2035}, {"rules": table})).blocks[0].rows
    assert shown[2][:3] == ["C", "contribution-rate", "0.0%"]
    refused = cli("compare", "baseline", "fastest", "--set", "replay.path=1")
    assert (refused.returncode, "central path" in refused.stderr) == (2, True)


def test_balancing_rules_are_compared_on_the_same_risks(cli):
    arguments = ("rules", "compare", "--plugin", EXAMPLES / "shared_burden.py", *SMALL)
    done = cli(*arguments, "--set=years=12", "--set=risk.paths=100", "--format=json")
    table = pd.DataFrame(json.loads(done.stdout)).set_index(["model", "balance"])
    assert list(table.loc["wrong"].index) == list(BALANCING_RULES) != []
    assert len(BALANCING_RULES) == 7
    right = table.loc["right"]
    spread, funded = right["lambda_spread"], right["funded_ratio_p95"] - right["funded_ratio_p5"]
    assert 0 == spread["none"] < spread["smoothed"] < spread["lambda"]
    assert funded["pay-down"] < funded["lambda"] < funded["corridor"]
    assert right["rate_p95"]["contribution-rate"] > 1.5 * right["rate_p5"]["contribution-rate"]
    assert "Cohorts' spread" in cli("rules", "compare", *SMALL).stdout
    refused = cli("rules", "compare", "--set=risk.paths=0")
    assert (refused.returncode, "Set risk.paths above 0" in refused.stderr) == (2, True)


def test_a_faulty_plug_in_is_not_sent_to_workers(tmp_path):
    (file := tmp_path / "faulty.py").write_text("1 / 0")
    with pytest.raises(paaw.InputError, match="line 1"):
        paaw.load_plugin(file)
    assert "paaw_plugin_faulty" not in plugin_sources()
