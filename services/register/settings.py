"""The operator's details and settings."""

import base64
import dataclasses
import re
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from pathlib import Path

from importers.cells.values import is_email
from models import law_files
from models.errors import Conflict, Refusal
from models.roles import Role
from models.rules.records import Operator, Setting, Settings
from models.store import facts as stored_facts
from models.store import ledger
from models.store.database import Connection
from presentation import wording
from reports.stationery import Stationery
from resources.i18n import _
from services.register import legal_figures
from services.register.change import Change
from services.register.legal_figures import SWITCHES as SWITCHES
from services.register.register import Register

OUT_OF_COURT = "out_of_court"
"""Whether the operator agrees to resolve consumers' disputes out of court: "tak", "nie", or empty until chosen."""
BACKUP_KEYS = BACKUP_FOLDER, BACKUP_OWNER = ("backup.folder", "backup.owner")
ON_WEBSITE = "public.on_website"
"""The folders that are confirmed to be on the operator's website, a line each."""
OF_THIS_PLACE = (*BACKUP_KEYS, ON_WEBSITE)
"""They belong to a register in its place, so they are neither exported nor imported."""
EMERGENCY_PHONE = "public.emergency_phone"
SAIDI_TARGET = "saidi_target."
"""With a year after it, the key of that year's target."""
PUBLISHED = "published."
"""With a year after it, the key of the day on which that year's indices went on the website."""
MAIL_DEFAULTS = {
    "smtp.host": "",
    "smtp.port": "587",
    "smtp.security": "starttls",
    "smtp.user": "",
    "smtp.sender": "",
    "smtp.per_minute": "30",
    "smtp.tenant": "",
    "smtp.client": "",
}


def defaults() -> dict[str, str]:
    switches = {name: "tak" if getattr(Settings(), name) else "nie" for name in SWITCHES}
    codes = {f"csire.{key}": code for key, code in law_files.shipped().csire_codes.items()}
    unset = dict.fromkeys(("logo", "demo", OUT_OF_COURT, EMERGENCY_PHONE, *OF_THIS_PLACE), "")
    return switches | wording.DEFAULTS | codes | MAIL_DEFAULTS | unset


def _in_order(connection: Connection) -> list[Setting]:
    return sorted(stored_facts.load(connection, Setting), key=lambda setting: setting.first_day or date.min)


def stored(connection: Connection) -> dict[str, str]:
    """Of a setting that has changed from a day, the latest value."""
    return defaults() | {setting.key: setting.value for setting in _in_order(connection)}


def switch_on(connection: Connection, key: str, day: date) -> str:
    held = [
        setting.value
        for setting in _in_order(connection)
        if setting.key == key and (setting.first_day or date.min) <= day
    ]
    return held[-1] if held else defaults()[key]


def dated(register: Register) -> list[Setting]:
    """The readings of the law that hold from a day, in order."""
    with register.read() as connection:
        return [setting for setting in _in_order(connection) if setting.first_day]


def operator(connection: Connection) -> Operator | None:
    return next(iter(stored_facts.load(connection, Operator)), None)


def current_operator(register: Register) -> Operator | None:
    with register.read() as connection:
        return operator(connection)


def current(register: Register) -> tuple[Operator | None, dict[str, str]]:
    with register.read() as connection:
        return operator(connection), stored(connection)


def stationery(connection: Connection, needs_operator: bool = True) -> Stationery:
    sender = operator(connection)
    if sender is None and needs_operator:
        raise Refusal(_("Enter the operator's name and address first: in Settings, or from operator.csv."))
    values = stored(connection)
    return Stationery(
        operator=sender or Operator("", "", "", ""),
        law=legal_figures.law_in_use(connection),
        wording=values,
        logo=base64.b64decode(values["logo"]),
        demo=bool(values["demo"]),
        out_of_court={"tak": True, "nie": False}.get(values[OUT_OF_COURT]),
    )


def out_of_court_warning(register: Register) -> str:
    """Empty once the operator has chosen."""
    with register.read() as connection:
        if stored(connection)[OUT_OF_COURT]:
            return ""
    return _(
        "Letters to consumers do not say whether you agree to out-of-court resolution of disputes, and silence "
        "counts as agreement. Choose it under Settings, Operator."
    )


