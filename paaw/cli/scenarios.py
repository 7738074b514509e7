"""``paaw scenarios``: the bundled scenarios, and the keys that a scenario can have."""

from typing import Annotated

import typer

from paaw.cli.options import Format, FormatOption, SetOption


def scenarios(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="The one to print, to start from.")
    ] = None,
    resolved: Annotated[
        bool, typer.Option("--resolved", help="Print every setting, defaults included.")
    ] = False,
    keys: Annotated[bool, typer.Option("--keys", help="List every key and its meaning.")] = False,
    settings: SetOption = None,
    form: FormatOption = Format.TEXT,
) -> None:
    """List the bundled scenarios, or print one."""
    import pandas as pd

    from paaw.cli.printing import print_table
    from paaw.readers.text import read_text
    from paaw.reports.exports import to_json
    from paaw.scenario.keys import describe_keys, settings_of
    from paaw.scenario.layers import bundled_scenarios, find_scenario
    from paaw.scenario.loading import load_scenario, scenario_to_toml

    if keys:
        print_table(pd.DataFrame(describe_keys()), form)
    elif name is None and not resolved and not settings:
        titles = [(known, load_scenario(known).title) for known in bundled_scenarios()]
        print_table(pd.DataFrame(titles, columns=["name", "title"]), form)
    else:
        scenario = load_scenario(name, settings)
        if form is Format.JSON:
            print(to_json(scenario.model_dump(mode="json", exclude_none=True)))
        elif form is Format.CSV:
            print_table(pd.DataFrame(settings_of(scenario).items(), columns=["key", "value"]), form)
        elif name and not resolved and not settings:
            print(read_text(find_scenario(name)), end="")
        else:
            print(scenario_to_toml(scenario), end="")
