from datetime import date

from models.rules.records import NO_NOTICE, Scope
from services.documents import archive, issuing
from services.documents.types import notice, poster
from tests.helpers import FIRM, refused
from tests.services.helpers import text_of


def test_issuing_a_notice_records_its_day_and_names_no_one(office):
    outage = office.outage(Scope(line="L1"), "2025-07-10 08:00", "2025-07-10 12:00", True, individual_notice=NO_NOTICE)
    assert "poster first" in str(refused(issuing.issue, office.register, notice.plan(outage.id, only_higher=True)))
    (posted,) = issuing.issue(office.register, poster.plan(outage.id))
    web = archive.web_text(office.register, posted.id)
    assert "Łódź: ul. Polna 1" in web and "Odbiorca" not in web + text_of(office, posted)
    assert [each.ppe for each in issuing.issue(office.register, notice.plan(outage.id, only_higher=True))] == [FIRM]
    assert office.opened(outage.id).stages[0][3:5] == (date(2025, 7, 1), date(2025, 7, 1))
