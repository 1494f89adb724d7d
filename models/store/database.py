"""Connections and transactions. Writers take turns, and a transaction is rolled back unless it ends normally."""

import ctypes
import ipaddress
import os
import re
import sqlite3
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any, NamedTuple, cast
from urllib.parse import parse_qsl, urlencode

import psutil
from sqlalchemy import URL, Engine, create_engine, event, make_url
from sqlalchemy import Connection as Connection
from sqlalchemy.exc import ArgumentError

from models import paths
from models.errors import Refusal
from models.store import sessions, write_lock
from models.store.faults import in_plain_words
from models.store.sqlite_files import FileConnection
from resources.i18n import _

_NETWORK_SYSTEMS = (
    *("nfs", "cifs", "smb", "9p", "afpfs", "afs", "webdav", "davfs", "ncpfs", "ceph", "glusterfs", "lustre"),
    *("gvfs", "kio-fuse", "sshfs", "curlftpfs", "rclone", "s3fs", "gcsfuse", "vboxsf", "vmhgfs"),
)
"""The beginnings of their names, with or without "fuse."."""
_SERVER_ADDRESS = re.compile(
    r"://|^postgres(ql)?:|(^|[\s;])(host|hostaddr|server|dbname|user|service)\s*=|(password|pwd)\s*=", re.IGNORECASE
)


def is_server(location: str) -> bool:
    """Also for a server's address in a wrong form, which must not become a file named with its password."""
    return not location.startswith("sqlite:///") and bool(_SERVER_ADDRESS.search(location))


def file_path(location: str) -> Path:
    return paths.checked(Path(location.removeprefix("sqlite:///")).expanduser()).absolute()


def server_url(location: str) -> URL:
    """The message never repeats the address, which may hold a password."""
    try:
        url = make_url(location)
        if url.get_backend_name() in ("postgresql", "postgres") and url.database and location.count("@") <= 1:
            password = url.query.get("password", url.password)
            url = url.difference_update_query(["password"]).set(drivername="postgresql+psycopg")
            return url.set(password=str(password)) if password else url
    except (ArgumentError, ValueError):
        pass
    raise Refusal(_("Write a server's address as postgresql://user@host:port/database."))


def without_password(url: URL) -> str:
    return URL.create(
        "postgresql", url.username, host=url.host, port=url.port, database=url.database, query=url.query
    ).render_as_string()


def on_network_share(path: Path) -> bool:
    with suppress(OSError):  # Some Windows drives cannot tell a file's real path.
        path = path.resolve()
    if sys.platform == "win32":  # psutil would ask every drive, and wait for those that are disconnected.
        path = Path(paths.without_prefix(path))
        return str(path).startswith("\\\\") or ctypes.windll.kernel32.GetDriveTypeW(path.anchor) == 4
    return is_on_network_mount(path)


def is_on_network_mount(path: Path) -> bool:
    """The deepest mount decides, and of those on one folder the last."""
    mounts = [mount for mount in psutil.disk_partitions(all=True) if path.is_relative_to(mount.mountpoint)]
    deepest = max(reversed(mounts), key=lambda mount: len(mount.mountpoint), default=None)
    return deepest is not None and (
        "://" in deepest.device or deepest.fstype.removeprefix("fuse.").startswith(_NETWORK_SYSTEMS)
    )


_CACHE_KB, _WRITE_CACHE_KB = 16_384, 65_536
"""A large import writes all over its indexes."""


def _file_engine(path: Path, wait: float) -> Engine:
    engine = create_engine(
        URL.create("sqlite", database=os.fspath(paths.reachable(path))),
        connect_args={"timeout": wait, "factory": FileConnection},
        hide_parameters=True,
    )

    @event.listens_for(engine, "connect")
    def configure(file: FileConnection, _record: Any) -> None:
        with file.reading():  # They read the schema.
            for pragma in ("foreign_keys = ON", "synchronous = FULL", f"cache_size = -{_CACHE_KB}"):
                file.execute(f"PRAGMA {pragma}")

    return engine


def _is_this_computer(host: str) -> bool:
    """By its name alone. A path or an @ is a local socket."""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() in ("", "localhost") or host.startswith(("/", "@"))


def with_tls(url: URL) -> URL:
    """A server on another computer needs TLS, unless the address says otherwise."""
    if "sslmode" in url.query or os.environ.get("PGSSLMODE", "").startswith("verify"):
        return url
    query = url.normalized_query
    hosts = query.get("host") or [url.host or os.environ.get("PGHOST", "")]
    addresses = query.get("hostaddr") or [os.environ.get("PGHOSTADDR", "")]
    names = (re.sub(r"^([^:]*):\d+$", r"\1", name) for name in ",".join((*hosts, *addresses)).split(","))
    if all(map(_is_this_computer, names)) and "service" not in query and "PGSERVICE" not in os.environ:
        return url
    return url.update_query_dict({"sslmode": "require"})


def server_engine(url: URL, wait: float = 30) -> Engine:
    arguments = sessions.connect_arguments(wait)
    try:
        return create_engine(with_tls(url), connect_args=arguments, pool_pre_ping=True, hide_parameters=True)
    except ImportError:
        raise Refusal(_("PostgreSQL needs its driver: install Bonifikata with the extra “postgres”.")) from None


