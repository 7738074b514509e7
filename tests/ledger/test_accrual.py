import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ledger.careers import Careers
from ledger.members import Cohorts
from ledger.terms import CohortTerms, Rules
from tests.ledger.toy import FORMULA, WAGE, year_terms

BORN = 1980
relative_earnings = st.lists(st.just(0.0) | st.floats(0, 3), min_size=1, max_size=60)


def follow(rule, relative, first_age=20):
    """The rule's total and the marginal accrual, year by year."""
    careers = Careers(
        Rules(2026, accrual=rule), Cohorts([CohortTerms(BORN, FORMULA, 2047, 2047)], [1])
    )
    accrued, marginal = [], []
    for year, share in enumerate(relative, BORN + first_age):
        careers.work(year_terms(year), np.array([round(100 * WAGE * share)]))
        accrued.append(careers.accrued[0] / 1e9)
        marginal.append(careers.marginal_accrual()[0])
    return np.array(accrued), np.array(marginal)


def formula_by_hand(average):
    return (
        0.9 * min(average, 0.24)
        + 0.32 * min(max(average - 0.24, 0), 1.11)
        + 0.15 * max(average - 1.35, 0)
    )


def test_steady_earner_accrues_equally_each_year_under_straight_line():
    accrued, _ = follow("straight-line", [1.75] * 35)
    assert np.diff(accrued, prepend=0) == pytest.approx(0.6312 / 35, abs=2e-9)  # f(1.75), by hand


def test_fastest_rule_starts_in_the_first_bracket():
    accrued, marginal = follow("fastest", [1.75] * 35)
    assert accrued[0] == pytest.approx(0.9 * 1.75 / 35)
    # GZ 2009, section 3.2.3: .24, .09 and .04 PAAWs for each unit of contribution at 10.6%.
    assert np.round(marginal[[0, 10, 34]] / 0.106, 2).tolist() == [0.24, 0.09, 0.04]


def test_year_with_no_earnings_still_accrues_under_straight_line():
    accrued, _ = follow("straight-line", [2.0, 0.0])  # GZ 2009, note 40
    assert accrued == pytest.approx([0.6687 / 35, 0.4592 * 2 / 35])  # f(2) and f(1), by hand


@pytest.mark.parametrize(("first_age", "years"), [(16, 1), (20, 1), (30, 11), (70, 35)])
def test_career_counts_from_age_20_or_first_earnings(first_age, years):
    accrued, _ = follow("straight-line", [2.0], first_age)
    assert accrued[0] == pytest.approx(formula_by_hand(2 / years) * years / 35)


def test_year_outside_the_best_35_accrues_nothing_at_the_margin():
    _, marginal = follow("straight-line", [1.0] * 35 + [0.5, 1.0, 1.2])
    assert marginal[-4:] == pytest.approx([0.32 / 35, 0, 0, 0.32 / 35])


@given(relative_earnings, st.integers(12, 40))
def test_accrual_never_falls_and_straight_line_never_exceeds_fastest(relative, first_age):
    fastest, _ = follow("fastest", relative, first_age)
    straight, _ = follow("straight-line", relative, first_age)
    rounding = 1.5e-9
    assert np.diff(fastest, prepend=0).min() >= -rounding
    assert np.diff(straight, prepend=0).min() >= -rounding
    assert (straight <= fastest + rounding).all()


@pytest.mark.parametrize("rule", ["fastest", "straight-line"])
@given(relative=relative_earnings)
def test_both_rules_end_at_the_formula(rule, relative):
    accrued, _ = follow(rule, relative + [0.0] * 35)
    best = sorted(min(share, 2.0) for share in relative)[-35:]
    assert accrued[-1] == pytest.approx(formula_by_hand(sum(best) / 35), abs=2e-7)
