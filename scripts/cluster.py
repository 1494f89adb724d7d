"""A throw-away PostgreSQL cluster on loopback, for the tests and the benchmark."""

import importlib.util
import itertools
import os
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

PASSWORD = "test-superuser"


def binaries() -> Path | None:
    """The folder that BONIFIKATA_POSTGRES_BIN names, or else the system's."""
    if importlib.util.find_spec("psycopg") is None:
        return None
    if chosen := os.environ.get("BONIFIKATA_POSTGRES_BIN"):
        return Path(chosen).absolute()
    initdb = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    return Path(initdb).resolve().parent if initdb else None


class Cluster:
    def __init__(self, encoding: str = "UTF8", locale: str = "C") -> None:
        self.folder, self._names = Path(tempfile.mkdtemp(prefix="bonifikata-pg-")), itertools.count()
        self._user = "postgres" if hasattr(os, "geteuid") and os.geteuid() == 0 else None
        (self.folder / "password").write_text(PASSWORD, encoding="utf-8")
        if self._user:
            for path in (self.folder, self.folder / "password"):
                shutil.chown(path, self._user)
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        text = ("-E", encoding, f"--locale={locale}", "--lc-messages=C")
        self._run("initdb", "-U", "postgres", "-A", "scram-sha-256", "--pwfile=password", "-N", *text)
        with (self.folder / "data" / "postgresql.conf").open("a", encoding="utf-8") as file:
            file.write(
                f"port = {self.port}\nlisten_addresses = '127.0.0.1'\nunix_socket_directories = ''\nfsync = off\n"
            )
        self.start()

    def _run(self, program: str, *arguments: str) -> None:
        command = [str((binaries() or Path()) / program), "-D", "data", *arguments]
        subprocess.run(command, cwd=self.folder, user=self._user, check=True, stdout=subprocess.DEVNULL, timeout=120)

    def start(self) -> None:
        self._run("pg_ctl", "-w", "-l", "log", "start")

    def stop(self) -> None:
        self._run("pg_ctl", "-w", "-m", "fast", "stop")

    def remove(self) -> None:
        self.stop()
        shutil.rmtree(self.folder)

    def url(self, database: str, user: str = "postgres", password: str = PASSWORD) -> str:
        return f"postgresql://{user}:{password}@127.0.0.1:{self.port}/{database}"

    def new_name(self) -> str:
        return f"office{next(self._names)}"

    def new_database(self) -> str:
        from services.administration import server_setup

        server_setup.set_up(url := self.url(self.new_name()), None)
        return url
