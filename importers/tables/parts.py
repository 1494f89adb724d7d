"""Values put together from several columns: a row's start and end, and a customer's name, address and supply."""

import re
from collections.abc import Callable, Sequence
from datetime import timedelta
from typing import Any

from importers.cells import times
from importers.cells import values as cell_values
from importers.cells.cell import Unreadable
from importers.cells.numbers import Length
from importers.cells.times import Range, Written
from importers.tables.claims import MAILING_PARTS
from models.inputs import validation
from models.rules.calendar import DAY, HOUR, MINUTE, ONE_DAY, SECOND
from models.text import words
from resources.i18n import _

LOGGED_TIMES = ("start", "end", "start_clock", "end_clock", "period")
LENGTHS = ("length", "length_hours", "length_minutes")
Note = Callable[[str, str], None]
"""Told a message and its field."""
_LONGEST = 366 * DAY


def _has_offset(value: Written | Range | None) -> bool:
    return bool(value.as_offset) if isinstance(value, Range) else value is not None and value.offset is not None


def _take_range(values: dict[str, Any], dashes: str) -> Written | None:
    """Leaves a range's start in its place, and gives its end."""
    given = dict(values)
    end = None
    for name in ("date", *LOGGED_TIMES):
        value = given.get(name)
        if not isinstance(value, Range):
            continue
        if value.last_day and not name.startswith("end"):
            values |= {"last_day": value.last_day, "is_night": value.is_night}
            values[name], end = value.start.day if name == "date" else value.start, value.end
            continue
        other = given.get("start" if name.startswith("end") else "end")
        if value.as_offset and (dashes == "offset" or (not dashes and _has_offset(other))):
            values[name] = value.as_offset
        elif value.as_offset and not dashes:
            message = _("This can be a range of hours or an offset from UTC. Say which.")
            raise Unreadable(message, "dashes", field=name)
        elif name.startswith("end") or end:
            raise Unreadable(_("This is a range of hours, where one time is expected."), field=name)
        else:
            values[name], end = value.start, value.end
    return end


def _disagreement(name: str) -> Unreadable:
    return Unreadable(_("Two columns give different times for this. Correct one, or leave it out."), "mapping", name)


def _moment(values: dict[str, Any], name: str, clock_name: str) -> Written | None:
    moment: Written | None = values.get(name)
    clock: Written | None = values.get(clock_name)
    if clock is None:
        return moment._replace(clock=None) if moment and clock_name in values and not moment.clock else moment
    if moment and moment.clock and moment.clock != clock.clock:
        raise _disagreement(clock_name)
    if moment is None:
        return clock
    return clock._replace(day=clock.day or moment.day, offset=moment.offset if clock.offset is None else clock.offset)


def _with_range_end(stated: Written | None, ranged: Written) -> Written:
    if stated is None:
        return ranged
    if (stated.clock and stated.clock != ranged.clock) or (stated.day and ranged.day and stated.day != ranged.day):
        raise _disagreement("end")
    return ranged._replace(day=stated.day or ranged.day)


def _is_earlier_in_the_day(moment: Written, other: Written) -> bool:
    if moment.clock is None or other.clock is None:
        return False
    return moment.clock < other.clock and moment.offset == other.offset


def _on_last_day(values: dict[str, Any], start: Written | None, end: Written | None) -> Written:
    """Hours beside a range of days may hold on each of them, unless the days are one night."""
    last, is_night = values.pop("last_day"), values.pop("is_night", False)
    if start and start.day and end and end.day in (None, last):
        is_long = (last - start.day).days > _is_earlier_in_the_day(end, start)
        if is_long:
            values["may_be_daily"] = True
        if last >= start.day and not (is_night and is_long):
            return end._replace(day=last)
    raise Unreadable(_("It is not clear on which days these hours hold. Give each day its own row."), field="start")


def moments(values: dict[str, Any], dashes: str, note: Note) -> tuple[Written | None, Written | None]:
    """An end with no day of its own is on the start's, or on the next."""
    ranged = _take_range(values, dashes) if Range in map(type, values.values()) else None
    start = _moment(values, "start", "start_clock")
    if values.get("period"):
        start = _moment({"start": start, "period": values["period"]}, "start", "period")
    elif start and "period" in values and "start_clock" not in values and not start.clock:
        start = start._replace(clock=None)
    end = _moment(values, "end", "end_clock")
    if start and start.day is None:
        start = start._replace(day=values.get("date"))
    if start and ranged:
        if end and not end.clock and not ranged.day:
            values["last_day"] = end.day
        end = _with_range_end(end, ranged)
    if "last_day" in values:
        end = _on_last_day(values, start, end)
    if start and end and end.day and end.day != start.day and end.clock and end.clock > ONE_DAY:
        raise Unreadable(_("This is not a time of day. Write it as 08:00."), field="end")
    if start and end and start.day and (end.day is None or (end.day == start.day and values.get("end_clock"))):
        end = end._replace(day=start.day)
        if _is_earlier_in_the_day(end, start):
            if start.day.year <= times.LAST_YEAR:  # A later one is refused anyway, and may have no next day.
                end = end._replace(day=start.day + ONE_DAY)
            note(_("The end is earlier than the start, so it was taken as the next day."), "end")
            values["is_overnight"] = True
    return start, end


def _agrees(length: Length, milliseconds: int) -> bool:
    return abs(length.milliseconds - milliseconds) < min(max(length.step, MINUTE), HOUR)


