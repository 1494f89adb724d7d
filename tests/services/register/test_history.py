import pytest
from sqlalchemy.exc import DBAPIError

from models.errors import Refusal
from services.documents import granting
from tests.helpers import FIRM
from tests.services.helpers import digests


@pytest.mark.parametrize(
    "statement",
    ["UPDATE letter SET amount = 1", "DELETE FROM letter_grant", "DELETE FROM history", "UPDATE history SET who = 'x'"],
)
def test_letters_and_history_are_permanent(office, statement):
    office.outage(FIRM)
    granting.issue_due(office.register, 2025)
    before = digests(office.register)
    with pytest.raises((DBAPIError, Refusal)), office.register.database.write() as connection:
        connection.exec_driver_sql(statement)
    assert digests(office.register) == before
