"""``paaw impact``, ``record``, ``benefit`` and ``statement``: what particular people get."""

import sys
from pathlib import Path
from typing import Any, Literal

from paaw import api
from paaw.cli.options import BORN, Form, Name, Settings, Sex, argument, option, reads
from paaw.cli.printing import show, showing_progress
from paaw.errors import InputError, warn


@reads()
def impact(
    reforms: list[str] | None = argument(
        "[REFORM]...",
        "Provisions, bundled names or files, joined by +. By default, baseline.",
        None,
    ),
    born: str | None = option("--born YEAR", "Or a date. Not needed if the record has one."),
    salary: str | None = option("--salary DOLLARS", "This year's, on SSA's scaled career."),
    claim_age: int = option("--claim-age AGE", "From 62 to 70. A partner's is the same.", 67),
    record: Path | None = option("--record FILE", "An earnings record, in place of the salary."),
    future_earnings: str | None = option(
        "--future-earnings DOLLARS", "With a record: yearly until the claim, at today's wages."
    ),
    spouse_born: str | None = option("--spouse-born YEAR", "A husband's or wife's."),
    spouse_salary: str | None = option("--spouse-salary DOLLARS", "0 for one who never worked."),
    settings: Settings = None,
    form: Form = "text",
    **reading: Any,
) -> None:
    """Show what today's law and each reform would pay you, alone or with a partner.

    Scheduled benefits are set beside what the funds could pay, in today's dollars. Nothing about
    you is kept.
    """
    from paaw.reports.impact import impact_text

    about = api.households.About(
        born, salary, claim_age, future_earnings, spouse_born, spouse_salary
    )
    with showing_progress(quietly=True) as progress:
        found = api.households.household_impact(reforms, settings, about, record, progress, reading)
    if form == "text":
        print(impact_text(found))
    else:
        show(form, found.table)


@reads()
def record(
    file: Path = argument("FILE", "One person's earnings record."),
    form: Form = "text",
    **reading: Any,
) -> None:
    """Show what is read from an earnings record.

    FILE is the XML or PDF statement from ssa.gov, the table pasted from there, an AnyPIA case,
    or a CSV file or workbook of your own.
    """
    table = api.benefits.read_record(file, **reading)
    born = f" Born {table.attrs['born']}." if table.attrs["born"] else ""
    above = [f"Social Security earnings, in dollars of each year.{born}"]
    show(form, table, {"earnings": ",.2f"}, above=above)


