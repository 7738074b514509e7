"""A user's file as text, however it was saved."""

import codecs
import re
from pathlib import Path
from typing import NamedTuple

from paaw.errors import InputError
from paaw.files.inputs import note_input

MEGABYTE = 2**20
MAX_TEXT_BYTES = 20 * MEGABYTE

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # Before UTF-16, whose mark begins this one.
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1251", "cp1250", "cp1253", "cp1255", "cp1256", "cp932", "gbk", "cp949", "cp950"]
_TOO_LARGE = "Check that it is the right file, or split it."
_SAMPLE_BYTES = 2**16
_DECLARED = re.compile(rb"""(?:encoding|charset)\s*=\s*["']?([\w-]{3,20})""")
_CONTROLS = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_PADDING = re.compile(rb"""(?<!\0)\0+(?=[\n\t,;|"<]|\Z)""")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")


class Decoded(NamedTuple):
    utf8: bytes
    """With no byte-order mark, and a line feed at the end of each line."""
    guessed: str | None
    """The code page, if it was only a guess. Digits are right whatever the guess."""


def read_text(path: Path, encoding: str | None = None) -> str:
    """The text of a file. ``encoding`` is for one that is neither UTF-8 nor marked."""
    return decode(read_bytes(path, MAX_TEXT_BYTES), str(path), encoding).utf8.decode()


def read_bytes(path: Path, limit: int, remedy: str = _TOO_LARGE) -> bytes:
    """The content of a file or pipe, of at most ``limit`` bytes."""
    note_input(path)
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Name a file inside it.")
        check_size(path.stat().st_size, limit, str(path), remedy)
        with path.open("rb") as file:
            data = file.read() if path.is_file() else file.read(limit + 1)
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    check_size(len(data), limit, str(path), remedy)
    return data


def check_size(size: int, limit: int, name: str, remedy: str = _TOO_LARGE) -> None:
    if size > limit:
        raise InputError(
            f"{name} is larger than {limit // MEGABYTE:,} MB, the limit for this kind of file. "
            + remedy
        )


def decode(data: bytes, name: str, encoding: str | None = None) -> Decoded:
    """Believe a byte-order mark, then valid UTF-8, then ``encoding``, then the file's own word."""
    guessed = None
    if encoding:
        _recode(b"\0\0\0\0", encoding, name)  # A misspelt name is refused even when not needed.
    if wide := _wide_encoding(data):
        data = _recode(data, wide, name)
    _refuse_binary(data, name)
    if not _is_utf8(data):
        if named := encoding or _declared(data):
            data = _recode(data, named, name)
        elif (mended := _as_western(data)) is not None:
            data = mended
        else:
            guessed = _guess(data)
            data = data.decode(guessed, "replace").encode()
    data = data.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if b"\0" in data:
        data = _PADDING.sub(b"", data)
        if (at := data.find(b"\0")) >= 0:
            line = data.count(b"\n", 0, at) + 1
            raise InputError(f"{name}, line {line}: a zero byte shows damage. Save the file again.")
    return Decoded(data, guessed)


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 3 and min(even, odd) < len(head) / 50:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _refuse_binary(data: bytes, name: str) -> None:
    head = data[:_SAMPLE_BYTES]
    if head.startswith((b"\x1f\x8b", b"BZh9", b"\xfd7zXZ", b"7z\xbc\xaf", b"Rar!\x1a")):
        raise InputError(f"{name} is a compressed archive. Unpack it and name the file inside.")
    controls = len(_CONTROLS.findall(_PADDING.sub(b"", head)))
    if head.startswith((b"%PDF-", b"PK\x03\x04")) or controls > max(1, len(head) / 50):
        raise InputError(f"{name} is not a text file. Save it as plain text or CSV, in UTF-8.")


def _is_utf8(data: bytes) -> bool:
    try:
        return data.isascii() or bool(data.decode())
    except UnicodeDecodeError:
        return False


def _recode(data: bytes, encoding: str, name: str) -> bytes:
    try:
        return data.decode(encoding).encode()
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(
            f"{name}, line {line}: the text is not valid {encoding}. "
            "Save the file as UTF-8, or name its code page with --encoding."
        ) from None
    except (LookupError, ValueError):
        raise InputError(
            f"{name} cannot be read as {encoding!r}. Give --encoding a name such as cp1252."
        ) from None


def _declared(data: bytes) -> str | None:
    found = _DECLARED.search(data[:1000]) if data.lstrip().startswith(b"<") else None
    # An editor that saves in a code page leaves a declaration of UTF-8 as it was.
    return found[1].decode() if found and not found[1].lower().startswith(b"utf") else None


def _as_western(data: bytes) -> bytes | None:
    """Windows-1252, alone or strayed into UTF-8: its accents stand singly among plain letters."""
    text = data.decode(errors="surrogateescape")
    if re.search("[\udc80-\udcff][^\0-\x7f]{2}|[^\0-\x7f]{2}[\udc80-\udcff]", text):
        return None
    try:
        return _STRAY_BYTE.sub(
            lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252"), text
        ).encode()
    except UnicodeDecodeError:
        return None


def _guess(data: bytes) -> str:
    from charset_normalizer import from_bytes

    lines = [line for line in data[: 16 * MEGABYTE].splitlines() if not line.isascii()]
    best = from_bytes(b"\n".join(lines[:200]), cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
