"""The rows of an analyser's sheet as samples ten minutes apart, and the unread columns that could change a verdict."""

import re
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import islice, zip_longest
from statistics import median

from importers.analysers.columns import Columns, Meaning, Sort
from importers.cells import numbers, times, values
from importers.cells.cell import Cell, Unreadable, shown, unwrapped
from importers.meters import series
from importers.tables.stated import not_understood
from importers.tables.table import Table
from models.inputs.analyser import OTHER_COLUMNS
from models.rules.calendar import SECOND
from models.rules.quality import STEP, Key, Sample
from models.text import fold
from presentation.formats import first_few
from resources.i18n import N_, _

_KEPT_VALUES = 30
_NAMED_TITLES = 12
_LEFT_OUT = {
    N_("Left out as not understood: {titles}."): (Sort.SUSPECT, Sort.UNKNOWN),
    N_("Not judged: {titles}."): (Sort.EXTREME, Sort.OTHER),
}
_MOST_ASKED_BLINDLY = 50
"""With more unknown columns than this, only those whose values look like volts, hertz or marks are asked about."""


class Leftovers:
    """Gathers some distinct values of each doubtful column, from the whole sheet."""

    def __init__(self, table: Table, columns: Columns) -> None:
        self._table = table
        self._columns = columns
        judged = {columns.meanings[at].quantity for at in columns.of(Sort.MEAN)}
        alone = [at for at in columns.of(Sort.EXTREME) if columns.meanings[at].quantity not in {*judged, "h1"}]
        is_waived = OTHER_COLUMNS in columns.options.mapping
        doubtful = [] if is_waived else sorted([*alone, *columns.of(Sort.SUSPECT, Sort.UNKNOWN)])
        self._seen: dict[int, set[Cell]] = {at: set() for at in doubtful}

    def watch(self, rows: Sequence[Sequence[Cell]]) -> None:
        for at, cells in enumerate(zip_longest(*rows, fillvalue="") if self._seen else ()):
            if at in self._seen and len(self._seen[at]) < _KEPT_VALUES:
                self._seen[at].update(islice(dict.fromkeys(cells), _KEPT_VALUES))

    def _could_matter(self, at: int, nominal: Decimal, *, among_few: bool) -> bool:
        cells = {unwrapped(cell) for cell in self._seen[at]}
        filled = [cell for cell in cells if not values.is_blank(cell)]
        figures = []
        for cell in filled:
            with suppress(Unreadable):
                figures.append(numbers.number(cell, mark="=point" if "." in shown(cell) else "=comma"))
        if not filled:
            return False
        if self._columns.meanings[at].sort != Sort.UNKNOWN:
            return True
        if len(figures) < len(filled):
            return len(cells) > 1  # Words that are the same on every row tell none apart.
        if not (live := [figure for figure in figures if figure]):
            return False
        typical = median(live)
        return among_few or 49 <= typical <= 51 or abs(typical - nominal) * 5 < nominal

    def ask(self, nominal: Decimal) -> None:
        among_few = len(self._columns.of(Sort.UNKNOWN)) <= _MOST_ASKED_BLINDLY
        for at, seen in self._seen.items():
            if not self._could_matter(at, nominal, among_few=among_few):
                continue
            if self._columns.meanings[at].sort == Sort.EXTREME:
                message = _("The limits apply to means, and this quantity has none. Map it or leave it out.")
            else:
                message = _("This column could change a verdict. Say what it holds, or leave it out.")
            self._table.refuse(message, "mapping", at=at, value=" | ".join(sorted(filter(None, map(shown, seen)))[:3]))
        for text, sorts in _LEFT_OUT.items():
            titles = [self._columns.header.titles[at] for at in self._columns.of(*sorts)]
            if named := [title for title in titles if title.strip("()0123456789 ")]:
                self._table.note(_(text, titles=first_few(named, _NAMED_TITLES)))


IN_VOLTS = " V"
UNSTATED = " ?"
"""Until they are turned into percent, a harmonic's or THD's quantity ends in one of these."""

_UNITS = {"voltage": "V", "frequency": "Hz", "pst": "", "plt": "", "unbalance": "%"}
_JITTER = 2 * SECOND
_FARTHEST_OFFSET = 14 * 60
_CLEAR = re.compile(r"0([.,]0*)?|nie|no|n|false|falsz|ok|brak|[pgta ,]+")
"""Sonel's P, G, T and A speak of the analyser, not of the network."""
_RAISED = re.compile(r"1([.,]0*)?|x|tak|yes|y|true|prawda|flag(ged)?|[*!]|[pgta ,]*e[pgta ,]*")


def _stamp(parts: Sequence[times.Written], offset: int | None) -> series.Stamp:
    days = {part.day for part in parts if part.day}
    if len(days) > 1 or len({part.clock for part in parts if part.clock}) > 1:
        raise Unreadable(_("The columns of time disagree. Leave out all but one date and time."), "mapping")
    timed = max(parts, key=lambda part: (bool(part.clock), part.clock is not None, part.day is None))
    minutes = offset if timed.offset is None else timed.offset
    return series.stamp_of(timed._replace(day=next(iter(days), None), offset=minutes))


