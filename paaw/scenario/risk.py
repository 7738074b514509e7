"""The keys for random economies."""

from pydantic import Field

from paaw.scenario.section import Section


class Risk(Section):
    paths: int = Field(1000, ge=0, le=1_000_000)
    """The number of random economies; 0 turns them off."""
