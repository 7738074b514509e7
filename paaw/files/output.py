"""The folder of a command's results, which are built beside the old ones and replace them whole."""

import os
import shutil
from collections.abc import Collection, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path

from paaw.errors import InputError
from paaw.files.inputs import is_input, refuse_input
from paaw.files.swap import NEW, settle, swap
from paaw.files.workspace import copy_access, working_on


class Output:
    """Nothing in the folder changes before ``publish``."""

    def __init__(self, folder: Path, work: Path) -> None:
        self.folder, self.work = folder, work
        self._names: list[str] = []

    def draft(self, name: str) -> Path:
        """Where to write the file that is to be ``name``."""
        path = self.work / NEW / name
        path.parent.mkdir(parents=True, exist_ok=True)
        self._names.append(name)
        return path

    def write(self, name: str, text: str) -> None:
        self.draft(name).write_text(text, encoding="utf-8", errors="replace", newline="\n")

    def check(self, names: Iterable[str], earlier: Collection[str]) -> None:
        """Refuse to write ``names`` over anything but ``earlier`` results, or over an input."""
        for name in names:
            path = self.folder / name
            refuse_input(path)
            if os.path.lexists(path.parent) and not path.parent.is_dir():
                path = path.parent
            elif not os.path.lexists(path) or (name in earlier and not path.is_dir()):
                continue
            raise InputError(
                f"{path} is not an earlier result of this command, and would be lost. Move it, or "
                "choose another --out."
            )

    def publish(
        self,
        earlier: Collection[str],
        last: str,
        together: AbstractContextManager[object] | None = None,
    ) -> None:
        """Put the drafts in the place of the ``earlier`` results, as ``together`` takes effect.

        ``last`` names the file that is there only when all the others are.
        """
        self.check(self._names, earlier)
        folder = Path(os.path.realpath(self.folder))
        folder.mkdir(parents=True, exist_ok=True)
        paths = {name: folder / name for name in earlier if os.path.lexists(folder / name)}
        old = [name for name, path in paths.items() if not (path.is_dir() or is_input(path))]
        for name in set(old).intersection(self._names):
            if paths[name].exists() and os.access(paths[name], os.W_OK):
                shutil.copymode(paths[name], self.work / NEW / name)
        new = sorted(self._names, key=lambda name: name == last)
        try:
            swap(folder, self.work, old, new, together or nullcontext())
        except PermissionError as error:
            raise InputError(
                f"{error.filename} cannot be replaced: {error.strerror}. Close any program that "
                "has it open, and repeat the command."
            ) from None


@contextmanager
def writing_to(folder: Path) -> Iterator[Output]:
    """No other command can write results there meanwhile."""
    nearest = next(place for place in (folder, *folder.parents) if os.path.exists(place))  # noqa: PTH110
    if not nearest.is_dir():
        raise InputError(f"{nearest} is a file. Give --out a folder.")
    if not os.access(nearest, os.W_OK):
        raise InputError(f"{nearest} cannot be written to. Choose another --out.")
    real = Path(os.path.realpath(folder))
    with working_on(folder) as work:
        if real.is_dir():
            copy_access(real, work)  # Drafts are as private, or as shared, as the results.
        settle(real, work)
        try:
            yield Output(folder, work)
        finally:
            settle(real, work)


def require_expendable(path: Path) -> None:
    """Refuse to write over one of the command's inputs, or over a ledger."""
    refuse_input(path)
    if path.is_file():
        with path.open("rb") as file:
            if file.read(16) == b"SQLite format 3\0":
                raise InputError(f"{path} is a database, which would be lost. Choose another name.")


def write_file(path: Path, content: bytes) -> None:
    """One file, whole or not at all."""
    require_expendable(path)
    if path.exists() and not path.is_file():  # Such as a pipe.
        path.write_bytes(content)
        return
    with working_on(path) as work:
        draft = work / "draft"
        try:
            draft.write_bytes(content)
            if path.exists():
                shutil.copymode(path, draft)
            draft.replace(os.path.realpath(path))
        finally:
            draft.unlink(missing_ok=True)
