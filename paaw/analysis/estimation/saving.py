"""An estimate as a scenario file that can be run."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import tomli_w

from paaw.errors import InputError

_MARK = "# Written by paaw estimate."


def save_scenario(
    path: Path, title: str, settings: Mapping[str, object], notes: Sequence[str]
) -> None:
    """``notes`` become comments. Only an earlier estimate is ever overwritten."""
    if path.is_dir():
        raise InputError(f"--save: {path} is a folder. Name a file, such as estimate.toml.")
    if path.is_file() and not _MARK.encode().startswith(path.read_bytes()[: len(_MARK)]):
        raise InputError(f"--save: {path} exists, and is not a saved estimate. Use another name.")
    comments = ["# " + "".join(c if c.isprintable() else " " for c in note) for note in notes]
    body = tomli_w.dumps({"title": title, "extends": "baseline", **settings})
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join([_MARK, *comments, body]), encoding="utf-8")
