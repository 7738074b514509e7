"""Each lever on a few invented people. Every answer is worked by hand from its description."""

from dataclasses import replace

import numpy as np
import pytest

from paaw.law.family import Role, age_reduction, reduced
from paaw.scenario.loading import load_scenario
from paaw.simulation.entitlements import Entitlements
from paaw.simulation.family import family_payments
from paaw.simulation.workers import WorkerBenefits
from paaw.simulation.world import World
from tests.simulation.households import household, life, month
from tests.simulation.test_family_payments import everyone_draws  # noqa: F401

STILL = {"responses.pass_through": 0, "responses.disability_awards": 0}
TODAY = World.of(load_scenario("current-law"))
FIRST, SECOND = 0.2209, 1.3314  # Today's bend points, in average wages.
AVERAGE = 0.9 * FIRST + 0.32 * (1 - FIRST)
WEDDED = [(0, 1, month(2015), None)]


def law_of(name="current-law", **keys):
    settings = STILL | {f"law.{key}": value for key, value in keys.items()}
    return World.of(load_scenario(name, settings), TODAY.nation).law


def due(law, one, **changes):
    people = replace(household([one]).people, **changes)
    return Entitlements(WorkerBenefits(law, people), one["born"], slice(0, 1))


def gain(law, one, age, **changes):
    """Of the year's benefit, as a retired or a disabled worker, over today's."""
    after, before = (due(own, one, **changes) for own in (law, TODAY.law))
    paid = [
        x.benefits[age - 62, 0] * (age >= 62) + x.disability_benefits()[1][age].sum()
        for x in (after, before)
    ]
    return paid[0] / paid[1]


def primary(law, one, **changes):
    """In average wages."""
    return due(law, one, **changes).primary[10, 0]


def close(value):
    return pytest.approx(value, rel=2e-3)


def test_any_number_of_bend_points_and_a_blend():
    flatter = 0.95 * 0.25 + 0.275 * 0.75 + 0.05 * 0.25 + 0.02 * 0.25
    now = AVERAGE + 0.32 * (SECOND - 1) + 0.15 * (1.5 - SECOND)
    assert primary(law_of("B3.16"), life(1990, 1.5)) == close(flatter)
    assert primary(law_of("B3.16"), life(1975, 1.5)) == close((flatter + now) / 2)  # 62 in 2037.


def test_three_ways_to_credit_earnings_above_the_maximum():
    rich, law = life(2010, 6), TODAY.law
    cap = (
        law.taxable_maximum[2060] / law.wage_index[2060],
        law.taxable_maximum[2072] / law.wage_index[2070],
    )
    base = primary(law, rich)
    assert primary(law_of("E2.2"), rich) == close(base + 0.15 * (6 - cap[0]))
    assert primary(law_of("E2.3"), rich) == close(
        base + 0.15 * (cap[1] - cap[0]) + 0.03 * (6 - cap[1])
    )
    band = law_of(threshold_multiple=1.5, threshold_credit_rate=0.1, credit_limit=2)
    assert primary(band, rich) == close(base + 0.1 * 0.5 * cap[0])
    assert primary(law_of("E2.1"), rich) == base


def test_a_maximum_set_by_share_taxes_that_share_of_a_samples_pay():
    law = law_of(cap_share=0.9)
    people = TODAY.nation.families(0).people
    pay = np.concatenate([people.earnings_in(year) for year in range(2030, 2090)])
    most = law.tax(np.array(2060)).taxed_cap / 100 / law.wage_index[2060]
    assert np.minimum(pay, most).sum() / pay.sum() == pytest.approx(0.9, abs=0.006)


def test_no_tax_after_45_years_of_work():
    taxes = due(law_of("F2"), life(1990, 1, work=range(18, 70))).taxes[:, 0]
    assert list(np.flatnonzero(taxes) + 15) == list(range(18, 63))


def test_the_disabled_are_spared_for_life_or_until_they_convert():
    disabled = life(1990, 1, disabled=2032)  # At 42, so half of the years from 22 to 62.
    assert [gain(law_of("A4"), disabled, age) for age in (60, 80)] == [1, close(1)]
    assert gain(law_of("A8"), disabled, 60) == 1
    assert gain(law_of("A8"), disabled, 77) == close((1.021 / 1.024) ** 10)
    partly = law_of(benefit_factor=0.8, spared_until_conversion=["benefit_factor"])
    assert [gain(partly, disabled, age) for age in (60, 70)] == [1, close(0.9)]
    assert gain(law_of(benefit_factor=0.8), disabled, 60) == close(0.8)


def test_rises_reach_benefits_in_payment():
    retired, wages = life(1950, 1), TODAY.law.wage_index
    assert [gain(law_of("B7.5"), retired, age) for age in (76, 77)] == [1, close(1.05)]
    assert gain(law_of("B3.11"), retired, 80) == close(1 + 0.03 * FIRST / AVERAGE)
    assert [gain(law_of("B6.1"), retired, age) for age in (84, 86)] == [1, close(1.05)]
    low = life(1950, 0.2)
    assert gain(law_of("B6.4"), low, 87) == close(1 + 0.05 * AVERAGE / 0.18)
    assert gain(law_of("B6.4"), life(1990, 1, disabled=2032), 70) == close(1.05)
    flat = (
        due(law_of("B6.2"), life(1960, 1)).benefits[24, 0]
        - due(TODAY.law, life(1960, 1)).benefits[24, 0]
    )
    assert flat == pytest.approx(0.017 * wages[2044] * 1.024, rel=0.01)
    assert gain(law_of(old_age_cola=0.01, old_age_cola_age=80), retired, 90) == close(1.01**10)


