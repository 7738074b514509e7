"""What one system means for one household, in start-year dollars."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ledger.terms import LAST_AGE
from paaw.analysis.personal.futures import Futures
from paaw.analysis.personal.household import CLAIM_AGES, Case, Person, joint_month, years_of
from paaw.analysis.personal.under_accounts import paid_under_accounts
from paaw.analysis.personal.under_law import as_claimed, paid_under_law, payroll_taxes
from paaw.analysis.solvency.fund import Solvency
from paaw.errors import InputError
from paaw.law.claiming import Ints
from paaw.law.law import Law
from paaw.law.series import Floats, parameters
from paaw.population.mortality import survival
from paaw.simulation.world import World

COLUMNS = (
    *("monthly_benefit", "payable_benefit", "lifetime_benefits", "lifetime_taxes"),
    *("lifetime_payable", "benefit_year", "partner_benefit", "household_benefit"),
    *("household_payable", "survivor_benefit", "monthly_low", "monthly_high", "legacy_tax"),
)
_SETTLED_AGE = 72
"""A death after the younger partner reaches it leaves what a death then would."""
_OLDEST_SHOWN = 95


@dataclass(frozen=True)
class Household:
    people: Sequence[Person]
    """You, and then any partner."""
    claim_age: int


@dataclass(frozen=True, eq=False)
class Outcome:
    """The household under one system."""

    title: str
    figures: dict[str, float]
    """By ``COLUMNS``. One that does not apply is left out."""
    joint_year: int
    """Of the household's figures."""
    by_claim_age: pd.Series
    """The household's first monthly benefit. It is missing at an age that the system forbids."""
    by_year: pd.DataFrame
    """Its ``scheduled`` and ``payable`` monthly benefit in each whole year, while all live."""
    has_accounts: bool
    from_full_age: bool
    """Whether it has accounts that pay from then, whatever the claim."""
    depletion_year: int | None


@dataclass(frozen=True, eq=False)
class Impact:
    household: Household
    start_year: int
    last_year: int
    """Of the funds' projection."""
    outcomes: dict[str, Outcome]
    """By the reform's label, with today's law first."""
    careers: list[tuple[int, int, float] | None]
    """For each partner: the first and last years of work, and their mean pay at today's wages."""
    cautions: list[str]

    @property
    def table(self) -> pd.DataFrame:
        rows = [outcome.figures for outcome in self.outcomes.values()]
        table = pd.DataFrame(rows, columns=COLUMNS, dtype=float)
        table = table.round(dict.fromkeys(COLUMNS, 2) | {"legacy_tax": 6})
        table.insert(0, "reform", list(self.outcomes))
        return table.astype({"benefit_year": int})


