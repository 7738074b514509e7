"""Where settings come from: bundled scenarios, files, the files they extend, and overrides."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from paaw.errors import InputError, warn
from paaw.files.names import legible
from paaw.readers.text import MEGABYTE, decode, read_bytes
from paaw.scenario import toml_text
from paaw.scenario.advice import bad_toml
from paaw.scenario.keys import is_file, nest
from paaw.scenario.section import nearest
from paaw.scenario.values import flatten, short_name, typed_value

MOST_EXTENSIONS = 20
Overrides = Mapping[str, Any] | Sequence[str]


@dataclass(frozen=True)
class Layer:
    source: str
    """What messages call it."""
    settings: Mapping[str, Any]
    ready_made: bool = False
    """Whether it is a bundled or loaded scenario, whose keys the user did not choose."""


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
    if not os.path.exists(path):  # noqa: PTH110 (Path.exists raises for too long a name.)
        raise InputError(
            f"{str(name)[:300]} is neither a file nor a bundled scenario"
            f"{nearest(str(name), bundled)}. `paaw scenarios` lists those."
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
    bundled = path in bundled_scenarios().values()
    own = Layer(layer.source, {"title": legible(path.stem)[:200], **layer.settings}, bundled)
    if not parents:
        return [own]
    try:
        parent = find_scenario(parents[0], path.parent)
    except InputError as error:
        raise InputError(f"{path}, extends: {error}") from None
    return [*file_layers(parent, [*extended_by, path.resolve()]), own]


def override_layers(overrides: Overrides, option: str = "--set") -> list[Layer]:
    """From values by dotted key, or from ``KEY=VALUE`` texts whose value is TOML or a word."""
    if isinstance(overrides, Mapping):
        return [_one_setting(name, value, "Override") for name, value in overrides.items()]
    layers = []
    for text in overrides:
        name, equals, value = (part.strip() for part in text.partition("="))
        if not equals or not name or not value:
            raise InputError(
                f"{option} {text[:80]} must be KEY=VALUE, as in {option} pricing.kappa=0.1."
            )
        layers.append(_one_setting(name, typed_value(name, value, option), option))
    return layers


def table_layer(table: Mapping[str, Any], source: str, folder: Path = Path()) -> Layer:
    settings = flatten(table, source)
    for key, value in settings.items():
        if is_file(key) and isinstance(value, str | Path) and "\0" not in str(value):
            settings[key] = os.path.abspath(folder / os.path.expanduser(value))  # noqa: PTH100, PTH111
    return Layer(source, settings)


def parse_toml(text: str, source: str) -> dict[str, Any]:
    try:
        return toml_text.parse(text, source)
    except toml_text.TomlError as error:
        raise InputError(bad_toml(source, error)) from None


def _one_setting(name: str, value: object, source: str) -> Layer:
    return table_layer(nest({short_name(name, source): value}), source)


def _read_table(path: Path) -> dict[str, Any]:
    data = read_bytes(path, MEGABYTE)
    text = decode(data, str(path)).utf8.decode().replace("\N{NO-BREAK SPACE}", " ")
    if not text.strip():
        raise InputError(f"{path} is empty. `paaw scenarios fastest` prints one to start from.")
    table = parse_toml(text, str(path))
    in_code_page = b"\0" not in data and data.decode(errors="ignore").encode() != data
    if in_code_page and not _is_ascii(table):
        warning = f"{path} is not UTF-8, so its accented text is a guess. Save it as UTF-8."
        warn(warning)
    return table


def _is_ascii(value: object) -> bool:
    """Whether every text is, which a comment need not be."""
    if isinstance(value, dict):
        return all(map(_is_ascii, value.values()))
    return not isinstance(value, str) or value.isascii()