def test_longevity_indexing_follows_the_period_life_table():
    ages, born = np.arange(67, 120), TODAY.nation.mortality.plain

    def years_left(year):
        dying = [[born(year - age, female)[age] for age in ages] for female in (False, True)]
        return np.cumprod(1 - np.array(dying), axis=1).sum(axis=1).mean() + 0.5

    assert gain(law_of("B2.1"), life(2010, 1), 70) == close(years_left(2031) / years_left(2068))
    assert gain(law_of("B2.1"), life(1973, 1), 70) == 1


def test_a_minimums_schedule_counts_years_of_work_of_care_and_of_disability():
    short = life(1990, 0.17, work=range(22, 42))
    assert primary(law_of("B5.10"), short) == close(0.25)
    assert primary(law_of("B5.10"), life(1990, 0.15, work=range(22, 42))) == close(
        0.9 * 0.15 * 20 / 35
    )
    level = law_of("B5.11").minimum_benefit[2052]
    assert primary(law_of("B5.11"), short, care_years=np.array([8])) == close(level * 25 / 30)
    assert gain(law_of("B5.10"), life(2005, 0.17, disabled=2047), 50) == close(0.35 / (0.9 * 0.17))


def test_claims_move_with_the_ages():
    def claim_age(law, planned):
        return (due(law, life(2020, 1, claim=planned)).claim_month[0] - month(2020)) / 12

    assert [claim_age(law_of("C1.6"), age) for age in (62 + 1 / 12, 67, 70)] == close(
        [62 + 1 / 12, 69, 72]
    )
    assert claim_age(law_of("C2.1"), 63) == close(65 + 1 / 12)
    assert gain(law_of("C1.6"), life(2020, 1, claim=70), 80) == close(1)  # Three years' credits.


@pytest.fixture
def shares(everyone_draws):  # noqa: F811
    """Each year's payment to a member in a role, over the worker's PIA."""

    def by_year(law, role, *family):
        block = household(*family)
        workers = WorkerBenefits(law, block.people)
        paid = family_payments(block, workers, everyone_draws)
        paid = paid.select(paid.role == role)
        share = 100 * paid.monthly / workers.primary_in(paid.worker, 12 * paid.year + 5)
        return dict(zip(paid.year.tolist(), share, strict=True))

    return by_year


def test_family_shares_and_caps(shares):
    couple = [life(1990, 2), life(1990)], WEDDED
    assert shares(law_of("D2"), Role.SPOUSE, *couple)[2060] == close(0.33)
    richer = AVERAGE + 0.32 * (SECOND - 1) + 0.15 * (2 - SECOND)
    assert shares(law_of("D6"), Role.SPOUSE, *couple)[2060] == close(AVERAGE / 2 / richer)
    equals = [life(1990, 0.3, died=month(2065)), life(1990, 0.3)], WEDDED
    assert max(shares(TODAY.law, Role.WIDOW, *equals).values()) < 0.001  # Rounding.
    assert shares(law_of("D4"), Role.WIDOW, *equals)[2070] == close(2 * 0.75 - 1)
    equals = [life(1990, 0.8, died=month(2065)), life(1990, 0.8)], WEDDED
    assert shares(law_of("D4"), Role.WIDOW, *equals)[2070] == pytest.approx(
        AVERAGE / (AVERAGE - 0.064) - 1, rel=0.01
    )


@pytest.mark.parametrize(
    ("ages", "role", "claim", "kept"),
    [
        ({"widows_age": 67}, Role.DISABLED_WIDOW, 12 * 55, 0.715),
        ({"widows_age": 66.9}, Role.WIDOW, 12 * 67 - 1, 1 - 0.285 / 84),
        ({"widows_age": 62, "retirement_age": 69}, Role.WIDOW, 12 * 62, 0.715),  # As in C2.2.
        ({"retirement_age": 69}, Role.WIDOW, 12 * 62, 1 - 0.285 * 7 / 9),
        ({"retirement_age": 65}, Role.WIDOW, 12 * 60, 0.715),
    ],
)
def test_a_widows_reduction_under_other_ages(ages, role, claim, kept):
    roles, born = np.array([role]), np.array(["1990-01-15"], "datetime64[D]")
    reduction = age_reduction(law_of(**ages), roles, born, np.array([12 * 1990 + claim]))
    assert reduced(roles, np.array([1e6]), reduction) == close(1e6 * kept)


def test_a_widows_earliest_age_and_a_students_last(shares):
    widowed = [life(1990, 1, died=month(2040)), life(1990, claim=62.1)], WEDDED
    early = shares(law_of(widows_age=63), Role.WIDOW, *widowed)
    assert min(early) == 2053
    today = shares(TODAY.law, Role.WIDOW, *widowed)[2055]
    assert early[2055] / today == close((1 - 0.285 * 48 / 84) / 0.715)
    assert min(shares(law_of(widows_age=68), Role.WIDOW, *widowed)) == 2058
    orphan = *widowed, [(1, 0, month(2030, 1))]
    assert [max(shares(law, Role.CHILD, *orphan)) for law in (TODAY.law, law_of("D1"))] == [
        2048,
        2052,
    ]
