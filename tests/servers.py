"""Offices on the test cluster, and what stands around them."""

import os
import signal
import subprocess
import sys
import time
from contextlib import closing, contextmanager

from models.store import write_lock
from models.store.database import Database, server_url
from services.administration import server_setup, users
from services.administration.opening import open_register

SECRET = "bardzo-tajne-haslo"


def sql(url, *statements):
    """The rows of the last one."""
    with closing(Database(server_url(url))) as database, database.engine.connect() as connection:
        driver = connection.execution_options(isolation_level="AUTOCOMMIT").connection.driver_connection
        for statement in statements:
            cursor = driver.execute(statement)
        return cursor.fetchall() if cursor.description else None


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


class Site:
    """A database's name on the cluster, and its accounts, whose names begin with it."""

    def __init__(self, cluster):
        self.cluster = cluster
        self.name = cluster.new_name()
        self.superuser = cluster.url(self.name)
        self.admin, self.anna = f"{self.name}.admin", f"{self.name}.anna"

    def url(self, user, password=SECRET):
        return self.cluster.url(self.name, user, password)

    def address(self, user):
        return f"postgresql://{user}@127.0.0.1:{self.cluster.port}/{self.name}"

    def on_server(self, *statements):
        return sql(self.cluster.url("postgres"), *statements)

    def account(self, suffix, rights=""):
        """One that is not the register's. Gives its address."""
        self.on_server(f"CREATE ROLE {self.name}_{suffix} LOGIN {rights} PASSWORD '{SECRET}'")
        return self.url(f"{self.name}_{suffix}")

    def set_up(self, url=None):
        """With an administrator, and Anna, a dispatcher."""
        server_setup.set_up(url or self.superuser, None, self.admin, SECRET)
        with open_register(self.url(self.admin)) as register:
            users.save_user(register, self.anna, SECRET, ["dispatcher"])
        return self

    def state(self):
        """All that setting up could leave on the server, outside the database's own objects."""
        return [
            self.on_server(f"{query} ORDER BY 1, 2")
            for query in (
                "SELECT datname, datdba, datacl::text FROM pg_database",
                "SELECT rolname, rolpassword, rolcanlogin FROM pg_authid",
                "SELECT roleid, member FROM pg_auth_members",
                "SELECT dbid, objid, refobjid FROM pg_shdepend",
            )
        ]


_WRITER = """
import sys
from models.errors import Refusal
from models.store import sessions
from services.administration.opening import open_register

sessions.SILENCE = float(sys.argv[2])
try:
    with open_register(sys.argv[1]) as register, register.write(None) as change:
        change.connection.exec_driver_sql("UPDATE point SET circuit = 'niedokonczony'")
        print("writing", flush=True)
        input()
except Refusal as refusal:
    print(refusal)
"""


@contextmanager
def frozen_writer(url, silence=120):
    """A program stopped in the middle of a write. Gives a function that wakes it, and returns what it says."""
    command = [sys.executable, "-c", _WRITER, url, str(silence)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8") as program:

        def wake():
            os.kill(program.pid, signal.SIGCONT)
            return program.communicate("\n", timeout=60)[0]

        try:
            assert program.stdout.readline() == "writing\n"
            os.kill(program.pid, signal.SIGSTOP)
            yield wake
        finally:
            program.kill()


@contextmanager
def writing(url):
    """A write that stays open, and is never committed."""
    with closing(Database(server_url(url))) as database, database.engine.connect() as connection:
        write_lock.take(connection)
        try:
            yield
        finally:
            connection.invalidate()
