"""The plain values that a ledger is given: its rules, and each year's terms and prices."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass

import numpy as np

from ledger.balancing import Tuning
from ledger.formula import Formula
from ledger.units import LARGEST_AMOUNT, Ints, whole

LAST_AGE = 119
"""Nobody outlives the life tables, so an account with no recorded death ends at this age."""
NO_LIMIT = LARGEST_AMOUNT
"""A cap or threshold that no earnings reach."""
FIRST_BOND_PRICE = 1000_00


@dataclass(frozen=True)
class FamilyTerms:
    """The statute's, for top-ups. Shares are of the worker's PAAWs."""

    spouse_share: float
    child_share: float
    widow_floor: float
    """The least to which a worker's early claim can limit the widow."""
    widow_reduction: float
    """At 60. It falls evenly to nothing at the full retirement age."""
    delayed_credit: float
    """For each year, which a worker who dies unclaimed leaves to the widow."""
    spouse_reduction: Formula
    """Of the years by which she is early."""
    maximum: Formula
    """Of the worker's PAAWs: the most that is paid on them, the worker's own included."""


@dataclass(frozen=True)
class Rules:
    """What stays fixed over a ledger's life."""

    start_year: int
    accrual: str = "straight-line"
    balance: str = "lambda"
    sale_share: float = 0.1
    haircut: float = 0.0
    vesting_credits: int = 0
    retirement: str = "full-age"
    """``full-age``, or from the claim at the ``statute``'s factors or at ``market`` prices."""
    spousal: bool = False
    survivor: bool = False
    own_lambda: bool = True
    """Whether the workers are a whole population. If not, each year's λ is given."""
    cutoff_age: int | None = None
    """Workers this old at the start stay in the old system."""
    balance_years: float = Tuning.years
    smoothing: float = Tuning.smoothing
    floor: float = Tuning.floor
    ceiling: float = Tuning.ceiling
    strategy: str = "hedged"
    """How the agency invests. ``mix`` is the share in stocks under the strategy of that name."""
    mix: float = 0.6
    trading_cost: float = 0.0
    family: FamilyTerms | None = None
    """None where the accounts pay only the worker."""

    @classmethod
    def from_text(cls, text: str) -> "Rules":
        fields = dict(json.loads(text))
        if family := dict(fields.pop("family", ())):
            for name in ("spouse_reduction", "maximum"):
                family[name] = Formula.from_json(family[name])
            fields["family"] = FamilyTerms(**family)
        return cls(**fields)

    @property
    def text(self) -> str:
        """As they are stored and sealed. Without families it is what the first schema stored."""
        fields = {n: x for n, x in asdict(self).items() if n != "family" or x}
        return json.dumps(fields, sort_keys=True)

    @property
    def opening_year(self) -> int:
        """The first close, which records the history and issues recognition PAAWs."""
        return self.start_year - 1

    @property
    def tuning(self) -> Tuning:
        return Tuning(self.balance_years, self.smoothing, self.floor, self.ceiling)

    def stays(self, born: int) -> bool:
        """Whether a cohort stays in the old system.

        It pays the old tax, which is outside the ledger, and all that it accrues is recognised
        in full: no haircut, no λ and no sale.
        """
        return self.cutoff_age is not None and self.start_year - born >= self.cutoff_age


@dataclass(frozen=True)
class CohortTerms:
    born: int
    formula: Formula
    wage_year: int
    """The year whose average wage a PAAW pays."""
    first_payment_year: int


