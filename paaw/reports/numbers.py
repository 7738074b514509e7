"""Numbers as people read them. An undefined one says so."""

import math

TRILLION = 1e12
_SCALES = ((TRILLION, " trillion"), (1e9, " billion"), (1e6, " million"))
UNDEFINED = "undefined"


def money(dollars: float | None) -> str:
    """Whole dollars, or three figures of millions and more: $41.4 trillion."""
    if dollars is None or math.isnan(dollars):
        return UNDEFINED
    sign, size = "−" if dollars <= -0.5 else "", abs(dollars)
    for scale, name in _SCALES:
        if size >= 10 * scale or size >= scale > 1e6:
            return f"{sign}${size / scale:,.{0 if size >= 100 * scale else 1}f}{name}"
    return f"{sign}${size:,.0f}"


def percent(fraction: float | None, places: int = 1, signed: bool = False) -> str:
    if fraction is None or math.isnan(fraction):
        return UNDEFINED
    sign = "+" if signed and round(100 * fraction, places) else ""
    return f"{fraction:{sign}z,.{places}%}".replace("-", "−")


def year(value: float | None, never: str = UNDEFINED) -> str:
    """2033, even from a column of floats. ``never`` stands for a missing one."""
    import pandas as pd

    return never if pd.isna(value) else f"{value:.0f}"


def number(value: float | None, places: int = 2) -> str:
    if value is None or math.isnan(value):
        return UNDEFINED
    return f"{value:z,.{places}f}".replace("-", "−")


def points(fraction: float | None) -> str:
    """A difference between rates, in percentage points."""
    if fraction is None or math.isnan(fraction):
        return UNDEFINED
    return f"{number(100 * fraction)} point{'s' if abs(fraction) > 0.01 else ''}"
