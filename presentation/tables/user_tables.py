"""The people who sign in to a server."""

from collections.abc import Iterable

from models.results.administration import User
from presentation import labels
from presentation.colours import Tone
from presentation.listing import Column, Listing
from resources.i18n import _


def users(users: Iterable[User]) -> Listing:
    columns: list[Column[User]] = [
        Column(_("User name"), lambda user: user.name),
        Column(_("Roles"), lambda user: ", ".join(labels.name(labels.ROLES, role) for role in user.roles)),
        Column(_("Active"), lambda user: _("yes") if user.active else _("no")),
    ]
    return Listing.of(_("Accounts"), columns, users, tone=lambda user: Tone.PLAIN if user.active else Tone.MUTED)
