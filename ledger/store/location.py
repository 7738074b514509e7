"""What ``--db`` names: a file or a server. No message repeats it, since it may hold a password."""

import os
import re
from pathlib import Path, PurePath
from typing import NamedTuple
from urllib.parse import parse_qs, quote, unquote

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from ledger.errors import LedgerError

_FORM = "postgresql://user:password@host/name, with any @, / or : in the login as %40, %2F or %3A"
_SCHEME = re.compile(r"([A-Za-z][\w.-]+)(?:\+[\w.-]+)?://")
_SERVER = re.compile(
    r"(?:(?P<user>[^:/?;,=\s]*)(?::(?P<password>[^@]*))?@)?(?P<hosts>[^/?]*)"
    r"(?:/(?P<database>[^?@:;&=]*))?(?:\?(?P<query>(?:\w+=[^&]*+&*+)*+))?"
)
_HOST = re.compile(r"(?:\[(?P<v6>[\w:.%]+)\]|(?P<name>[\w.%~-]*))(?::(?P<port>[0-9]{0,5}))?")
_KEYWORD = re.compile(r"(?:pass?wo?r?d|pwd)\s*[=:]", re.I)
_LIKE_A_SERVER = re.compile(
    r"^\W*(?:jdbc\W)?(?:postgre[\w+]*|pg|pg?sql)\s*(?:[:;]|//|\\\\)"
    rf"|\w\w\s*[:;]\s*//|:.*(?:@|%40)|(?<![a-z])dbname\s*=|{_KEYWORD.pattern}",
    re.I | re.S,
)
_DRIVE = re.compile(r"^(?:[\\/]{2}[?.][\\/])?[A-Za-z]:(?=[\\/])")


class File(NamedTuple):
    path: Path
    name: str


class Server(NamedTuple):
    url: URL
    name: str
    secrets: list[str]


def locate(text: str) -> File | Server:
    """The ``name`` of either is safe to print."""
    scheme = _SCHEME.match(text)
    if not scheme:
        return _file(text)
    if scheme[1].lower() in ("postgresql", "postgres"):
        return _server(scheme[0], text[scheme.end() :])
    if scheme[1] != "sqlite":
        raise LedgerError(
            f"A ledger is kept in SQLite or PostgreSQL, not {scheme[1]}. Give a file, or {_FORM}."
        )
    try:
        url = make_url(text)
    except (ArgumentError, ValueError):
        raise _unreadable() from None
    if url.username or url.password:
        raise _unreadable()
    return _file(url.database or "")


def sqlite_uri(path: PurePath) -> str:
    """The authority is left empty, or SQLite would take the server of a UNC path for one."""
    text = path.as_posix()
    return f"file://{'' if text.startswith('/') else '/'}{quote(os.fsencode(text))}"


def _file(text: str) -> File:
    """What looks like a mistyped URL is a file's name only as far as it exists already."""
    if not text or text == ":memory:":
        raise LedgerError("A ledger needs a file: give --db a path such as ledger.db.")
    path = Path(text)
    if not _like_a_server(text):
        return File(path, text)
    there = next((place for place in (path, *path.parents) if os.path.lexists(place)), path.anchor)
    in_odd_folder = _like_a_server(str(there)) and not _like_a_server(str(path.relative_to(there)))
    if there != path and not in_odd_folder:
        raise LedgerError(
            "The ledger's name looks like a mistyped URL, and is not shown in case it holds a "
            f"password. Write a server as {_FORM}. Give a file a plainer name."
        )
    return File(path, "the given file")


def _like_a_server(text: str) -> bool:
    return bool(_LIKE_A_SERVER.search(_DRIVE.sub("", text)))


def _server(scheme: str, rest: str) -> Server:
    """As libpq reads a URL. One that could leave part of a password elsewhere is refused."""
    parts = _SERVER.fullmatch(rest)
    if not parts or ("@" in (parts["user"] or "") and parts["password"] is None):
        raise _unreadable()
    query = parse_qs(parts["query"] or "")
    secrets = [value for key in query if _KEYWORD.search(f"{key}=") for value in query[key]]
    others = [value for values in query.values() for value in values if value not in secrets]
    hosts = [host for text in parts["hosts"].split(",") if (host := _HOST.fullmatch(text))]
    in_query = re.search(r"\?.*password=", parts["password"] or "")
    if len(hosts) <= parts["hosts"].count(",") or in_query or any(map(_KEYWORD.search, others)):
        raise _unreadable()
    names = [unquote(host["v6"] or host["name"]) for host in hosts]
    ports = [host["port"] or "" for host in hosts]
    if "host" not in query and any(names):
        query["host"] = [",".join(names)]
    if "port" not in query and any(ports):
        query["port"] = [",".join(ports)]
    if len(query.get("port", ())) == 1 and "," not in query["port"][0]:
        query["port"] = [",".join(query["port"] * (query.get("host", [""])[0].count(",") + 1))]
    user, password, database = (unquote(parts[n] or "") for n in ("user", "password", "database"))
    url = URL.create(
        "postgresql+psycopg",
        user or None,
        password or None,
        database=database or None,
        query={key: values[0] if len(values) == 1 else values for key, values in query.items()},
    )
    login = f"{parts['user']}{':***' if password else ''}@" if user or password else ""
    name = f"{scheme}{login}{parts['hosts']}/{parts['database'] or ''}"
    return Server(url, name, [secret for secret in (password, *secrets) if secret])


def _unreadable() -> LedgerError:
    return LedgerError(f"The database URL cannot be read. Write it as {_FORM}.")
