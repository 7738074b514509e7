import numpy as np
import pytest

from market.curves import Curve, bootstrap


def test_a_path_holds_its_last_rate():
    curve = Curve([0.01, 0.03])
    assert curve.discount(np.array([0, 1, 3])) == pytest.approx([1, 1 / 1.01, 1 / 1.01 / 1.03**2])
    assert curve.zero_rates(np.array([2])) == pytest.approx(np.sqrt(1.01 * 1.03) - 1)


@pytest.mark.parametrize("par", [0.02, -0.012])
def test_flat_par_yields_give_their_effective_yearly_rate(par):
    rates = bootstrap({5: par, 10: par}, long_rate=0.029).forward_rates(12)
    assert rates == pytest.approx([(1 + par / 2) ** 2 - 1] * 10 + [0.029] * 2)


def test_bootstrap_recovers_the_curve_that_priced_the_bonds():
    half_years = np.arange(1, 61) / 2
    discount = np.exp(-half_years * (0.025 - 0.03 * np.exp(-half_years / 8)))
    par = 2 * (1 - discount) / np.cumsum(discount)  # The coupon that makes each bond worth 1.
    curve = bootstrap(dict(zip(half_years, par, strict=True)), long_rate=0.02)
    assert curve.discount(np.arange(1, 31)) == pytest.approx(discount[1::2])


def test_zero_rates_lie_above_rising_par_yields():
    curve = bootstrap({20: 0.0197, 5: 0.015, 7: 0.0163, 10: 0.0181}, long_rate=0.02)
    assert curve.zero_rates(np.array([20])) > (1 + 0.0197 / 2) ** 2 - 1  # KK, footnote 5


@pytest.mark.parametrize(
    ("quotes", "message"),
    [({10: 1.8}, "fractions"), ({}, "at least one"), ({20: 0, 30: 0.2}, "too steeply")],
)
def test_impossible_quotes_are_refused(quotes, message):
    with pytest.raises(ValueError, match=message):
        bootstrap(quotes, long_rate=0.02)
