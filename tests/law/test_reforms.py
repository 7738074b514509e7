"""Expected values are worked by hand from the statute's rates of 90%, 32% and 15%."""

import pytest

from paaw.law.reforms import Change, Reform

HALVE = Reform(Change("middle_rate", {2030: 0.5}, "scale"))
RAISE = Reform(Change("middle_rate", {2040: 0.1}, "add"))
TOP = Reform(Change("top_rate", {2030: 0.05}))


@pytest.mark.parametrize(
    ("reform", "in_2030", "in_2040"),
    [
        (HALVE + RAISE, (0.9, 0.16, 0.15), (0.9, 0.26, 0.15)),
        (RAISE + HALVE, (0.9, 0.16, 0.15), (0.9, 0.21, 0.15)),
        (HALVE + Reform() + (HALVE + TOP), (0.9, 0.08, 0.05), (0.9, 0.08, 0.05)),
    ],
)
def test_reforms_add_in_order_and_leave_the_first_law_as_it_was(statute, reform, in_2030, in_2040):
    assert statute.formula(2040).rates == (0.9, 0.32, 0.15)  # Now the law remembers it.
    law = reform(statute)
    assert law.formula(2030).rates == pytest.approx(in_2030)
    assert law.formula(2040).rates == pytest.approx(in_2040)
    assert law.formula(2029).rates == statute.formula(2030).rates == (0.9, 0.32, 0.15)
