"""An accrual rule of one's own: paaw rules check halfway --plugin halfway.py"""

import numpy as np

import paaw


@paaw.accrual_rule("halfway")
def halfway(career, formula):
    """Midway between straight-line and fastest accrual."""
    fastest = formula(career.total / formula.years)
    average = career.total / np.maximum(career.years, 1)
    straight_line = formula(average) * career.years / formula.years
    return (fastest + straight_line) / 2