def outcome_of(
    world: World, title: str, household: Household, nation: Solvency | Futures
) -> Outcome:
    """``world`` must have nobody respond to its law, since the household's plans are given."""
    start, ages = world.start_year, _open_ages(world.law, household)
    if household.claim_age not in ages:
        raise InputError(
            f"--claim-age {household.claim_age} is before the earliest age under {title!r}. "
            f"Give {ages[0]} or more."
        )
    ages = [household.claim_age, *(age for age in ages if age != household.claim_age)]
    today = world.economy.today
    cases = [
        as_claimed(world.law, [person.life(today, start, age) for person in household.people])
        for age in ages
    ]
    case, years = cases[0], years_of(cases[0])
    retired = joint_month(case, start) // 12
    widowed = _deaths(case, retired)
    taxes = np.sum([payroll_taxes(world.law, life, years) for life in case], axis=0)
    spread, share = np.full(2, np.nan), np.ones(len(years))
    if isinstance(nation, Futures):
        paid, spread = paid_under_accounts(world, nation, cases + widowed)
        if any(life.claim < 12 * start for life in case):
            past = paid_under_law(world, [case]).yearly[0]
            paid.yearly[..., years < start] = past[:, years < start]
        taxes[0] += _balancing_taxes(world, nation, case)
    else:
        paid = paid_under_law(world, cases + widowed)
        passed = np.clip(years - start, 0, nation.world.years - 1)
        share = np.where(years < start, 1, nation.fund.share_payable[passed])

    prices = _price_level(world, years)
    own, joint = paid.own_year[0] - years[0], paid.joint_year - years[0]
    first, monthly = paid.own[0] / prices[own], paid.monthly / prices[joint, None]
    expected = _expected(world, case, retired, paid.yearly[0], paid.yearly[len(cases) :]) / prices
    figures = {
        "monthly_benefit": first,
        "payable_benefit": first * share[own],
        "lifetime_benefits": expected.sum(),
        "lifetime_taxes": (taxes / prices).sum(),
        "lifetime_payable": expected @ share,
        "benefit_year": paid.own_year[0],
        "monthly_low": first * spread[0],
        "monthly_high": first * spread[1],
    }
    if isinstance(nation, Futures):
        figures["legacy_tax"] = math.nan if nation.legacy_tax is None else nation.legacy_tax
    if widowed:
        figures |= {
            "partner_benefit": monthly[0, 1],
            "household_benefit": monthly[0].sum(),
            "household_payable": monthly[0].sum() * share[joint[0]],
            "survivor_benefit": monthly[len(cases), 1],
        }

    on_time = paid.joint_year[: len(cases)] == [joint_month(x, start) // 12 for x in cases]
    by_claim_age = pd.Series(monthly[: len(cases)].sum(axis=1), ages).where(on_time)
    steady = paid.yearly[0].sum(axis=0) / prices / 12
    steady[joint[0]] = monthly[0].sum()
    by_year = pd.DataFrame({"scheduled": steady, "payable": steady * share}, years)
    return Outcome(
        title,
        {name: float(figure) for name, figure in figures.items()},
        int(paid.joint_year[0]),
        by_claim_age.reindex(CLAIM_AGES),
        by_year.loc[paid.joint_year[0] : min(life.cohort for life in case) + _OLDEST_SHOWN],
        world.has_accounts,
        world.has_accounts and world.rules.retirement == "full-age",
        nation.depletion_year if isinstance(nation, Solvency) else None,
    )


def _open_ages(law: Law, household: Household) -> list[int]:
    earliest = max(float(law.earliest_months.near(one.cohort)) for one in household.people)
    return [age for age in CLAIM_AGES if age >= math.ceil(earliest / 12)] or [CLAIM_AGES.stop]


def _deaths(case: Case, first: int) -> list[Case]:
    """Yours in each year from ``first`` on, and then your partner's."""
    if len(case) == 1:
        return []
    you, partner = case
    years = range(first, max(first, max(you.cohort, partner.cohort) + _SETTLED_AGE) + 1)
    yours: list[Case] = [[you._replace(death_year=year), partner] for year in years]
    return [*yours, *([you, partner._replace(death_year=year)] for year in years)]


def _expected(world: World, case: Case, retired: int, together: Floats, widowed: Floats) -> Floats:
    """The household's benefits by year, if all live to the year ``retired``.

    From then on each dies by the cohort's table for both sexes, whatever the other does.
    ``together`` is by partner and year, and ``widowed`` has that for each of ``_deaths``.
    """
    years, alive = years_of(case), []
    for life in case:
        dying = world.nation.mortality.plain(life.cohort)[np.clip(years - life.cohort, 0, LAST_AGE)]
        alive.append(survival(dying * (years >= retired)))
    expected: Floats = np.prod(alive, axis=0) * together.sum(axis=0)
    for dead, left in enumerate(np.split(widowed, 2) if len(widowed) else ()):
        # By the last year of life and the year of payment.
        chance = -np.diff(alive[dead], append=0)[:, None] * (years[:, None] < years)
        amounts = left[np.clip(years - retired, 0, len(left) - 1), 1 - dead]
        expected += alive[1 - dead] * (chance * amounts).sum(axis=0)
    return expected


def _balancing_taxes(world: World, nation: Futures, case: Case) -> Floats:
    """What a balancing rule that moves the contribution rate adds to the scheduled tax."""
    years, known = years_of(case), nation.basis.years
    extra = [known[y].terms.rate_multiple - 1 if y in known else 0 for y in years.tolist()]
    joined = [life for life in case if not world.rules.stays(life.cohort)]
    return np.asarray(sum(payroll_taxes(world.law, x, years)[0] for x in joined) * np.array(extra))


def _price_level(world: World, years: Ints) -> Floats:
    """One in the start year. The law's index is joined to the one of the years before it."""
    index, early = world.law.price_index, parameters()["early_price_index"].by_year
    earlier = np.interp(years, list(early), list(early.values())) / early[index.first_year]
    return np.asarray(index.near(years) * earlier / index[world.start_year])
