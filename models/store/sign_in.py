"""Why a server turned a connection away. The driver gives no code for that, only the server's words."""

import re

from models.errors import Refusal, Unavailable
from resources.i18n import _


class TurnedAway(Unavailable):
    """The server answered, and refused."""


class WrongPassword(TurnedAway):
    """Another password may help."""


def _said(text: str, *patterns: str) -> str | None:
    """The name in the first pattern that matches, if it has one. Polish letters may come in any encoding."""
    for pattern in patterns:
        if found := re.search(pattern.replace("NAME", '"([^"]*)"'), text):
            return "".join(found.groups())
    return None


def refusal(error: BaseException) -> Refusal | None:
    """None unless the error is a server's answer to signing in."""
    text = str(error)
    attempt = getattr(error, "pgconn", None)
    if name := _said(text, "role NAME is not permitted to log in", "rola NAME nie zezwala"):
        return TurnedAway(_("The account “{name}” is disabled. Ask an administrator.", name=name))
    if name := _said(text, "database NAME does not exist", "baza danych NAME nie istnieje"):
        return TurnedAway(_("The server has no database named “{name}”. Check the name.", name=name))
    if name := _said(text, "permission denied for database NAME", r"odmowa dost\S+ do bazy NAME"):
        return TurnedAway(_("This account may not use the database “{name}”. Check both names.", name=name))
    if name := _said(text, "role NAME does not exist", "rola NAME nie istnieje"):
        return TurnedAway(_("The server has no account named “{name}”. Check the name.", name=name))
    if _said(text, "authentication failed for user NAME", r"autoryzacja has\S+ nie powiod") is not None:
        return WrongPassword(_("The server did not accept this user name and password."))
    if getattr(attempt, "needs_password", False) or "no password supplied" in text:
        return WrongPassword(_("The server asks for a password, and none was given."))
    if "SSL was required" in text:
        return TurnedAway(
            _(
                "The server does not encrypt connections, and one on another computer must. Turn TLS on there; or, to "
                "send personal data unencrypted, add the option sslmode=disable to its address."
            )
        )
    if "pg_hba.conf" in text:
        return TurnedAway(
            _("The server does not let this account in from this computer. Its administrator sets that in pg_hba.conf.")
        )
    if getattr(attempt, "used_password", False):  # In another language it may be about the password, or not.
        return WrongPassword(_("The server refused the sign-in: {cause}", cause=text.strip().splitlines()[0]))
    return None
