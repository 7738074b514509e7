"""The fitted parameters of the population, and the JSON file that holds them."""

import hashlib
import json
import re
from importlib.resources import files
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, ValidationError, model_validator

from paaw.errors import InputError
from paaw.files.output import write_file
from paaw.population.curves import Curve, Stored, Surface
from paaw.readers.text import read_text

FORMAT = 1
DECILES = 10

Share = Annotated[float, Field(ge=0, le=1)]
Correlation = Annotated[float, Field(ge=-1, le=1)]


class Deaths(Stored):
    log_odds: Surface
    """Of dying within a year, by age and calendar year."""
    gradient: tuple[Annotated[float, Field(gt=0)], ...] = Field(
        min_length=DECILES, max_length=DECILES
    )
    """Relative mortality by decile of lasting earnings, the lowest first."""
    gradient_strength: Curve
    """By age: 1 where the gradient applies in full, 0 where it has gone."""


class Arrivals(Stored):
    log_entrants: Curve
    """People in the Social Security area at 15, by year of birth."""
    entrant_growth: float = Field(ge=-0.02, le=0.02)
    """A log rate, for births after the curve's last."""
    immigrant_share: Curve
    """The part of a year's net immigration that is of this sex, by age."""


class Work(Stored):
    probit: Surface
    """Of having covered earnings in the year, by age and calendar year."""
    lasting: Share
    """The part of the variance of the propensity to work that is fixed for life."""
    persistence: Share
    """The yearly autocorrelation of the rest."""
    link_to_pay: Correlation
    """Between each of those parts and its counterpart in pay."""


class Pay(Stored):
    log_median: Surface
    """Of workers' earnings in average wages, by age and calendar year."""
    spread_by_age: Curve
    spread_by_year: Curve
    """Both add to the slope of the upper half of the distribution."""
    lasting: Share
    """The part of the variance of a worker's standing that is fixed for life."""
    passing: Share
    """The part of the rest that lasts one year."""
    persistence: Share
    """The yearly autocorrelation of what remains."""


class Disability(Stored):
    threshold: Curve
    """By age: the frailty, a normal score, above which a recent worker becomes disabled."""
    link_to_pay: Correlation


class Claiming(Stored):
    probits: tuple[Curve, Curve, Curve, Curve]
    """By year of birth: of claiming before 63, before the full age, by it, and before 70."""
    delay: float
    """Taken from each probit, to match those in payment rather than those awarded."""
    at_once: Share
    """The part of those who claim at 62 that does so in the first month."""
    link_to_work: Correlation


class Sex(Stored):
    deaths: Deaths
    arrivals: Arrivals
    work: Work
    pay: Pay
    disability: Disability
    claiming: Claiming


class Economy(Stored):
    """What the sexes share. Curves are by calendar year, but for ``pay_shape``."""

    net_immigration: Curve
    uncovered_immigrants: Curve
    """The share of a year's net immigrants who never have covered earnings."""
    work_shift: Curve
    pay_level: Curve
    pay_tail: Curve
    pay_shape: Curve
    """Log earnings over their median, by normal score."""


class Calibration(Stored):
    format: Literal[1]
    sources: tuple[str, ...]
    base_year: int
    """The last year to whose payroll earnings were fitted."""
    men: Sex
    women: Sex
    economy: Economy
    family_only_loading: float = Field(ge=0)
    """Benefits of those paid only as spouses, children or survivors, over workers' own."""
    dual_entitlement_loading: float = Field(ge=0)
    """What retired workers draw as spouses or survivors on top of their own, over their own."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        _require_within("net_immigration", self.economy.net_immigration, 0, 1e8)
        for sex in self.sexes:
            _require_within("immigrant_share", sex.arrivals.immigrant_share, 0, 1)
            _require_within("log_entrants", sex.arrivals.log_entrants, 0, 20)
        return self

    @property
    def sexes(self) -> tuple[Sex, Sex]:
        """Men, then women, so that ``female`` is the index."""
        return self.men, self.women

    @property
    def family_loading(self) -> float:
        """Spouses', children's and survivors' benefits over retired workers' own benefits."""
        return self.family_only_loading + self.dual_entitlement_loading

    @property
    def fingerprint(self) -> str:
        """A hash of the content, whatever the layout of the file."""
        content = json.dumps(self.model_dump(exclude_unset=True), sort_keys=True)
        return hashlib.sha256(content.encode()).hexdigest()

    def save(self, path: Path) -> None:
        """Write the file whole or not at all, with each list of numbers on one line."""
        text = json.dumps(self.model_dump(), indent=1)
        text = re.sub(r"\[[-+.,e\d\s]+\]", lambda row: "".join(row[0].split()), text)
        write_file(path, f"{text}\n".encode())


def _require_within(name: str, curve: Curve, lowest: float, highest: float) -> None:
    if not lowest <= min(curve.values) <= max(curve.values) <= highest:
        raise ValueError(f"the values of {name} must be from {lowest:,.0f} to {highest:,.0f}")


def load_calibration(path: Path | None = None) -> Calibration:
    """The calibration in a file that ``paaw calibrate`` wrote, or else the bundled one."""
    if path is not None:
        return _parse(read_text(path), str(path))
    text = files("paaw.population").joinpath("calibration.json").read_text(encoding="utf-8")
    return _parse(text, "The bundled calibration")


def _parse(text: str, name: str) -> Calibration:
    remedy = "Write it again with `paaw calibrate DIR --out FILE`."
    try:
        content = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{name}, line {error.lineno}: this is not JSON. {remedy}") from None
    except (RecursionError, ValueError):
        content = None
    version = content.get("format") if isinstance(content, dict) else None
    if not isinstance(version, int):
        raise InputError(f'{name} is not a calibration: it has no "format" number. {remedy}')
    if version > FORMAT:
        raise InputError(
            f"{name} is a calibration of format {version}, and this release reads up to "
            f"format {FORMAT}. Upgrade paaw."
        )
    try:
        return Calibration.model_validate(content)
    except ValidationError as error:
        first = error.errors()[0]
        key = ".".join(map(str, first["loc"]))
        where = f"{name}, key {key}" if key else name
        problem = first["msg"].removeprefix("Value error, ")
        raise InputError(f"{where}: {problem}. {remedy}") from None
