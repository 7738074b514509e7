"""Putting several new files in the place of old ones, in a folder that may hold others.

Where the system can exchange two folders in one step, a stand-in takes the folder's place: it has
the new files, and links to all the others. The real folder is brought up to date out of sight and
then returns, so it keeps its identity, and its path leads to one whole set of files throughout.

Elsewhere the old files leave one by one before the first new one arrives, under a journal from
which the next command undoes a swap that was cut short.
"""

import ctypes
import errno
import json
import os
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, suppress
from pathlib import Path
from typing import Any

from paaw.files.workspace import SUFFIX, copy_access

NEW = "new"
"""The part of a workspace that holds the new files."""
_OLD, _STAND_IN, _JOURNAL = "old", "stand-in", "journal.json"
_MOST_LINKS = 25_000
_IN_USE = ("-journal", "-wal", SUFFIX)
"""How the names end that show another program at work in a folder."""
_AT_FDCWD, _EXCHANGE = -100, 2


def swap(
    folder: Path,
    work: Path,
    old: Sequence[str],
    new: Sequence[str],
    together: AbstractContextManager[object],
) -> None:
    """Names are relative, and the last of ``new`` marks a set as whole. Call ``settle`` after.

    The swap is made inside ``together``, and is undone if that fails to end.
    """
    old = sorted(old, key=lambda name: name != new[-1])
    for name in new:
        _flush(work / NEW / name)
    real, stand_in = folder.stat(), work / _STAND_IN
    try:
        with together:
            exchanged = _stand_in(folder, work, old, new) and _exchange(folder, stand_in)
            if not exchanged:
                _record(work, {"old": old, "new": {n: _stamp(work / NEW / n) for n in new}})
                _replace(folder, work, old, new)
    except BaseException:
        if not os.path.samestat(real, folder.stat()):
            _exchange(folder, stand_in)
        raise
    if exchanged:
        _replace(stand_in, work, old, new)
        _flush(stand_in)
        _exchange(folder, stand_in)
        _flush(folder.parent)
    else:
        _flush(folder)
        (work / _JOURNAL).unlink()


def settle(folder: Path, work: Path) -> None:
    """Clear up after a swap, wherever it stopped."""
    if (work / _JOURNAL).exists():
        journal = json.loads((work / _JOURNAL).read_bytes())
        if "linked" in journal:
            _rescue(folder, work / _STAND_IN, journal)
        else:
            _undo(folder, work, journal)
        (work / _JOURNAL).unlink()
    for part in (_STAND_IN, _OLD, NEW):
        if (work / part).exists():
            shutil.rmtree(work / part)
    (work / f"{_JOURNAL}.part").unlink(missing_ok=True)


def _stand_in(folder: Path, work: Path, old: Sequence[str], new: Sequence[str]) -> bool:
    """False where none can be made, or where a kill would strand the user's shell in it."""
    stand_in, linked, folders = work / _STAND_IN, {}, [""]
    try:
        if sys.platform == "win32" or work.parent == folder or Path.cwd().is_relative_to(folder):
            return False
        if any((folder / name).parent.resolve() != (folder / name).parent for name in (*old, *new)):
            return False
        stand_in.mkdir()
        for count, (name, entry) in enumerate(_walk(folder)):
            if count > _MOST_LINKS or name.endswith(_IN_USE):
                return False
            if entry.is_dir(follow_symlinks=False):
                if not os.access(entry, os.W_OK):
                    return False
                (stand_in / name).mkdir()
                folders.append(name)
            elif name not in old:
                os.link(entry, stand_in / name, follow_symlinks=False)
                linked[name] = (stand_in / name).lstat().st_ino
        for name in new:
            (stand_in / name).parent.mkdir(parents=True, exist_ok=True)
            os.link(work / NEW / name, stand_in / name)
    except (OSError, NotImplementedError):
        return False
    for name in folders:
        copy_access(folder / name, stand_in / name)
        _flush(stand_in / name)
    _record(work, {"results": [*old, *new], "linked": linked})
    return True


def _exchange(one: Path, other: Path) -> bool:
    """False, with nothing changed, if this system or disk cannot."""
    library, first, second = ctypes.CDLL(None), os.fsencode(one), os.fsencode(other)
    if hasattr(library, "renameat2"):  # Linux
        return not library.renameat2(_AT_FDCWD, first, _AT_FDCWD, second, _EXCHANGE)
    return hasattr(library, "renamex_np") and not library.renamex_np(first, second, _EXCHANGE)


def _replace(folder: Path, work: Path, old: Sequence[str], new: Sequence[str]) -> None:
    for name in old:
        _move(folder / name, work / _OLD / name)
    for name in new:
        _move(work / NEW / name, folder / name)
    for emptied in {(folder / name).parent for name in old} - {folder}:
        with suppress(OSError):
            emptied.rmdir()


def _undo(folder: Path, work: Path, journal: dict[str, Any]) -> None:
    """A file that someone has changed or made since then stays."""
    for name, stamp in reversed(journal["new"].items()):
        arrived = not (work / NEW / name).exists() and (folder / name).exists()
        if arrived and _stamp(folder / name) == stamp:
            _move(folder / name, work / NEW / name)
    for name in reversed(journal["old"]):
        if os.path.lexists(work / _OLD / name) and not os.path.lexists(folder / name):
            _move(work / _OLD / name, folder / name)


def _rescue(folder: Path, hidden: Path, journal: dict[str, Any]) -> None:
    """What another program saved during the swap may be in the folder that is now out of sight."""
    for name, entry in list(_walk(hidden)):
        linked, place = journal["linked"].get(name), folder / name
        if entry.is_dir(follow_symlinks=False) or name in journal["results"]:
            continue
        if entry.stat(follow_symlinks=False).st_ino != linked:
            while os.path.lexists(place) and place.lstat().st_ino != linked:
                place = place.with_stem(f"{place.stem} (recovered)")
            _move(hidden / name, place)


def _walk(folder: Path, prefix: str = "") -> Iterator[tuple[str, os.DirEntry[str]]]:
    with os.scandir(folder) as entries:
        for entry in entries:
            yield prefix + entry.name, entry
            if entry.is_dir(follow_symlinks=False):
                yield from _walk(Path(entry), f"{prefix}{entry.name}/")


def _move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        source.replace(target)
    except OSError as error:
        if error.errno != errno.EXDEV:
            raise
        shutil.move(source, target)


def _stamp(file: Path) -> list[int]:
    status = file.stat()
    return [status.st_size, status.st_mtime_ns]


def _record(work: Path, journal: dict[str, Any]) -> None:
    draft = work / f"{_JOURNAL}.part"
    draft.write_text(json.dumps(journal), encoding="ascii")
    _flush(draft)
    draft.replace(work / _JOURNAL)
    _flush(work)


def _flush(path: Path) -> None:
    """To the disk. Some systems cannot do so for a folder."""
    is_folder = path.is_dir()
    with suppress(*([OSError] if is_folder else [])):
        descriptor = os.open(path, os.O_RDONLY if is_folder else os.O_RDWR)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
