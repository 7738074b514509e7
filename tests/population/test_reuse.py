import numpy as np

from paaw.population import reuse
from paaw.population.calibration import load_calibration
from paaw.population.cohort import draw_cohort
from paaw.population.mortality import fitted_mortality, one_table
from paaw.population.sampling import rising_order

CALIBRATION = load_calibration()
MORTALITY = fitted_mortality(CALIBRATION)


def drawn(calibration=CALIBRATION, mortality=MORTALITY, one_in=500_000, seed=1):
    with reuse.reusing_draws():
        return draw_cohort(calibration, mortality, 1980, one_in, seed)


def test_people_are_reused_only_while_nothing_that_makes_them_changes():
    swapped = CALIBRATION.model_copy(update={"men": CALIBRATION.women})
    changes = {
        "seed": 2,
        "one_in": 400_000,
        "mortality": one_table(MORTALITY, 1980, False),
        "calibration": swapped,
    }
    for name, value in changes.items():
        first = drawn()
        assert drawn() is first
        assert drawn(**{name: value}) is not first
    assert not first.earnings.flags.writeable


def test_what_does_not_fit_is_drawn_again(monkeypatch):
    monkeypatch.setattr(reuse, "MOST_BYTES", 100)
    assert drawn(seed=9) is not drawn(seed=9)


def test_the_quick_sort_equals_numpys_even_for_numbers_a_bit_apart():
    random = np.random.default_rng(0)
    values, among = random.standard_normal((4, 500)), random.random((4, 500)) < 0.7
    values[1] = 1 + np.finfo(float).eps * random.permutation(500)
    order = rising_order(values, among)
    for row in range(4):
        chosen = np.flatnonzero(among[row])
        assert order[row, : len(chosen)].tolist() == chosen[values[row, chosen].argsort()].tolist()
