"""Where settings come from: bundled scenarios, files, the files they extend, and overrides."""

import os
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from paaw.errors import InputError, warn
from paaw.files.names import legible
from paaw.readers.text import MEGABYTE, decode, read_bytes
from paaw.scenario import provisions, toml_text
from paaw.scenario.advice import bad_toml
from paaw.scenario.keys import is_file, nest
from paaw.scenario.law import ABOUT_LEVERS
from paaw.scenario.packages import Part, settled
from paaw.scenario.schema import PAY_AS_YOU_GO
from paaw.scenario.section import nearest
from paaw.scenario.values import flatten, short_name, typed_value

MOST_EXTENSIONS = 20
MOST_PARTS = 30
Name = str | os.PathLike[str]
Overrides = Mapping[str, Any] | Sequence[str]


@dataclass(frozen=True)
class Layer:
    source: str
    """What messages call it."""
    settings: Mapping[str, Any]
    ready_made: bool = False
    """Whether it is a bundled or loaded scenario, whose keys the user did not choose."""
    file: Path | None = None
    is_reform: bool = False
    """Whether it is a provision or a package, whose levers stay phased and spared as it says."""


def bundled_scenarios() -> dict[str, Path]:
    """The files by name."""
    files = sorted(provisions.bundled_folder().glob("*.toml"), key=lambda path: path.stem)
    return {path.stem: path for path in files}


def parts_of(name: Name, folder: Path = Path()) -> list[Name]:
    """Those that ``+`` joins. A file with one in its name is a single part."""
    if not isinstance(name, str) or "+" not in name or os.path.exists(folder / name):  # noqa: PTH110
        return [name]
    parts = [part.strip() for part in name.split("+", MOST_PARTS)]
    if len(parts) > MOST_PARTS or not all(parts):
        raise InputError(
            f"{name[:80]!r} must be up to {MOST_PARTS} provisions, bundled names or files, with "
            "one + between each two, as in A3+E2.1."
        )
    return list(parts)


def short_label(name: Name) -> str:
    """For a folder or a heading: with no path, and no file's suffix."""
    codes = provisions.provision_files()
    parts = [str(part) for part in parts_of(name)]
    return "+".join(p.upper() if p.upper() in codes else Path(p).stem for p in parts)


def find_scenario(name: Name, folder: Path = Path()) -> Path:
    """A bundled name, a file relative to ``folder``, or a provision's code."""
    bundled = bundled_scenarios()
    if isinstance(name, str) and name.lower() in bundled:
        return bundled[name.lower()]
    if os.path.isfile(path := folder / name):  # noqa: PTH113 (Path's raises for too long a name.)
        return path
    if isinstance(name, str) and (provision := provisions.provision_file(name)):
        return provision
    if not os.path.exists(path):  # noqa: PTH110
        raise InputError(
            f"{str(name)[:300]} is neither a file nor a bundled scenario"
            f"{nearest(str(name), bundled)}. `paaw scenarios` lists those."
        )
    return path


def named_layers(
    name: Name, folder: Path = Path(), extended_by: Sequence[Path] = ()
) -> list[Layer]:
    """Of one scenario, or of a package. Scenarios that several parts extend come first, once."""
    names = parts_of(name, folder)
    chains = [_file_layers(find_scenario(one, folder), extended_by) for one in names]
    if len(chains) == 1:
        return chains[0]
    uses = Counter(layer.file for chain in chains for layer in chain)
    shared = {x.file: x for chain in chains for x in chain if x.file and uses[x.file] > 1}
    owns = [[layer for layer in chain if layer.file not in shared] for chain in chains]
    parts = []
    for one, chain, own in zip(names, chains, owns, strict=True):
        listed = {k: v for k, v in _merged(chain).items() if k.removeprefix("law.") in ABOUT_LEVERS}
        bases = frozenset(str(layer.file) for layer in chain if layer.file in shared)
        parts.append(
            Part(legible(short_label(one)), _merged(own) | listed, _system_of(chain), bases)
        )
    parts += [_shared_part(layer, chains) for layer in shared.values()]
    layers = [*shared.values(), *(layer for own in owns for layer in own)]
    is_reform = any(layer.is_reform for layer in layers)
    title = {"title": " + ".join(part.name for part in parts[: len(names)])[:200]}
    return [*layers, Layer(str(name), settled(parts) | title, ready_made=True, is_reform=is_reform)]


def _merged(layers: Sequence[Layer]) -> dict[str, Any]:
    return {key: value for layer in layers for key, value in layer.settings.items()}


def _shared_part(layer: Layer, chains: Sequence[Sequence[Layer]]) -> Part:
    """A scenario that several parts extend, less the keys that any of them sets anew."""
    places = [(c, n) for c in chains for n, own in enumerate(c) if own.file == layer.file]
    anew = {key for chain, place in places for key in _merged(chain[place + 1 :])}
    anew -= {f"law.{name}" for name in ABOUT_LEVERS}
    settings = {key: value for key, value in layer.settings.items() if key not in anew}
    bases = frozenset(str(own.file) for own in places[0][0][: places[0][1] + 1])
    return Part(legible(Path(layer.source).stem), settings, None, bases, str(layer.file))


def _system_of(chain: Sequence[Layer]) -> str | None:
    """A bundled scenario that does not name its system has accounts."""
    named = [str(x.settings["system"]).strip().lower() for x in chain if "system" in x.settings]
    return named[-1] if named else "paaw" if chain[0].file in bundled_scenarios().values() else None


def _file_layers(path: Path, extended_by: Sequence[Path]) -> list[Layer]:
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
    is_reform = isinstance(table.get(provisions.TABLE), dict) and bool(table.pop(provisions.TABLE))
    layer = table_layer(table, str(path), path.parent)
    bundled = path.is_relative_to(provisions.bundled_folder())
    settings = {"title": legible(path.stem)[:200], **layer.settings}
    own = Layer(layer.source, settings, bundled, path if bundled else path.resolve(), is_reform)
    if not parents:
        return [own]
    try:
        for part in parts_of(parents[0], path.parent):
            find_scenario(part, path.parent)
    except InputError as error:
        raise InputError(f"{path}, extends: {error}") from None
    return [*named_layers(parents[0], path.parent, [*extended_by, path.resolve()]), own]


def with_system(layers: Sequence[Layer], is_scored: bool = False) -> list[Layer]:
    """A provision, or anything that is scored, changes today's system unless another is named."""
    if _system_of(layers) or not (is_scored or any(layer.is_reform for layer in layers)):
        return list(layers)
    return [Layer("Default", {"system": PAY_AS_YOU_GO}, ready_made=True), *layers]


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