def stated_lengths(values: dict[str, Any]) -> dict[str, list[Length]]:
    """Whole hours beside fewer than 60 minutes add up; otherwise each column speaks of the whole."""
    stated: dict[str, list[Length]] = {name: values[name] for name in LENGTHS if values.get(name)}
    if stated.keys() >= {"length_hours", "length_minutes"}:
        hours, minutes = stated["length_hours"][0], stated["length_minutes"][0]
        if hours.milliseconds % HOUR == 0 and minutes.milliseconds < HOUR:
            del stated["length_hours"]
            stated["length_minutes"] = [minutes._replace(milliseconds=hours.milliseconds + minutes.milliseconds)]
    return stated


def _check(stated: dict[str, list[Length]], spans: Sequence[int]) -> None:
    for name, possible in stated.items():
        if not any(_agrees(length, span) for length in possible for span in spans):
            message = _("This duration does not agree with the row's other times. Correct one of them.")
            raise Unreadable(message, field=name)


def length_alone(stated: dict[str, list[Length]]) -> int:
    """Of a row with no end."""
    name, possible = min(stated.items(), key=lambda named: (len(named[1]), named[1][0].step))
    if len({length.milliseconds for length in possible}) > 1:
        message = _("Give the unit, in the header or in the cell: h or min. Or map the column to hours or minutes.")
        raise Unreadable(message, "mapping", name)
    if possible[0].milliseconds > _LONGEST:
        raise Unreadable(_("This number is too large."), field=name)
    _check(stated, [possible[0].milliseconds])
    return possible[0].milliseconds


def agreed_end(stated: dict[str, list[Length]], start: Written, end: Written, has_day: bool) -> int:
    """An end with no day lies as many days on as the duration says. By the wall clock it may be an hour out.

    Beside times to the minute, a duration gives the seconds."""
    (length, *others), *_rest = stated.values()
    if not has_day and not others and end.day and length.milliseconds <= _LONGEST:
        days = round((length.milliseconds - times.resolve(end) + times.resolve(start)) / DAY)
        end = end._replace(day=end.day + max(days, 0) * ONE_DAY)
    by_the_wall = (end.naive() - start.naive()) // timedelta(milliseconds=1)
    _check(stated, [times.resolve(end) - times.resolve(start), by_the_wall])
    first, last = times.resolve(start), times.resolve(end)
    is_finer = not others and (length.step <= SECOND or first == last) and not first % MINUTE and not last % MINUTE
    return first + length.milliseconds if is_finer and _agrees(length, last - first) else last


POSTCODES = ("postcode", "mailing_postcode")
NUMBERED = ("house", "flat", "mailing_house", "mailing_flat", *POSTCODES)
"""A spreadsheet may take 12/3 for a date."""
FROM_TARIFF = validation.Supply._fields
_CODE_AND_TOWN = re.compile(r"(\d\d-\d{3}),? (.+)")


def _taken(values: dict[str, Any], name: str) -> str:
    text: str = values.pop(name, "")
    return "" if cell_values.is_blank(text) else text


def _name(values: dict[str, Any]) -> None:
    has_surnames = "surname" in values
    first, last, rest = (_taken(values, name) for name in ("first_name", "surname", "name_rest"))
    whole = values.get("customer", "")
    if not whole:
        whole = f"{first} {last}"
    elif not has_surnames and not set(words(first).split()) <= set(words(whole).split()):
        whole = f"{first} {whole}"
    values["customer"] = f"{whole.strip()} {rest}".strip()
    if not values["customer"]:
        raise Unreadable(_("This cannot be empty."), field="customer")


def _address(street: str, house: str, flat: str, postcode: str, town: str, post_office: str) -> tuple[str, str, str]:
    """The first line, the postcode and the town. A village with no streets stands before the number."""
    if both := _CODE_AND_TOWN.fullmatch(postcode):
        postcode, post_office = both[1], post_office or both[2]
    if (both := _CODE_AND_TOWN.fullmatch(town)) and postcode in ("", both[1]):
        postcode, town = both[1], both[2]
    is_village = bool(town and post_office and words(town) != words(post_office))
    line = street or (town if house or is_village else "")
    if house and not re.search(rf"\b{re.escape(house)}(?:[/ ].*)?$", line.partition(" ")[2]):
        line = f"{line} {house}"
    if flat and not line.endswith(f"/{flat}"):
        line = f"{line}/{flat}"
    if is_village and words(town) not in words(line):
        line = f"{town}, {line}"
    return line.strip(), postcode, post_office or town


def _own_address(values: dict[str, Any]) -> None:
    given = [
        values.get(name, "") if name in ("address", "postcode", "town") else _taken(values, name)
        for name in MAILING_PARTS
    ]
    for name, text in zip(("address", "postcode", "town"), _address(*given), strict=True):
        if text or name in values:
            values[name] = text


def _mailing_address(values: dict[str, Any]) -> None:
    line, code, town = _address(*(_taken(values, name) for name in MAILING_PARTS.values()))
    values["mailing_address"] = ", ".join(filter(None, (line, f"{code} {town}".strip())))


def _supply(values: dict[str, Any]) -> None:
    lacking = [name for name in FROM_TARIFF if not values.get(name)]
    supply = validation.supply_of(values.get("tariff_group", ""))
    if lacking and supply is None:
        message = _("The voltage and the connection group do not follow from this tariff group. Give them in the file.")
        raise Unreadable(message, field="tariff_group")
    values |= {name: getattr(supply, name) for name in lacking}


def assemble_point(values: dict[str, Any], groups_from_tariff: bool) -> None:
    """Replaces the parts by the fields that they make."""
    if "surname" in values or "first_name" in values or "name_rest" in values:
        _name(values)
    _own_address(values)
    if any(name in values for name in MAILING_PARTS.values() if name != "mailing_address"):
        _mailing_address(values)
    if groups_from_tariff:
        _supply(values)
