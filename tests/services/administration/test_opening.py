import random
import shutil
import sqlite3
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from models.store import schema
from models.store.tables import METADATA
from services.administration import backups
from services.administration.backups import restore
from services.administration.opening import open_register
from services.documents import archive
from tests.helpers import pdf_text, refused
from tests.services.helpers import SCHEMAS, dying, spoil


@pytest.mark.parametrize(
    ("how", "words"),
    [
        ("newer", "newer version"),
        ("foreign", "another program"),
        ("text", "damaged"),
        ("cut", "damaged"),
        ("garbled", "damaged"),
    ],
)
def test_a_file_that_is_not_ours_to_open_is_refused_untouched(local, how, words):
    path = backups.backup(local.register, local.folder / "other.sqlite")
    spoil(path, how)
    before = path.read_bytes()
    assert words in str(refused(open_register, str(path)))
    assert words in str(refused(restore, local.register, path))
    assert path.read_bytes() == before


@pytest.mark.parametrize("version", schema.VERSIONS)
def test_a_register_of_each_schema_version_opens_whole(version, tmp_path, command):
    path = shutil.copy(SCHEMAS / f"{version}.sqlite", tmp_path)
    found = command("--db", path, "settle", "--year", 2025, "--json").json["bonifications"]
    assert [(each["amount"], each["status"]) for each in found] == [("34.50", "awaiting_claim"), ("15.00", "granted")]
    with open_register(path) as register:
        assert backups.check(register) == (1, []) and "15,00" in pdf_text(archive.pdf(register, [1]))
    assert len(list(tmp_path.glob("*.backups/before-migration-*"))) == (version != schema.VERSIONS[-1])


def test_the_migrations_give_the_tables_that_the_code_expects(office):
    with office.register.read() as connection:
        assert (
            compare_metadata(
                MigrationContext.configure(connection, opts={"version_table": schema.VERSION_TABLE}), METADATA
            )
            == []
        )


@pytest.mark.parametrize("source", [None, "0001.sqlite"])
@pytest.mark.heavy
def test_a_killed_migration_leaves_all_or_nothing(tmp_path, source):
    def attempt(step):
        path = tmp_path / f"{step}.sqlite"
        if source:
            shutil.copy(SCHEMAS / source, path)
        done = dying(step, path, "check")
        with closing(sqlite3.connect(path)) as connection:
            return path, done, connection.execute("SELECT count(*) FROM sqlite_master").fetchone()[0]

    _path, done, everything = attempt(0)
    nothing = attempt(1)[2]
    for step in random.Random(1).sample(range(2, int(done.stdout.split()[-1])), 5):
        path, _done, objects = attempt(step)
        assert objects in (nothing, everything)
        with open_register(str(path)) as register:
            assert backups.check(register) == (int(bool(source)), [])
