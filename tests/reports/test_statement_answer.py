"""A statement's first sentences, for each state that an account can be in."""

import subprocess
import sys

import pytest

import paaw
from paaw.reports.statement import statement_text, word_statement

SPARSE = ("--set", "population.one_in=1000000", "--set", "years=3")
PEOPLE = """worker_id,birth_date,claim_month,death_year,spouse_id,marriage_year
working,1986-06-15,,,,
new,2003-06-15,,,,
staying,1966-06-15,,,,
retired,1958-01-02,2022-01,,wife,1985
wife,1959-01-02,2026-01,,retired,1985
dead,1980-06-15,,2027,,
"""
CAREERS = {"working": (2008, 2027), "new": (2025, 2027), "staying": (1988, 2027)}
CAREERS |= {"retired": (1980, 2017), "dead": (2002, 2026)}


@pytest.fixture
def ledger(cli, tmp_path):
    def made(*settings):
        db, people, pay = tmp_path / "l.db", tmp_path / "people.csv", tmp_path / "pay.csv"
        rows = (f"{w},{y},50000\n" for w, (a, b) in CAREERS.items() for y in range(a, b + 1))
        pay.write_text("worker_id,year,earnings\n" + "".join(rows))
        people.write_text(PEOPLE)
        cli("ledger", "init", "--db", db, *SPARSE, *(x for s in settings for x in ("--set", s)))
        cli("ledger", "import", pay, "--workers", people, "--db", db)
        assert cli("ledger", "close", "--through", 2027, "--db", db).returncode == 0
        return db

    return made


def test_each_kind_of_worker_is_told_what_they_own_and_get_and_what_the_law_gives(ledger, cli):
    db = ledger("transition.cutoff_age=59", "transition.haircut=0.1")
    expected = {
        ("working", None): ("You own 0.", "a month for life from 2053", "% less."),
        ("new", None): ("will pay about", "until you have 28 more credits"),
        ("staying", None): ("from 2033", "You stay in the old system"),
        ("retired", None): ("Your account pays $",),
        ("wife", None): ("You own no PAAWs", "from a partner's PAAWs", "nothing on your own"),
        ("dead", None): ("died in 2027", "to the estate", "A widow or widower"),
        ("working", 2025): ("Your account opens in 2026 with 0.",),
        ("working", 1990): ("You had no account in 1990",),
    }
    for (worker, year), phrases in expected.items():
        page = word_statement(paaw.statement(worker, db=db, year=year))
        assert [phrase for phrase in phrases if phrase not in page.lead] == [], page.lead

    statement = paaw.statement("working", db=db)
    text = statement_text(statement)
    monthly = f"${statement.summary['yearly_benefit_today'] / 12:,.0f}"
    assert text.index(monthly) < text.index("█") < text.index("Year by year")
    early = cli("statement", "working", "--db", db, "--year", 1900)
    assert (early.returncode, early.stdout, "born in 1986" in early.stderr) == (2, "", True)

    code = (
        "import sys, paaw; from paaw.reports.statement import statement_text; "
        f"statement_text(paaw.statement('new', db={str(db)!r})); "
        "sys.exit(bool({'altair', 'vl_convert', 'jinja2', 'pandas'} & set(sys.modules)))"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_todays_law_stays_todays_when_the_scenario_changes_the_formula(ledger):
    """Every rate is halved and nothing else differs, so the account pays half."""
    halved = ("law.low_rate=0.45", "law.middle_rate=0.16", "law.top_rate=0.075")
    db = ledger(*halved, "balance.rule=none", "pools.sale_share=0")
    working, retired = (paaw.statement(who, db=db).summary for who in ("working", "retired"))
    assert working["yearly_benefit"] == pytest.approx(working["current_law_accrued"] / 2, rel=1e-3)
    assert retired["yearly_benefit"] == pytest.approx(retired["current_law_accrued"], abs=0.01)
