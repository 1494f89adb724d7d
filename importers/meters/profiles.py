"""Standard profiles from a file: hours as columns, and a sheet for each tariff group or for several."""

import re
from dataclasses import dataclass, field
from datetime import date
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

from importers.cells import numbers, times, values
from importers.cells.cell import Cell, Unreadable, shown, unwrapped
from importers.containers import sheets
from importers.containers.sheet import Sheet
from importers.meters import hour_columns, hour_titles
from importers.meters.columns import HOURS_LAYOUT
from importers.meters.hour_columns import DayRow, DayTable, Meaning
from importers.meters.plain import is_plain
from importers.tables import stated
from importers.tables.findings import Attempt, Findings, describe, survey
from importers.tables.headers import Header
from models.errors import Problem, Progress
from models.inputs.datasets.energy import GROUP, PROFILES
from models.inputs.file_questions import Options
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
_MEANINGS = {
    "tariff_group": Meaning(
        r"grupa|gr(upa|upy)? taryfow[ae]|taryfa|profil|tariff( group)?", lambda text: listed_groups(text).is_all
    ),
    "source": Meaning(r"zrodlo|source"),
    "since": Meaning(r"dla zdarzen od"),
}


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
    has_column = any(re.fullmatch(_MEANINGS["tariff_group"].title, title) for title in titles)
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


def _note_groups(table: DayTable, groups: list[str]) -> None:
    message = _("This was taken for the profile of: {groups}.", groups=", ".join(groups))
    table.findings.note(Problem(message, file=table.sheet.label))


def _groups_of_sheet(table: DayTable, path: Path) -> list[str]:
    """By its name, or else as the user says, its title or the file's name. For a chosen sheet the user comes first."""
    options = table.options
    given = options.constants.get(GROUP.name)
    named = listed_groups(table.sheet.name)
    if given and (options.sheet or not named.is_all):
        return _groups_in(given)
    if named.is_all:
        if given:
            _note_groups(table, named.groups)
        return named.groups
    if not named.groups:
        of_file = listed_groups(path.stem)
        above = " ".join(shown(cell) for row in table.sheet.head[: table.index] for cell in row)
        titled = [group for group in listed_groups(above).groups if group != "R"]
        if groups := titled or (of_file.groups if of_file.is_all else []):
            _note_groups(table, groups)
            return groups
    raise Unreadable(
        _(
            "It is not clear which tariff groups this is for. Name the sheet after them (G11, or B11 i B12), "
            "or give the value of “Grupa taryfowa”."
        ),
        "constants",
    )


def _since(cell: Cell) -> date | None:
    return None if values.is_blank(unwrapped(cell)) else times.as_day(times.written(unwrapped(cell)))


def _whole_day(table: DayTable, row: DayRow, hourly: list[Decimal | None]) -> tuple[Decimal, ...]:
    ordered = hour_titles.in_time_order(table.hours, row.day, hourly)
    if len(ordered) * table.hours.step != day_end(row.day) - day_start(row.day):
        raise Unreadable(_("This day had 25 hours. Add a column “2a” with the value of the repeated one."))
    if None in ordered:
        raise Unreadable(_("A profile needs a value for every hour of this day. Fill in the empty ones."))
    if len(ordered) > len(table.hours.usual) and table.hours.repeated_at is None:
        message = _(
            "No column is marked as autumn's repeated hour (2a), so this day's hours were taken in their order."
        )
        table.findings.note(Problem(message, file=table.sheet.label, row=row.number))
    return tuple(value for value in ordered if value is not None)


def _take(table: DayTable, path: Path, read_in: dict[Key, Incoming]) -> None:
    columns = table.columns
    titles = [line for line in stated.lines_above(table.sheet, table.index) if line.row]
    doubtful = [line for line in titles if not is_plain(line.value, ("unit", "multiplier", "energy"))]
    for line in (line for line in doubtful if not table.options.is_harmless(line.value)):
        table.findings.refuse(stated.not_understood(line, "harmless"))
    own_groups = [] if GROUP.name in columns else _groups_of_sheet(table, path)
    value_of = cache(lambda cell: _value(cell, table.mark))
    groups_of = cache(lambda cell: _groups_in(shown(unwrapped(cell))))
    for row in table.rows():
        groups = [own_groups] if own_groups else table.read(row, [columns[GROUP.name]], groups_of)
        since = (
            table.read(row, [columns["since"]], _since) if "since" in columns else [_since(table.text(row, "since"))]
        )
        cells = table.read(row, table.hours.columns, value_of)
        if groups is None or since is None or cells is None:
            continue
        try:
            day = _whole_day(table, row, cells)
            source = table.text(row, "source") or shown(table.sheet.label)
            for group in groups[0]:
                incoming = read_in.setdefault(
                    Key(group_key(group), row.day.year, since[0]), Incoming(group, source[:300])
                )
                place = incoming.places.setdefault(row.day, Problem("", file=table.sheet.label, row=row.number))
                if incoming.days.setdefault(row.day, day) != day:
                    message = _(
                        "{group} has other values for this day in {file}, row {row}.",
                        group=group,
                        file=place.file,
                        row=place.row,
                    )
                    raise Unreadable(message)
        except Unreadable as error:
            table.refuse(row.number, row.cells, error, columns["date"])


def _holds_figures(sheet: Sheet) -> bool:
    """A sheet of explanations has hardly any."""
    figures = (cell for row in sheet.head for cell in row if re.fullmatch(r"[\d\s.,:-]*\d", shown(cell)))
    return sum(1 for _cell in figures) >= 24


def _attempt(options: Options, findings: Findings, sheet: Sheet) -> Attempt[DayTable]:
    index = hour_columns.header_index(sheet)
    header, problems = Header(0, (), {}, {}, {}), []
    if index is None:
        message = _("A profile has a row for each day, with the columns Data, 1 to 24 and 2a. They were not found.")
        problems = [Problem(message, file=sheet.label)]
    else:
        table = DayTable(sheet, index, _MEANINGS, options=options, findings=Findings())
        header = Header(index, table.titles, table.columns, {}, {})
    return Attempt(
        describe(sheet, PROFILES.name, header, layout=HOURS_LAYOUT, remembered={}),
        options,
        open=partial(DayTable, sheet, header.index, _MEANINGS, options=options, findings=findings),
        could_matter=lambda: not sheet.hidden and (_holds_figures(sheet) or listed_groups(sheet.name).is_all),
        problems=problems,
    )


def read(path: Path, options: Options, read_in: dict[Key, Incoming], findings: Findings, progress: Progress) -> None:
    """Add the file's profiles to those `found` in other files."""
    with sheets.naming(path):
        for table in survey(path, options, findings, progress, partial(_attempt, options, findings)):
            try:
                if table.is_understood:
                    _take(table, path, read_in)
            except Unreadable as error:
                findings.refuse(Problem(str(error), GROUP.name, table.sheet.label, question=error.question))
                if table.sheet.name:
                    message = _("If this sheet is no profile, leave it out.")
                    findings.refuse(Problem(message, file=table.sheet.label, value=table.sheet.name, question="sheet"))
