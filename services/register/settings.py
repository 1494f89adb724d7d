"""The operator's details and settings."""

import base64
import dataclasses
from collections.abc import Mapping
from pathlib import Path

from models import law_files
from models.document_types import DocumentType
from models.errors import Conflict, Refusal
from models.roles import Role
from models.rules.records import Operator, Setting, Settings
from models.store import facts as stored_facts
from models.store.database import Connection
from presentation import wording
from resources.i18n import _
from services.documents import catalogue
from services.register.change import Change
from services.register.register import Register

SWITCHES = tuple(each.name for each in dataclasses.fields(Settings))


def defaults() -> dict[str, str]:
    switches = {name: "tak" if getattr(Settings(), name) else "nie" for name in SWITCHES}
    codes = {f"csire.{key}": code for key, code in law_files.shipped().csire_codes.items()}
    return switches | catalogue.default_wording() | codes | {"logo": "", "demo": ""}


def stored(connection: Connection) -> dict[str, str]:
    return defaults() | {each.key: each.value for each in stored_facts.load(connection, Setting)}


def operator(connection: Connection) -> Operator | None:
    return next(iter(stored_facts.load(connection, Operator)), None)


def current_operator(register: Register) -> Operator | None:
    with register.read() as connection:
        return operator(connection)


def current(register: Register) -> tuple[Operator | None, dict[str, str]]:
    with register.read() as connection:
        return operator(connection), stored(connection)


def check(key: str, value: str) -> None:
    if key not in defaults():
        raise Refusal(_("There is no such setting."), "key")
    if key in SWITCHES and value not in ("tak", "nie"):
        raise Refusal(_("Expected one of: {choices}.", choices="tak, nie"), key)
    if key in catalogue.default_wording():
        document_type = DocumentType(key.partition(".")[0])
        wording.check(key, value, catalogue.definition(document_type).placeholders)


def put(change: Change, key: str, value: str) -> None:
    connection = change.connection
    old = next(iter(stored_facts.having(connection, Setting, "key", [key])), None)
    before = old.value if old else defaults()[key]
    if value == before:
        return
    if key in SWITCHES:
        change.touches(change.closed_years)
    if old:
        stored_facts.put(connection, dataclasses.replace(old, value=value))
    setting_id = old.id if old else stored_facts.add(connection, [Setting(key, value)], None)[0]
    shown = [f"JPEG, {len(text) * 3 // 4} B" if key == "logo" and text else text for text in (before, value)]
    change.log("changed", "setting", setting_id, before={key: shown[0]}, after={key: shown[1]})


def save(register: Register, values: Mapping[str, str], original: Mapping[str, str], reason: str = "") -> None:
    """Store those of `values` that differ from `original`, which is what the user started from."""
    edited = {key: value.replace("\0", "") for key, value in values.items() if value != original.get(key)}
    for key, value in edited.items():
        check(key, value)
    with register.write(Role.ADMINISTRATOR, reason) as change:
        now = stored(change.connection)
        if any(now[key] != original.get(key) for key in edited):
            raise Conflict(_("Someone else has changed this record in the meantime."), now)
        for key, value in edited.items():
            put(change, key, value)


def read_logo(path: Path) -> str:
    from reports import logo  # Pillow is slow to load.

    return base64.b64encode(logo.as_jpeg(path)).decode()


def csire_codes(connection: Connection) -> dict[str, str]:
    own = {each.key: each.value for each in stored_facts.load(connection, Setting)}
    return {key: own.get(f"csire.{key}", code) for key, code in law_files.shipped().csire_codes.items()}
