"""The people who sign in to a server."""

from collections.abc import Iterable

from models.results.users import User
from presentation import labels
from presentation.colours import Tone
from presentation.listing import Column, Listing, Row
from resources.i18n import _


def users(found: Iterable[User]) -> Listing:
    rows = []
    for each in found:
        roles = ", ".join(labels.name(labels.ROLES, role) for role in each.roles)
        cells = (each.name, roles, _("yes") if each.active else _("no"))
        rows.append(Row(cells, each, Tone.PLAIN if each.active else Tone.MUTED))
    return Listing(_("Accounts"), [Column(_("User name")), Column(_("Roles")), Column(_("Active"))], rows)
