"""Saving the settings that a user has edited."""

from collections.abc import Mapping
from datetime import date

from models.errors import Conflict
from models.roles import Role
from models.store import ledger
from resources.i18n import _
from services.register.register import Register
from services.register.settings import SWITCHES, check, put, stored


def save(
    register: Register,
    values: Mapping[str, str],
    original: Mapping[str, str],
    reason: str = "",
    *,
    since: date | None = None,
) -> None:
    """Store those of `values` that differ from `original`, which is what the user started from.

    A reading of the law changes from the day `since`, or else is corrected.
    """
    edited = {key: value.replace("\0", "") for key, value in values.items() if value != original.get(key)}
    for key, value in edited.items():
        check(key, value)
    switched = any(key in SWITCHES for key in edited)
    with register.write(Role.ADMINISTRATOR, reason) as change:
        now = stored(change.connection)
        if any(now[key] != original.get(key) for key in edited):
            raise Conflict(_("Someone else has changed this record in the meantime."), now)
        if switched and since is None and not ledger.is_empty(change.connection):
            change.need_reason()
        for key, value in edited.items():
            put(change, key, value, since if key in SWITCHES else None)
