"""A throw-away register with the files around it, which can be put back as it was before each round."""

import io
import os
import shutil
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, redirect_stderr, redirect_stdout
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple
from unittest.mock import patch

import bonifikata
from scripts.cluster import Cluster
from services.administration import server_setup
from services.transfer.imports import job

if TYPE_CHECKING:
    import psycopg

NOW = int(datetime(2025, 7, 1, 10, tzinfo=UTC).timestamp())
CHUNK_ROWS = 10
"""So that a small file is stored in several parts, as a large one is."""
_PASSWORD = "soak-administrator"


class Ran(NamedTuple):
    status: int
    output: str
    errors: str


class Site:
    """On SQLite. What is meant for billing and the post goes to `out`."""

    database = "SQLite"

    def __init__(self, root: Path) -> None:
        self.folder = root / "live"
        self.out = self.folder / "out"
        self.inputs = root / "inputs"
        self.location = str(self.folder / "register.sqlite")
        self._saved = root / "saved"
        self.out.mkdir(parents=True)
        self.inputs.mkdir()

    @contextmanager
    def _surroundings(self) -> Iterator[None]:
        """The clock stands still, so that two runs of one work can be compared byte for byte."""
        environment = {
            "BONIFIKATA_HOME": str(self.folder / "home"),
            "PYTHON_KEYRING_BACKEND": "keyring.backends.fail.Keyring",
            "SOURCE_DATE_EPOCH": str(NOW),
        }
        with (
            patch.dict(os.environ, environment),
            patch.object(time, "time_ns", lambda: NOW * 10**9),
            patch.object(job, "CHUNK_ROWS", CHUNK_ROWS),
        ):
            yield

    def run(self, *words: object) -> Ran:
        """A command of the program, in this process."""
        with self._surroundings(), redirect_stdout(io.StringIO()) as output, redirect_stderr(io.StringIO()) as errors:
            status = bonifikata.main(["--db", self.location, "--language", "en", *map(str, words)])
        return Ran(status, output.getvalue(), errors.getvalue().strip())

    def must(self, *words: object) -> str:
        ran = self.run(*words)
        if ran.status:
            raise RuntimeError(f"{words} failed: {ran.errors}")
        return ran.output

    def create(self) -> None:
        """A file comes to be when it is first opened."""

    def save(self) -> None:
        """The daily copy is left out, so that each round takes it."""
        shutil.copytree(self.folder, self._saved, ignore=shutil.ignore_patterns("daily-*"))

    def reset(self) -> None:
        shutil.rmtree(self.folder)
        shutil.copytree(self._saved, self.folder)

    def wait_until_left(self) -> None:
        """A file's locks end with the process."""


class ServerSite(Site):
    database = "PostgreSQL"

    def __init__(self, root: Path, cluster: Cluster) -> None:
        super().__init__(root)
        self._cluster = cluster
        self._name = cluster.new_name()
        self._owner = "postgres"
        self.location = cluster.url(self._name)

    def connect(self, name: str = "") -> "closing[psycopg.Connection[Any]]":
        """As the superuser."""
        import psycopg

        return closing(psycopg.connect(self._cluster.url(name or self._name), autocommit=True))

    def _on_server(self, *statements: str) -> None:
        with self.connect("postgres") as connection:
            for statement in statements:
                connection.execute(statement)

    def create(self) -> None:
        """From here on the program signs in as the register's administrator."""
        account = f"{self._name}_anna"
        with self._surroundings():
            server_setup.set_up(self.location, None, account, _PASSWORD)
        self._owner = f"{self._name}_administrator"
        self.location = self._cluster.url(self._name, account, _PASSWORD)

    def create_empty(self) -> None:
        self._on_server(f"CREATE DATABASE {self._name}")

    def save(self) -> None:
        super().save()
        self._on_server(f"CREATE DATABASE {self._name}_saved TEMPLATE {self._name}")

    def reset(self) -> None:
        """The name stays, since the roles are named after it."""
        super().reset()
        self._on_server(
            f"DROP DATABASE {self._name}",
            f"CREATE DATABASE {self._name} TEMPLATE {self._name}_saved OWNER {self._owner}",
        )

    def wait_until_left(self) -> None:
        """The server may still be carrying out the commit of a client that is dead."""
        query = "SELECT FROM pg_stat_activity WHERE datname = %s AND backend_type = 'client backend'"
        deadline = time.monotonic() + 30
        with self.connect("postgres") as connection:
            while connection.execute(query, [self._name]).rowcount:
                if time.monotonic() > deadline:
                    raise RuntimeError("The server keeps the connection of a killed client.")
                time.sleep(0.01)
