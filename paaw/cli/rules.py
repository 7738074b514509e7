"""``paaw rules``: list the accrual and balancing rules, compare them or test one."""

import textwrap

import typer

from paaw.cli.options import Form, Name, Settings, argument
from paaw.cli.printing import show, showing_progress

app = typer.Typer(
    name="rules", help="List the accrual and balancing rules, compare them or test one."
)


@app.callback(invoke_without_command=True)
def rules(context: typer.Context, form: Form = "text") -> None:
    if not context.invoked_subcommand:
        from paaw.api.rules import rules

        show(form, rules())


@app.command()
def compare(scenario: Name = None, settings: Settings = None, form: Form = "text") -> None:
    """Set every balancing rule against random wages, stocks, interest rates and longevity."""
    from paaw.api.rules import compare
    from paaw.reports.sections.rules import balancing_text

    with showing_progress() as progress:
        last_year, table = compare(scenario, settings, progress)
    show(form, table, text=balancing_text(table, last_year))


@app.command()
def check(
    name: str = argument("NAME", "As `paaw rules` lists it."),
    scenario: Name = None,
    settings: Settings = None,
    form: Form = "text",
) -> None:
    """Test a rule on generated careers or budgets, and show the smallest case that breaks it.

    The exit status is 1 if any check fails.
    """
    import pandas as pd

    from paaw.api.rules import check
    from paaw.reports.text import to_text, wrapped

    name = name.strip().lower()
    kind, count, findings = check(name, scenario, settings)
    cases = "careers" if kind == "accrual" else "histories of the budget"
    lines = [f"The {kind} rule {name}, on {count:,} generated {cases}\n"]
    for found in findings:
        lines.append(f"{'FAIL' if found.fault else 'ok':4}  {found.check}: {found.meaning}")
        if found.fault:
            lines.append(wrapped(found.fault, " " * 6))
            if found.example is not None:
                styles = dict.fromkeys(found.example.columns[1:], "z,.6f")
                lines.append(textwrap.indent(to_text(found.example, styles), " " * 6))
            lines.append("")
    rows = [{"ok": not found.fault, **found._asdict()} for found in findings]
    result = {"rule": name, "kind": kind, "ok": all(row["ok"] for row in rows), "checks": rows}
    show(form, pd.DataFrame(rows).drop(columns="example"), json=result, text="\n".join(lines))
    raise typer.Exit(0 if result["ok"] else 1)
