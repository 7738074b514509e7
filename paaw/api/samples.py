"""The files on which the manual's commands run. Their workers are invented."""

from importlib.resources import files
from pathlib import Path

from paaw.errors import InputError
from paaw.files.output import write_file

SAMPLES = {
    "mine.toml": "A reform",
    "record.csv": "The earnings of someone born on 1980-06-15",
    "earnings.csv": "Those of four workers",
    "workers.csv": "Their dates of birth and of any claim",
    "halfway.py": "An accrual rule",
    "shared_burden.py": "A balancing rule",
}


def copy_samples(folder: Path) -> None:
    """None is written if any would take the place of another file."""
    contents = {folder / name: (files("paaw") / "samples" / name).read_bytes() for name in SAMPLES}
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder.")
    for path, content in contents.items():
        if path.is_symlink() or (
            path.exists() and not (path.is_file() and path.read_bytes() == content)
        ):
            raise InputError(f"{path} is not the sample, and would be lost. Name another folder.")
    folder.mkdir(parents=True, exist_ok=True)
    for path, content in contents.items():
        write_file(path, content)
