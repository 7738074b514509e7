"""A balancing rule of one's own: paaw rules check shared-burden --plugin shared_burden.py"""

import numpy as np

import paaw


@paaw.balancing_rule("shared-burden")
def shared_burden(budget):
    """Awards and the contribution rate each close half of the year's gap, in logs."""
    balancing = budget.lambda_for(budget.contributions)
    half = np.sqrt(np.where(balancing > 0, balancing, 1))
    return paaw.Decision(lambda_=half, rate_multiple=1 / half)
