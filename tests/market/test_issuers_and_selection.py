"""Every figure here is worked out by hand."""

import numpy as np
import pytest

from market.issuers import Book, Firms
from market.selection import voluntary_pool


def book(opening, awarded, place):
    values = np.zeros((4, 3))
    values[:2, place] = opening, awarded
    return Book(*values)


@pytest.fixture
def firms():
    """The second bids lowest, and issues half of awards worth 200. It holds only stocks."""
    firms = Firms([0.03, 0.01], margin=0.1, capital=0.15, cohorts=3)
    first = firms.settle(book(0, 200, place=2), share=0.5)
    assert first.premiums == pytest.approx([0, 101])
    assert first.from_owners == pytest.approx([0, 9])
    return firms


def test_a_firm_meets_a_margin_call_within_its_capital(firms):
    firms.invest([0, 1], 1.0, 0.9, np.zeros(3))
    year = firms.settle(book(200, 0, place=1), share=0.5)
    assert year.margin_call == pytest.approx([0, 11])
    assert year.collateral == pytest.approx([0, 110])
    assert not year.defaulted.any()


def test_after_a_default_the_government_takes_the_collateral_and_the_next_bidder_issues(firms):
    firms.invest([0, 1], 1.0, 0.5, np.zeros(3))
    year = firms.settle(book(200, 100, place=1), share=0.5)
    assert (year.defaulted[1], year.seized[1]) == pytest.approx((100, 55))
    assert year.premiums == pytest.approx([51.5, 0])
    assert year.liability == pytest.approx([50, 0])


@pytest.mark.parametrize(
    ("motive", "price", "sold"), [(0.0, 80, 0.25), (0.1, 90, 0.5), (0.2, 105, 1.0)]
)
def test_the_long_lived_leave_a_voluntary_pool(motive, price, sold):
    values, paaws = np.array([120.0, 80, 100, 10]), np.array([2.0, 1, 1, 0])
    assert voluntary_pool(values, paaws, motive) == pytest.approx((price, sold))
