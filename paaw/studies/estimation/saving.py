"""An estimate as a scenario file that can be run.

It extends ``baseline``, and overwrites only an earlier estimate. A κ below zero is saved as zero.
"""

import zlib
from collections.abc import Mapping, Sequence
from pathlib import Path

import tomli_w

from paaw.errors import InputError
from paaw.files.output import write_file

_MARK = "# Written by paaw estimate."


def save_scenario(
    path: Path, title: str, settings: Mapping[str, object], notes: Sequence[str]
) -> None:
    """``notes`` become comments. Only an earlier estimate, unedited, is ever overwritten."""
    if path.is_dir():
        raise InputError(f"--save: {path} is a folder. Name a file, such as estimate.toml.")
    earlier = path.read_bytes().replace(b"\r\n", b"\n") if path.is_file() else b""
    if not _MARK.encode().startswith(earlier[: len(_MARK)]):
        raise InputError(f"--save: {path} exists, and is not a saved estimate. Use another name.")
    heading, _, rest = earlier.partition(b"\n")
    if heading.decode(errors="replace") not in ("", _MARK, _heading(rest)):
        raise InputError(f"--save: {path} has been edited since it was saved. Use another name.")
    comments = ["# " + "".join(c if c.isprintable() else " " for c in note) for note in notes]
    body = tomli_w.dumps({"title": title, "extends": "baseline", **settings})
    text = "\n".join([*comments, body]).encode()
    write_file(path, _heading(text).encode() + b"\n" + text)


def _heading(text: bytes) -> str:
    return f"{_MARK} Checksum {zlib.crc32(text):08x}."
