import pytest

from models.rules.records import Scope
from models.searching import Query
from services.dispatch import addresses
from services.documents import issuing
from services.documents.types import notice
from services.mail import outbox, sending
from services.register import settings
from tests import mail_server
from tests.helpers import FIRM
from tests.mail_server import PASSWORD
from tests.services.helpers import amend

HOME_MAIL, FIRM_MAIL = "zolty@poczta.example", "firma@poczta.example"


def set_up(office, values):
    settings.save(office.register, values, settings.current(office.register)[1])


@pytest.fixture
def mailbox(office, tmp_path, monkeypatch):
    with mail_server.running(tmp_path, monkeypatch) as (box, values):
        set_up(office, values)
        yield box


@pytest.fixture
def queued(office, mailbox):
    """A planned outage, with its notices to the two customers who have an address."""
    amend(office, FIRM, email=FIRM_MAIL)
    outage = office.outage(Scope(line="L1"), "2025-07-10 08:00", "2025-07-10 12:00", True)
    issuing.issue(office.register, notice.plan(outage.id, notice.Audience.BY_EMAIL))
    return outage


def send(office):
    return dict(sending.send(office.register, password=PASSWORD))


def untold(office, outage):
    return {each.point.ppe for each in addresses.not_notified(office.register, outage.id)}


def stored(office):
    return [each.message for each in outbox.search(office.register, Query()).items]
