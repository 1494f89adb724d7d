"""Standard profiles from a file: hours as columns, and a sheet for each tariff group or for several."""

import re
from dataclasses import dataclass, field
from datetime import date
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

from importers.cells import numbers, values
from importers.cells.cell import Cell, Unreadable, shown, unwrapped
from importers.containers.sheet import Sheet
from importers.meters import hour_columns, unread
from importers.meters.hour_columns import Hours
from importers.meters.unread import MeterTable, is_plain
from importers.tables import stated
from importers.tables.claims import field_named
from importers.tables.table import Row, Table
from models.errors import Problem
from models.inputs.datasets.energy import GROUP, PROFILES
from models.rules.calendar import day_end, day_start
from models.rules.profiles import group_key
from models.rules.rounding import round_half_up
from models.text import fold, words
from resources.i18n import _

_FILLERS = re.compile(
    r"\b(w |na )?(roku? )?(19|20)\d\d\b( ?r\b\.?| roku?\b)?"
    r"|\b(i|oraz|and|dla|profil\w*|standard\w*|zuzycia|energii|elektrycznej|grup\w*|gr|taryf\w*|odbiorcow)\b"
)
_GROUP = re.compile(r"(?<![a-z0-9])(?:([abcgn]) ?(\d\d|\dx)([a-z]{1,4}| [a-z]{1,2}(?! ?\d))?|(r))(?![a-z0-9])")


class Listed(NamedTuple):
    groups: list[str]
    is_all: bool
    """Whether the text says nothing else."""


def listed_groups(text: str) -> Listed:
    text = _FILLERS.sub(",", " ".join(fold(text).replace("_", " ").split()))
    groups = [
        f"{letter.upper()}{digits}{suffix.strip()}{lump.upper()}"
        for letter, digits, suffix, lump in _GROUP.findall(text)
    ]
    return Listed(list(dict.fromkeys(groups)), bool(groups) and not re.search(r"\w", _GROUP.sub("", text)))


_DIGITS = Context(prec=12, rounding=ROUND_HALF_UP)
"""Beyond these lies only the noise of a spreadsheet's formulas."""


class Key(NamedTuple):
    group: str
    """As `group_key` gives it."""
    year: int
    since: date | None


@dataclass
class Incoming:
    """One group's days of one year."""

    tariff_group: str
    source: str
    days: dict[date, tuple[Decimal, ...]] = field(default_factory=dict)
    places: dict[date, Problem] = field(default_factory=dict)
    """Each day's sheet and row, ready for a message."""


def is_profiles(sheet: Sheet, path: Path) -> bool:
    """Whether a sheet with hours as columns is of profiles rather than of readings."""
    index = hour_columns.header_index(sheet) or 0
    titles = [words(shown(cell)) for cell in sheet.head[index]]
    if any(re.search(r"\bppe\b|kod ?pp|punkt", title) for title in titles):
        return False
    has_column = any(field_named(PROFILES, title) is GROUP for title in titles)
    return has_column or listed_groups(sheet.name or path.stem).is_all or "standard" in words(path.stem)


def _value(cell: Cell, mark: str) -> Decimal | None:
    cell = unwrapped(cell)
    if values.is_blank(cell):
        return None
    value = numbers.number(cell, "%", mark=mark, signed=False)
    return round_half_up(_DIGITS.plus(value), 18).normalize()


def _groups_in(text: str) -> list[str]:
    """An operator may have groups of its own naming."""
    listed = listed_groups(text)
    groups = listed.groups if listed.is_all else [name.strip() for name in re.split(r"[,;]| i ", text) if name.strip()]
    if not groups:
        raise Unreadable(_("This cannot be empty."))
    return [values.parse(GROUP, group, "", "") for group in groups]


def _groups_of_sheet(table: MeterTable, path: Path) -> list[str]:
    """By its name, or else as the user says, its title or the file's name. For a chosen sheet the user comes first."""
    given, named, of_file = table.constants.get(GROUP.name), listed_groups(table.sheet.name), listed_groups(path.stem)
    if given and (table.options.sheet or not named.is_all):
        return _groups_in(given)
    above = " ".join(shown(cell) for row in table.sheet.head[: table.header.index] for cell in row)
    titled = [group for group in listed_groups(above).groups if group != "R"]
    groups = named.groups or titled or (of_file.groups if of_file.is_all else [])
    if not groups or (named.groups and not named.is_all):
        message = _(
            "It is not clear which tariff groups this is for. Name the sheet after them (G11, or B11 i B12), "
            "or give the value of “Grupa taryfowa”."
        )
        table.findings.refuse(Problem(message, GROUP.name, table.sheet.label, question="constants"))
        if table.sheet.name:
            table.refuse(_("If this sheet is no profile, leave it out."), "sheet", value=table.sheet.name)
        return []
    if given or not named.is_all:
        table.note(_("This was taken for the profile of: {groups}.", groups=", ".join(groups)))
    return groups


def _whole_day(hours: Hours, row: Row, day: date, hourly: list[Decimal | None]) -> tuple[Decimal, ...]:
    ordered = hour_columns.in_time_order(hours, day, hourly)
    if len(ordered) * hours.step != day_end(day) - day_start(day):
        raise Unreadable(_("This day had 25 hours. Add a column “2a” with the value of the repeated one."))
    if None in ordered:
        raise Unreadable(_("A profile needs a value for every hour of this day. Fill in the empty ones."))
    if len(ordered) > len(hours.usual) and hours.repeated_at is None:
        row.note(
            _("No column is marked as autumn's repeated hour (2a), so this day's hours were taken in their order.")
        )
    return tuple(value for value in ordered if value is not None)


def could_be(sheet: Sheet) -> bool:
    """A sheet of explanations has hardly any figures."""
    figures = sum(1 for row in sheet.head for cell in row if re.fullmatch(r"[\d\s.,:-]*\d", shown(cell)))
    return not sheet.hidden and (figures >= 24 or listed_groups(sheet.name).is_all)


def read(table: Table, path: Path, read_in: dict[Key, Incoming]) -> None:
    """Adds the table's profiles to those of other tables."""
    assert isinstance(table, MeterTable)
    for line in stated.lines_above(table.sheet, table.header.index):
        if line.row and not is_plain(line.value, ("unit", "multiplier", "energy")):
            table.ask(line)
    unread.ask_about_columns(table)
    own_groups = [] if GROUP.name in table.header.columns else _groups_of_sheet(table, path)
    days, value_of, groups_in = hour_columns.Days(table), cache(partial(_value, mark=table.mark)), cache(_groups_in)
    for number, cells, day in days if own_groups or GROUP.name in table.header.columns else ():
        if not (row := table.parse(number, cells)) or not (hourly := days.read(row, value_of)):
            continue
        try:
            shape = _whole_day(days.hours, row, day, hourly)
            source = row.values.get("source") or shown(table.sheet.label)[:300]
            for group in own_groups or groups_in(row.values[GROUP.name]):
                key = Key(group_key(group), day.year, row.values.get("since"))
                incoming = read_in.setdefault(key, Incoming(group, source))
                place = incoming.places.setdefault(day, Problem("", file=table.sheet.label, row=number))
                if incoming.days.setdefault(day, shape) != shape:
                    named = {"group": group, "file": place.file, "row": place.row}
                    raise Unreadable(_("{group} has other values for this day in {file}, row {row}.", **named))
        except Unreadable as error:
            row.refuse(str(error), "date")
