"""The events of one year. Processes wait on them, which is what fixes the order of its steps."""

from collections.abc import Generator, Iterable
from typing import Any

from simpy import Environment, Event

Process = Generator[Event, Any, None]


class Year:
    def __init__(self, env: Environment, year: int, cohorts: Iterable[int]) -> None:
        self.year = year
        self.contributed = {born: env.event() for born in cohorts}
        """Steps 1 to 3, by cohort. Each event's value is the cohort's bid."""
        self.balanced = env.event()
        """Step 4. The value is λ and the multiple of the contribution rate."""
        self.settled = {born: env.event() for born in self.contributed}
        """The workers' side of steps 5 to 7. Each value is the cohort."""
        self.pooled = env.event()
        """The pools' side. The value is the list of cohorts."""
        self.invested = env.event()
        """Step 8: the agency has traded. The value is the same list."""
        self.sealed = env.event()


class Calendar:
    """Simulated time is the calendar year."""

    def __init__(self, env: Environment) -> None:
        self.env = env
        self.next_year = env.event()
        """Its value is the ``Year`` that has begun."""

    def begin(self, cohorts: Iterable[int]) -> Year:
        year = Year(self.env, int(self.env.now), cohorts)
        beginning, self.next_year = self.next_year, self.env.event()
        beginning.succeed(year)
        return year
