"""The terms of Geanakoplos and Zeldes (2009), section 3.2."""

PAPER_AGE = 67
"""The age of the first payment, and of the wage that is paid."""
PAPER_BEND_POINTS = (0.24, 1.35)
PAPER_CAP = 1.99
"""In average wages, as are the bend points."""
PAPER_TAX_RATE = 0.106
