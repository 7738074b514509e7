"""Benefits over taxes, in present value, for the model families of Actuarial Note 2025.7."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from paaw.analysis.personal.under_law import all_apply
from paaw.errors import InputError
from paaw.law.series import Floats, YearSeries
from paaw.population.nation import LARGEST_BLOCK, Block
from paaw.readers.ssa import model_families
from paaw.readers.ssa.assumptions import ECONOMY
from paaw.readers.ssa.folder import find_file
from paaw.readers.ssa.rows import REMEDY
from paaw.readers.ssa.trustees import TrusteesReport
from paaw.scenario.economy import Economy
from paaw.simulation.entitlements import RETIRED, WORKING, Entitlements
from paaw.simulation.family import family_payments
from paaw.simulation.workers import AGES, WorkerBenefits
from paaw.simulation.world import World
from paaw.studies.scorecard.lines import Line, mean_and_error
from paaw.studies.scorecard.model_lives import PLACES, draw_lives, in_model_families
from paaw.studies.scorecard.trustees import REPORT_YEAR

AIM = 0.07

_SAMPLES, _USUAL_SIZE, _SIZES = 5, 400, (10, 1_600)
"""A sample has the usual number of families of each kind at the default ``one_in``."""


class Note(NamedTuple):
    ratios: pd.DataFrame
    """``born, earnings, family, scheduled``."""
    factors: pd.DataFrame
    past_yields: Floats
    """Nominal, into each year after the first of any career, and before the report's."""


def read_note(folder: Path, report: TrusteesReport) -> Note:
    """The workbook gives the funds' yields in the years before the bundled ones."""
    heads: dict[Path, str] = {}
    ratios = model_families.read_ratios(find_file(folder, model_families.RATIOS, heads))
    factors = model_families.read_scaled_factors(find_file(folder, model_families.FACTORS, heads))
    first = int(ratios["born"].min()) + model_families.CAREER[0]
    interest = report.table(ECONOMY).reindex(index=range(first, REPORT_YEAR), columns=[5])[5]
    if not (interest > 0).all():
        raise InputError(
            f"{report.path}: the table of {ECONOMY} has no interest factor for "
            f"{(interest > 0).idxmin()}, when a model family is at work. {REMEDY}"
        )
    return Note(ratios, factors, np.asarray(interest.pct_change(), np.float64)[1:])


def moneys_worth_lines(world: World, note: Note) -> Iterator[Line]:
    """A summary, and then each family in the unit ``ratio``."""
    table = note.ratios.join(model_ratios(world, note), on=["born", "earnings", "family"])
    table = table.replace("_earner", "-earner", regex=True).replace("_", " ", regex=True)
    each = [
        Line(f"{family}, {level}, born {born}", "ratio", theirs, ours, AIM * theirs, "no", error)
        for born, level, family, theirs, ours, error in table.itertuples(index=False)
    ]
    met = sum(line.row()["status"] == "met" for line in each)
    yield Line(f"Money's worth: families within {AIM:.0%}", "families", len(each), met, 0)
    over = table["model"] / table["scheduled"]
    worst = int(np.abs(over.to_numpy() - 1).argmax())
    label, error = (
        f"Money's worth, worst: {each[worst].figure}",
        table["error"] / table["scheduled"],
    )
    yield Line(label, "share", 1, over.iloc[worst], AIM, "no", error.iloc[worst])
    for column, suffix in (("family", ""), ("earnings", " earnings")):
        for name, mean in over.groupby(table[column], sort=False).mean().items():
            yield Line(f"Money's worth, mean: {name}{suffix}", "share", 1, mean)
    yield from (line._replace(figure=f"Money's worth: {line.figure}") for line in each)


def model_ratios(world: World, note: Note) -> pd.DataFrame:
    """``model`` and its ``error``, by year of birth, level of earnings and kind of family."""
    size = int(np.clip(_USUAL_SIZE * LARGEST_BLOCK // world.weight, *_SIZES))
    discount, found = _discount(world.economy, note.past_yields), {}
    for born, levels in note.ratios.groupby("born")["earnings"]:
        men, women = (
            draw_lives(world.nation, int(str(born)), female, _SAMPLES, size)
            for female in (False, True)
        )
        for level in levels.unique():
            block = in_model_families(men, women, note.factors[level].to_numpy())
            values = present_values(world, block, discount).reshape(2, -1, _SAMPLES, size)
            for family, places in PLACES.items():
                benefits, taxes = values[:, places].sum(axis=(1, 3))
                found[born, level, family] = mean_and_error(benefits / taxes)
    return pd.DataFrame(list(found.values()), pd.MultiIndex.from_tuples(found), ["model", "error"])


def present_values(world: World, block: Block, discount: YearSeries) -> Floats:
    """For each life of one cohort: all benefits on its record, and its OASI and DI taxes."""
    people, born = block.people, int(block.people.born[0])
    workers, by_age = WorkerBenefits(world.law, people), discount.near(born + AGES)
    due = Entitlements(workers, born, slice(0, len(people)))
    benefits = by_age[RETIRED] @ due.benefits
    disabled, dollars = due.disability_benefits()
    benefits[disabled] += by_age @ dollars
    paid = family_payments(block, workers, all_apply(world.nation.calibration.families))
    benefits += np.bincount(paid.worker, paid.dollars * discount.near(paid.year), len(people))
    return np.array([benefits, by_age[WORKING] @ (due.taxes + due.di_taxes)])


def _discount(economy: Economy, past_yields: Floats) -> YearSeries:
    """Of each year's dollar, at the funds' yields: the actual ones, and then the scenario's."""
    years, prices = economy.years, economy.today.price_index
    later = (1 + economy.fund_yields) * prices[years] / prices[years - 1]
    growth = np.concatenate([[1], 1 + past_yields, later])
    return YearSeries("discount", REPORT_YEAR - 1 - len(past_yields), 1 / np.cumprod(growth))
