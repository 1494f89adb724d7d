"""An SMTP server on loopback, with TLS and a password."""

import asyncio
import base64
import email
import email.policy
import socket
import ssl
from contextlib import contextmanager

import trustme
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

PASSWORD = "test-password"


class Mailbox:
    def __init__(self):
        self.received = []
        self.answers = {}
        """By recipient, the answer to give in place of accepting."""
        self.hangs_up = set()
        """Recipients whose message is taken, but never acknowledged."""
        self.to_sender = self.to_content = self.to_sign_in = None
        """Answers to give in place of accepting."""
        self.per_connection = self.seconds = 0
        """How many messages it takes before it closes, and how long it takes over each."""
        self.greetings, self.sign_ins = [], []

    async def handle_MAIL(self, _server, session, envelope, address, _options):
        self.greetings.append(session.host_name)
        session.count = getattr(session, "count", 0) + 1
        if 0 < self.per_connection < session.count:
            return "421 4.7.0 Too many messages in this connection"
        envelope.mail_from = None if self.to_sender else address
        return self.to_sender or "250 OK"

    async def auth_XOAUTH2(self, _server, words):
        self.sign_ins.append(base64.b64decode(words[1]).decode())
        return AuthResult(success=not self.to_sign_in, handled=False, message=self.to_sign_in)

    async def handle_RCPT(self, _server, _session, envelope, address, _options):
        envelope.rcpt_tos.append(address)
        return self.answers.get(address, "250 OK")

    async def handle_DATA(self, server, _session, envelope):
        await asyncio.sleep(self.seconds)
        if self.to_content:
            return self.to_content
        self.received.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        if self.hangs_up.intersection(envelope.rcpt_tos):
            server.transport.abort()
        return "250 Queued"

    @property
    def recipients(self):
        return [each["To"] for each in self.received]


@contextmanager
def running(folder, monkeypatch, security="starttls"):
    """Gives the mailbox, and the settings that reach it."""
    authority = trustme.CA()
    authority.cert_pem.write_to_path(folder / "authority.pem")
    monkeypatch.setenv("SSL_CERT_FILE", str(folder / "authority.pem"))
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    options = {"starttls": {"tls_context": context}, "tls": {"ssl_context": context, "auth_require_tls": False}}

    def authenticate(_server, _session, _envelope, _mechanism, given):
        mailbox.sign_ins.append(given.password.decode())
        is_right = given.password == PASSWORD.encode() and not mailbox.to_sign_in
        return AuthResult(success=is_right, handled=False, message=mailbox.to_sign_in)

    mailbox = Mailbox()
    controller = Controller(mailbox, "127.0.0.1", port, authenticator=authenticate, **options.get(security, {}))
    controller.start()
    try:
        yield (
            mailbox,
            {
                "smtp.host": "127.0.0.1",
                "smtp.port": str(port),
                "smtp.security": security if security in options else "starttls",
                "smtp.user": "dyspozytor",
                "smtp.sender": "dyspozycja@operator.example",
            },
        )
    finally:
        controller.stop()
