"""Signing in to Microsoft 365 with OAuth.

The token cache is too long for Windows' keyring, so it is kept encrypted in the data folder, and only its key in the
keyring. With no keyring it lasts as long as the program runs.
"""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import msal
from cryptography.fernet import Fernet, InvalidToken

from models.errors import Refusal, Unavailable
from resources.i18n import _
from services.mail.account import NeedsSignIn, Server
from services.register import preferences

HOSTS = ("smtp.office365.com", "smtp-mail.outlook.com")
"""A token goes to no other."""
_SCOPES = ["https://outlook.office.com/SMTP.Send"]
_SECONDS_IN_BROWSER = 180


def _file(name: str) -> Path:
    return preferences.home() / "microsoft" / f"{hashlib.sha256(name.encode()).hexdigest()[:16]}.json"


@cache
def _tokens(name: str) -> Any:
    tokens = msal.SerializableTokenCache()
    with suppress(OSError, ValueError, InvalidToken):  # The user then signs in again.
        sealed = preferences.load(_file(name)).get("tokens", "")
        tokens.deserialize(Fernet(preferences.password(name) or "").decrypt(sealed).decode())
    return tokens


@contextmanager
def _application(server: Server) -> Iterator[Any]:
    if server.host.lower() not in HOSTS:
        raise Refusal(_("Signing in with Microsoft works only with {hosts}.", hosts=", ".join(HOSTS)))
    if not (server.tenant and server.client):
        raise Refusal(_("Signing in with Microsoft needs both the tenant's and the application's identifier."))
    name = f"microsoft://{server.tenant}/{server.client}"
    tokens, authority = _tokens(name), f"https://login.microsoftonline.com/{server.tenant}"
    try:
        yield msal.PublicClientApplication(server.client, authority=authority, token_cache=tokens, timeout=30)
    except (OSError, ValueError, RuntimeError) as error:
        raise Unavailable(_("Signing in with Microsoft failed: {cause}", cause=error)) from None
    if tokens.has_state_changed:
        key = preferences.password(name) or Fernet.generate_key().decode()
        if preferences.keep_password(name, key):
            preferences.keep(_file(name), {"tokens": Fernet(key).encrypt(tokens.serialize().encode()).decode()})


def sign_in(server: Server) -> None:
    """In the browser. The account replaces any earlier one."""
    with _application(server) as application:
        for account in application.get_accounts():
            application.remove_account(account)
        answer = application.acquire_token_interactive(
            _SCOPES, login_hint=server.user or server.sender, prompt="select_account", timeout=_SECONDS_IN_BROWSER
        )
    if "access_token" not in answer:
        cause = answer.get("error_description") or answer.get("error")
        raise Refusal(_("Signing in with Microsoft failed: {cause}", cause=cause))


def token(server: Server) -> str:
    with _application(server) as application:
        accounts = application.get_accounts()
        answer = (application.acquire_token_silent_with_error(_SCOPES, accounts[0]) if accounts else None) or {}
    if "access_token" not in answer:
        text = _("Sign in with Microsoft as {user}.", user=server.user or server.sender)
        raise NeedsSignIn(f"{text} {answer.get('error_description', '')}".strip())
    return str(answer["access_token"])
