"""Reforms' scores, their parts and who gains, as tables."""

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from paaw.analysis.distribution.fifths import gains_by_fifth
from paaw.analysis.solvency.fund import Solvency
from paaw.analysis.solvency.scoring import COLUMNS, Scorer
from paaw.errors import InputError, warn
from paaw.files.names import legible
from paaw.reports.workbench import Scored
from paaw.runs.scorers import Progress, scorer_for
from paaw.scenario.layers import Layer, parts_of, short_label
from paaw.scenario.loading import Resolved, Source, resolve, warn_of
from paaw.scenario.schema import Scenario
from paaw.scenario.today import TODAY, own_assumptions, row_label, todays_law
from paaw.simulation.world import World

INTERACTION = "interaction"


def read_reform(source: Source, layers: Sequence[Layer]) -> tuple[str, Scenario]:
    """The name of its row, and its scenario. It warns of whatever could mislead."""
    resolved, label = _resolved(source, layers), label_of(source)
    scenario, today = resolved.scenario, todays_law(layers).scenario
    warn_of([resolved])
    for message in own_assumptions(label, scenario, today, lent=True):
        warn(message)
    return row_label(label, scenario, today), scenario


def reform_scenario(source: Source, layers: Sequence[Layer]) -> Scenario:
    """With no warnings."""
    return _resolved(source, layers).scenario


def _resolved(source: Source, layers: Sequence[Layer]) -> Resolved:
    resolved = resolve(TODAY if source is None else source, layers, is_scored=True)
    if not resolved.scenario.pay_as_you_go:
        raise InputError(
            f"{label_of(source)} has personal accounts, and so no actuarial balance to score. "
            "Set it beside today's law with `paaw compare current-law`."
        )
    return resolved


def label_of(source: Source) -> str:
    if isinstance(source, Scenario):
        return source.title
    return legible(short_label(source or TODAY))


def scored(scenario: Scenario, progress: Progress) -> tuple[Scorer, Solvency]:
    scorer = scorer_for(scenario, progress)
    return scorer, scorer.fund(World.of(scenario, scorer.today.nation))


def in_full(scenario: Scenario, progress: Progress) -> Scored:
    scorer, fund = scored(scenario, progress)
    today, gains = scorer.before, gains_by_fifth(fund, scorer.before)
    return Scored(scorer.row(fund), fund.years(), gains, scorer.row(today), today.years())


def gains_table(
    sources: Sequence[Source], layers: Sequence[Layer], progress: Progress
) -> pd.DataFrame:
    reforms = [read_reform(source, layers) for source in sources]
    tables = [in_full(scenario, progress).gains for _, scenario in reforms]
    named = pd.concat(tables, keys=[label for label, _ in reforms], names=["reform"])
    return named.droplevel(1).reset_index()


def score_table(
    sources: Sequence[Source], layers: Sequence[Layer], progress: Progress
) -> pd.DataFrame:
    """Every reform is read before any is scored."""
    reforms, rows = [read_reform(source, layers) for source in sources], []
    for done, (label, scenario) in enumerate(reforms):
        if len(sources) > 1:
            progress(f"Scoring {label}", done / len(sources))
        scorer, fund = scored(scenario, progress)
        rows.append({"reform": label, **scorer.row(fund)})
    table = pd.DataFrame(rows, columns=["reform", *COLUMNS])
    return table.astype(dict.fromkeys(COLUMNS, float) | {"depletion_year": "Int64"})


def parts_table(
    sources: Sequence[Source], layers: Sequence[Layer], progress: Progress
) -> pd.DataFrame:
    """What each part does to the balance alone, and when it is added to those before it."""
    rows = [row for source in sources for row in _parts(source, layers, progress)]
    return pd.DataFrame(rows, columns=["reform", "part", "alone", "in_sequence", INTERACTION])


def _parts(
    source: Source, layers: Sequence[Layer], progress: Progress
) -> Iterator[tuple[Any, ...]]:
    def change(reform: Source) -> float:
        scorer, fund = scored(reform_scenario(reform, layers), progress)
        return float(scorer.row(fund)["balance_change"] or 0)

    label, _ = read_reform(source, layers)
    parts: Sequence[Source] = parts_of(source) if isinstance(source, str) else [source]
    # What the overrides do by themselves is no part's, and would be counted with each.
    none = so_far = change(None)
    total = 0.0
    for count, part in enumerate(parts, 1):
        alone = change(part) - none
        together = change("+".join(map(str, parts[:count]))) if count > 1 else alone + none
        yield label, label_of(part), alone, together - so_far, together - so_far - alone
        total, so_far = total + alone, together
    yield label, "total", total, so_far - none, so_far - none - total
