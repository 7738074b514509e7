"""The price of one birth cohort's PAAW at every age: a wage bond times a PANT."""

from dataclasses import dataclass

import numpy as np

from market.annuities import life_annuity
from market.arrays import Floats
from market.wage_bonds import WageBondModel


@dataclass(frozen=True)
class PaawPrices:
    """By age along the last axis, in dollars of that year, and including that year's payment.

    Values that depend on survival have a leading axis with one row for each life table.
    """

    payment: Floats
    """What a PAAW in payment pays; before the wage is fixed, what it is expected to."""
    actuarial: Floats
    in_payment: Floats
    """The price of a PAAW that pays from now on, whatever the holder's age."""
    markdown: Floats
    stock_share: Floats

    @property
    def market(self) -> Floats:
        return self.actuarial * self.markdown


def price_paaw(
    death_rate: Floats,
    payment: Floats,
    discount: Floats,
    first_payment: int,
    wage_fixed: int,
    model: WageBondModel,
) -> PaawPrices:
    """Price a PAAW (Geanakoplos and Zeldes 2009, section 3.4).

    ``first_payment`` and ``wage_fixed`` are positions on the age axis, negative if they are past.
    Once the wage is fixed a PAAW is an indexed annuity, with no markdown and no stocks.
    """
    position = np.arange(len(payment))
    maturity = np.maximum(wage_fixed - position, 0)
    deferred = np.where(position >= first_payment, payment, 0.0)
    return PaawPrices(
        payment=payment,
        actuarial=life_annuity(death_rate, deferred, discount),
        in_payment=life_annuity(death_rate, payment, discount),
        markdown=model.markdown(maturity),
        stock_share=model.stock_share(maturity),
    )
