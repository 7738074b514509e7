"""The keys for how PAAWs accrue, are balanced and are sold."""

from typing import Annotated

from pydantic import Field

from ledger.accrual import ACCRUAL_RULES
from ledger.balancing import BALANCING_RULES
from paaw.scenario.section import Section, one_of


class Accrual(Section):
    rule: Annotated[str, one_of(ACCRUAL_RULES)] = "straight-line"
    """How PAAWs accrue over a career. `paaw rules` lists the choices."""


class Balance(Section):
    rule: Annotated[str, one_of(BALANCING_RULES)] = "lambda"
    """How awards are scaled to the budget. `paaw rules` lists the choices."""


class Pools(Section):
    sale_share: float = Field(0.1, ge=0, le=1)
    """The share of each new award that is sold into that year's pool."""
