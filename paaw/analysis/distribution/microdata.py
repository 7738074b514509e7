"""A row for each simulated life.

Accounts on the central path are run on until the youngest has stopped work. With a replay or
observed prices they cannot be, so a career that outlasts the run has nothing from its claim on.
"""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from market.arrays import Floats, Years
from paaw.analysis.distribution.accounts import Path, UnderAccounts
from paaw.analysis.distribution.households import marriage_at_62
from paaw.analysis.distribution.lifetimes import (
    SCHEDULED,
    Streams,
    Yardstick,
    at_all_ages,
    first_whole_year,
    price_levels,
)
from paaw.analysis.distribution.receipts import disability_receipts
from paaw.analysis.distribution.systems import System, UnderPayGo
from paaw.population.marriages import Status
from paaw.population.people import LAST_WORK_AGE, NEVER, WORK_AGES
from paaw.scenario.economy import MOST_YEARS
from paaw.simulation.accounts import simulate
from paaw.simulation.blocks import over_blocks
from paaw.simulation.entitlements import WORKING, Entitlements
from paaw.simulation.family import family_payments
from paaw.simulation.replay import as_lived
from paaw.simulation.workers import WorkerBenefits
from paaw.simulation.world import World

_YEARS = ("disability_year", "recovery_year", "claim_year")


def microdata(world: World) -> pd.DataFrame:
    """Everyone who is of working age or older during the run, followed until death.

    Accounts on the central path are run on until the youngest has stopped work. Where they cannot
    be, the amounts of a life that is not finished are missing.
    """
    yardstick, years = Yardstick(world.economy), world.years
    if not world.has_accounts:
        system: System = UnderPayGo(world, yardstick)
    else:
        years = min(years + len(WORK_AGES), MOST_YEARS) if world.is_central else years
        system = UnderAccounts(yardstick, Path.of(simulate(replace(world, years=years))))
    blocks = over_blocks(partial(_block, replace(world), system, yardstick), world)
    table = pd.concat(list(blocks)).sort_values(["born", "worker_id"], ignore_index=True)
    return table.astype(dict.fromkeys(_YEARS, "Int64"))


def _block(world: World, system: System, yardstick: Yardstick, number: int) -> pd.DataFrame:
    block = as_lived(world).nation.families(number, world.births[-1])
    people, workers = block.people, WorkerBenefits(world.law, block.people)
    by_law = family_payments(block, workers, world.nation.calibration.families)
    lives, family = system.follow(block, workers, world.births, by_law)
    status, partner = marriage_at_62(block)
    ids = np.array([*people.ids, None])
    facts = pd.DataFrame(
        {
            "worker_id": ids[:-1],
            "weight": world.weight,
            "born": people.born,
            "sex": np.where(people.female, "F", "M"),
            "marital_status": np.array([one.name for one in Status])[status],
            "partner_id": ids[partner],
            "arrival_year": people.arrival_year,
            "death_year": people.death_year,
            "disability_year": _if_ever(people.disability_year),
            "recovery_year": _if_ever(people.recovery_year),
        }
    )
    amounts = pd.concat(
        _cohort(world, yardstick, workers, due, own[SCHEDULED]) for due, own in lives
    )
    received = np.bincount(family.person, family.real(world), len(people))
    amounts["lifetime_family_benefits"] = received[amounts.index]
    last = system.world.last_year if world.has_accounts else NEVER
    finished = np.minimum(people.death_year, people.born + LAST_WORK_AGE) <= last
    here = (people.arrival_year <= world.last_year) & (people.death_year >= world.start_year)
    return facts[here].join(amounts[finished[amounts.index]])


def _if_ever(year: Years) -> Floats:
    return np.where(year < NEVER, year, np.nan)


def _cohort(
    world: World, yardstick: Yardstick, workers: WorkerBenefits, due: Entitlements, streams: Streams
) -> pd.DataFrame:
    """A claim in the months between a last mid-year and the death is dated to that last year."""
    people, born, safe = due.people, due.born, yardstick.discount(due.born)
    earnings = at_all_ages(due.earnings, WORKING) / price_levels(world.economy, born)
    paid, disability = streams.benefits > 0, disability_receipts(due, workers, yardstick)
    claimed = np.minimum(born + paid.argmax(axis=0), people.death_year)
    amounts = {
        "claim_year": np.where(paid.any(axis=0), claimed, np.nan),
        "benefit": first_whole_year(due, streams.benefits),
        "lifetime_earnings": earnings.sum(axis=0),
        "lifetime_taxes": streams.taxes.sum(axis=0),
        "lifetime_benefits": streams.benefits.sum(axis=0),
        "taxes_present_value": safe @ streams.taxes,
        "benefits_present_value": safe @ streams.benefits,
        "lifetime_disability_benefits": np.bincount(
            disability.person - due.rows.start, disability.real(world), len(people)
        ),
    }
    return pd.DataFrame(amounts, pd.RangeIndex(due.rows.start, due.rows.stop), dtype=np.float64)
