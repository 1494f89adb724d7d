from datetime import date

import pytest

from models.rules.calendar import DAY
from services.administration import backups
from services.administration.backups import restore
from services.documents import archive, decisions, issuing
from services.documents.types import duplicate, notice
from services.mail import outbox, sending, server
from services.mail.account import NeedsPassword
from services.register import preferences
from tests import mail_server
from tests.helpers import FIRM, FLAT, refused
from tests.mail_server import PASSWORD
from tests.services.helpers import amend, issue
from tests.services.mail.conftest import FIRM_MAIL, HOME_MAIL, send, set_up, stored, untold


def test_only_an_accepted_message_records_the_notice(office, mailbox, queued):
    assert len(untold(office, queued)) == 3
    mailbox.answers[FIRM_MAIL] = "550 No such user"
    assert send(office) == {"accepted": 1, "refused": 1} and untold(office, queued) == {FLAT, FIRM}
    assert stored(office)[0].detail == "550 No such user" and send(office) == {}
    (message,) = mailbox.received
    assert "w czwartek 10.07.2025 od 08:00 do 12:00" in message.get_body().get_content()
    assert next(message.iter_attachments()).get_content() == archive.pdf(office.register, [1])


def test_what_was_put_off_is_tried_again_and_counts_from_its_own_day(office, mailbox, queued):
    mailbox.answers[HOME_MAIL] = "451 Try later"
    assert send(office) == {"deferred": 1, "accepted": 1}
    mailbox.answers.clear()
    office.clock.now += DAY
    assert send(office) == {"accepted": 1} and mailbox.recipients == [FIRM_MAIL, HOME_MAIL]
    days = {each.individual_notice for each in office.opened(queued.id).stages}
    assert days == {None, date(2025, 7, 1), date(2025, 7, 2)}


def test_a_message_with_no_answer_goes_again_only_by_a_decision(office, mailbox, queued):
    mailbox.hangs_up.add(HOME_MAIL)
    assert send(office) == {"unknown": 1, "waiting": 1}
    mailbox.hangs_up.clear()
    outbox.queue(office.register, [1, 2])
    assert send(office) == {"accepted": 1} and len(untold(office, queued)) == 2
    assert "no such customers" in str(
        refused(issuing.issue, office.register, notice.plan(queued.id, notice.Audience.BY_EMAIL))
    )
    outbox.send_again(office.register, stored(office))
    assert send(office) == {"accepted": 1} and mailbox.recipients == [HOME_MAIL, FIRM_MAIL, HOME_MAIL]
    assert mailbox.received[0]["Message-ID"] == mailbox.received[2]["Message-ID"]


def test_a_crash_after_the_server_took_it_leaves_it_unknown(office, mailbox, queued, monkeypatch):
    offer = sending._offer

    def crash(*arguments):
        offer(*arguments)
        raise KeyboardInterrupt

    with monkeypatch.context() as patched, pytest.raises(KeyboardInterrupt):
        patched.setattr(sending, "_offer", crash)
        send(office)
    assert send(office) == {"accepted": 1} and mailbox.recipients == [HOME_MAIL, FIRM_MAIL]


def test_a_notice_of_times_that_have_changed_is_not_sent(office, mailbox, queued):
    office.correct(queued, end="2025-07-10 15:00")
    assert send(office) == {"outdated": 2} and mailbox.received == []


def test_a_restore_sends_nothing_twice(office, mailbox, queued):
    copy = backups.backup(office.register, office.folder / "copy.sqlite")
    send(office)
    restore(office.register, copy)
    assert send(office) == {} and len(mailbox.received) == 2 and untold(office, queued) == {FLAT}


def test_any_letter_can_be_mailed_once(office, mailbox):
    amend(office, FIRM, email=FIRM_MAIL, customer="Firma\u2028Bcc: obcy@poczta.example")
    office.outage(FIRM)
    (letter,) = issue(office)
    for _time in range(2):
        outbox.queue(office.register, [letter.id])
        send(office)
    assert mailbox.recipients == [FIRM_MAIL] and outbox.mailable(office.register, [letter.id]) == (0, 0, 1)


def test_the_password_is_asked_for_and_kept_only_once_it_works(local, tmp_path, monkeypatch):
    kept = {}
    monkeypatch.setattr(preferences, "password", kept.get)
    monkeypatch.setattr(preferences, "keep_password", kept.__setitem__)
    with mail_server.running(tmp_path, monkeypatch, "tls") as (_box, values):
        set_up(local, values)
        for typed in (None, "wrong", "żółć"):
            assert isinstance(refused(server.try_out, local.register, typed), NeedsPassword) and not kept
        server.try_out(local.register, PASSWORD)
        server.try_out(local.register)
    assert list(kept.values()) == [PASSWORD]


@pytest.mark.parametrize("security", ["none", "starttls"])
def test_a_server_without_tls_or_with_an_unknown_certificate_gets_nothing(local, tmp_path, monkeypatch, security):
    with mail_server.running(tmp_path, monkeypatch, security) as (_box, values):
        monkeypatch.delenv("SSL_CERT_FILE")
        set_up(local, values)
        assert "No encrypted connection" in str(refused(server.try_out, local.register, PASSWORD))


def test_a_waiting_duplicate_of_a_void_letter_is_not_sent(office, mailbox):
    amend(office, FIRM, email=FIRM_MAIL)
    office.outage(FIRM)
    (letter,) = issue(office)
    outbox.queue(office.register, [duplicate.reissue(office.register, letter.number)[0].id])
    decisions.void(office.register, letter.id, "pomyłka")
    assert [each.state for each in stored(office)] == ["withdrawn"] and send(office) == {}
    assert "void" in str(refused(outbox.send_again, office.register, stored(office)))
