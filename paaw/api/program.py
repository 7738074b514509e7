"""What a program that serves one command needs before it begins. It imports nothing heavy."""

from collections.abc import Sequence

from ledger.errors import LedgerError
from paaw.files.inputs import guarding_inputs
from paaw.parallel.aside import using_spare_cores
from paaw.parallel.memory import reuse_freed_memory

__all__ = [
    "LedgerError",
    "guarding_inputs",
    "load_plugins",
    "reuse_freed_memory",
    "using_spare_cores",
]


def load_plugins(files: Sequence[str]) -> None:
    """Those that are installed, and then these. NumPy is imported only if there are any."""
    from importlib.metadata import entry_points

    if files or entry_points(group="paaw.plugins"):
        from paaw.scenario.plugins import load_installed, load_plugin

        load_installed()
        for file in files:
            load_plugin(file)
