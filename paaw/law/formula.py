"""The constants of the retired worker's benefit formula (42 U.S.C. 402 and 415)."""

from paaw.law.series import parameters

FIRST_WAGE_YEAR = 1951  # Earlier earnings cannot be indexed, and do not count.
FIRST_ELIGIBILITY = 1961
INDEXING_AGE = 60
ELIGIBILITY_AGE = 62
INDEXING_LAG = ELIGIBILITY_AGE - INDEXING_AGE
LAST_CREDIT_AGE = 70
COMPUTATION_YEARS = 35
CREDITS_TO_INSURE = 40
BRACKET_RATES = (0.90, 0.32, 0.15)
MONTHLY_BEND_POINTS_1979 = (180, 1085)
BEND_POINT_WAGE_YEAR = 1977


def relative_bend_points() -> tuple[float, ...]:
    """The bend points in average wages, which is the same for every cohort before rounding."""
    wage = parameters()["wage_index"].by_year[BEND_POINT_WAGE_YEAR]
    return tuple(12 * monthly / wage for monthly in MONTHLY_BEND_POINTS_1979)