@dataclass(frozen=True)
class YearTerms:
    """Money is in cents of the year."""

    year: int
    average_wage: int
    """Zero before the wage index begins: earnings of such a year accrue nothing."""
    cap: int
    """Earnings up to here are taxed, and count toward benefits."""
    contribution_rate: float
    credit_amount: int
    projected: bool
    """Whether the average wage is a projection."""
    price_level: float = 0.0
    """One in the start year. This and the two below are zero before the reform."""
    fund_price: int = 0
    pant_payment: float = 0.0
    """Dollars that one PANT pays."""
    taxed_cap: int = 0
    """Earnings from ``cap`` up to here are taxed, and count for nothing."""
    threshold: int = NO_LIMIT
    """Earnings above this, which is at or above both caps, are taxed at ``threshold_rate``."""
    threshold_rate: float = 0.0
    threshold_credit: float = 0.0
    """The share of those earnings that counts toward benefits."""
    bond_price: int = FIRST_BOND_PRICE
    """Of a fund of one-year indexed bonds, with its interest reinvested."""
    rate_multiple: float = 1.0
    """What the balancing rule multiplied both scheduled rates by."""
    earnings_limit: int = 0
    """What the earnings test exempts. It and all below are zero unless families are covered."""
    insurance_rate: float = 0.0
    """The cost of young survivors, as a share of scheduled contributions. So are the next two."""
    administration_rate: float = 0.0
    benefit_tax_rate: float = 0.0
    """The income tax on what the new system paid in the year before, which it collects."""
    selection: float = 0.0
    """How much more awards cost than their price, since those at work outlive their cohorts."""
    held_selection: float = 0.0
    """The same for the new PAAWs of earlier years."""
    equity_premium: float = 0.0
    """What the agency expects of stocks, as a log rate."""

    def credited(self, cents: Ints) -> Ints:
        capped = np.minimum(cents, self.cap)
        if not self.threshold_credit:
            return capped
        return capped + whole(self._over_threshold(cents) * self.threshold_credit)

    def taxed(self, cents: Ints) -> Ints:
        return self._under_caps(cents) + self._over_threshold(cents) * (self.threshold_rate > 0)

    def tax(self, cents: Ints) -> Ints:
        tax = self._under_caps(cents) * self.contribution_rate
        if self.threshold_rate:
            tax += self._over_threshold(cents) * self.threshold_rate
        return whole(tax * self.rate_multiple)

    def at_margin(self, cents: int) -> tuple[float, float]:
        """The scheduled tax on one more cent, and the share of it that counts toward benefits."""
        if cents >= self.threshold:
            return self.threshold_rate, self.threshold_credit
        taxed = cents < max(self.cap, self.taxed_cap)
        return self.contribution_rate * taxed, float(cents < self.cap)

    def _under_caps(self, cents: Ints) -> Ints:
        return np.minimum(cents, max(self.cap, self.taxed_cap))

    def _over_threshold(self, cents: Ints) -> Ints:
        return np.maximum(cents - self.threshold, 0)


@dataclass(frozen=True)
class Mark:
    """One cohort's PAAW in one year, in cents. Prices include that year's payment."""

    price: int
    actuarial_price: int
    paying_price: int
    """Of a PAAW that pays from this year on, whatever the holder's age."""
    payment: int
    """What such a PAAW pays this year."""
    benefit: int
    """The yearly payment expected from the retirement age, at this year's price level."""
    stock_share: float = 0.0
    """Of the price, what its hedge holds in stocks."""
    family_price: int = 0
    """Of the top-ups still expected for each PAAW ever awarded to the cohort, dead or alive."""
    family_actuarial_price: int = 0
    bond_gain: float = 0.0
    """What the bonds that match its payments gained since last year, over one-year bonds."""
    family_bond_gain: float = 0.0


@dataclass(frozen=True)
class YearPrices:
    """Everything that the outside world contributes to closing a year."""

    terms: YearTerms
    marks: Mapping[int, Mark]
    """By year of birth."""
    lambda_: float | None
    """None where the ledger is to work out its own."""


@dataclass(frozen=True)
class Basis:
    """The terms of every cohort and year that a ledger has closed or is about to."""

    rules: Rules
    cohorts: Mapping[int, CohortTerms]
    history: Mapping[int, YearTerms]
    """The years before the reform."""
    years: Mapping[int, YearPrices]

    def terms(self, year: int) -> YearTerms:
        return self.history[year] if year < self.rules.start_year else self.years[year].terms

    def cohort(self, born: int) -> CohortTerms:
        """Workers too old to see the reform borrow the oldest cohort's formula."""
        if born in self.cohorts:
            return self.cohorts[born]
        oldest = self.cohorts[min(self.cohorts)]
        shift = born - oldest.born
        return CohortTerms(
            born, oldest.formula, oldest.wage_year + shift, oldest.first_payment_year + shift
        )
