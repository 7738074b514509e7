"""Every scenario key, with its default, its limits and its meaning."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from paaw.scenario.earnings import FITS, EarningsFits
from paaw.scenario.economy import MOST_YEARS
from paaw.scenario.law import LawKeys, ResponseKeys, Transition
from paaw.scenario.pricing import Pricing
from paaw.scenario.risk import Hedge, Replay, RiskKeys
from paaw.scenario.rules import Accrual, Balance, Issuers, Pools
from paaw.scenario.section import Rate, Section
from paaw.scenario.units import Takes, amount, file, fraction, one_of, year

PAY_AS_YOU_GO = "pay-as-you-go"
ALTERNATIVES = ("intermediate", "low-cost", "high-cost")
_TITLE = Takes("text of up to 200 characters", '"My reform"')


class Population(Section):
    one_in: Annotated[int, amount("a whole number of people", 1, 1_000_000, 5000)] = 10_000
    """The sample: each simulated life stands for this many people. A ledger needs 100 or more."""
    mortality: Annotated[str, one_of(["by-earnings", "men-1980"])] = "by-earnings"
    """`by-earnings`: by birth year, sex and earnings. `men-1980`: everyone on that one table."""
    calibration: Annotated[str | None, file("calibration.json")] = None
    """A file written by `paaw calibrate`. Unset, the bundled one."""
    life_tables: Annotated[str | None, file("life-tables", "folder")] = None
    """A folder of SSA's cohort life tables, to use in place of the fitted ones."""
    earnings: Annotated[EarningsFits | None, FITS] = None
    """A model of pay written by `paaw estimate earnings --save`. Unset, the calibration's."""
    family_loading: Annotated[float | None, fraction(0, 1, 0.19)] = None
    """Family benefits as a flat share of retired workers' own. Unset, families are simulated."""


class Paaw(Section):
    terms: Annotated[str, one_of(["law", "paper"])] = "law"
    """`law` mirrors the statute. `paper` has the bend points, cap and ages of the 2009 paper."""
    wage_age: Annotated[int | None, amount("an age in whole years", 55, 67, 62)] = None
    """The age whose average wage a PAAW pays. Unset, 60 under `law` and 67 under `paper`."""


class Account(Section):
    vesting: bool = False
    """Whether PAAWs are awarded only once a worker has 40 credits."""
    retirement: Annotated[str, one_of(["full-age", "statute", "market"])] = "full-age"
    """`full-age`: PAAWs pay from the full retirement age. Otherwise from the worker's claim,
    exchanged at the `statute`'s factors or at `market` prices."""
    spousal: bool = False
    """Whether ten years of marriage top a worker up to half the partner's balance."""
    survivor: bool = False
    """Whether a partner's death tops a worker up to the partner's whole balance."""


class Family(Section):
    covered: bool = True
    """Whether the accounts pay spouses, survivors and children, and their own administration.
    They do not if `account.spousal`, `account.survivor` or `population.family_loading` is set."""


class EconomyKeys(Section):
    assumptions: Annotated[str, one_of(ALTERNATIVES)] = "intermediate"
    """The Trustees' `intermediate`, `low-cost` or `high-cost` economy, births, deaths and
    immigration. They supply whichever of the three rates below is unset."""
    trustees: Annotated[str | None, file("trustees.xlsx")] = None
    """The Trustees' single-year workbook, to read those from. Unset, the 2026 headlines."""
    real_rate: Annotated[Rate, fraction(-0.03, 0.12, 0.023)] = 0.023
    """The safe real interest rate, compounded yearly."""
    discount: Annotated[str, one_of(["real-rate", "fund-yields"])] = "real-rate"
    """`fund-yields`: price everything at the trust funds' projected yields, as SSA does."""
    wage_growth: Annotated[Rate | None, fraction(-0.1, 0.1, 0.011)] = None
    """Real growth of the average wage. Unset, history and then the 2026 Trustees' path."""
    inflation: Annotated[Rate | None, fraction(-0.02, 0.15, 0.024)] = None
    """The rise in prices. Unset, history and then the 2026 Trustees' path."""
    kappa: Annotated[float | None, fraction(0, 1, 0.05)] = None
    """The κ of the world that draws random paths. Unset, `pricing.kappa`."""
    exposure: Annotated[float | None, fraction(0, 1, 0.25)] = None
    """The φ of that world. Unset, `pricing.exposure`, but history's under pay-as-you-go."""


