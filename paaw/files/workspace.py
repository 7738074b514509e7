"""A hidden folder in which one command at a time builds what will replace a file or a folder."""

import hashlib
import os
import shutil
import sqlite3
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from paaw.errors import InputError

SUFFIX = ".paaw-work"
_LOCK = "lock"
_LONGEST_NAME = 200


def workspace_of(target: Path) -> Path:
    """Beside the target. Inside a folder that is a mount point, or whose parent is read-only."""
    target = Path(os.path.realpath(target))
    if target.is_dir() and (_is_mounted(target) or not os.access(target.parent, os.W_OK)):
        return target / SUFFIX
    name = os.fsencode(target.name)
    short = target.name if len(name) <= _LONGEST_NAME else hashlib.sha256(name).hexdigest()
    return target.with_name(f".{short}{SUFFIX}")


@contextmanager
def working_on(target: Path) -> Iterator[Path]:
    """Hold the target's workspace. It is removed afterwards, unless something is left in it."""
    work = workspace_of(target)
    made = [parent for parent in work.parents if not parent.exists()]
    try:
        with _lock(work / _LOCK, target):
            yield work
    finally:
        with suppress(OSError):
            for folder in (work, *made):
                folder.rmdir()


def copy_access(source: Path, folder: Path) -> None:
    """Give ``folder`` the group and permissions of ``source``, as far as the system allows."""
    if sys.platform != "win32":
        with suppress(OSError):
            os.chown(folder, -1, source.stat().st_gid)
        with suppress(OSError):
            shutil.copystat(source, folder)


def _is_mounted(folder: Path) -> bool:
    """A bind mount from the same disk shows only in Linux's own list."""
    with suppress(OSError):
        listed = os.fsencode(folder).replace(b" ", rb"\040")
        mounts = Path("/proc/self/mounts").read_bytes().splitlines()
        if any(line.split()[1] == listed for line in mounts):
            return True
    return os.path.ismount(folder)


@contextmanager
def _lock(file: Path, target: Path) -> Iterator[None]:
    """SQLite's lock works on every system and between threads, and ends with its process."""
    while True:
        try:
            file.parent.mkdir(parents=True, exist_ok=True)
            with suppress(FileExistsError):
                file.open("x").close()
            opened = file.stat()
            holder = sqlite3.connect(file, timeout=0.2, isolation_level=None)
        except NotADirectoryError:
            blocker = next(place for place in target.parents if place.exists())
            raise InputError(f"{target} cannot be written, since {blocker} is a file.") from None
        except (FileNotFoundError, FileExistsError, sqlite3.OperationalError) as error:
            if not file.parent.exists() and os.access(file.parent.parent, os.W_OK):
                continue  # The command before this one has just cleared it away.
            raise InputError(f"{target} cannot be written: {error}. Choose another.") from None
        with closing(holder):
            try:
                holder.execute("PRAGMA journal_mode = MEMORY")
                holder.execute("BEGIN IMMEDIATE")
            except sqlite3.OperationalError as error:
                if not _is_still(file, opened):
                    continue
                if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                    raise InputError(f"{target} cannot be locked: {error}.") from None
                raise InputError(
                    f"Another paaw command is writing to {target}. Wait for it to end, or write "
                    "somewhere else."
                ) from None
            if _is_still(file, opened):
                try:
                    yield
                finally:
                    if sys.platform == "win32":  # Where an open file cannot be removed.
                        holder.close()
                    with suppress(OSError):
                        file.unlink()
                return


def _is_still(file: Path, opened: os.stat_result) -> bool:
    try:
        return os.path.samestat(file.stat(), opened)
    except FileNotFoundError:
        return False
