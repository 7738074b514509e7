"""Looking up scenarios and their keys."""

import pandas as pd

from paaw.api.arguments import checked
from paaw.readers.text import read_text
from paaw.scenario import loading
from paaw.scenario.keys import describe_keys, settings_of
from paaw.scenario.layers import Overrides, bundled_scenarios, find_scenario, parts_of, short_label
from paaw.scenario.loading import Source, scenario_to_toml
from paaw.scenario.schema import Scenario

__all__ = ["bundled", "keys", "load_scenario", "short_label", "spelled_out"]


def load_scenario(source: Source = None, overrides: Overrides | None = None) -> Scenario:
    """Read a bundled scenario or a TOML file, or vary a scenario. The default is ``baseline``.

    Provisions, bundled names and files can be joined, as in ``"A3+E2.1+mine.toml"``.

    ``overrides`` maps dotted keys to values, as in ``{"pricing.kappa": 0.1}``. A rate may be given
    as ``"2.3%"``. A key that is set but not used draws an ``InputWarning``.
    """
    return loading.load_scenario(*checked(source, overrides))


def bundled() -> pd.DataFrame:
    titles = [(name, load_scenario(name).title) for name in bundled_scenarios()]
    return pd.DataFrame(titles, columns=["name", "title"])


def keys() -> pd.DataFrame:
    return pd.DataFrame(describe_keys())


def spelled_out(
    name: str | None, overrides: Overrides | None, resolved: bool
) -> tuple[pd.DataFrame, dict[str, object], str]:
    """By key, by section, and as TOML: as it was written, unless changed or ``resolved``."""
    scenario = load_scenario(name, overrides)
    as_written = name and not resolved and not overrides and len(parts_of(name)) == 1
    written = as_written and read_text(find_scenario(str(name)))
    return (
        pd.DataFrame(settings_of(scenario).items(), columns=["key", "value"]),
        scenario.model_dump(mode="json", exclude_none=True),
        written or scenario_to_toml(scenario),
    )
