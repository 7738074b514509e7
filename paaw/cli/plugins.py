"""``--plugin``, which every command that takes a scenario or a ledger is given."""

from typing import Any

import typer

from paaw.api.program import load_plugins
from paaw.cli.options import option

_TAKES_RULES = {"--set", "--scenario", "--db"}
_HELP = "Run a Python file that adds rules of your own. May be repeated."


def _load(context: typer.Context, files: list[str] | None) -> None:
    if not context.resilient_parsing:  # Completing a word must not run anyone's code.
        load_plugins(files or ())


def _declare(
    plugin: list[str] | None = option("--plugin FILE", _HELP, is_eager=True, callback=_load),
) -> None:
    """It is never run: Typer makes an option only from a parameter."""


def with_plugin_option(app: typer.Typer) -> Any:
    """The app as a command to call. Plug-ins load before any other option is read."""
    holder = typer.Typer(add_completion=False)
    holder.command()(_declare)
    (plugin,) = typer.main.get_command(holder).params
    plugin.expose_value = False
    command = typer.main.get_command(app)
    _add(plugin, command, needed=False)
    return command


def _add(plugin: Any, command: Any, needed: bool) -> None:
    needed = needed or command.name in ("rules", "serve")
    for inner in getattr(command, "commands", {}).values():
        _add(plugin, inner, needed)
    if needed or any(_TAKES_RULES.intersection(other.opts) for other in command.params):
        command.params.append(plugin)
