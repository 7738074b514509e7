"""Taking a user's own rules and pricing models to worker processes."""

import pickle
import sys
import threading
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

_PLUGIN_PREFIX = "paaw_plugin_"
_REGISTRIES = {
    "ledger.accrual": "ACCRUAL_RULES",
    "ledger.balancing": "BALANCING_RULES",
    "paaw.scenario.pricing": "PRICING_MODELS",
}

_installing = threading.Lock()
_installed: list[bytes] = []


def plugin_sources() -> dict[str, tuple[str, bytes]]:
    """The path and text of each file that ``load_plugin`` has run, by the name of its module."""
    files = {n: m.__file__ for n, m in list(sys.modules.items()) if n.startswith(_PLUGIN_PREFIX)}
    return {n: (f, Path(f).read_bytes()) for n, f in files.items() if f and Path(f).is_file()}


def has_plugins() -> bool:
    return bool(_added_rules()) or any(n.startswith(_PLUGIN_PREFIX) for n in list(sys.modules))


def _added_rules() -> dict[tuple[str, str], Any]:
    """By their registry's module and their name."""
    return {
        (home, name): rule
        for home, registry in _REGISTRIES.items()
        for name, rule in getattr(sys.modules.get(home), registry, {}).items()
        if getattr(rule, "__module__", "") != home
    }


def pack_plugins() -> bytes:
    """Files go as their text, to be run again. Rules made in a script or notebook are pickled."""
    import cloudpickle

    sources = plugin_sources()
    rules: dict[tuple[str, str], bytes | None] = {}
    for key, rule in _added_rules().items():
        rules[key] = None
        # One that cannot travel is missed only by a scenario that names it.
        with suppress(TypeError, pickle.PicklingError):
            if getattr(rule, "__module__", "") not in sources:
                rules[key] = cloudpickle.dumps(rule)
    return pickle.dumps((sources, rules))


def install_plugins(packed: bytes) -> None:
    with _installing:
        if _installed != [packed]:
            _install(packed)
            _installed[:] = [packed]


def _install(packed: bytes) -> None:
    sources, rules = pickle.loads(packed)
    registries = {home: getattr(import_module(home), _REGISTRIES[home]) for home, _ in rules}
    for home, name in rules:
        registries[home].pop(name, None)  # A cluster's worker may hold an earlier command's.
    for name, (file, text) in sources.items():
        module = sys.modules[name] = ModuleType(name)
        module.__file__ = file
        exec(compile(text, file, "exec"), module.__dict__)
    for (home, name), rule in rules.items():
        if rule:
            registries[home][name] = pickle.loads(rule)
