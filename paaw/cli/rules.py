"""``paaw rules``: list the accrual and balancing rules, or test one."""

from typing import TYPE_CHECKING, Annotated

import typer

from paaw.cli.options import Format, FormatOption, ScenarioOption, SetOption
from paaw.errors import InputError

if TYPE_CHECKING:
    from paaw.analysis.rules.checks import Finding

app = typer.Typer(help="List the accrual and balancing rules, or test one.")


@app.callback(invoke_without_command=True)
def rules(context: typer.Context, form: FormatOption = Format.TEXT) -> None:
    if context.invoked_subcommand:
        return
    import pandas as pd

    from paaw.cli.printing import print_table
    from paaw.scenario.plugins import describe_rules

    print_table(pd.DataFrame(describe_rules()), form)


@app.command()
def check(
    name: Annotated[str, typer.Argument(metavar="NAME", help="As `paaw rules` lists it.")],
    scenario: ScenarioOption = None,
    settings: SetOption = None,
    form: FormatOption = Format.TEXT,
) -> None:
    """Test a rule on generated careers or budgets, and show the smallest case that breaks it.

    The exit status is 1 if any check fails.
    """
    import pandas as pd

    from paaw.analysis.rules.checks import CASES, check_rule
    from paaw.cli.printing import print_table
    from paaw.reports.exports import to_json
    from paaw.scenario.loading import load_scenario
    from paaw.scenario.plugins import describe_rules
    from paaw.scenario.section import nearest
    from paaw.simulation.world import World

    kinds, name = {rule["name"]: rule["kind"] for rule in describe_rules()}, name.strip().lower()
    if name not in kinds:
        raise InputError(
            f"There is no rule {name[:80]!r}{nearest(name, kinds)}. `paaw rules` lists them, and "
            "--plugin FILE adds your own."
        )
    findings = check_rule(name, World.with_accounts(load_scenario(scenario, settings)))
    rows = [{"ok": not finding.fault, **finding._asdict()} for finding in findings]
    ok = all(row["ok"] for row in rows)
    if form is Format.JSON:
        print(to_json({"rule": name, "kind": kinds[name], "ok": ok, "checks": rows}))
    elif form is Format.CSV:
        print_table(pd.DataFrame(rows).drop(columns="example"), form)
    else:
        cases = "careers" if kinds[name] == "accrual" else "histories of the budget"
        print(f"The {kinds[name]} rule {name}, on {CASES:,} generated {cases}\n")
        for finding in findings:
            _print_finding(finding)
    if not ok:
        raise typer.Exit(1)


def _print_finding(finding: "Finding") -> None:
    import textwrap

    from paaw.reports.exports import to_text

    print(f"{'FAIL' if finding.fault else 'ok':4}  {finding.check}: {finding.meaning}")
    if finding.fault:
        lines = [textwrap.fill(finding.fault, 88)]
        if finding.example is not None:
            styles = dict.fromkeys(finding.example.columns[1:], "z,.6f")
            lines.append(to_text(finding.example, styles))
        print(textwrap.indent("\n".join(lines), " " * 6), end="\n\n")
