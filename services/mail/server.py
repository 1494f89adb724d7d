"""The operator's SMTP server. The connection is always encrypted, and its certificate checked."""

import smtplib
import ssl
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

from models.errors import Refusal, Unavailable
from models.store.database import Connection
from resources.i18n import _
from services.register import preferences, settings
from services.register.register import Register

TIMEOUT = 30


class Server(NamedTuple):
    host: str
    port: int
    security: str
    user: str
    sender: str

    @property
    def keyring_name(self) -> str:
        """It names the host, so that a password never goes to another one."""
        return f"smtp://{self.user}@{self.host}:{self.port}"


class NeedsPassword(Refusal):
    """This computer has no password for the server, or a wrong one."""


def configured(connection: Connection) -> Server | None:
    host, port, security, user, sender = map(settings.stored(connection).__getitem__, settings.MAIL_DEFAULTS)
    return Server(host, int(port), security, user, sender) if host and sender else None


def required(connection: Connection) -> Server:
    if server := configured(connection):
        return server
    raise Refusal(
        _(
            "No mail server and sender are set up; an administrator enters them under Settings, E-mail. Until then, "
            "issue letters and save them as e-mail drafts."
        )
    )


def _open(server: Server) -> smtplib.SMTP:
    context = ssl.create_default_context()
    if server.security == "tls":
        return smtplib.SMTP_SSL(server.host, server.port, timeout=TIMEOUT, context=context)
    session = smtplib.SMTP(server.host, server.port, timeout=TIMEOUT)
    try:
        session.starttls(context=context)
    except BaseException:
        session.close()
        raise
    return session


def _sign_in(session: smtplib.SMTP, server: Server, password: str) -> None:
    try:
        session.login(server.user, password)
    except (smtplib.SMTPAuthenticationError, UnicodeError):
        raise NeedsPassword(_("The mail server did not accept the password."), "password") from None


@contextmanager
def connected(server: Server, password: str | None = None) -> Iterator[smtplib.SMTP]:
    """A `password` that the server accepts is kept in the keyring, if the computer has one."""
    secret = password or (preferences.password(server.keyring_name) if server.user else None)
    if server.user and not secret:
        raise NeedsPassword(
            _("Enter the password of {user} at {host}.", user=server.user, host=server.host), "password"
        )
    session = None
    try:
        try:
            session = _open(server)
            session.ehlo_or_helo_if_needed()
            if server.user and secret:
                _sign_in(session, server, secret)
        except OSError as error:
            message = _("No encrypted connection to {host} could be made ({cause}).", host=server.host, cause=error)
            raise Unavailable(message) from None
        if password:
            preferences.keep_password(server.keyring_name, password)
        yield session
    finally:
        if session:
            with suppress(OSError):
                session.quit()
            session.close()


def try_out(register: Register, password: str | None = None) -> None:
    """Connects and signs in, and sends nothing."""
    with register.read() as connection:
        server = required(connection)
    with connected(server, password):
        pass
