"""The operator's mail server, as the settings give it."""

from collections import Counter
from typing import NamedTuple

from models.errors import Refusal
from models.store.database import Connection
from resources.i18n import _
from services.register import settings


class Server(NamedTuple):
    host: str
    port: int
    security: str
    user: str
    sender: str
    per_minute: int
    tenant: str
    client: str
    """With these two, it is signed in to through Microsoft."""

    @property
    def keyring_name(self) -> str:
        """It names the host, so that a password never goes to another one."""
        return f"smtp://{self.user}@{self.host}:{self.port}"


class NeedsPassword(Refusal):
    """This computer has no password for the server, or a wrong one."""


class NeedsSignIn(Refusal):
    """A person must sign in with Microsoft on this computer."""


signed_in: Counter[Server] = Counter()
"""How often each has let this program in."""


def configured(connection: Connection) -> Server | None:
    stored = settings.stored(connection)
    host, port, security, user, sender, per_minute, *microsoft = map(stored.__getitem__, settings.MAIL_DEFAULTS)
    return Server(host, int(port), security, user, sender, int(per_minute), *microsoft) if host and sender else None


def required(connection: Connection) -> Server:
    if server := configured(connection):
        return server
    raise Refusal(
        _(
            "No mail server and sender are set up; an administrator enters them under Settings, E-mail. Until then, "
            "issue letters and save them as e-mail drafts."
        )
    )
