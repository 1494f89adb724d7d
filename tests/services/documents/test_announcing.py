from datetime import date

import pytest

from models.rules.records import NO_NOTICE, Outage, Scope, Stage
from services.documents import archive
from services.documents.types import notice, poster
from services.recording import outages
from tests.helpers import FIRM, HOME, at, refused
from tests.services.helpers import send_out, text_of


def test_issuing_a_notice_records_its_day_and_names_no_one(office):
    outage = office.outage(Scope(line="L1"), "2025-07-10 08:00", "2025-07-10 12:00", True, individual_notice=NO_NOTICE)
    (posted,) = send_out(office, poster.plan(outage.id))
    web = archive.web_text(office.register, posted.id)
    assert "Łódź: ul. Polna 1" in web and "Odbiorca" not in web + text_of(office, posted)
    assert [each.ppe for each in send_out(office, notice.plan(outage.id, notice.Audience.HIGHER))] == [FIRM]
    today = date(2025, 7, 1)
    assert [each[3:5] for each in office.opened(outage.id).stages] == [(today, NO_NOTICE), (today, today)]


def post(office, outage):
    send_out(office, poster.plan(outage.id))
    return [each.public_notice for each in office.opened(outage.id).stages]


def test_only_planned_stages_from_today_on_are_announced(local):
    days = ("2025-06-30", "2025-07-01", "2025-07-02")
    stages = [Stage(at(f"{day} 13:00"), at(f"{day} 14:00"), True, scope=Scope(HOME)) for day in days]
    outage = local.opened(outages.save(local.register, Outage("", tuple(stages))))
    assert post(local, outage) == [None, date(2025, 7, 1), date(2025, 7, 1)]
    outages.set_cancelled(local.register, local.opened(outage.id), True, "odwołane")
    fault = local.outage(HOME, "2025-07-01 10:00", None)
    assert all("still to come" in str(refused(post, local, each)) for each in (outage, fault))


@pytest.mark.parametrize(("before", "after"), [(date(2025, 6, 20), date(2025, 6, 20)), (NO_NOTICE, date(2025, 7, 1))])
def test_the_earliest_notice_stays_on_record(local, before, after):
    outage = local.outage(HOME, "2025-07-10 08:00", "2025-07-10 12:00", True, public_notice=before)
    assert post(local, outage) == [after]


def test_an_outage_above_1_kv_alone_needs_no_poster(local):
    outage = local.outage(FIRM, "2025-07-10 08:00", "2025-07-10 12:00", True)
    send_out(local, notice.plan(outage.id, notice.Audience.HIGHER))
    (stage,) = local.opened(outage.id).stages
    assert (stage.public_notice, stage.individual_notice) == (None, date(2025, 7, 1))
