"""Results kept between commands. Losing them, or being unable to keep them, only costs time."""

import os
import tempfile
from contextlib import suppress
from itertools import accumulate
from pathlib import Path

from platformdirs import user_cache_path

_MOST_FILES, _MOST_BYTES = 50, 500e6


def load_cached(name: str) -> bytes | None:
    with suppress(OSError):
        return (_folder() / name).read_bytes()
    return None


def store_cached(name: str, content: bytes) -> None:
    """Another process sees all of the file or none. The oldest files make room."""
    with suppress(OSError):
        folder = _folder()
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=folder, delete=False) as file:
            file.write(content)
        try:
            Path(file.name).replace(folder / name)
        finally:
            Path(file.name).unlink(missing_ok=True)
        newest = sorted(folder.iterdir(), key=lambda path: -path.stat().st_mtime)
        sizes = accumulate([path.stat().st_size for path in newest])
        for count, (path, size) in enumerate(zip(newest, sizes, strict=True)):
            if count >= _MOST_FILES or (count and size > _MOST_BYTES):
                path.unlink()


def _folder() -> Path:
    chosen = os.environ.get("PAAW_CACHE")
    return (Path(chosen) if chosen else user_cache_path("paaw")) / "paaw-results"
