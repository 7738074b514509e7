"""Finding SSA's files in a folder by what they say, whatever their vintage."""

import re
from pathlib import Path
from typing import NamedTuple

from paaw.errors import InputError
from paaw.readers.text import decode

_HEAD_BYTES = 1024
_YEAR = re.compile(r"(?<!\d)20\d\d(?!\d)")


class Kind(NamedTuple):
    description: str
    pattern: str
    """Sought in the file's name and, on the lines after it, the start of a CSV file's text."""
    suffix: str = ".csv"


def find_file(folder: Path, kind: Kind) -> Path:
    """The file of that kind at any depth; of several, the one that names the latest year."""
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. Name the folder that holds SSA's files.")
    found: dict[int, list[Path]] = {}
    for path in sorted(folder.rglob("*")):
        if path.suffix.lower() != kind.suffix or path.name.startswith((".", "~$")):
            continue
        if not path.is_file():
            continue
        head = _head(path) if kind.suffix == ".csv" else ""
        if re.search(kind.pattern, f"{path.name}\n{head}", re.IGNORECASE | re.DOTALL):
            titles = [line for line in head.split("\n") if re.search("Table |Trustees", line)]
            years = _YEAR.findall(" ".join([path.name, *titles]))
            found.setdefault(max(map(int, years), default=0), []).append(path)
    if not found:
        raise InputError(
            f"{folder} does not hold {kind.description}. "
            f"Put that {kind.suffix} file anywhere under the folder, with its headings intact."
        )
    first, *others = found[max(found)]
    for other in others:
        if other.read_bytes() != first.read_bytes():
            raise InputError(f"{first} and {other} both look like {kind.description}. Remove one.")
    return first


def _head(path: Path) -> str:
    with path.open("rb") as file:
        data = file.read(_HEAD_BYTES)
    try:
        return decode(data, str(path)).utf8.decode()
    except InputError:
        return ""  # Some other file: if it was the one sought, that is reported as missing.
