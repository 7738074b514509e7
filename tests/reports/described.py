"""The fields that paaw/reports/fields.toml describes."""

import re
import tomllib
from importlib.resources import files
from itertools import product

GROUPS = tomllib.loads((files("paaw") / "reports" / "fields.toml").read_text(encoding="utf-8"))


def entries(table):
    return {key: value for key, value in table.items() if not key.startswith("_")}


def spelt_out(key):
    """``a_{x,y} b`` is ``a_x``, ``a_y`` and ``b``."""
    choices = ([part.split(",") for part in re.split("[{}]", word)] for word in key.split())
    return ["".join(parts) for choice in choices for parts in product(*choice)]


def described(group, output):
    """A run of either system has the files of every run, unless it adds to them."""
    table = GROUPS[group].get(output) or GROUPS["run"][output]
    shared = (described(*other.split("/")) for other in table.get("_also", ()))
    return {name for key in entries(table) for name in spelt_out(key)}.union(*shared)