def _is_flagged(cell: Cell, is_mapped: bool) -> bool:
    text = fold(shown(cell))
    if values.is_blank(text):
        return False
    if is_mapped and text in ("t", "a", "p", "g"):
        return True
    if _CLEAR.fullmatch(text):
        return False
    if is_mapped or _RAISED.fullmatch(text):
        return True
    raise Unreadable(_("This mark is not known. Map the column as the flag, or leave it out."), "mapping")


def _key_and_unit(meaning: Meaning, harmonics: str) -> tuple[Key, str]:
    if meaning.quantity in _UNITS:
        return (meaning.quantity, meaning.phase), _UNITS[meaning.quantity]
    is_bare = not meaning.unit and meaning.quantity != "thd"
    if meaning.unit in numbers.UNITS["V"] or (is_bare and harmonics == "volts"):
        return (meaning.quantity + IN_VOLTS, meaning.phase), "V"
    return (meaning.quantity + (UNSTATED if is_bare and not harmonics else ""), meaning.phase), "%"


def _misfit(stamped: series.Series, position: int) -> Unreadable:
    return Unreadable(_("Row {row} does not fit a series of 10-minute means.", row=stamped.origins[position]))


def _snap_to_grid(stamped: series.Series) -> int:
    """An analyser may start at any second, and its stamps wander a little. Gives the grid's distance from 00:00."""
    shift = (stamped.clocks[0] + _JITTER) % STEP - _JITTER
    shift = 0 if abs(shift) <= _JITTER else (shift + SECOND // 2) // SECOND * SECOND
    for position, clock in enumerate(stamped.clocks):
        off = (clock - shift + STEP // 2) % STEP - STEP // 2
        if abs(off) > _JITTER:
            raise _misfit(stamped, position)
        stamped.clocks[position] = clock - shift - off
    return shift


def _placed(stamped: series.Series, rows: Sequence[Sample], ends: bool) -> list[Sample]:
    shift = _snap_to_grid(stamped)
    samples = {}
    for position, start, step in series.periods(stamped, ends=ends, known_layout=True):
        if start is not None and ends:
            start += step - STEP  # A day of few rows seems to have longer ones.
        if start is None or start in samples:
            raise _misfit(stamped, position)
        samples[start] = rows[position]._replace(start=start + shift)
    if len(samples) > 1 and not any(start + STEP in samples for start in samples):
        raise _misfit(stamped, 1)
    return list(samples.values())


def _is_filler(table: Table, number: int, cells: Sequence[Cell], stamps: Sequence[int]) -> bool:
    """A row with a figure in its stamp is a measurement, however it is damaged."""
    if all(shown(unwrapped(cells[at])) == table.header.titles[at] for at in stamps):
        return True
    return not any(shown(cells[at])[:1].isdigit() for at in stamps) and table.is_filler(number, cells)


def read(table: Table, columns: Columns, leftovers: Leftovers) -> list[Sample]:
    """Nothing if a problem was recorded."""
    stamps, flags = columns.of(Sort.STAMP), columns.of(Sort.FLAG)
    measured = {at: _key_and_unit(columns.meanings[at], columns.options.harmonics) for at in columns.of(Sort.MEAN)}
    mark = table.mark_of(list(measured))
    titled = (times.offset_in(table.header.titles[at]) for at in stamps)
    offset = next((minutes for minutes in titled if minutes is not None), table.stated.offset(table.options))
    if offset is None and "zone" in table.stated.unclear and not table.options.time_zone:
        table.findings.refuse(not_understood(table.stated.sources["zone"], "time_zone"))
    if abs(offset or 0) > _FARTHEST_OFFSET:
        raise Unreadable(_("No place on earth has the UTC offset that the file states."))
    before = len(table.findings.problems)
    asked = set()
    stamped = series.Series()
    rows = []
    for first, chunk in table.chunks():
        taken = []
        for number, raw in enumerate(chunk, first):
            if (cells := table.fitted(number, raw)) is None:
                continue
            means = {}
            flagged = False
            written = []
            try:
                for at in stamps:
                    written.append(times.written(unwrapped(cells[at])))
                stamp = _stamp(written, offset)
                for at in flags:
                    flagged |= _is_flagged(unwrapped(cells[at]), at in columns.mapped)
                for at, (key, unit) in measured.items():
                    if not values.is_blank(cell := unwrapped(cells[at])):
                        means[key] = numbers.number(cell, unit, columns.meanings[at].unit, mark, signed=False)
            except Unreadable as error:
                if (at, error.question) not in asked and not _is_filler(table, number, cells, stamps):
                    table.refuse(str(error), error.question, number, at, shown(cells[at]))
                    if error.question:
                        asked.add((at, error.question))
                continue
            stamped.add(stamp, packed=0, origin=number)
            rows.append(Sample(0, means, flagged))
            taken.append(cells)
        leftovers.watch(taken)
    if len(table.findings.problems) > before or not rows:
        return []
    series.check_day_first({row[at] for row in table.sheet.head for at in stamps if at < len(row)})
    return _placed(stamped, rows, ends=columns.options.stamps == "end")
