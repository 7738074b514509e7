"""A world in round numbers, so that every expected amount can be worked out by hand.

The average wage is $50,000 and the cap $100,000, contributions are 10%, and λ is 1.5. A PAAW pays
$50,000 from age 67. Before then it costs $400,000, or $800,000 if it pays at once; from then on,
$550,000. A fund share costs $1,000. There is no inflation.
"""

import numpy as np

from ledger.audit import audit_ledger
from ledger.formula import Formula
from ledger.history import account_years
from ledger.intake import import_records
from ledger.keeping import close_through
from ledger.store.accounts import read_account
from ledger.store.journal import last_closed, stored_seal
from ledger.store.schema import Setup, create_ledger
from ledger.terms import Basis, CohortTerms, Mark, Rules, YearPrices, YearTerms

START, LAST = 2026, 2045
WAGE = 50_000
FORMULA = Formula((0.24, 1.35), (0.90, 0.32, 0.15))
BIRTHS = range(1950, 2011)


def year_terms(year):
    reformed = {"price_level": 1.0, "fund_price": 1000_00, "pant_payment": 1.0}
    return YearTerms(
        year=year,
        average_wage=100 * WAGE,
        cap=200 * WAGE,
        contribution_rate=0.1,
        credit_amount=1000_00,
        projected=year >= START,
        **(reformed if year >= START else {}),
    )


def mark(age):
    price, paying = (400_000_00, 800_000_00) if age < 67 else (550_000_00, 550_000_00)
    return Mark(price, price, paying, 100 * WAGE, 100 * WAGE)


def basis(rules):
    return Basis(
        rules,
        cohorts={born: CohortTerms(born, FORMULA, born + 67, born + 67) for born in BIRTHS},
        history={year: year_terms(year) for year in range(1970, START)},
        years={
            year: YearPrices(year_terms(year), {born: mark(year - born) for born in BIRTHS}, 1.5)
            for year in range(START, LAST + 1)
        },
    )


def person(worker_id, born, **facts):
    return {"worker_id": worker_id, "cohort": born, "birth_date": f"{born}-06-15", **facts}


def steady(worker_id, first, last, dollars=WAGE):
    return {(worker_id, year): dollars for year in range(first, last + 1)}


def crowd(size, seed=0):
    """People of every age, with gaps, deaths, claims and marriages."""
    random = np.random.default_rng(seed)
    people, earnings = [], {}
    for number in range(size):
        born, died = int(random.choice([1955, 1962, 1980, 2008])), int(random.integers(2020, 2060))
        married = [(f"w{number - 1}", 2020 - number % 20, None)] if number % 2 else []
        claim = f"{born + random.integers(63, 71)}-01"
        people.append(
            person(f"w{number}", born, death_year=died, claim_month=claim, marriages=married)
        )
        for year in range(born + 16, min(born + 69, died, LAST) + 1):
            if random.random() < 0.8:
                earnings[f"w{number}", year] = round(random.lognormal(10.6, 0.8), 2)
    return people, earnings


def behind_its_back(database, table, *statements):
    """Edit as someone with full rights could, and put the guards back."""
    with database.writing() as connection:
        run = connection.exec_driver_sql
        if database.path:
            found = "SELECT name, sql FROM sqlite_master WHERE type = 'trigger' AND tbl_name = ?"
            guards = run(found, (table,)).all()
            off, on = [f"DROP TRIGGER {name}" for name, _ in guards], [sql for _, sql in guards]
        else:
            off, on = ([f"ALTER TABLE {table} {way} TRIGGER USER"] for way in ("DISABLE", "ENABLE"))
        for sql in (*off, *statements, *on):
            run(sql)


def edit_scenario(database, old, new):
    edit = f"UPDATE setup SET scenario = replace(scenario, '{old}', '{new}')"
    behind_its_back(database, "setup", edit)


def _appraise(people, history):
    for one in people:
        for name, plain in (("claim_factor", 1.0), ("standing", "worker"), ("benefit", 0)):
            one.setdefault(name, plain)


class Ledger:
    def __init__(self, database, **rules):
        self.database = database
        rules = Rules(START, **{"own_lambda": False} | rules)
        self.setup = create_ledger(database, Setup("import", rules, 'title = "Toy"'))

    def load(self, people, earnings, correct=False):
        """``earnings`` maps (worker_id, year) to dollars."""
        place = {one["worker_id"]: index for index, one in enumerate(people)}
        rows = [(place[who], year, round(100 * pay)) for (who, year), pay in earnings.items()]
        columns = np.array(rows, np.int64).reshape(-1, 3).T
        table = dict(zip(("person", "year", "cents"), columns, strict=True))
        return import_records(self.database, self.setup, people, table, _appraise, correct)

    def closing(self, through):
        return close_through(self.database, self.setup, through, lambda: basis(self.setup.rules))

    def close(self, through):
        return list(self.closing(through))

    def audit(self):
        return audit_ledger(self.database, self.setup).findings

    def account(self, worker_id, year=None):
        with self.database.reading() as connection:
            return read_account(connection, self.setup.rules, worker_id, year)

    def years(self, worker_id, year=None):
        return {row["year"]: row for row in account_years(self.account(worker_id, year))}

    def query(self, sql):
        with self.database.reading() as connection:
            return [tuple(row) for row in connection.exec_driver_sql(sql)]

    @property
    def last_closed(self):
        with self.database.reading() as connection:
            return last_closed(connection)

    @property
    def seal(self):
        with self.database.reading() as connection:
            return stored_seal(connection, last_closed(connection))