class Scenario(Section):
    """The settings of a run. Make one with ``load_scenario``, which fills in what is unset."""

    title: Annotated[str, Field(max_length=200), _TITLE] = ""
    """Shown in reports. Unset, the name of the file."""
    system: Annotated[str, one_of(["paaw", PAY_AS_YOU_GO])] = "paaw"
    """`paaw`: personal accounts. `pay-as-you-go`: today's system, with any changes under `law`."""
    start_year: Annotated[int, year(2000, 2060, 2030)] = 2026
    """The first year of the reform, and the date of the valuation."""
    years: Annotated[int, amount("a whole number of years", 1, MOST_YEARS, 75)] = 75
    """How many years to simulate."""
    seed: Annotated[int, amount("a whole number", 0, 2**63 - 1, 2009)] = 2009
    """The same seed and sample give the same people, whatever the rules."""
    population: Population = Population()
    law: LawKeys = LawKeys()
    responses: ResponseKeys = ResponseKeys()
    paaw: Paaw = Paaw()
    accrual: Accrual = Accrual()
    balance: Balance = Balance()
    account: Account = Account()
    family: Family = Family()
    pools: Pools = Pools()
    issuers: Issuers = Issuers()
    transition: Transition = Transition()
    economy: EconomyKeys = EconomyKeys()
    pricing: Pricing = Pricing()
    risk: RiskKeys = RiskKeys()
    hedge: Hedge = Hedge()
    replay: Replay = Replay()

    @property
    def last_year(self) -> int:
        return self.start_year + self.years - 1

    @property
    def pay_as_you_go(self) -> bool:
        return self.system == PAY_AS_YOU_GO

    @property
    def in_place_of_top_ups(self) -> str | None:
        """The key of any other way to provide for families that is chosen."""
        chosen = {
            "account.spousal": self.account.spousal,
            "account.survivor": self.account.survivor,
            "population.family_loading": self.population.family_loading is not None,
        }
        return next(filter(chosen.get, chosen), None)

    @property
    def covers_families(self) -> bool:
        return self.family.covered and not self.in_place_of_top_ups

    @model_validator(mode="after")
    def _pay_as_you_go_needs_law_terms(self) -> Self:
        if self.pay_as_you_go and self.paaw.terms != "law":
            raise ValueError(
                'system = "pay-as-you-go" needs paaw.terms = "law". To change its formula or '
                "its cap, use the keys under [law]"
            )
        return self

    @model_validator(mode="after")
    def _accounts_honour_every_lever(self) -> Self:
        if not self.pay_as_you_go and (names := self.law.beyond_accounts):
            raise ValueError(
                f"Personal accounts have no counterpart of law.{', law.'.join(names)}. Leave out "
                'the provision or the key, or use system = "pay-as-you-go"'
            )
        return self

    @model_validator(mode="after")
    def _only_accounts_leave_the_central_path(self) -> Self:
        if self.pay_as_you_go and (self.replay != Replay() or self.pools.prices):
            raise ValueError(
                'system = "pay-as-you-go" runs on the central path alone. Leave out the replay '
                "keys and pools.prices"
            )
        return self

    @model_validator(mode="after")
    def _a_stress_strikes_within_the_run(self) -> Self:
        if self.replay.stress and self.risk.stress_delay >= self.years:
            raise ValueError(
                f"replay.stress would strike in {self.start_year + self.risk.stress_delay}, after "
                f"the run ends in {self.last_year}. Lower risk.stress_delay, or raise years"
            )
        return self

    @model_validator(mode="after")
    def _risk_neutral_paths_need_their_prices(self) -> Self:
        if self.risk.risk_neutral and self.pricing.model in ("actuarial", "apt"):
            raise ValueError(
                "risk.risk_neutral gives the paths behind cointegrated prices, which are not those "
                f'of pricing.model = "{self.pricing.model}". Change one of the two'
            )
        return self

    @model_validator(mode="after")
    def _statute_factors_need_law_terms(self) -> Self:
        if self.account.retirement == "statute" and self.paaw.terms != "law":
            raise ValueError(
                'account.retirement = "statute" needs paaw.terms = "law", since the statute\'s '
                "factors count from its own retirement age. Change one of the two"
            )
        return self