@reads()
def benefit(
    file: Path = argument("FILE", "One person's earnings record, or the earnings of a panel."),
    born: str | None = BORN,
    claim: str | None = option(
        "--claim YYYY-MM", "The first month of benefits. By default, at the full retirement age."
    ),
    spouse: Path | None = option("--spouse FILE", "A husband's or wife's earnings record."),
    spouse_born: str | None = option("--spouse-born DATE", "Enough for one who never worked."),
    spouse_claim: str | None = option("--spouse-claim YYYY-MM", "As --claim, for the spouse."),
    died: str | None = option("--died YYYY-MM", "In a couple, the death of the person in FILE."),
    spouse_died: str | None = option("--spouse-died YYYY-MM", "The spouse's death."),
    survivor_claim: str | None = option(
        "--survivor-claim YYYY-MM", "The first month as a widow(er). By default, the earliest."
    ),
    workers: Path | None = option("--workers FILE", "Of worker_id, birth_date, claim_month."),
    members: Path | None = option(
        "--members FILE", "Of worker_id, member, role, birth_date, entitlement_month."
    ),
    scenario: Name = None,
    settings: Settings = None,
    form: Form = "text",
    **reading: Any,
) -> None:
    """Work out retirement, family, survivor and disability benefits under today's law.

    For one person or a couple it shows every step. With --workers it gives a row for each worker,
    and with --members too, for each family member. The scenario sets the wages and prices that
    are not yet published.
    """
    married = spouse, spouse_born, spouse_claim, died, spouse_died, survivor_claim
    is_couple = any(given is not None for given in married)
    if workers is not None and (is_couple or (born, claim) != (None, None)):
        raise InputError(
            "--born, --claim and the flags for a spouse or a death are for one person or couple. "
            f"Leave them out: {workers} gives each worker's dates."
        )
    if workers is None and members is not None:
        raise InputError("--members needs --workers, the file of those on whose records they draw.")
    import pandas as pd

    from paaw.api import benefits
    from paaw.reports import benefit as report
    from paaw.reports.benefits_csv import benefits_csv

    fields: dict[str, object] | None = None
    text = None
    if workers is not None:
        table = benefits.benefit(
            file, workers, members, scenario=scenario, overrides=settings, **reading
        )
    elif is_couple:
        from paaw.reports.couple import couple_table, couple_text
        from paaw.reports.family_working import couple_working

        couple, warnings = benefits.couple_benefit(
            benefits.Person(file, born, claim, died),
            benefits.Person(spouse, spouse_born, spouse_claim, spouse_died),
            *(survivor_claim, scenario, settings),
            **reading,
        )
        table, working = couple_table(couple), couple_working(couple)
        text = couple_text(couple, table, working)
        fields = {"months": table, "working": working, "warnings": warnings}
    else:
        one, law, warnings = benefits.one_benefit(file, born, claim, scenario, settings, **reading)
        figures, text = report.benefit_figures(one), report.benefit_text(one, law)
        table = pd.DataFrame([figures])
        fields = figures | report.benefit_steps(one) | {"warnings": warnings}
    if form == "csv" and not is_couple:
        sys.stdout.write(benefits_csv(table))
    else:
        above = [] if text else ["Monthly amounts, in dollars of the year that each is for."]
        styles = {"aime monthly_benefit benefit withheld paid": ",", "*": ",.2f"}
        show(form, table, styles, json=fields, text=text, above=above)


@reads()
def statement(
    worker: str | None = argument("[WORKER]", "An account in the ledger.", None),
    db: str | None = option("--db", "The ledger: a file or a URL."),
    year: int | None = option("--year", "Show it as it stood at that close.", min=0, max=9999),
    record: Path | None = option("--record FILE", "An earnings record."),
    born: str | None = BORN,
    sex: Sex = None,
    future_earnings: str | None = option(
        "--future-earnings DOLLARS", "Yearly from now on, at today's wages. By default, as now."
    ),
    stop_age: int | None = option("--stop-age AGE", "The first age with no earnings."),
    claim: str | None = option("--claim YYYY-MM", "The first month of benefits, past or planned."),
    dollars: Literal["today", "future"] = option(
        "--dollars", "For text and html: today's prices, or each year's.", "today"
    ),
    scenario: Name = None,
    settings: Settings = None,
    form: Literal["text", "json", "csv", "html"] = option("--format", "How to print it.", "text"),
    **reading: Any,
) -> None:
    """Show what an account owns, is worth and will pay.

    Name a WORKER and --db, or give a --record. A record needs no database, and is set beside
    today's law.
    """
    from paaw.reports.statement import statement_text, word_statement

    plans = future_earnings, stop_age, claim
    personal = (record, born, sex, *plans, scenario, settings or None)
    if record is not None and worker is None and db is None:
        with showing_progress() as progress:
            result = api.statements.own_statement(
                record, born, sex, plans, year, scenario, settings, progress, **reading
            )
    elif worker is not None and db is not None and all(given is None for given in personal):
        result = api.statements.statement(worker, db=db, year=year)
    else:
        raise InputError(
            "Give either WORKER and --db, or --record FILE. A ledger has its own scenario and "
            "facts, so --scenario, --set, --born and plans for the future go only with --record."
        )
    for warning in result.summary["warnings"]:
        warn(warning)
    if form == "html":
        from paaw.reports.pages import report_page

        print(report_page(**vars(word_statement(result, dollars == "today"))))
    elif form == "text":
        print(statement_text(result, dollars == "today"))
    else:
        show(form, result.years, json=result.summary | {"years": result.years})
