"""Who gets what over a lifetime, and who gains from a reform: by birth, sex and earnings."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.optimize import brentq

from market.arrays import Floats
from paaw.analysis.lifetimes import Streams, Yardstick, at_all_ages, price_levels
from paaw.analysis.sampling import ratio_error
from paaw.law.formula import COMPUTATION_YEARS, ELIGIBILITY_AGE, INDEXING_AGE
from paaw.population.careers import WORK_AGES
from paaw.scenario.economy import CentralPath
from paaw.simulation.entitlements import AGES, WORKING, Entitlements

ALL = "all"
DECADES = 7
SMALLEST_CHANGE = {"benefits": 0.01, "net": 0.001}
"""Below which a person neither gains nor loses."""

_QUINTILES = 5
_SEXES = ("men", "women")
_YOUNGEST = 16
_LOWEST_RETURN, _HIGHEST_RETURN = -0.2, 0.3


def births_shown(start_year: int) -> range:
    """Whole decades, through that of the youngest workers."""
    end = (start_year - _YOUNGEST) // 10 * 10 + 10
    return range(end - 10 * DECADES, end)


class Outcomes:
    """One scenario's lives. Those who never have covered earnings are left out."""

    def __init__(self, path: CentralPath, yardstick: Yardstick) -> None:
        self._path, self._yardstick = path, yardstick
        self._parts: list[dict[str, NDArray[np.generic]]] = []
        self._net: dict[tuple[int, int, int], Floats] = {}
        """By decade, sex and quintile: benefits less all taxes at each age."""

    def add(self, due: Entitlements, streams: Streams) -> None:
        people, born = due.people, due.people.born
        safe = self._yardstick.discount(born)
        marked = safe * self._yardstick.markdown(born + AGES)
        prices = price_levels(self._path, born)
        earnings = people.earnings.sum(axis=0)
        worked = earnings > 0
        quintile = _QUINTILES * earnings[worked].argsort().argsort() // max(worked.sum(), 1) + 1
        values = {
            "female": people.female,
            "marked_earnings": marked @ (at_all_ages(due.earnings, WORKING) / prices),
            "benefits": safe @ streams.benefits,
            "taxes": safe @ (streams.taxes + streams.legacy_tax),
            "marked_benefits": safe @ streams.marked_benefits,
            "marked_taxes": marked @ streams.taxes + safe @ streams.marked_legacy_tax,
            "new_benefits": safe @ streams.marked_new_benefits,
            "new_taxes": (marked * (born + AGES >= self._yardstick.start)) @ streams.taxes,
            "replacement_rate": self._replacement(due, streams.benefits, prices),
        }
        kept = {name: column[worked] for name, column in values.items()}
        self._parts.append(kept | {"born": np.full(len(quintile), born), "quintile": quintile})
        net = (streams.benefits - streams.taxes - streams.legacy_tax)[:, worked]
        for female, fifth in product(range(2), range(1, _QUINTILES + 1)):
            whose = (people.female[worked] == female) & (quintile == fifth)
            key = (born // 10 * 10, female, fifth)
            self._net[key] = self._net.get(key, 0) + net @ whose

    def lives(self) -> pd.DataFrame:
        """Present values at the start, with a row for each life."""
        names = self._parts[0]
        return pd.DataFrame({n: np.concatenate([part[n] for part in self._parts]) for n in names})

    def levels(self) -> pd.DataFrame:
        """Ratios and returns are those of a group's totals; the replacement rate is its median."""
        lives, rows = self.lives(), []
        cells = pd.DataFrame(list(self._net), columns=["born", "female", "quintile"])
        flows, replacement = (
            np.array(list(self._net.values())),
            lives["replacement_rate"].to_numpy(),
        )
        amounts = [name for name in lives.columns if name.endswith(("benefits", "taxes"))]
        values = lives[amounts].to_numpy().T
        for (label, chosen), (_, pooled) in zip(_groups(lives), _groups(cells), strict=True):
            total = dict(zip(amounts, values[:, chosen].sum(axis=1).tolist(), strict=True))
            rates = replacement[chosen & ~np.isnan(replacement)]
            rows.append(
                label
                | {
                    "people": int(chosen.sum()) * self._path.scenario.population.one_in,
                    "replacement_rate": np.median(rates) if rates.size else np.nan,
                    "benefits_over_taxes_actuarial": _over(total, "benefits", "taxes"),
                    "benefits_over_taxes_market": _over(total, "marked_benefits", "marked_taxes"),
                    "rate_of_return": rate_of_return(pooled @ flows),
                    "match_rate": _over(total, "new_benefits", "new_taxes") - 1,
                }
            )
        return pd.DataFrame(rows)

    def _replacement(self, due: Entitlements, benefits: Floats, prices: Floats) -> Floats:
        """The first whole year's benefit over the best 35 years' earnings under today's cap.

        Those are indexed to wages at 60 and to prices from 62, as the statute does. The disabled,
        and those who die before a whole year is paid, have none.
        """
        people, wages = due.people, self._path.statute.wage_index
        years = np.maximum(people.born + WORK_AGES, wages.first_year)
        relative = due.under_todays_cap / wages[years][:, None]
        average = np.sort(relative, axis=0)[-COMPUTATION_YEARS:].mean(axis=0)
        earnings = average * wages[people.born + INDEXING_AGE] / prices[ELIGIBILITY_AGE]
        age = (benefits > 0).argmax(axis=0) + 1
        defined = benefits.any(axis=0) & (people.death_year > people.born + age) & ~due.disabled
        first = benefits[np.minimum(age, AGES[-1]), np.arange(len(age))]
        return np.where(defined, first / np.where(earnings > 0, earnings, np.nan), np.nan)


def changes(after: pd.DataFrame, before: pd.DataFrame) -> pd.DataFrame:
    """Each life's change, summed up by group. The two tables are ``Outcomes.lives``.

    ``benefits`` is the change in lifetime benefits, over what they were, for those who had any.
    ``net`` is the change in benefits less all taxes, over lifetime earnings, at market value.
    """
    gain = (after["marked_benefits"] - after["marked_taxes"]) - (
        before["marked_benefits"] - before["marked_taxes"]
    )
    measures = {
        "benefits": after["benefits"] / before["benefits"].where(before["benefits"] > 0) - 1,
        "net": gain / before["marked_earnings"],
    }
    born, rows = before["born"].to_numpy(), []
    for (measure, change), (label, chosen) in product(measures.items(), _groups(before)):
        counted = chosen & change.notna().to_numpy()
        spread = _spread(change.to_numpy()[counted], born[counted], SMALLEST_CHANGE[measure])
        rows.append({"measure": measure} | label | spread)
    return pd.DataFrame(rows)


def rate_of_return(net_by_age: Floats) -> float:
    """The real rate at which taxes and benefits have the same present value."""

    def value(rate: float) -> float:
        return float(net_by_age @ (1 + rate) ** -AGES.astype(np.float64))

    if not value(_LOWEST_RETURN) > 0 > value(_HIGHEST_RETURN):
        return np.nan
    return float(brentq(value, _LOWEST_RETURN, _HIGHEST_RETURN))


def _spread(change: Floats, born: NDArray[np.int64], smallest: float) -> dict[str, float | None]:
    """The median's error is that of the share below it, read off the distribution (Woodruff)."""
    names = ("share_gaining", "share_losing", "p10", "p50", "p90")
    errors = ("share_gaining_error", "share_losing_error", "p50_error")
    if not change.size:
        return dict.fromkeys((*names, *errors), np.nan)
    cohort = born - born.min()

    def error(whose: NDArray[np.bool_]) -> float | None:
        return ratio_error(np.bincount(cohort, whose), np.bincount(cohort))

    gaining, losing = change >= smallest, change <= -smallest
    p10, p50, p90 = np.quantile(change, [0.1, 0.5, 0.9])
    below = error(change < p50)
    if below is not None:
        below = float(np.ptp(np.quantile(change, np.clip([0.5 - below, 0.5 + below], 0, 1))) / 2)
    figures = (gaining.mean(), losing.mean(), p10, p50, p90, error(gaining), error(losing), below)
    return dict(zip((*names, *errors), figures, strict=True))


def _groups(table: pd.DataFrame) -> Iterator[tuple[dict[str, str], NDArray[np.bool_]]]:
    """Everyone, and then each decade: whole, by sex and by quintile."""
    decade, everyone = table["born"].to_numpy() // 10 * 10, np.ones(len(table), bool)
    last = int(decade.max())
    decades = {f"{d}s": decade == d for d in range(last - 10 * (DECADES - 1), last + 1, 10)}
    for born, within in {ALL: everyone, **decades}.items():
        yield {"born": born, "sex": ALL, "quintile": ALL}, within
        for female, sex in enumerate(_SEXES):
            whose = table["female"].to_numpy() == female
            yield {"born": born, "sex": sex, "quintile": ALL}, within & whose
        for fifth in range(1, _QUINTILES + 1):
            whose = table["quintile"].to_numpy() == fifth
            yield {"born": born, "sex": ALL, "quintile": str(fifth)}, within & whose


def _over(total: dict[str, float], part: str, whole: str) -> float:
    return total[part] / total[whole] if total[whole] > 0 else np.nan
