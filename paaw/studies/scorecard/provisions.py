"""Every provision of the catalogue against SSA's score."""

from collections.abc import Callable, Iterator

import numpy as np

from paaw.analysis.solvency.fund import score
from paaw.analysis.solvency.scoring import Scorer
from paaw.scenario.layers import Overrides
from paaw.scenario.loading import quiet_scenario
from paaw.scenario.provisions import catalogue
from paaw.simulation.world import World
from paaw.studies.scorecard.lines import Line
from paaw.studies.scorecard.trustees import REPORT_YEAR

PREFIX = "Provision "
_MEAN_AIM, _AIM = 0.0005, 0.0015
_OLDER_AIM, _OLDER_SHARE, _OLDER_MISSED = 0.001, 0.15, 0.1


def provision_lines(
    today: World, overrides: Overrides, progress: Callable[[str, float], None]
) -> Iterator[Line]:
    """One whose score is withheld has ours alone. An older one rests on another baseline."""
    scorer, rows = Scorer(today), catalogue()
    misses, older = [], []
    for done, row in enumerate(rows):
        progress(f"Scoring {row['id']}", done / len(rows))
        world = World.of(quiet_scenario(row["id"], overrides), today.nation)
        change, error = score(scorer.fund(world), scorer.before)
        published, aim, is_new = row["ssa_score"], None, row["vintage"] == REPORT_YEAR
        if published is not None and change is not None:
            aim = _AIM if is_new else max(_OLDER_AIM, _OLDER_SHARE * abs(published))
            misses += [abs(change - published)] * is_new
            older += [abs(change - published) > aim] * (not is_new)
        about = f"{row['vintage']}{', withheld' * (published is None)}"
        yield Line(f"{PREFIX}{row['id']} ({about})", "payroll", published, change, aim, "no", error)
    if misses and older:
        yield Line(
            f"Provisions of {REPORT_YEAR}: mean miss",
            "payroll",
            0,
            np.mean(misses).item(),
            _MEAN_AIM,
        )
        yield Line(
            "Older provisions: share missed", "share", 0, np.mean(older).item(), _OLDER_MISSED
        )
