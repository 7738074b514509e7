"""The one-dollar rule (42 U.S.C. 415(f)(4); POMS RS 00605.501), on a career worked by hand.

$60,000 a year from 2010 to 2021 indexes to $829,260.78, an AIME of $1,974. With the 2022 bend point
of $1,024 the PIA is $1,225.60, and the COLAs of 8.7% and 3.2% make it $1,332.20 and $1,374.80.
A further $1,000 gives an AIME of $1,976: $1,226.20, $1,332.80 and $1,375.40.
A further $1,200 gives an AIME of $1,977: $1,226.50, $1,333.20 and $1,375.80.
"""

import datetime

import numpy as np
import pytest

from paaw.law.benefit import Records, Workers
from paaw.law.statute import current_law
from paaw.law.working import statutory_benefit

STATUTE = current_law(2030)
CAREER = dict.fromkeys(range(2010, 2022), 60_000_00)


@pytest.mark.parametrize(("cents", "dollars"), [(0, 943), (1_000_00, 943), (1_200_00, 944)])
def test_next_januarys_benefit_takes_in_only_a_rise_of_a_dollar(cents, dollars):
    # 58 months early pays 17/24 of the PIA, so $1,332.80 would pay $944.
    born, claim = datetime.date(1960, 6, 2), datetime.date(2022, 8, 1)
    result = statutory_benefit(STATUTE, CAREER | {2022: cents}, born, claim)
    assert result.next_january_dollars == dollars


def test_a_smaller_rise_waits_for_the_next_year_with_earnings():
    cases = [  # The year of the claim, earnings in 2022 and 2023, and the PIA in January 2024.
        (2022, 1_000_00, 0, 1374_80),
        (2022, 1_000_00, 200_00, 1375_80),
        (2022, 1_200_00, 0, 1375_80),  # 90 cents before the COLA, and a dollar after it.
        (2022, 1_200_00, 400_00, 1375_80),  # The second rise is 30 cents.
        (2023, 1_000_00, 0, 1375_40),  # Before the claim, every cent counts.
    ]
    claimed, *later, expected = np.array(cases).T
    cents = np.column_stack([np.tile(list(CAREER.values()), (len(cases), 1)), *later])
    born = np.full(len(cases), "1960-06-02", "datetime64[D]")
    *_, last = Records(STATUTE, Workers(born, 12 * claimed + 7, 2010, cents)).januaries(2024)
    assert (last.year, last.pia_cents.tolist()) == (2024, expected.tolist())
