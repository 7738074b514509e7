"""Looking up scenarios and their keys."""

import pandas as pd

from paaw.readers.text import read_text
from paaw.scenario.keys import describe_keys, settings_of
from paaw.scenario.layers import Overrides, bundled_scenarios, find_scenario
from paaw.scenario.loading import load_scenario, scenario_to_toml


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
    written = name and not resolved and not overrides and read_text(find_scenario(name))
    return (
        pd.DataFrame(settings_of(scenario).items(), columns=["key", "value"]),
        scenario.model_dump(mode="json", exclude_none=True),
        written or scenario_to_toml(scenario),
    )
