"""A statement's total for a range of years, shared out among those years."""

from paaw.law.statute import current_law
from paaw.readers.amounts import LAST_YEAR


def spread(total: int, years: range) -> dict[int, int]:
    """Cents by year that add up to ``total``, in proportion to the wage index.

    A year whose share would pass its taxable maximum stops there, and the others take the rest. If
    every year is full, the excess is shared out on top, where it earns no benefit.
    """
    if len(years) == 1:
        return {years[0]: total}
    caps = _maximums(years)
    if total >= sum(caps.values()):
        excess = _by_wages(total - sum(caps.values()), list(years))
        return {year: caps[year] + excess[year] for year in years}
    full: dict[int, int] = {}
    while True:
        shares = _by_wages(total - sum(full.values()), [y for y in years if y not in full])
        if not (over := {year: caps[year] for year in shares if shares[year] > caps[year]}):
            return full | shares
        full |= over


def exceeds_maximums(total: int, years: range) -> bool:
    return total > sum(_maximums(years).values())


def _maximums(years: range) -> dict[int, int]:
    maximum = current_law(LAST_YEAR).taxable_maximum
    return {year: round(100 * maximum[year]) for year in years}


def _by_wages(total: int, years: list[int]) -> dict[int, int]:
    """Odd cents go to the largest remainders. The wage index is level before it begins."""
    index = current_law(LAST_YEAR).wage_index
    wages = {year: round(100 * float(index.near(year))) for year in years}
    parts = {year: divmod(total * wage, sum(wages.values())) for year, wage in wages.items()}
    odd = total - sum(whole for whole, _ in parts.values())
    ranked = sorted(years, key=lambda year: (parts[year][1], year), reverse=True)
    return {year: parts[year][0] + (rank < odd) for rank, year in enumerate(ranked)}
