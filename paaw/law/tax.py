"""The payroll tax, and which earnings count toward benefits."""

from typing import NamedTuple

import numpy as np

from paaw.law.series import Floats

MEDICARE_RATE = 0.029
"""Of employer and employee together (26 U.S.C. 3101(b) and 3111(b))."""


class Tax(NamedTuple):
    """The payroll tax of some years. Limits are in cents, and infinite where there is none."""

    rate: Floats
    """OASI's, as is ``threshold_rate``."""
    credited_cap: Floats
    taxed_cap: Floats
    threshold: Floats
    threshold_rate: Floats
    threshold_credit: Floats
    di_rate: Floats
    di_threshold_rate: Floats
    cap_credit_rate: Floats
    """Of the second formula, on what is taxed above ``credited_cap``."""
    threshold_credit_rate: Floats
    """And on what is taxed from the threshold to ``credit_limit``."""
    credit_limit: Floats

    def credited(self, cents: Floats) -> Floats:
        """The earnings that count toward benefits."""
        capped = np.minimum(cents, self.credited_cap)
        if self.threshold_credit.any():
            capped += self._over_threshold(cents) * self.threshold_credit
        return capped

    def credited_apart(self, cents: Floats) -> Floats:
        """The earnings that count toward a second average, times the rate that it pays."""
        under = np.minimum(cents, self.taxed_cap) - np.minimum(cents, self.credited_cap)
        over = self._over_threshold(np.minimum(cents, self.credit_limit))
        return np.asarray(under * self.cap_credit_rate + over * self.threshold_credit_rate)

    def levied(self, cents: Floats) -> tuple[Floats, Floats, Floats]:
        """The earnings that are taxed, OASI's tax and DI's."""
        under = np.minimum(cents, self.taxed_cap)
        if not self.threshold_rate.any():
            return under, under * self.rate, under * self.di_rate
        over = self._over_threshold(cents)
        return (
            under + over * (self.threshold_rate > 0),
            under * self.rate + over * self.threshold_rate,
            under * self.di_rate + over * self.di_threshold_rate,
        )

    def pay_left(self, cents: Floats, before: "Tax", passed_on: float) -> Floats:
        """What is left of each dollar of pay, if employers pass on that share of a new tax.

        With all of it passed on, pay and the employer's half of the tax cost what they did.
        """
        old, new = (sum(tax.levied(cents)[1:]) / 2 for tax in (before, self))
        cost = np.maximum(cents, 1) * (1 + MEDICARE_RATE / 2) + new
        return np.asarray(1 - passed_on * (new - old) / cost)

    def _over_threshold(self, cents: Floats) -> Floats:
        return np.maximum(cents - self.threshold, 0)
