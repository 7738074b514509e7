"""Lining series up over one unbroken span."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from paaw.errors import InputError


def common_sample(
    series: Mapping[str, pd.Series], first: int | None = None, last: int | None = None
) -> pd.DataFrame:
    """The periods that all the series cover, from year ``first`` through year ``last``.

    A gap is refused, and so is a stated year that some series does not reach: either would
    silently change the sample.
    """
    if first is not None and last is not None and first > last:
        raise InputError(f"The sample cannot start in {first} and end in {last}.")
    known = {role: values.dropna().sort_index() for role, values in series.items()}
    for role, values in known.items():
        if values.empty:
            raise InputError(f"{source(values, role)} has no values. Choose another series.")
        for year, option in ((first, "--from"), (last, "--to")):
            if year is not None and not values.index[0].year <= year <= values.index[-1].year:
                raise InputError(
                    f"{source(values, role)} can be used from {values.index[0]} to "
                    f"{values.index[-1]}, which leaves out {year}. Change {option}."
                )
    start = max(values.index[0] for values in known.values())
    end = min(values.index[-1] for values in known.values())
    periods = pd.period_range(start, end)
    periods = periods[(periods.year >= (first or 0)) & (periods.year <= (last or end.year))]
    if periods.empty:
        spans = "; ".join(
            f"{source(values, role)} runs from {values.index[0]} to {values.index[-1]}"
            for role, values in known.items()
        )
        raise InputError(f"The series have no period in common: {spans}.")
    table = pd.DataFrame({role: values.reindex(periods) for role, values in known.items()})
    for role, values in known.items():
        missing = periods[table[role].isna().to_numpy()]
        if len(missing):
            more = f" and {len(missing) - 5} more" if len(missing) > 5 else ""
            raise InputError(
                f"{source(values, role)} has a gap: nothing for "
                f"{', '.join(map(str, missing[:5]))}{more}. "
                "Fill it, or choose a sample without it with --from and --to."
            )
    return table


def lagged(values: pd.Series, periods: int) -> pd.Series:
    """Each value, dated ``periods`` later."""
    return values.set_axis(pd.PeriodIndex(values.index) + periods)


def growth(levels: pd.Series, prices: pd.Series | None = None) -> pd.Series:
    """Growth over the period before; after inflation, if given prices."""
    if prices is not None:
        levels = (levels / prices).rename(f"{levels.name} with {prices.name}")
    return (levels / lagged(levels, 1) - 1).dropna().rename(f"Growth of {levels.name}")


def real_returns(returns: pd.Series, prices: pd.Series) -> pd.Series:
    """``(1 + return) / (1 + inflation) − 1``, with prices taken at the end of each period."""
    real = (1 + returns) / (1 + growth(prices)) - 1
    return real.dropna().rename(f"{returns.name} with {prices.name}")


def require_observations(have: int, need: int, what: str) -> None:
    if have < need:
        raise InputError(
            f"Too few observations: {what} needs at least {need}, and the sample has {have}. "
            "Use longer series or a wider sample."
        )


def require_positive(table: pd.DataFrame, series: Mapping[str, pd.Series]) -> None:
    for role, values in series.items():
        bad = table.index[~(np.isfinite(table[role]) & (table[role] > 0))]
        if len(bad):
            raise InputError(
                f"{source(values, role)} is {values[bad[0]]:g} in {bad[0]}, but must be positive. "
                "Give amounts, not logs or growth rates."
            )


def source(values: pd.Series, role: str) -> str:
    """What a message calls the series."""
    return str(values.name or role)
