"""Where settings come from: bundled scenarios, files, the files they extend, and overrides."""

import logging
import os
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from paaw.errors import InputError
from paaw.files.names import legible
from paaw.readers.text import MEGABYTE, decode, read_bytes
from paaw.scenario.keys import flatten, is_file, known_keys, nest
from paaw.scenario.section import nearest

MOST_EXTENSIONS = 20
Overrides = Mapping[str, Any] | Sequence[str]


@dataclass(frozen=True)
class Layer:
    source: str
    """What messages call it."""
    settings: Mapping[str, Any]


def bundled_scenarios() -> dict[str, Path]:
    """The files by name. A wheel holds them inside this package; a checkout, at its top."""
    packaged = Path(__file__).with_name("bundled")
    folder = packaged if packaged.is_dir() else Path(__file__).parents[2] / "scenarios"
    return {path.stem: path for path in sorted(folder.glob("*.toml"), key=lambda path: path.stem)}


def find_scenario(name: str | os.PathLike[str], folder: Path = Path()) -> Path:
    """A bundled name, or else a file relative to ``folder``."""
    bundled = bundled_scenarios()
    if isinstance(name, str) and name.lower() in bundled:
        return bundled[name.lower()]
    path = folder / name
    if "\0" in str(path) or not path.exists():
        raise InputError(
            f"{name} is neither a file nor a bundled scenario{nearest(str(name), bundled)}. "
            "`paaw scenarios` lists those."
        )
    return path


def file_layers(path: Path, extended_by: Sequence[Path] = ()) -> list[Layer]:
    """The settings of a file, after those of the scenarios that it extends."""
    if path.resolve() in extended_by or len(extended_by) > MOST_EXTENSIONS:
        raise InputError(
            f"{path}: `extends` goes round in a circle, or through more than {MOST_EXTENSIONS} "
            "files. End the chain at a bundled scenario."
        )
    table = _read_table(path)
    parents = [table.pop(key) for key in list(table) if key.lower() == "extends"]
    if len(parents) > 1 or not all(isinstance(parent, str) for parent in parents):
        raise InputError(f'{path}: extends must name one scenario, as in extends = "baseline".')
    layer = table_layer(table, str(path), path.parent)
    own = Layer(layer.source, {"title": legible(path.stem)[:200], **layer.settings})
    if not parents:
        return [own]
    try:
        parent = find_scenario(parents[0], path.parent)
    except InputError as error:
        raise InputError(f"{path}, extends: {error}") from None
    return [*file_layers(parent, [*extended_by, path.resolve()]), own]


def override_layers(overrides: Overrides) -> list[Layer]:
    """From values by dotted key, or from ``KEY=VALUE`` texts whose value is TOML or a word."""
    if isinstance(overrides, Mapping):
        return [table_layer(nest({key: value}), "Override") for key, value in overrides.items()]
    return [table_layer(nest(_parse_override(text)), "--set") for text in overrides]


def table_layer(table: Mapping[str, Any], source: str, folder: Path = Path()) -> Layer:
    settings = flatten(table, source)
    for key, value in settings.items():
        if is_file(key) and isinstance(value, str | Path):
            settings[key] = os.path.abspath(folder / Path(value).expanduser())  # noqa: PTH100
    return Layer(source, settings)


def parse_toml(text: str, source: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError(f"{source} is nested too deeply to be a scenario.") from None
    except ValueError as error:
        raise InputError(
            f"{source} is not valid TOML: {error}. Text needs straight quotes, and numbers a "
            "decimal point. `paaw scenarios fastest` prints an example."
        ) from None


def _read_table(path: Path) -> dict[str, Any]:
    data = read_bytes(path, MEGABYTE)
    text = decode(data, str(path)).utf8.decode().replace("\N{NO-BREAK SPACE}", " ")
    if not text.strip():
        raise InputError(f"{path} is empty. `paaw scenarios fastest` prints one to start from.")
    table = parse_toml(text, str(path))
    in_code_page = b"\0" not in data and data.decode(errors="ignore").encode() != data
    if in_code_page and not str(table).isascii():
        warning = "Warning: %s is not UTF-8, so its accented text is a guess. Save it as UTF-8."
        logging.getLogger("paaw").warning(warning, path)
    return table


def _parse_override(text: str) -> dict[str, Any]:
    key, equals, value = (part.strip() for part in text.partition("="))
    if not equals or not key or not value:
        raise InputError(f"--set {text} must be KEY=VALUE, as in --set pricing.kappa=0.1.")
    try:
        parsed = tomllib.loads(f"value = {value}")["value"]
    except (ValueError, RecursionError):
        return {key: value}
    takes_text = key in known_keys() and (is_file(key) or known_keys()[key].annotation is str)
    return {key: value if takes_text and not isinstance(parsed, str) else parsed}
