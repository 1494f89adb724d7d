"""Typed text to values, by the same readers as files. Every problem names its field."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from enum import Enum, auto
from typing import Any

from importers.cells import times, values
from importers.cells.cell import Unreadable, tidy, tidy_lines
from importers.cells.values import postcode
from models.errors import Problem, Refusal
from models.inputs.fields import Field
from models.rules.calendar import HOUR, MINUTE, ONE_DAY, day_of, day_start
from models.store import points
from models.store.database import Connection
from resources.i18n import _, language

_LENGTH = re.compile(r"\+? ?(?:(\d{1,4}(?:[.,]\d{1,2})?) ?(?:h|g|godz\.?))? ?(?:(\d{1,4}) ?(?:m|min))?", re.ASCII)
_CLOCK = re.compile(r"(?P<clock>\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?)(?P<offset> ?(?:[-+]\d\d:?\d\d|Z))?", re.ASCII)
_SLACK = 5 * MINUTE
_NEAR = 3 * HOUR
"""A time typed alone that is this little on the wrong side may as well be a slip as another day's."""
_NAMED_DAYS = {
    "przedwczoraj": -2,
    "wczoraj": -1,
    "yesterday": -1,
    "dziś": 0,
    "dzis": 0,
    "dzisiaj": 0,
    "today": 0,
    "jutro": 1,
    "tomorrow": 1,
}


def value(field: Field, text: str) -> Any:
    cell = tidy_lines(text) if field.lines > 1 else tidy(text)
    try:
        parsed = values.parse(field, cell, "", "likely_comma" if language() == "pl" else "likely_point")
        if field.name == "postcode" and re.fullmatch(r"[0-9]{5}", cell):
            return postcode(cell)
        if message := values.doubt(field, parsed):
            raise Unreadable(message)
        if isinstance(parsed, times.Written):
            return times.resolve(parsed)
        return None if field.type == "notice" and parsed == values.NOT_RECORDED else parsed
    except Unreadable as error:
        unclear = _("This can be read in two ways. Write thousands without a mark, and decimals after a point.")
        raise Refusal(unclear if error.question == "decimal" else str(error), field.name) from None


def parse(fields: Iterable[Field], texts: Mapping[str, str]) -> dict[str, Any]:
    parsed = {}
    problems: list[Problem] = []
    for field in fields:
        try:
            parsed[field.name] = value(field, texts.get(field.name, ""))
        except Refusal as refusal:
            problems += refusal.problems
    if problems:
        raise Refusal(problems)
    return parsed


def day(text: str, name: str = "day") -> date:
    typed_day: date = value(Field(name, "", "", "day", required=True), text)
    return typed_day


def instant(text: str, name: str) -> int:
    """A date alone is its midnight."""
    try:
        written = times.written(tidy(text))
        return times.resolve(written._replace(clock=written.clock or timedelta()))
    except Unreadable as error:
        raise Refusal([Problem(str(error), name, value=text)]) from None


class Leaning(Enum):
    """Which day a time typed alone is on."""

    TODAY = auto()
    PAST = auto()
    """23:10 typed at 04:30 is last night."""
    FUTURE = auto()


def _days(written: times.Written, now: int, after: int | None, on: date | Leaning) -> list[date]:
    """The day of a time typed alone, or the two between which the user must choose."""

    def instant_on(day: date) -> int:
        return max(times.possible(written._replace(day=day)), default=day_start(day))

    def moved(day: date, step: int, wrong_by: int) -> list[date]:
        return sorted({day + step * ONE_DAY, *([day] if wrong_by < _NEAR else [])})

    today = day_of(now)
    days = [on if isinstance(on, date) else today]
    if on == Leaning.PAST and (ahead := min(times.possible(written._replace(day=today)), default=now) - now) > _SLACK:
        days = moved(today, -1, ahead)
    elif on == Leaning.FUTURE and (behind := now - instant_on(today)) > _SLACK:
        days = moved(today, 1, behind)
    if after is not None and (on == Leaning.TODAY or instant_on(days[-1]) <= after):
        day = day_of(after)
        is_early = times.possible(written._replace(day=day)) and instant_on(day) <= after
        days = moved(day, 1, after - instant_on(day)) if is_early else [day]
    return days


def _nearest_day(day_and_month: str, today: date) -> date | None:
    """30.12, typed on New Year's Day, is last year's."""
    days = (typed_day(f"{day_and_month.rstrip('.')}.{today.year + step}") for step in (-1, 0, 1))
    return min(filter(None, days), key=lambda day: abs(day - today), default=None)


def typed_day(text: str) -> date | None:
    """The day that a time names itself, if it does."""
    try:
        return times.written(tidy(text)).day
    except Unreadable:
        return None


def clock_on(day: date, typed: str, in_full: str) -> str:
    """The time of day that a typed time keeps when it is given `day`; empty if it has none.

    It stays as the clock shows it, even if that day lacks it or has it twice: reading the text then says so.
    `in_full` is what the text was understood as.
    """
    as_typed, understood = (_CLOCK.search(tidy(text)) for text in (typed, in_full))
    if as_typed and not as_typed["offset"] and as_typed["clock"].startswith("24"):
        return as_typed["clock"]  # In full, it is the next day's 00:00.
    if understood is None:
        return ""
    return understood[0] if typed_day(in_full) == day else understood["clock"]


def instants(text: str, name: str, now: int, after: int | None = None, on: date | Leaning = Leaning.TODAY) -> list[int]:
    """What a time typed in a hurry can mean: none if it is empty, several if its day or its hour is in doubt.

    A time alone is `on` that day, or the first one after `after`; "4 h" or "90 min" counts from `after`.
    """
    text = tidy(text).lower()
    if not text:
        return []
    if text in ("teraz", "now"):
        return [now - now % MINUTE]
    if after is not None and (length := _LENGTH.fullmatch(text)) and any(length.groups()):
        return [after + int(Decimal((length[1] or "0").replace(",", ".")) * HOUR) + int(length[2] or 0) * MINUTE]
    word, _space, clock = text.partition(" ")
    if word in _NAMED_DAYS and clock:
        text = f"{day_of(now) + _NAMED_DAYS[word] * ONE_DAY} {clock}"
    elif re.fullmatch(r"\d\d?\.\d\d?\.?", word) and re.match(r"\d\d?[:.]\d\d", clock):
        text = f"{_nearest_day(word, day_of(now)) or word} {clock}"
    try:
        written = times.written(text)
        days = [written.day] if written.day else _days(written, now, after, on)
        meant = [at for day in days for at in times.possible(written._replace(day=day))]
        return meant or [times.resolve(written._replace(day=days[0]))]
    except Unreadable as error:
        raise Refusal(str(error), name) from None


def point_id(connection: Connection, ppe: str) -> int:
    try:
        stored_id = points.id_of(connection, values.ppe(tidy(ppe)))
    except Unreadable as error:
        raise Refusal([Problem(str(error), "ppe", value=ppe)]) from None
    if stored_id is None:
        raise Refusal([Problem(_("There is no such delivery point in the register."), "ppe", value=ppe)])
    return stored_id


def whole_days(texts: Mapping[str, str]) -> dict[str, str]:
    """A `start` and an `end` typed as dates alone mean those whole days."""
    completed = dict(texts)
    for name, clock in (("start", "00:00"), ("end", "24:00")):
        with suppress(Unreadable):
            written = times.written(tidy(completed.get(name, "")))
            if written.day and written.clock is None:
                completed[name] = f"{written.day} {clock}"
    return completed
