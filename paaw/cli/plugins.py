"""``--plugin``, which every command that takes a scenario or a ledger is given."""

from typing import Annotated, Any

import typer

_TAKES_RULES = {"--set", "--scenario", "--db"}
_HELP = "Run a Python file that adds rules of your own. May be repeated."


def with_plugin_option(app: typer.Typer) -> Any:
    """The app as a command to call. Plug-ins load before any other option is read."""
    holder = typer.Typer(add_completion=False)

    @holder.command()
    def declare(
        files: Annotated[
            list[str] | None,
            typer.Option("--plugin", metavar="FILE", help=_HELP, is_eager=True, callback=_load),
        ] = None,
    ) -> None:
        """It is never run: Typer makes an option only from a parameter."""

    (option,) = typer.main.get_command(holder).params
    option.expose_value = False
    command = typer.main.get_command(app)
    _add(option, command, needed=False)
    return command


def _add(option: Any, command: Any, needed: bool) -> None:
    needed = needed or command.name in ("rules", "serve")
    for inner in getattr(command, "commands", {}).values():
        _add(option, inner, needed)
    if needed or any(_TAKES_RULES.intersection(other.opts) for other in command.params):
        command.params.append(option)


def _load(files: list[str] | None) -> None:
    """NumPy is imported only if there is something to load."""
    from importlib.metadata import entry_points

    if files or entry_points(group="paaw.plugins"):
        from paaw.scenario.plugins import load_installed, load_plugin

        load_installed()
        for file in files or ():
            load_plugin(file)
