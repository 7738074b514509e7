"""The ``population.earnings`` key: a fit that ``paaw estimate earnings`` wrote."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from paaw.scenario.section import Section
from paaw.scenario.units import Takes


def _rising(span: list[int]) -> list[int]:
    if span[0] > span[1]:
        raise ValueError("a span must give its first value before its last")
    return span


Span = Annotated[
    list[Annotated[int, Field(ge=0, le=2300)]],
    Field(min_length=2, max_length=2),
    AfterValidator(_rising),
]


class EarningsFit(Section):
    """Log relative earnings are ``θ · terms + φ(worker) + ε``, with normal φ and ε (BKR, 19).

    The terms are ``1, a, a², a³, b, ab, a²b, a³b``, where ``a`` is decades of age from 45 and ``b``
    decades of birth from the central year. That spans the same profiles as the paper's raw powers,
    and its coefficients survive rounding.
    """

    coefficients: list[float] = Field(min_length=8, max_length=8)
    central_birth_year: int = Field(ge=1800, le=2300)
    ages: Span
    birth_years: Span
    """The first and last that the panel covers."""
    worker_deviation: float = Field(ge=0, le=5)
    residual_deviation: float = Field(ge=0, le=5)


def _covers_everyone(fits: "EarningsFits") -> "EarningsFits":
    if fits and set(fits) not in ({"all"}, {"men", "women"}):
        raise ValueError("it needs a table `all`, or the tables `men` and `women`")
    return fits


EarningsFits = Annotated[
    dict[Literal["all", "men", "women"], EarningsFit], AfterValidator(_covers_everyone)
]
FITS = Takes(
    "the tables that `paaw estimate earnings --save` writes",
    "{all = {coefficients = [0, 0.1, -0.1, 0, 0, 0, 0, 0], central_birth_year = 1960, "
    "ages = [22, 64], birth_years = [1940, 1980], worker_deviation = 0.6, "
    "residual_deviation = 0.5}}",
)
