"""Any mix of imports, corrections and closes, beside a plain model in exact fractions."""

from fractions import Fraction

import pytest
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from ledger.errors import LedgerError
from ledger.store.database import Database
from tests.ledger.toy import LAST, START, WAGE, Ledger, person

BORN = {"old": 1960, "mid": 1990, "new": 2009}


def accrued(born, earnings, year):
    relative = {
        y: Fraction(min(pay, 2 * WAGE), WAGE) for y, pay in earnings.items() if pay and y <= year
    }
    s = min(max(year + 1 - min([born + 20, *relative]), 1), 35)
    average = sum(sorted(relative.values())[-35:]) / Fraction(s)
    over = [max(average - Fraction(bend), 0) for bend in ("0", "0.24", "1.35")]
    return (90 * over[0] - 58 * over[1] - 17 * over[2]) / 100 * s / 35


def balance(born, earnings, year):
    recognition = accrued(born, earnings, START - 1)
    return recognition + (accrued(born, earnings, year) - recognition) * Fraction("1.35")


def test_ledger_agrees_with_a_plain_model(new_location):
    class Machine(RuleBasedStateMachine):
        def __init__(self):
            super().__init__()
            self.ledger = Ledger(Database(new_location()))
            self.reported, self.stood, self.seals = {}, {}, []

        @rule(
            who=st.sampled_from(sorted(BORN)),
            report=st.dictionaries(
                st.integers(2023, 2029), st.sampled_from([0, 9_000, 50_000, 130_000]), min_size=1
            ),
            correct=st.booleans(),
        )
        def load(self, who, report, correct):
            known = self.reported.get(who, {})
            arguments = [person(who, BORN[who])], {(who, y): pay for y, pay in report.items()}
            if not correct and any(known.get(year, pay) != pay for year, pay in report.items()):
                with pytest.raises(LedgerError, match="--correct"):
                    self.ledger.load(*arguments)
            else:
                self.ledger.load(*arguments, correct)
                self.reported[who] = known | report

        @precondition(lambda self: len(self.seals) < LAST - START)
        @rule(years=st.integers(1, 2))
        def close(self, years):
            for closed in self.ledger.close(START - 2 + len(self.seals) + years):
                self.seals.append((closed["seal"],))
                self.stood[closed["year"]] = dict(self.reported)

        @invariant()
        def seals_never_change(self):
            assert self.ledger.query("SELECT seal FROM closed_year ORDER BY year") == self.seals

        def teardown(self):
            for year, reports in self.stood.items():
                for who, earnings in reports.items() if year >= START else ():
                    held = self.ledger.years(who, year).get(year, {"balance": 0})["balance"]
                    assert held == pytest.approx(
                        float(balance(BORN[who], earnings, year)), abs=2e-8
                    )
            assert self.ledger.audit() == []

    quick = settings(
        max_examples=8, stateful_step_count=12, suppress_health_check=list(HealthCheck)
    )
    run_state_machine_as_test(Machine, settings=quick)
