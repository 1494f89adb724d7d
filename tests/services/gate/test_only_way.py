"""`Register.write` is the only way to change a register."""

import ast

import pytest

from models.errors import Refusal
from models.results.questions import Question
from models.store import history
from tests.helpers import asked
from tests.services.helpers import ROOT

WITHOUT_THE_GATE = {
    "services/register/register.py": "the gate itself",
    "services/administration/server_setup.py": "sets up and fills a server's empty database",
    "services/administration/backups.py": "builds the restored copy, and asks its own questions first",
    "services/register/snapshots.py": "writes copies",
}


def opens_a_transaction(node):
    """`Database.write` and `migration` take no arguments, unlike any other `write`."""
    if not isinstance(node, ast.Call) or not isinstance(node.func, ast.Attribute):
        return False
    is_bare = not (node.args or node.keywords)
    return (is_bare and node.func.attr in ("write", "migration")) or node.func.attr in ("begin", "connect", "commit")


def test_no_service_opens_a_transaction_of_its_own():
    found = {
        path.relative_to(ROOT).as_posix()
        for path in (ROOT / "services").rglob("*.py")
        if any(map(opens_a_transaction, ast.walk(ast.parse(path.read_bytes()))))
    }
    assert found == WITHOUT_THE_GATE.keys()


def test_a_reading_connection_cannot_write(office):
    with pytest.raises(Refusal), office.register.read() as connection:
        connection.exec_driver_sql("UPDATE point SET circuit = '9'")


def test_every_write_is_weighed_before_its_commit(office):
    def write():
        with office.register.write(None) as change:
            change.log("changed", "setting", 0)
            change.flush()
            assert history.revision(change.before) == revision != history.revision(change.connection)

    revision = office.register.revision()
    office.register._weigh = lambda _change: [Question("Really?")]
    assert asked(write) == ["Really?"] and office.register.revision() == revision
