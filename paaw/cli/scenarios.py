"""``paaw scenarios`` and ``samples``: what ships with the program, to start from."""

from pathlib import Path

from paaw import api
from paaw.api.samples import SAMPLES, copy_samples
from paaw.cli.options import Form, Settings, argument, switch
from paaw.cli.printing import show


def scenarios(
    name: str | None = argument("[NAME]", "The one to print, to start from.", None),
    resolved: bool = switch("--resolved", "Print every setting, defaults included."),
    keys: bool = switch("--keys", "List every key and its meaning."),
    settings: Settings = None,
    form: Form = "text",
) -> None:
    """List the bundled scenarios, or print one."""
    if keys or (name is None and not resolved and not settings):
        show(form, api.scenarios.keys() if keys else api.scenarios.bundled())
    else:
        by_key, by_section, toml = api.scenarios.spelled_out(name, settings, resolved)
        show(form, by_key, json=by_section, text=toml.removesuffix("\n"))


def samples(folder: Path = argument("[DIR]", "Where to put them.", Path())) -> None:
    """Write the sample files that the manual uses. No other file is replaced."""
    copy_samples(folder)
    for name, about in SAMPLES.items():
        print(f"{folder / name}: {about}")