def _check_mail(key: str, value: str) -> None:
    if key == "smtp.host" and not re.fullmatch(r"([A-Za-z0-9-]{1,63}(\.[A-Za-z0-9-]{1,63})*)?", value):
        raise Refusal(_("Give the server's name alone, such as smtp.example.org."), key)
    if key == "smtp.port" and not (re.fullmatch(r"[0-9]{1,5}", value) and 0 < int(value) < 2**16):
        raise Refusal(_("A port is a number from 1 to 65535."), key)
    if key == "smtp.security" and value not in ("starttls", "tls"):
        raise Refusal(_("Expected one of: {choices}.", choices="starttls, tls"), key)
    if key == "smtp.per_minute" and not re.fullmatch(r"[1-9][0-9]{0,3}", value):
        raise Refusal(_("Give a number from 1 to 9999."), key)
    if key in ("smtp.tenant", "smtp.client") and not re.fullmatch(r"([0-9a-fA-F]{8}(-?[0-9a-fA-F]{4}){6})?", value):
        raise Refusal(_("Copy the identifier from the application's page in Microsoft Entra."), key)
    if key == "smtp.sender" and value and not is_email(value):
        raise Refusal(_("This is not a valid e-mail address."), key)


def saidi_target(value: str) -> Decimal | None:
    if not value:
        return None
    if not re.fullmatch(r"[0-9]{1,6}([.,][0-9]{1,2})?", value) or not (minutes := Decimal(value.replace(",", "."))):
        raise Refusal(_("Give the target in minutes: above zero, below a million, to two decimals."), "target")
    return minutes.quantize(Decimal("0.01"))


def published_day(value: str) -> date | None:
    try:
        return date.fromisoformat(value) if value else None
    except ValueError:
        raise Refusal(_("Give the day of publishing as in 2026-03-31."), "value") from None


def check(key: str, value: str) -> None:
    if re.fullmatch(re.escape(SAIDI_TARGET) + "[0-9]{4}", key):
        saidi_target(value)
    elif re.fullmatch(re.escape(PUBLISHED) + "[0-9]{4}", key):
        published_day(value)
    elif key not in defaults() or key in OF_THIS_PLACE:
        raise Refusal(_("There is no such setting."), "key")
    if (key in SWITCHES or (key == OUT_OF_COURT and value)) and value not in ("tak", "nie"):
        raise Refusal(_("Expected one of: {choices}.", choices="tak, nie"), key)
    if key in MAIL_DEFAULTS:
        _check_mail(key, value)
    if key in wording.DEFAULTS:
        wording.check(key, value)


def put(change: Change, key: str, value: str, since: date | None = None) -> None:
    """With `since`, the value holds from that day on. Without it, the latest value is corrected."""
    connection = change.connection
    settings = [stored_setting for stored_setting in _in_order(connection) if stored_setting.key == key]
    before = settings[-1].value if settings else defaults().get(key, "")
    if value == before:
        return
    first_day = since or (settings[-1].first_day if settings else None)
    if key in SWITCHES:
        change.touches(year for year in change.closed_years if year >= (first_day or date.min).year)
    for earlier in settings:
        if (earlier.first_day or date.min) >= (first_day or date.min):
            stored_facts.remove(connection, earlier)
    setting = Setting(key, value, first_day=first_day)
    if settings and settings[-1].first_day == first_day:
        setting_id = settings[-1].id
        stored_facts.add_as_it_is(connection, dataclasses.replace(setting, id=setting_id))
    else:
        setting_id = stored_facts.add(connection, [setting], None)[0]
    shown = [f"JPEG, {len(text) * 3 // 4} B" if key == "logo" and text else text for text in (before, value)]
    days = {"first_day": first_day} if first_day else {}
    change.log("changed", "setting", setting_id, before={key: shown[0]}, after={key: shown[1], **days})


def read_logo(path: Path) -> str:
    from reports import logo  # Pillow is slow to load.

    return base64.b64encode(logo.as_jpeg(path)).decode()


def csire_codes(connection: Connection) -> dict[str, str]:
    stored_values = {setting.key: setting.value for setting in stored_facts.load(connection, Setting)}
    return {key: stored_values.get(f"csire.{key}", code) for key, code in law_files.shipped().csire_codes.items()}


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
