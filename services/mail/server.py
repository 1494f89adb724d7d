"""Connecting and signing in to the operator's SMTP server. It is always encrypted, and the certificate checked."""

import smtplib
import ssl
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from models.errors import Refusal, Unavailable
from resources.i18n import _
from services.mail import account
from services.mail.account import NeedsPassword, NeedsSignIn, Server
from services.mail.replies import in_words
from services.register import preferences
from services.register.register import Register

CONNECTING_SECONDS = 30
COMMAND_SECONDS, MESSAGE_SECONDS = 300, 600
"""RFC 5321, section 4.5.3.2: for the reply to a command, and to a message's final dot."""
_passwords: dict[str, str] = {}
"""By server, the one that it last took while this program ran, or nothing if it refused the last."""


def _open(server: Server) -> smtplib.SMTP:
    """It greets with its address. A computer's name may hold letters that the protocol does not allow."""
    context = ssl.create_default_context()
    place = server.host, server.port, "localhost"
    if server.security == "tls":
        session: smtplib.SMTP = smtplib.SMTP_SSL(*place, timeout=CONNECTING_SECONDS, context=context)
    else:
        session = smtplib.SMTP(*place, timeout=CONNECTING_SECONDS)
    try:
        address = session.sock.getsockname()[0].partition("%")[0] if session.sock else ""
        session.local_hostname = f"[IPv6:{address}]" if ":" in address else f"[{address}]"
        if server.security != "tls":
            session.starttls(context=context)
        session.ehlo_or_helo_if_needed()
    except BaseException:
        session.close()
        raise
    return session


def _not_signed_in(server: Server, code: int, said: str) -> Refusal:
    words = _("The server says: {words}", words=said)
    if code < 500:
        return Unavailable(f"{_('The mail server cannot sign anyone in just now.')} {words}")
    kind: type[Refusal] = NeedsSignIn if server.client else NeedsPassword
    if "smtpclientauthentication is disabled" in said.lower():
        kind, cause = Refusal, _("SMTP is switched off for this mailbox. Its administrator can switch it on.")
    elif server.client:
        cause = _(
            "The mail server did not accept this Microsoft account for {user}.", user=server.user or server.sender
        )
    elif "basic authentication" in said.lower():
        kind, cause = (
            Refusal,
            _("The mail server takes no passwords. Set up Microsoft's sign-in under Settings, E-mail."),
        )
    elif code == 534:
        cause = _("The mail server wants an application password, not the usual one.")
    elif code == 535:
        cause = _("The mail server did not accept this user name and password.")
    else:
        kind, cause = Refusal, _("The mail server does not let this account sign in.")
    return kind(f"{cause} {words}", "password")


def _sign_in(session: smtplib.SMTP, server: Server, secret: str) -> None:
    """A refused password is not tried again unasked, since that can lock the account."""
    try:
        if server.client:
            bearer = f"user={server.user or server.sender}\1auth=Bearer {secret}\1\1"
            session.auth("XOAUTH2", lambda challenge=None: "" if challenge else bearer)
        else:
            session.login(server.user, secret)
    except smtplib.SMTPAuthenticationError as error:
        if error.smtp_code >= 500:
            _passwords[server.keyring_name] = ""
        raise _not_signed_in(server, error.smtp_code, in_words(error.smtp_code, error.smtp_error)) from None
    except UnicodeError:
        raise NeedsPassword(
            _("Only a user name and password without Polish letters can be sent."), "password"
        ) from None
    except smtplib.SMTPServerDisconnected:
        raise
    except smtplib.SMTPException as error:
        raise Refusal(f"{_('The mail server offers no sign-in with a password.')} ({error})") from None


def _secret(server: Server) -> str:
    if server.client or server.tenant:
        from services.mail import microsoft  # Slow to load, and few operators need it.

        return microsoft.token(server)
    name = server.keyring_name
    secret = (_passwords[name] if name in _passwords else preferences.password(name)) if server.user else ""
    if server.user and not secret:
        text = _("Enter the password of {user} at {host}.", user=server.user, host=server.host)
        raise NeedsPassword(text, "password")
    return secret or ""


@contextmanager
def connected(server: Server, password: str | None = None) -> Iterator[smtplib.SMTP]:
    """A `password` that the server accepts is kept in the keyring, if the computer has one."""
    secret = password or _secret(server)
    session = None
    try:
        try:
            session = _open(server)
            if secret:
                _sign_in(session, server, secret)
        except OSError as error:
            message = _("No encrypted connection to {host} could be made ({cause}).", host=server.host, cause=error)
            raise Unavailable(message) from None
        account.signed_in[server] += 1
        if password:
            _passwords[server.keyring_name] = password
            preferences.keep_password(server.keyring_name, password)
        yield session
    finally:
        if session:
            with suppress(OSError):
                wait_for_replies(session, CONNECTING_SECONDS)
                session.quit()
            session.close()


def wait_for_replies(session: smtplib.SMTP, seconds: float) -> None:
    if session.sock:
        session.sock.settimeout(seconds)


def _saved(register: Register) -> Server:
    with register.read() as connection:
        return account.required(connection)


def sign_in_with_microsoft(register: Register) -> None:
    from services.mail import microsoft  # As above.

    microsoft.sign_in(_saved(register))


def try_out(register: Register, password: str | None = None) -> None:
    """Connects and signs in, and sends nothing."""
    with connected(_saved(register), password):
        pass
