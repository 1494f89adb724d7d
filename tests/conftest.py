import json
import os
import shutil
from contextlib import closing
from contextvars import Context
from typing import NamedTuple

import pytest
from hypothesis import settings

from models.results.questions import confirming, yes_to_all
from models.store import schema
from models.store.database import Database
from resources import ROOT, i18n
from scripts import cluster as postgres
from scripts.wine import lending
from services.administration.opening import open_register
from tests.helpers import Clock, Office
from tests.servers import Site

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.setdefault("QT_QPA_FONTDIR", str(ROOT / "fonts"))  # On Windows, Qt off screen sees no system font.
os.environ["PYTHONIOENCODING"] = "utf-8"  # xdist's workers are sent their paths in it, whatever the code page.
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=120)
settings.load_profile("seeded")
NO_SERVER = "PostgreSQL (initdb and the extra “postgres”) is not installed, so this test was skipped."


def has_server():
    return lending.VARIABLE in os.environ or postgres.binaries() is not None


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        chosen = item.callspec.params.values() if hasattr(item, "callspec") else ()
        if "cluster" in item.fixturenames or any(isinstance(value, str) and value == "postgres" for value in chosen):
            item.add_marker("postgres")


@pytest.fixture(scope="session")
def template(tmp_path_factory):
    path = tmp_path_factory.mktemp("template") / "empty.sqlite"
    with closing(Database(path)) as database:
        schema.prepare(database, lambda: None)
    return path


@pytest.fixture(autouse=True)
def copied_schema(template, monkeypatch):
    """A new file is a copy of one that has been migrated once. Other processes still make their own."""
    prepare = schema.prepare

    def from_template(database, before_migration):
        if database.path is None or os.path.lexists(database.path) or not os.access(database.path.parent, os.W_OK):
            return prepare(database, before_migration)
        shutil.copy(template, database.path)
        prepare(database, before_migration)
        return True

    monkeypatch.setattr(schema, "prepare", from_template)


@pytest.fixture(autouse=True)
def own_home(tmp_path, monkeypatch):
    monkeypatch.setenv("BONIFIKATA_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("LANGUAGE", "en")
    monkeypatch.setenv("PYTHON_KEYRING_BACKEND", "keyring.backends.fail.Keyring")
    monkeypatch.setenv("PGPASSFILE", str(tmp_path / "pgpass"))
    monkeypatch.delenv("BONIFIKATA_DB", raising=False)
    monkeypatch.delenv("PGPASSWORD", raising=False)
    i18n.set_language("en")


@pytest.fixture(autouse=True)
def confirmed():
    """A test's own steps pass the gate. Commands, the window and `helpers.asked` meet its questions as users do."""
    with confirming(yes_to_all):
        yield


@pytest.fixture(scope="session")
def cluster():
    if not has_server():
        (pytest.fail if os.environ.get("BONIFIKATA_REQUIRE_POSTGRES") else pytest.skip)(NO_SERVER)
    running = lending.Borrowed() if lending.VARIABLE in os.environ else postgres.Cluster()
    yield running
    running.remove()


@pytest.fixture
def site(cluster):
    return Site(cluster)


@pytest.fixture(params=["sqlite", "postgres"])
def location(request, tmp_path):
    """A new register on each database."""
    return (
        str(tmp_path / "register.sqlite")
        if request.param == "sqlite"
        else request.getfixturevalue("cluster").new_database()
    )


@pytest.fixture
def make_office(tmp_path):
    opened = []

    def make(location=None, filled=True):
        register = open_register(location or str(tmp_path / f"office{len(opened)}.sqlite"), clock=Clock(), wait=2)
        opened.append(register)
        office = Office(register, tmp_path)
        return office.fill() if filled else office

    yield make
    for register in opened:
        register.close()


@pytest.fixture
def office(make_office, location):
    """An operator with four points, a price and tariffs, on each database."""
    return make_office(location)


@pytest.fixture
def local(make_office):
    """The same on SQLite alone."""
    return make_office()


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def command(capsys):
    from bonifikata import main

    def run(*words):
        capsys.readouterr()
        status = Context().run(main, [str(word) for word in words])
        return Ran(status, *capsys.readouterr())

    return run
