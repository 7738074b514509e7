"""Simulated time, the events of a year, and the cohorts that are in each stage of life."""

from collections.abc import Generator
from typing import Any

from simpy import Environment, Event

from ledger.terms import LAST_AGE
from paaw.law.formula import ELIGIBILITY_AGE
from paaw.population.people import FIRST_WORK_AGE

Process = Generator[Event, Any, None]


class Year:
    """Processes wait on its events, which is what fixes the order of its steps."""

    def __init__(self, env: Environment, year: int) -> None:
        self.year = year
        self.contributed = env.event()
        """Steps 2 and 3. The value is the workers' sums."""
        self.balanced = env.event()
        """Steps 1 and 4. The value is the year's prices and λ."""
        self.settled = env.event()
        """The workers' side of steps 5 to 7. The value is their sums for the whole year."""
        self.pooled = env.event()
        """The pools' side."""
        self.invested = env.event()
        """Step 8: the agency has traded."""
        self.sealed = env.event()


class Calendar:
    """Simulated time is the calendar year."""

    def __init__(self, opening_year: int) -> None:
        self.env = Environment(opening_year)
        self.next_year = self.env.event()
        """Its value is the ``Year`` that has begun."""
        self.at_work: set[int] = set()
        """Years of birth, as is ``retired``. Some of a cohort may draw PAAWs while others work."""
        self.retired: set[int] = set()

    def cohort(self, born: int, last_work_age: int) -> Process:
        """Work, in each year of which it sells to a pool, and then retirement."""
        for age, move in (
            (FIRST_WORK_AGE, self.at_work.add),
            (ELIGIBILITY_AGE, self.retired.add),
            (last_work_age + 1, self.at_work.remove),
            (LAST_AGE + 1, self.retired.remove),
        ):
            if born + age > self.env.now:
                yield self.env.timeout(born + age - self.env.now)
            move(born)

    def run(self, years: int, *processes: Process) -> None:
        """They are then closed. Left waiting, they would keep everyone whom they know in memory."""
        for process in processes:
            self.env.process(process)
        self.env.run(self.env.process(self._clock(years)))
        for process in processes:
            process.close()

    def _clock(self, years: int) -> Process:
        for _ in range(years):
            yield self.env.timeout(1)
            yield self.env.timeout(0)  # After every cohort that moves on this New Year's Day.
            year, beginning = Year(self.env, int(self.env.now)), self.next_year
            self.next_year = self.env.event()
            beginning.succeed(year)
            yield year.sealed
