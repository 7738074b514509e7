"""A module for each thing that a user does. ``paaw.__all__`` says which names are public.

Each loads when first used, as in ``api.pricing.pool(...)``, so that a command starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = [
    "benefits",
    "estimates",
    "evidence",
    "households",
    "pricing",
    "running",
    "scenarios",
    "scoring",
    "statements",
]

if TYPE_CHECKING:
    from paaw.api import (
        benefits,
        estimates,
        evidence,
        households,
        pricing,
        running,
        scenarios,
        scoring,
        statements,
    )
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'paaw.api' has no attribute {name!r}")
        return import_module(f"paaw.api.{name}")
