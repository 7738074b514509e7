"""What every model of the wage bond provides. A wage bond pays the average wage once."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from market.arrays import Floats, Years


class WageBondModel(Protocol):
    def markdown(self, maturity: Years) -> Floats:
        """Market price over actuarial price: one at maturity zero."""

    def stock_share(self, maturity: Years) -> Floats:
        """The share of the bond's value that its hedge holds in stocks over the coming year."""


@dataclass(frozen=True)
class Actuarial:
    """The expected wage, discounted at the safe rate, and hedged with bonds alone."""

    def markdown(self, maturity: Years) -> Floats:
        return np.ones(np.shape(maturity))

    def stock_share(self, maturity: Years) -> Floats:
        return np.zeros(np.shape(maturity))


def risk_premium(model: WageBondModel, maturity: Years) -> Floats:
    """The yearly log yield over the safe rate that the markdown amounts to."""
    with np.errstate(divide="ignore"):
        return (0.0 - np.log(model.markdown(maturity))) / maturity
