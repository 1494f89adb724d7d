"""Servers' replies, in the words of their makers' documents, from a server on loopback."""

import socket

import pytest

from models.errors import Refusal, Unavailable
from models.rules.calendar import DAY, MINUTE
from services.mail import backlog, sending, server
from services.mail.account import NeedsPassword
from services.recording import outages
from tests.helpers import HOME, refused
from tests.mail_server import PASSWORD
from tests.services.helpers import amend
from tests.services.mail.conftest import FIRM_MAIL, HOME_MAIL, send, set_up, stored


@pytest.fixture
def office(local):
    return local


def test_a_refusal_of_the_sender_pauses_the_queue_at_any_step(office, mailbox, queued):
    for name, answer in (
        ("to_sender", "530 5.7.57 Client not authenticated to send mail"),
        ("to_sender", "451 4.7.500 Server busy"),
        ("to_content", "554 5.2.0 STOREDRV.Submission.Exception:SubmissionQuotaExceededException"),
        ("to_content", "550 5.4.5 Daily user sending limit exceeded"),
        ("answers", dict.fromkeys((HOME_MAIL, FIRM_MAIL), "553 5.1.8 Bad domain")),
        ("answers", dict.fromkeys((HOME_MAIL, FIRM_MAIL), "550 Relaying denied")),
    ):
        setattr(mailbox, name, answer)
        assert send(office) == {"paused": 1, "waiting": 1} and backlog.unfinished(office.register) == 2
        setattr(mailbox, name, {})
    assert send(office) == {"accepted": 2}


def test_a_refusal_of_one_recipient_or_message_is_final(office, mailbox, queued):
    mailbox.answers[HOME_MAIL] = "550 5.1.1 <sender@poczta.example>: no such user"
    mailbox.to_content = "552 5.3.4 Message too big"
    assert send(office) == {"refused": 2}


def test_a_refused_sign_in_names_its_cause_and_the_servers_words(office, mailbox):
    for answer, kind, cause in (
        ("535 5.7.8 Bad credentials", NeedsPassword, "user name and password"),
        ("534 5.7.9 Application-specific password required", NeedsPassword, "application password"),
        ("550 5.7.30 Basic authentication is not supported for Client Submission", Refusal, "Microsoft's sign-in"),
        ("535 5.7.139 SmtpClientAuthentication is disabled for the Mailbox", Refusal, "SMTP is switched off"),
        ("454 4.7.0 Too many login attempts", Unavailable, "just now"),
    ):
        mailbox.to_sign_in = answer
        refusal = refused(server.try_out, office.register, PASSWORD)
        assert type(refusal) is kind and cause in str(refusal) and answer in str(refusal)


def test_it_connects_again_when_the_server_closes(office, mailbox, queued):
    mailbox.per_connection = 1
    assert send(office) == {"accepted": 2} and mailbox.recipients == [HOME_MAIL, FIRM_MAIL]


def test_it_keeps_the_pace(office, mailbox, queued):
    set_up(office, {"smtp.per_minute": "1"})
    assert [send(office), send(office)] == [{"accepted": 1, "waiting": 1}, {"waiting": 1}]
    office.clock.now += MINUTE
    assert send(office) == {"accepted": 1}


def test_it_waits_longer_after_the_final_dot(office, mailbox, queued, monkeypatch):
    monkeypatch.setattr(server, "COMMAND_SECONDS", 0.5)
    mailbox.answers[FIRM_MAIL], mailbox.seconds = "550 No such user", 0.7
    assert send(office) == {"accepted": 1, "refused": 1}


def test_it_goes_to_the_corrected_address_from_a_computer_of_any_name(office, mailbox, queued, monkeypatch):
    monkeypatch.setattr(socket, "getfqdn", lambda *_name: "księgowość.local")
    amend(office, HOME, email="nowy@poczta.example")
    send(office)
    assert mailbox.recipients == ["nowy@poczta.example", FIRM_MAIL] and set(mailbox.greetings) == {"[127.0.0.1]"}
    message = mailbox.received[0]
    assert "10.07.2025" in message["Subject"] and "Adres: ul. Polna 1" in message.get_body().get_content()


def test_two_windows_send_each_message_once(office, mailbox, queued):
    seen_by_both = backlog.ready(office.register)
    for _window in range(2):
        sending.send_these(office.register, seen_by_both, PASSWORD)
    assert mailbox.recipients == [HOME_MAIL, FIRM_MAIL]


def test_the_background_waits_pauses_warns_and_goes_on(office, mailbox, queued):
    sender = backlog.Sender()

    def look(later):
        office.clock.now += later
        return " ".join(why for _path, why in sender.look(office.register))

    assert look(0) == "" and outages.detail(office.register, queued.id).told == (0, 3, 2, 0)
    assert "Enter the password" in look(backlog.GRACE) and not mailbox.sign_ins
    server.try_out(office.register, PASSWORD)
    mailbox.to_sender = "550 5.7.1 Quota"
    look(MINUTE)
    assert "Quota" in look(MINUTE) and len(mailbox.greetings) == 1
    assert "late after" in look(3 * DAY)
    mailbox.to_sender = None
    look(backlog.RETRY)
    assert look(0) == "" and {each.state for each in stored(office)} == {"accepted"}
    assert outages.detail(office.register, queued.id).told == (2, 1, 0, 0)


def test_a_password_that_was_refused_is_not_tried_again_unasked(office, mailbox):
    server.try_out(office.register, PASSWORD)
    mailbox.to_sign_in = "535 5.7.8 Bad credentials"
    refused(server.try_out, office.register)
    tries = len(mailbox.sign_ins)
    assert "Enter the password" in str(refused(server.try_out, office.register)) and len(mailbox.sign_ins) == tries
