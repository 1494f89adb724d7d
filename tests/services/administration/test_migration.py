"""Registers of the released schema open whole. `0002-worked.json` is what that release said of its register."""

import hashlib
import json
import random
import shutil
from contextlib import closing
from pathlib import Path

import pytest
from sqlalchemy import MetaData, insert, inspect, select

from models.searching import Query
from models.store import schema
from models.store.database import Database
from services.administration import backups
from services.administration.backups import restore
from services.administration.opening import database_at
from services.documents import archive, granting, handover, letter_numbers
from services.recording import points
from services.settlement import work_list
from tests.helpers import ppe
from tests.services.helpers import SCHEMAS, dying, sums

RELEASED = SCHEMAS / "0002-worked.sqlite"
SAID = json.loads(RELEASED.with_suffix(".json").read_bytes())
SAME_NAME, SAME_NIP, TWO_CUSTOMERS, OVERPAID, UNDERPAID = map(ppe, range(1, 6))


def released_on_server(cluster, folder):
    name = cluster.new_name()
    with closing(database_at(cluster.url("postgres"))) as server, server.engine.connect() as connection:
        connection.execution_options(isolation_level="AUTOCOMMIT").exec_driver_sql(f"CREATE DATABASE {name}")
    with (
        closing(Database(Path(shutil.copy(RELEASED, folder)))) as sample,
        closing(database_at(cluster.url(name))) as database,
        sample.read() as source,
        database.migration() as target,
    ):
        schema.upgrade(target, "0002")
        target.exec_driver_sql("SET LOCAL session_replication_role = replica")  # No triggers.
        tables = MetaData()
        tables.reflect(source)
        for table in tables.sorted_tables:
            if table.name != schema.VERSION_TABLE and (rows := source.execute(select(table)).all()):
                target.execute(insert(table), [row._asdict() for row in rows])
    return cluster.url(name)


@pytest.fixture(params=["file", "server", "backup into a file", "backup into a server"])
def migrated(request, make_office, tmp_path):
    if request.param == "file":
        return make_office(shutil.copy(RELEASED, str(tmp_path)), filled=False)
    if request.param == "server":
        return make_office(released_on_server(request.getfixturevalue("cluster"), tmp_path), filled=False)
    location = request.getfixturevalue("cluster").new_database() if request.param.endswith("server") else None
    office = make_office(location, filled=False)
    assert restore(office.register, Path(shutil.copy(RELEASED, tmp_path))).blocked
    letter_numbers.confirm_last(office.register, ["BON/2025/00005"])
    return office


def assert_whole(office):
    found = [[each.point.ppe, str(each.day), str(each.amount), each.status] for each in office.owed()]
    assert sorted(found) == sorted(SAID["bonifications"])
    pdfs = {
        each.number: archive.pdf(office.register, [each.id]) for each in archive.search(office.register, Query()).items
    }
    assert {number: hashlib.sha256(pdf).hexdigest() for number, pdf in pdfs.items()} == SAID["letters"]
    assert backups.check(office.register) == (8, [])


def test_amounts_statuses_numbers_and_pdfs_stay_and_work_goes_on(migrated):
    assert_whole(migrated)
    assert [each.amount for each in handover.past(migrated.register)] == [45]
    assert [(each.subject.point.ppe, each.urgency) for each in work_list.items(migrated.register)] == [
        (OVERPAID, "decision"),
        (UNDERPAID, "correction"),
    ]
    (letter,) = granting.issue_due(migrated.register, None).letters
    assert (letter.number, letter.ppe, letter.amount) == ("BON/2025/00006", UNDERPAID, 5)
    assert sum(each.amount for each in handover.hand_over(migrated.register, migrated.folder / "b.csv").items) == 80


def test_contracts_with_the_same_name_or_nip_become_one_customer(migrated):
    assert sums(migrated, SAME_NAME) == sums(migrated, SAME_NIP) == [(30, 30)]
    assert sums(migrated, TWO_CUSTOMERS) == [(15, 15), (15, 15)]
    assert [each.customer for each in points.search(migrated.register, Query(SAME_NIP)).items] == [
        "Firma Przemianowana"
    ]


def test_a_migration_killed_on_the_server_leaves_all_or_nothing(cluster, make_office, tmp_path):
    def state(location):
        with closing(database_at(location)) as database, database.read() as connection:
            return schema.version(connection), "ledger_entry" in inspect(connection).get_table_names()

    steps = int(dying(0, released_on_server(cluster, tmp_path), "balance").stdout.split()[-1])
    location = released_on_server(cluster, tmp_path)
    for step in sorted(random.Random(1).sample(range(steps // 5, steps // 2), 3)):
        assert dying(step, location, "balance").returncode != 0
        assert state(location) == ("0002", False)
    assert_whole(make_office(location, filled=False))
    assert state(location) == (schema.VERSIONS[-1], True)
