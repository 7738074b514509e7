"""Wage indexes and taxable maximums are SSA's published ones."""

from hypothesis import given
from hypothesis import strategies as st

from paaw.law.statute import current_law
from paaw.readers.ranges import spread
from paaw.readers.record import parse_record

HEADINGS = "Work Year Earnings Taxed for Social Security Earnings Taxed for Medicare\n"
MAXIMUMS = [29_700, 32_400, 35_700, 37_800, 39_600, 42_000, 43_800, 45_000, 48_000, 51_300]
CAPS = current_law(2200).taxable_maximum


def statement(span, dollars):
    return parse_record(f"{HEADINGS}{span} ${dollars:,} ${dollars:,}\n".encode(), "f")


def test_a_steady_earner_gets_each_years_wage_back():
    wages = {1981: 13_773_10, 1982: 14_531_34, 1983: 15_239_24}
    assert spread(sum(wages.values()), range(1981, 1984)) == wages


def test_a_maximum_earner_gets_each_years_maximum_back():
    record = statement("1981-1990", sum(MAXIMUMS))
    assert list(record.earnings.values()) == [100 * dollars for dollars in MAXIMUMS]
    assert len(record.warnings) == 1


def test_a_full_year_passes_the_rest_to_the_others():
    # By wages alone 1978 would have $19,162 of $40,000, but its maximum is $17,700.
    assert spread(40_000_00, range(1978, 1980)) == {1978: 17_700_00, 1979: 22_300_00}


def test_a_total_above_the_maximums_fills_every_year_and_is_named():
    record = statement("1981-1982", 29_700 + 32_400 + 1_000)
    # $1,000 in the ratio of 13,773.10 to 14,531.34 is $486.61 and $513.39.
    assert record.earnings == {1981: 30_186_61, 1982: 32_913_39}
    assert "1981-1982 is more than those years' taxable maximums" in record.warnings[1]


@given(st.integers(0, 300_000_000), st.integers(1937, 2170), st.integers(1, 30))
def test_no_cent_is_lost_and_none_is_wasted_above_a_maximum(total, first, length):
    years = range(first, first + length)
    shares, caps = spread(total, years), {year: 100 * CAPS[year] for year in years}
    assert sum(shares.values()) == total
    assert sum(min(shares[year], caps[year]) for year in years) == min(total, sum(caps.values()))