def _file_of(connection: Connection) -> FileConnection:
    return cast(FileConnection, connection.connection.driver_connection)


class Database:
    """A SQLite file or a PostgreSQL database. `wait` is how many seconds a writer waits for its turn."""

    def __init__(self, target: Path | URL, wait: float = 30) -> None:
        self.path = target if isinstance(target, Path) else None
        self.name = str(target) if isinstance(target, Path) else without_password(target)
        self._closed = False
        self._closing = threading.Lock()
        self.engine = _file_engine(target, wait) if isinstance(target, Path) else server_engine(target, wait)

    @contextmanager
    def _connected(self) -> Iterator[Connection]:
        """Work that is still running when the database is closed does not leave its connection open."""
        with in_plain_words(self.path):
            connection = self.engine.connect()
            try:
                yield connection
            finally:
                with self._closing:
                    if self._closed:
                        connection.invalidate()
                    connection.close()

    @contextmanager
    def read(self) -> Iterator[Connection]:
        """One consistent view of the register, through which nothing can be written."""
        with self._connected() as connection:
            if self.path is None:
                connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
                with sessions.kept_alive(connection):
                    yield connection
                return
            with (file := _file_of(connection)).reading():
                file.execute("PRAGMA query_only = ON")
                try:
                    connection.exec_driver_sql("BEGIN")
                    yield connection
                finally:
                    with suppress(sqlite3.ProgrammingError):  # An interruption has closed it.
                        file.execute("PRAGMA query_only = OFF")

    @contextmanager
    def unlocked(self) -> Iterator[Connection]:
        """For ending others' connections to a server, which cannot wait for a turn. Nothing is committed."""
        with self._connected() as connection:
            yield connection

    @contextmanager
    def write(self) -> Iterator[Connection]:
        """A `read` inside it gives what is committed."""
        with self._connected() as connection:
            if self.path is None:
                write_lock.take(connection)
                with sessions.kept_alive(connection):
                    yield connection
                connection.commit()
                return
            with (file := _file_of(connection)).writing():
                keeps_log = file.keeps_log()
                # Without a log, pages that spill into the file before the commit would lock readers out.
                file.execute(f"PRAGMA cache_spill = {'ON' if keeps_log else 'OFF'}")
                connection.exec_driver_sql("BEGIN IMMEDIATE")
                file.execute(f"PRAGMA cache_size = -{_WRITE_CACHE_KB}")
                try:
                    yield connection
                    with nullcontext() if keeps_log else file.without_readers():
                        connection.commit()
                finally:
                    with suppress(sqlite3.ProgrammingError):  # It was closed.
                        file.execute(f"PRAGMA cache_size = -{_CACHE_KB}")
                file.checkpoint()

    @contextmanager
    def migration(self) -> Iterator[Connection]:
        """Like `write`. SQLite changes a table by making it anew, which its foreign keys would not allow."""
        if self.path is None:
            with self.write() as connection:
                yield connection
            return
        with self._connected() as connection:
            file = _file_of(connection)
            try:
                with file.writing(), nullcontext() if file.keeps_log() else file.without_readers():
                    connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
                    connection.exec_driver_sql("BEGIN IMMEDIATE")
                    yield connection
                    connection.commit()
            finally:
                connection.invalidate()  # No other work may get it without its foreign keys.

    def set_journal(self, mode: str) -> None:
        """Of a file: `wal` or `delete`."""
        with self._connected() as connection:
            with (file := _file_of(connection)).reading():
                if file.keeps_log() == (mode == "wal"):
                    return
            with file.writing(), file.without_readers():
                file.leave_log()
                connection.exec_driver_sql(f"PRAGMA journal_mode = {mode}").all()
                file.keeps_log()

    def vacuum(self) -> bool:
        """Write a file and its log anew. False if a reader held on to the old bytes."""
        with self._connected() as connection, (file := _file_of(connection)).writing():
            with nullcontext() if file.keeps_log() else file.without_readers():
                connection.exec_driver_sql("VACUUM")
            with file.without_readers():
                return not connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)").one()[0]

    def close(self) -> None:
        with self._closing:
            self._closed = True
            self.engine.dispose()


class ServerAddress(NamedTuple):
    host: str
    port: int
    database: str
    user: str
    options: str = ""
    """What follows the question mark, such as sslmode=verify-full."""

    @classmethod
    def of(cls, location: str) -> "ServerAddress":
        url = server_url(location)
        options = urlencode(url.query, doseq=True, safe="/\\:")
        return cls(url.host or "", url.port or 5432, url.database or "", url.username or "", options)

    @property
    def location(self) -> str:
        try:
            pairs = parse_qsl(self.options.removeprefix("?"), strict_parsing=True)
        except ValueError:
            pairs = [("", "")]
        if "password=" in self.options or not all(name.isidentifier() for name, _value in pairs):
            raise Refusal(_("Write options as name=value, joined by &, and without the password."), "options")
        url = URL.create("postgresql", self.user, host=self.host, port=self.port, database=self.database)
        return without_password(url.update_query_pairs(pairs))
