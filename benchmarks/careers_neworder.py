"""The careers job in neworder: a ``Model`` on a timeline, whose steps work on NumPy arrays."""

import neworder
import numpy as np

from benchmarks.careers_job import Job
from ledger.units import Floats


class _Careers(neworder.Model):  # type: ignore[misc]
    def __init__(self, job: Job) -> None:
        first, count = job.years[0].year, len(job.years)
        timeline = neworder.LinearTimeline(first, first + count, count)
        super().__init__(timeline, neworder.MonteCarlo.deterministic_identical_stream)
        self.job, lives = job, len(job.people)
        self.everyone = np.arange(lives)
        self.best = np.zeros((lives, job.cohort.formula.years))
        self.total = np.zeros(lives)
        self.first_year = np.full(lives, job.cohort.born + 20)
        self.accrued: list[float] = []

    def step(self) -> None:
        people, formula = self.job.people, self.job.cohort.formula
        terms = self.job.years[self.timeline.index]
        earned = np.minimum(people.earnings[:, self.timeline.index], terms.cap / terms.average_wage)
        self.first_year[(earned > 0) & (self.first_year > terms.year)] = terms.year

        slot = self.best.argmin(axis=1)
        lowest = self.best[self.everyone, slot]
        kept = np.maximum(lowest, earned)
        self.best[self.everyone, slot] = kept
        self.total += kept - lowest

        years = np.clip(terms.year + 1 - self.first_year, 0, formula.years)
        average = self.total / np.maximum(years, 1)
        edges = (0, *formula.bend_points, np.inf)
        benefit = sum(
            rate * np.clip(average - low, 0, high - low)
            for rate, low, high in zip(formula.rates, edges, edges[1:], strict=False)
        )
        alive = people.death_year >= terms.year
        self.accrued.append((benefit * years) @ alive / formula.years)


def in_neworder(job: Job) -> Floats:
    model = _Careers(job)
    if not neworder.run(model):
        raise RuntimeError("The neworder model failed.")
    return np.array(model.accrued)
