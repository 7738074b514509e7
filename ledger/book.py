"""The accounts of one cohort, and the steps of a year that move them.

Simulated and imported workers, the audit and corrections all go through these steps, in the order
in which they are defined.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from ledger.careers import Careers
from ledger.entries import ENDED, EXCHANGED, FAMILY, ISSUED, NEW, PAYOUTS, RECOGNITION, Amount
from ledger.members import Members
from ledger.terms import LAST_AGE, CohortTerms, Mark, Rules, YearTerms
from ledger.units import BILLION, MILLION, Bools, Floats, Ints, totals, whole


class CohortBook:
    def __init__(self, rules: Rules, cohort: CohortTerms, members: Members) -> None:
        self.rules, self.cohort, self.members = rules, cohort, members
        self.stays = rules.stays(cohort.born)
        size = len(members)
        self.careers = Careers(rules, cohort, size)
        self.death_year = np.minimum(members.death_year, cohort.born + LAST_AGE)
        self.retirement_year = (
            np.full(size, cohort.first_payment_year)
            if rules.retirement == "full-age"
            else members.claim_year
        )
        self.held = np.zeros((3, size), np.int64)
        """PAAWs kept: recognition, new and family."""
        self.issued = np.zeros((3, size), np.int64)
        """The same as they were issued, before any exchange for an early or late claim."""
        self.shares = np.zeros(size, np.int64)
        self.pants = np.zeros(size, np.int64)
        self.entry = np.zeros((len(Amount), size), np.int64)
        """The open year's amounts."""
        self._unexchanged = np.zeros((3, size), np.int64)
        self.left_before_reform = np.zeros(size, np.int64)
        """For a survivor's step-up: the recognition of what those already dead had accrued."""

    def open(self, history: Mapping[int, YearTerms], earnings: Callable[[int], Ints]) -> None:
        """Take in the years before the reform, and issue recognition PAAWs to the living."""
        left = np.zeros(len(self.members), np.int64)
        for year in range(max(self.cohort.born, min(history)), self.rules.start_year):
            cents = earnings(year)
            if cents.any() or self.careers.earned.any() or year == self.rules.opening_year:
                self.careers.work(history[year], cents)
            if self.rules.survivor:
                np.copyto(left, self.careers.earned, where=self.death_year == year)
        self.left_before_reform = self._after_haircut(left)
        members, careers = self.members, self.careers
        owed = np.where(members.benefit > 0, members.benefit, careers.earned)
        owed[self.death_year < self.rules.start_year] = 0
        careers.count_as_earned(members.benefit * ~members.retired)
        self._recognise(owed)

    def contribute(self, terms: YearTerms, mark: Mark, cents: Ints) -> tuple[int, int]:
        """Steps 2 and 3: workers earn and contribute; the rise in their total is preliminary.

        Returns the cohort's totals of the two.
        """
        self._terms, self._mark = terms, mark
        self.alive = self.death_year >= terms.year
        self.entry = np.zeros(self.entry.shape, np.int64)
        rise, tax = self.earn(terms, cents)
        if self.stays:
            self._issue(RECOGNITION, rise)
            return 0, 0
        self.entry[Amount.contribution] = tax
        self.entry[Amount.accrual] = rise
        paid, accrued = totals(self.entry[: Amount.accrual + 1]).tolist()
        return paid, accrued

    def earn(self, terms: YearTerms, cents: Ints) -> tuple[Ints, Ints]:
        """Each worker's rise in accrued PAAWs, and scheduled tax. Neither depends on others."""
        alive, before = self.death_year >= terms.year, self.careers.earned
        self._cents = cents * alive
        self.careers.work(terms, self._cents)
        return (self.careers.earned - before) * alive, self._tax(terms)

    def award(self, lambda_: float, rate_multiple: float = 1.0) -> None:
        """Steps 4 and 5: award, sell a share to the pool, and buy the fund with the proceeds."""
        entry = self.entry
        if rate_multiple != self._terms.rate_multiple and not self.stays:
            levied = replace(self._terms, rate_multiple=rate_multiple)
            entry[Amount.contribution] = self._tax(levied)
        if not entry[Amount.accrual].any():
            return
        awarded = whole(entry[Amount.accrual] * lambda_)
        sold = whole(awarded * self.rules.sale_share)
        self._issue(NEW, awarded - sold)
        entry[Amount.awarded], entry[Amount.sold] = awarded, sold
        entry[Amount.proceeds] = whole(sold * (self._mark.price / BILLION))
        bought = whole(entry[Amount.proceeds] * (BILLION / self._terms.fund_price))
        entry[Amount.shares_bought] = bought
        self.shares += bought

    def top_up(self, target: Ints) -> None:
        """Raise each worker's PAAWs, as issued, to ``target`` with a family award."""
        self._issue(FAMILY, np.maximum(target - self.issued.sum(axis=0), 0))

    def pay(self) -> None:
        """Step 6: PAAWs in payment pay. A retired worker's fund is annuitised, and pays too."""
        retired = self.alive & (self.retirement_year <= self._terms.year)
        if self.rules.retirement != "full-age":
            self._exchange(retired)
        if retired.any() or self.members.retired.any():
            due = self.held * self.paying(self._terms.year)
            self.entry[PAYOUTS] = whole(due * (self._mark.payment / BILLION))
        if retired.any():
            self._annuitise(retired)
            cents_each = 100 * self._terms.pant_payment / MILLION
            self.entry[Amount.pant_payout] = whole(self.pants * cents_each)

    def end_lives(self) -> None:
        """Step 7: a death ends the worker's annuities. The fund passes to the estate."""
        (dying,) = self.dying.nonzero()
        if dying.size:
            self.entry[ENDED, dying] = self.held[:, dying]
            self.entry[Amount.pants_ended, dying] = self.pants[dying]
            self.entry[Amount.shares_bequeathed, dying] = self.shares[dying]
            for balance in (self.held, self.issued, self._unexchanged, self.pants, self.shares):
                balance[..., dying] = 0

    @property
    def dying(self) -> Bools:
        dying: Bools = self.death_year == self._terms.year
        return dying

    def paying(self, year: int) -> Bools:
        """Which of each worker's three holdings pay in ``year``."""
        paying = np.empty(self.held.shape, bool)
        paying[:] = self.retirement_year <= year
        paying[RECOGNITION] |= self.members.retired
        return paying

    def _recognise(self, owed: Ints) -> None:
        self.entry[Amount.accrual] = owed
        self._issue(RECOGNITION, self._after_haircut(owed))
        self._unexchanged[RECOGNITION, self.members.retired] = 0

    def _after_haircut(self, owed: Ints) -> Ints:
        return owed if self.stays else whole(owed * (1 - self.rules.haircut))

    def _tax(self, terms: YearTerms) -> Ints:
        return terms.tax(self._cents)

    def _issue(self, holding: int, paaws: Ints) -> None:
        self.entry[ISSUED][holding] += paaws
        for balance in (self.held, self.issued, self._unexchanged):
            balance[holding] += paaws

    def _exchange(self, retired: Bools) -> None:
        """Retiring early sells PAAWs back to their issuer, and retiring late buys more."""
        mark, late = self._mark, self._terms.year >= self.cohort.first_payment_year
        factor: float | Floats = self.members.claim_factor
        if self.rules.retirement == "market":
            factor = 1.0 if late else mark.price / mark.paying_price
        gain = whole(self._unexchanged * ((factor - 1) * retired))
        if self.rules.retirement == "market" and late and mark.price > mark.payment:
            # The payment forgone buys PAAWs that pay from next year.
            reinvested = mark.payment / (mark.price - mark.payment)
            gain += whole(self._unexchanged * (reinvested * ~retired))
        self.entry[EXCHANGED] = gain
        self.held += gain
        self._unexchanged = (self._unexchanged + gain) * ~retired

    def _annuitise(self, retired: Bools) -> None:
        sold = self.shares * retired
        if sold.any():
            premium = whole(sold * (self._terms.fund_price / BILLION))
            years_of_payment = self._mark.paying_price / self._mark.payment
            bought = whole(
                premium * (MILLION / (100 * self._terms.pant_payment * years_of_payment))
            )
            self.entry[Amount.shares_sold], self.entry[Amount.premium] = sold, premium
            self.entry[Amount.pants_bought] = bought
            self.shares -= sold
            self.pants += bought
