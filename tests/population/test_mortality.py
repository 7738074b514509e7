import numpy as np
import pytest

from paaw.errors import InputError
from paaw.population.mortality import fitted_mortality, official_mortality, one_table, survival


def years_left_at_65(dying):
    return survival(dying[..., 65:]).sum(axis=-1) - 0.5


@pytest.mark.parametrize("born", [1880, 1960, 2100, 2300])
@pytest.mark.parametrize("female", [False, True])
def test_classes_survive_on_average_as_the_plain_table_does(mortality, born, female):
    classes = mortality.by_class(born)[10 * female :][:10]
    plain = mortality.plain(born, female)
    assert survival(classes).mean(axis=0) == pytest.approx(survival(plain), rel=1e-9)
    assert (classes[:, 119] == 1).all()


def test_gradient_is_waldrons_at_65_and_gone_at_100(mortality):
    table = mortality.by_class(1960)
    assert table[0, 65] / table[9, 65] == pytest.approx(0.026 / 0.005)
    assert table[10, 65] / table[19, 65] == pytest.approx(0.012 / 0.004)
    assert table[0, 100] == pytest.approx(table[9, 100])


def test_gradient_is_scaled_by_hand(simple):
    # One class at twice the risk of nine others, averaging 1%.
    assert fitted_mortality(simple).by_class(2000)[:2, 15] == pytest.approx(
        [0.02 / 1.1, 0.01 / 1.1], rel=1e-4
    )


def test_both_sexes_together_are_weighted_by_survivors(mortality):
    men, women, both = (survival(mortality.plain(1980, sex)) for sex in (False, True, None))
    assert both == pytest.approx((1.05 * men + women) / 2.05)


def test_mortality_keeps_improving_after_ssas_last_table(mortality):
    lives = [years_left_at_65(mortality.plain(born, True)) for born in range(2000, 2301, 20)]
    assert (np.diff(lives) > 0.3).all()


def test_one_table_has_no_cohort_sex_or_gradient(mortality):
    table = one_table(mortality, 1980, False).by_class(2050)
    assert table == pytest.approx(np.tile(mortality.plain(1980, False), (20, 1)))


@pytest.mark.parametrize("born", [1879, 2301])
def test_a_birth_year_out_of_range_is_refused(mortality, born):
    with pytest.raises(InputError, match="from 1880 to 2300"):
        mortality.by_class(born)


def test_official_tables_are_ssas_and_the_fit_stays_near_them(bundled, mortality, ssa_data):
    official = official_mortality(bundled, ssa_data)
    assert official.plain(1900, False)[:2] == pytest.approx([0.145957, 0.032822])  # As printed.
    for female in (False, True):
        for born in range(1900, 2301, 10):
            fitted, printed = (
                years_left_at_65(m.plain(born, female)) for m in (mortality, official)
            )
            assert fitted == pytest.approx(printed, abs=0.1)
    assert official.plain(2200, True)[80] < 0.9 * official.plain(2100, True)[80]
