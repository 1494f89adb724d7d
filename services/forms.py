"""Typed text to values, by the same readers as files. Every problem names its field."""

import re
from collections.abc import Iterable, Mapping
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from importers.cells import times, values
from importers.cells.cell import Unreadable, tidy
from models.errors import Problem, Refusal
from models.inputs.fields import Field
from models.rules.calendar import HOUR, MINUTE, day_of
from models.store import points
from models.store.database import Connection
from resources.i18n import _, language

_LENGTH = re.compile(r"\+? ?(?:(\d{1,4}(?:[.,]\d{1,2})?) ?(?:h|g|godz\.?))? ?(?:(\d{1,4}) ?(?:m|min))?", re.ASCII)


def value(field: Field, text: str) -> Any:
    try:
        found = values.parse(field, tidy(text), "", "likely_comma" if language() == "pl" else "likely_point")
        if message := values.doubt(field, found):
            raise Unreadable(message)
        if isinstance(found, times.Written):
            return times.resolve(found)
        return None if field.type == "notice" and found == values.NOT_RECORDED else found
    except Unreadable as error:
        unclear = _("This can be read in two ways. Write thousands without a mark, and decimals after a point.")
        raise Refusal(unclear if error.question == "decimal" else str(error), field.name) from None


def parse(fields: Iterable[Field], texts: Mapping[str, str]) -> dict[str, Any]:
    found = {}
    problems: list[Problem] = []
    for field in fields:
        try:
            found[field.name] = value(field, texts.get(field.name, ""))
        except Refusal as refusal:
            problems += refusal.problems
    if problems:
        raise Refusal(problems)
    return found


def day(text: str, name: str = "day") -> date:
    found: date = value(Field(name, "", "", "day", required=True), text)
    return found


def instant(text: str, name: str) -> int:
    """A date alone is its midnight."""
    try:
        written = times.written(tidy(text))
        return times.resolve(written._replace(clock=written.clock or timedelta()))
    except Unreadable as error:
        raise Refusal([Problem(str(error), name, value=text)]) from None


def instants(text: str, name: str, now: int, after: int | None = None) -> list[int]:
    """What a time typed in a hurry can mean: two instants in autumn's repeated hour, none if it is empty.

    A time alone is today's, or the next after `after`; "4 h" or "90 min" counts from `after`.
    """
    text = tidy(text).lower()
    if not text:
        return []
    if text in ("teraz", "now"):
        return [now - now % MINUTE]
    if after is not None and (length := _LENGTH.fullmatch(text)) and any(length.groups()):
        return [after + int(Decimal((length[1] or "0").replace(",", ".")) * HOUR) + int(length[2] or 0) * MINUTE]
    try:
        written = times.written(text)
        if written.day is None:
            first = day_of(now if after is None else after)
            written = written._replace(day=first)
            if after is not None and max(times.possible(written), default=after + 1) <= after:
                written = written._replace(day=first + timedelta(days=1))
        return times.possible(written) or [times.resolve(written)]
    except Unreadable as error:
        raise Refusal(str(error), name) from None


def point_id(connection: Connection, ppe: str) -> int:
    try:
        found = points.id_of(connection, values.ppe(tidy(ppe)))
    except Unreadable as error:
        raise Refusal([Problem(str(error), "ppe", value=ppe)]) from None
    if found is None:
        raise Refusal([Problem(_("There is no such delivery point in the register."), "ppe", value=ppe)])
    return found
