"""Naming a database, and working on servers as they are found. Each server is a local socket."""

import uuid
from pathlib import PureWindowsPath
from urllib.parse import parse_qs, quote, urlsplit

import psycopg
import pytest

from ledger.errors import LedgerError
from ledger.store.database import Database
from ledger.store.location import locate, sqlite_uri
from tests.ledger.toy import Ledger, crowd


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://me:s3cret@/paaw?host={folder}",
        "postgresql://me@/paaw?host={folder}&password=s3cret",
        "postgresql://me@/paaw?host={folder}&pasword=s3cret",
        "postgresql://me:s3cret@{host}:1,{host}:2/paaw",
    ],
)
def test_failure_to_connect_does_not_print_the_password(cli, tmp_path, url):
    url = url.format(folder=tmp_path, host=quote(str(tmp_path), safe=""))
    result = cli("ledger", "audit", "--db", url)
    assert result.returncode == 2
    assert "s3cret" not in result.stdout + result.stderr


@pytest.mark.parametrize(
    "slip",
    [
        *(f"postgresql{typo}me:s3cret@host/x" for typo in ("//", ":/", ":", ";//", ":\\\\", "/")),
        *(f"{lead}postgresql://me:s3cret@host/x" for lead in (" ", "'", "jdbc:", "URL=", "./")),
        *(f"{lead}me:s3cret@host/x" for lead in ("", "//", "://", "postgresql:///", "sqlite:///")),
        *(f"postgresql://host/x{mark}password=s3cret" for mark in ("&", ";", " ", "?a=b?", "?a;")),
        *(f"postgresql://me:{rest}" for rest in ("a@s3cret@host/x", "a@s3cret?b@host", "s3cret/x")),
        *("postgresql://me;s3cret@host/x", "postgresql://me:s3cret@host:port/x"),
        *("postgresql://host:5432/x?password=a@s3cret", "postgresql://host/x?password:s3cret"),
        "postgresql://me@s3cret@host/x",
        *("postgres//me:s3cret", "mysql://me:s3cret@host/x", "me:s3/cret@host/x"),
        *("dbname=x password=s3cret", "Host=h;Password=s3cret", "Server=h;Pwd=s3cret"),
    ],
)
def test_mistyped_url_is_refused_and_not_repeated(slip):
    with pytest.raises(LedgerError, match="postgresql://user:password@host/name") as refusal:
        locate(slip)
    assert "cret" not in str(refusal.value)


def test_mistyped_url_makes_no_file(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for command in (("ledger", "init"), ("run", "--set", "population.one_in=1000000")):
        result = cli(*command, "--db", "postgresql//me:s3cret@host/x")
        assert (result.returncode, "s3cret" in result.stdout + result.stderr) == (2, False)
    assert not [file for file in tmp_path.rglob("*") if "s3cret" in str(file)]


def test_ordinary_paths_are_files(tmp_path):
    for text in (
        *("postgres/ledger.db", "postgresql.db", "me@work/12:30.db", "passwords/ledger.db"),
        *(r"C:\Users\me@work\a.db", "C://data/a.db", r"\\server\share\a.db", r"\\?\C:\me@x\a.db"),
    ):
        assert locate(text).name == text
    odd = tmp_path / "12:30" / "me@work"
    odd.mkdir(parents=True)
    assert locate(str(odd / "a.db")).path == odd / "a.db"


def test_path_that_begins_with_two_slashes_opens(tmp_path):
    """The forms are those of sqlite.org/uri.html: no authority, and a slash before a drive."""
    assert sqlite_uri(PureWindowsPath(r"\\host\share\a b.db")) == "file:////host/share/a%20b.db"
    assert sqlite_uri(PureWindowsPath(r"C:\data\a#.db")) == "file:///C%3A/data/a%23.db"
    assert Ledger(Database(f"/{tmp_path}/a.db")).last_closed is None
    assert (tmp_path / "a.db").is_file()


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://postgres:s3cret@{absent}:1,{host}:5432/postgres",
        "postgresql://postgres@{absent}:1,{host}/postgres?target_session_attrs=read-write",
        "postgresql://postgres@/postgres?host={absent},{host}&port=5432",
        "postgresql://postgres@/postgres?host={absent}&host={host}",
        "postgres://postgres@{host}/postgres",
    ],
)
def test_first_host_that_answers_is_used(postgres_url, tmp_path, url):
    (host,) = parse_qs(urlsplit(postgres_url).query)["host"]
    database = Database(url.format(absent=quote(str(tmp_path), ""), host=quote(host, "")))
    with database.reading() as connection:
        assert connection.exec_driver_sql("SHOW unix_socket_directories").scalar() == host
    assert "s3cret" not in database.name


def test_hosts_are_read_as_libpq_reads_them():
    text = "postgresql://me:p%40ss@one.example:5433,[::1],two/a%20b"
    url, theirs = locate(text).url, psycopg.conninfo.conninfo_to_dict(text)
    ours = {"user": url.username, "password": url.password, "dbname": url.database, **url.query}
    assert ours == theirs


def _kept(database):
    ledger = Ledger(database, own_lambda=True)
    ledger.load(*crowd(8))
    for year in (2027, 2033):
        ledger.close(year)
    return ledger.seal, ledger.audit(), ledger.years("w2")


def test_server_that_rounds_floats_gives_the_same_ledger(new_postgres_url, tmp_path):
    url = f"{new_postgres_url()}%20-cextra_float_digits%3D0%20-cquote_all_identifiers%3Don"
    assert _kept(Database(url)) == _kept(Database(tmp_path / "a.db"))


def test_pool_in_transaction_mode_gives_the_same_ledger_and_keeps_nothing(
    postgres_url, pgbouncer_url, tmp_path
):
    name = f"pooled_{uuid.uuid4().hex}"
    with psycopg.connect(postgres_url, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
    url = pgbouncer_url.replace("/postgres?", f"/{name}?")

    def session():
        with psycopg.connect(url) as connection:
            return connection.execute(
                "SELECT name, setting FROM pg_settings WHERE name NOT LIKE 'plpgsql.%' "
                "UNION ALL SELECT name, statement FROM pg_prepared_statements "
                "UNION ALL SELECT mode, '' FROM pg_locks "
                "WHERE locktype = 'advisory' AND pid = pg_backend_pid()"
            ).fetchall()

    with psycopg.connect(url, autocommit=True, client_encoding="utf8") as connection:
        connection.execute("SET extra_float_digits = 0")  # Another client's leavings.
    before = session()
    assert _kept(Database(url)) == _kept(Database(tmp_path / "a.db"))
    assert session() == before
