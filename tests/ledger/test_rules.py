"""The prorated accrual rules and the balancing rules, against hand calculations."""

import numpy as np
import pytest

from ledger.accrual import Career, age_prorated, ssa_prorated
from ledger.balancing import BALANCING_RULES, Budget, Tuning, decide
from ledger.errors import LedgerError
from ledger.formula import Formula

FORMULA = Formula((0.24, 1.35), (0.90, 0.32, 0.15))
F1 = 0.9 * 0.24 + 0.32 * 0.76


def career(earnings, age):
    best = np.pad(np.array([earnings], float), ((0, 0), (0, 35 - len(earnings))))
    return Career.of(best, np.array([min(age - 19, 35)]), age)


@pytest.mark.parametrize(
    ("rule", "earnings", "age", "accrued"),
    [
        (ssa_prorated, [1, 1], 22, 0),
        (ssa_prorated, [0.1, 0.2] + [1] * 8, 32, F1 * 10 / 40),  # The lowest two are dropped.
        (ssa_prorated, [1] * 35, 70, F1),
        (age_prorated, [2] * 11, 40, F1 * 22 / 44),
        (age_prorated, [1] * 35, 58, F1 * 40 / 44),
        (age_prorated, [1] * 35, 70, F1),
    ],
)
def test_prorated_rules(rule, earnings, age, accrued):
    assert rule(career(earnings, age), FORMULA) == pytest.approx([accrued])


def budget(**changes):
    amounts = {"contributions": 100, "preliminary_value": 50, "assets": 900, "liability": 1000}
    amounts |= {"carried": 50, "last_lambda": 1.7} | changes
    arrays = {name: np.array([value], float) for name, value in amounts.items()}
    return Budget(2030, tuning=Tuning(), **arrays)


@pytest.mark.parametrize(
    ("name", "lambda_", "multiple"),
    [
        ("lambda", 2, 1),
        ("none", 1, 1),
        ("smoothed", 1.7 + (2.1 - 1.7) / 4, 1),
        ("corridor", 1.75, 1),
        ("contribution-rate", 1, 0.5),
        ("pay-down", 1.8, 1),
    ],
)
def test_balancing_rules(name, lambda_, multiple):
    assert np.ravel(decide(name, budget())) == pytest.approx([lambda_, multiple])


def test_a_deficit_never_takes_awards_back():
    assert decide("pay-down", budget(assets=-5000))[0] == 0


@pytest.mark.parametrize("answer", [-0.1, np.nan, np.inf])
def test_an_impossible_lambda_is_refused(answer, monkeypatch):
    monkeypatch.setitem(BALANCING_RULES, "odd", lambda budget: answer)
    with pytest.raises(LedgerError, match=r"odd gives a λ of .* in 2030"):
        decide("odd", budget())
