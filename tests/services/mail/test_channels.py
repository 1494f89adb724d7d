from dataclasses import replace
from datetime import date

from models.rules.calendar import DAY as WHOLE_DAY
from models.rules.records import Scope
from models.searching import Query
from services.documents import archive, issuing
from services.documents.types import consent, duplicate, notice
from services.mail import backlog
from services.recording import channels, outages
from tests.helpers import FIRM, FLAT, HOME, asked, refused
from tests.services.helpers import amend, issue, text_of
from tests.services.mail.conftest import FIRM_MAIL, send

DAY = date(2025, 6, 1)


def pile(office):
    return [each.ppe for each in archive.search(office.register, Query(view="unposted")).items]


def test_a_letter_takes_its_customers_channel_and_returns_to_paper_if_that_fails(office, mailbox):
    amend(office, FIRM, email=FIRM_MAIL, by_email="tak", consent_day="2025-06-01")
    office.outage(FIRM)
    (letter,) = issue(office)
    assert letter.by_email and pile(office) == []
    mailbox.answers[FIRM_MAIL] = "550 5.1.1 No such user"
    send(office)
    assert pile(office) == [FIRM] and backlog.back_on_paper(office.register) == 1
    archive.mark_posted(office.register, [letter.id], office.register.when().today)
    assert backlog.back_on_paper(office.register) == 0
    assert not duplicate.reissue(office.register, letter.number)[0].by_email


def test_the_mail_about_moved_work_says_so(office, mailbox, queued):
    send(office)
    sent = office.opened(queued.id)
    moved = tuple(stage._replace(start=stage.start + WHOLE_DAY, end=stage.end + WHOLE_DAY) for stage in sent.stages)
    outages.save(office.register, replace(sent, stages=moved), sent, "przełożone")
    issuing.issue(office.register, notice.plan(queued.id, notice.Audience.BY_EMAIL))
    send(office)
    first, *_others, last = mailbox.received
    assert "Zmiana terminu" in last["Subject"] and "Zmiana" not in first["Subject"]
    assert "10.07.2025" in last.get_body().get_content()


def test_only_the_paper_notices_wait_for_the_post(office, mailbox):
    assert "Odbiorca Drugi" in asked(channels.record, office.register, [1, 2], True, DAY)[0]
    assert channels.record(office.register, [1, 2], True, DAY) == 1
    outage = office.outage(Scope(line="L1"), "2025-07-10 08:00", "2025-07-10 12:00", True)
    issued = issuing.issue(office.register, notice.plan(outage.id, notice.Audience.ALL))
    assert [each.ppe for each in issued if each.by_email] == [HOME] and set(pile(office)) == {FLAT, FIRM}
    assert len(outages.detail(office.register, outage.id).unsent) == 2
    office.correct(outage, start="2025-07-11 08:00", end="2025-07-11 12:00")
    assert send(office) == {"outdated": 1} and pile(office) == []


def test_a_waiting_letter_follows_a_request_for_paper(office, mailbox):
    amend(office, FIRM, email=FIRM_MAIL, by_email="tak")
    office.outage(FIRM)
    issue(office)
    channels.record(office.register, [3], False, DAY)
    assert send(office) == {} and pile(office) == [FIRM]


def test_the_rest_get_letters_that_name_no_neighbour(office, mailbox):
    cause = "wymiana słupa, Firma Testowa tel. 600100200"
    outage = office.outage(
        Scope(line="L1"), "2025-07-10 08:00", "2025-07-10 12:00", True, cause=cause, public_notice=DAY
    )
    issuing.issue(office.register, notice.plan(outage.id, notice.Audience.BY_EMAIL))
    issued = issuing.issue(office.register, notice.plan(outage.id, notice.Audience.WITHOUT_OWN))
    assert [each.ppe for each in issued] == [FLAT, FIRM]
    assert "no such" in str(
        refused(issuing.issue, office.register, notice.plan(outage.id, notice.Audience.WITHOUT_OWN))
    )
    assert "wymiana słupa" in (text := text_of(office, issued[0])) and "Testowa" not in text and "600100" not in text


def test_with_no_server_all_is_paper_and_a_request_for_paper_holds(local):
    amend(local, FIRM, email=FIRM_MAIL, by_email="tak")
    local.outage(FIRM)
    assert not issue(local)[0].by_email and pile(local) == [FIRM]
    channels.record(local.register, [1], False, DAY)
    assert "stays on paper" in str(refused(channels.record, local.register, [1], True, None))


def test_old_customers_with_no_channel_are_told_once(local):
    channels.record(local.register, [1], True, DAY)
    issued = issuing.issue(local.register, consent.plan(None))
    assert len(issued) == 3 and HOME not in [each.ppe for each in issued]
    assert "Zgoda na korespondencję" in text_of(local, issued[0]) and "poz. 900" in text_of(local, issued[0])
    assert "No one needs" in str(refused(issuing.issue, local.register, consent.plan(None)))
