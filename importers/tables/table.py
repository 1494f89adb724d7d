"""A sheet with its header understood: rows of cells become values, or problems that name row and column."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import count
from operator import itemgetter
from typing import TYPE_CHECKING, Any, NamedTuple

from importers.cells import numbers, times, values
from importers.cells.cell import Cell, Unreadable, filled_texts, shown
from importers.containers.sheet import MOST_RECORDS, MOST_ROWS, Chunk, Sheet
from importers.tables import columns, parts, sieve, stated
from importers.tables.claims import is_log
from importers.tables.findings import Findings, Mark
from importers.tables.headers import HOURS, Header
from importers.tables.sieve import Sieve
from models.errors import Problem
from models.inputs import validation
from models.inputs.fields import Dataset, Field
from models.inputs.file_questions import Options
from resources.i18n import _

if TYPE_CHECKING:
    from importers.tables.leftovers import Leftovers

_FIGURES = ("energy_kwh", "annual_kwh", *parts.LENGTHS)
_TIMED = ("time", "clock", "day", "length")
_COMPACT = re.compile(r"\d{3,4}")
_SIBLINGS = {"start": ("start", "start_clock", "period"), "end": ("end", "end_clock")}


class Row(NamedTuple):
    table: "Table"
    number: int
    cells: Sequence[Cell]
    values: dict[str, Any]

    def problem(self, message: str, name: str = "", question: str = "") -> Problem:
        return self.table.problem(self.number, self.cells, message, name=name, question=question)

    def refuse(self, message: str, name: str = "", question: str = "") -> None:
        self.table.findings.refuse(self.problem(message, name, question))

    def note(self, message: str, name: str = "", question: str = "") -> None:
        self.table.findings.note(self.problem(message, name, question))


class Table:
    read_apart: tuple[str, ...] = ()
    """The fields whose cells its caller reads."""

    def __init__(self, *, dataset: Dataset, sheet: Sheet, header: Header, options: Options, findings: Findings) -> None:
        self.dataset = dataset
        self.sheet = sheet
        self.header = header
        self.options = options
        self.findings = findings
        self.preview = findings.previews[-1]
        self.stated = self.preview.stated
        self.spare: Leftovers | None = None

        self.width = len(header.titles)
        self.section = sheet.name
        self._is_log = is_log(dataset)
        fields = {name: spec for name, spec in dataset.by_name.items() if name not in self.read_apart}
        self._read = read = [fields[name] for name in header.columns if name in fields]
        figures = [HOURS, *(spec.name for spec in dataset.fields if spec.type == "number")]
        self.mark = self.mark_of([at for name in figures for at in header.places(name)])
        self.is_export = "by_plan" in header.columns
        """Whether this program wrote it, so that its texts are as they were stored."""
        self.narrowed: dict[int, tuple[str, str]] = {}
        """By row, the column and text of a remark that may narrow its place. It is asked about once that is known."""
        self.remarked: dict[int, list[int]] = {}
        """By row number, the columns whose words bear on the row's times or kind."""
        self._header_rows = list(map(filled_texts, sheet.head[: header.index + 1]))
        habits = self._prepare(int(options.year) if options.year.isdecimal() else self.stated.year)
        self.constants = {
            name: columns.reader(fields[name], [""], "", habits)(text)
            for name, text in {**options.constants, **({"ppe": options.ppe} if options.ppe else {})}.items()
            if name in fields and name not in header.columns
        }
        given = [*read, *(fields[name] for name in self.constants)]
        self._other_times = [spec.name for spec in given if spec.type == "time" and spec.name not in _SIBLINGS]
        self.has_lengths = any(spec.type == "length" for spec in given)
        timed = {spec.name: len(header.places(spec.name)) for spec in given if spec.type in _TIMED}
        self._is_plain_log = self._is_log and bool(sheet.separator) and timed == {"start": 1, "end": 1}

    def _prepare(self, year: int | None) -> columns.Habits:
        self.year = year
        offset = None if self.dataset.name == "consumption" else self.stated.offset(self.options)
        habits = columns.Habits(self.mark, self._fractions(), self.sheet.epoch, self._is_log, year, offset)
        self._readers = [
            (spec.name, itemgetter(*self.header.places(spec.name)), self._reader(spec, habits)) for spec in self._read
        ]
        return habits

    def mark_of(self, columns: Sequence[int]) -> str:
        sample = (row[at] for row in self.sheet.head_after(self.header.index) for at in columns if at < len(row))
        return numbers.decimal_mark(sample, self.sheet.separator, self.options.decimal)

    def _fractions(self) -> str:
        """One 0.333333 shows that other numbers among times are fractions of a day, and one 830 that 15 is unclear."""
        places = [self.header.columns[name] for name in parts.LOGGED_TIMES if name in self.header.columns]
        rows = (row for row in self.sheet.head_after(self.header.index)[:500] if sum(map(bool, row)) > 1)
        sample = {shown(row[at]) for row in rows for at in places if at < len(row)}
        if any(map(times.shows_day_fractions, sample)):
            return self.options.fractions or "days"
        return self.options.fractions or ("compact" if any(map(_COMPACT.fullmatch, sample)) else "")

    def _reader(self, field: Field, habits: columns.Habits) -> Callable[[Any], Any]:
        has_stand_in = {
            "start": "plan_start" in self.header.columns,
            "planned": not self.header.columns.keys().isdisjoint(("planned_mark", "unplanned_mark")),
            "customer": "surname" in self.header.columns,
            **dict.fromkeys(parts.FROM_TARIFF, self.options.groups_from_tariff),
        }
        if has_stand_in.get(field.name):
            field = replace(field, required=False)
        titles = [self.header.titles[at] for at in self.header.places(field.name)]
        unit = self.header.units.get(field.name, "")
        if not unit and field.type == "length" and not re.search(r"[\[(]", titles[0]):
            unit = self.stated.length_unit
        elif not unit and self.stated.unit in numbers.UNITS.get(field.unit, ()):
            unit = self.stated.unit
        if f"{field.name}_clock" in self.header.columns and self._is_log:
            habits = replace(habits, holds_days=True)
        return columns.reader(field, titles, unit, habits)

    def _places_of(self, name: str) -> list[int]:
        """The columns to blame for a field's value."""
        places = [at for sibling in _SIBLINGS.get(name, (name, f"{name}_clock")) for at in self.header.places(sibling)]
        if places or name not in ("end", "customer", "ppe", "line", "station"):
            return places
        others = {"end": (*parts.LENGTHS, "period", "start_clock", "start"), "customer": ("surname",)}
        return next(filter(None, (list(self.header.places(other)) for other in others.get(name, ("area",)))), [])

    def problem(self, number: int, cells: Sequence[Cell], message: str, name: str = "", question: str = "") -> Problem:
        places = self._places_of(name)
        unmapped = self.dataset.by_name[name].header if name in self.dataset.by_name else ""
        column = self.header.titles[places[0]] if places else unmapped
        value = " ".join(shown(cells[at]) for at in places if at < len(cells))
        return Problem(message, name, self.sheet.label, number, column, value, tuple(map(shown, cells)), question)

    def refuse(
        self, message: str, question: str = "", number: int | None = None, at: int | None = None, value: str = ""
    ) -> None:
        column = "" if at is None else self.header.titles[at]
        self.findings.refuse(Problem(message, "", self.sheet.label, number, column, value, question=question))

    def note(self, message: str, question: str = "", value: str = "") -> None:
        self.findings.note(Problem(message, file=self.sheet.label, value=value, question=question))

    def ask(self, line: Problem, message: str = "") -> None:
        """Whether its `value` changes nothing, unless the user has said so."""
        if not self.options.is_harmless(line.value):
            asked = stated.not_understood(line, "harmless")
            self.findings.refuse(asked._replace(message=message or asked.message))

    def refuse_cell(self, number: int, cells: Sequence[Cell], at: int, error: Unreadable, name: str = "") -> None:
        """Unless its row is a filler."""
        if not self.is_filler(number, cells):
            problem = self.problem(number, cells, str(error), name, error.question)
            self.findings.refuse(problem._replace(column=self.header.titles[at], value=shown(cells[at])))

    def _is_total(self, cells: Sequence[Cell], filled: Sequence[str]) -> bool:
        label = sieve.label_of(filled)
        if label and sieve.is_total(filled):
            return True
        # Figures alone, or beside a period, with nothing that says what they belong to, are totals too.
        naming = (at for name, at in self.header.columns.items() if name not in _FIGURES)
        is_bare = len(cells) == self.width and all(shown(cells[at]) in ("", label) for at in naming)
        return is_bare and (not label or (self._is_log and len(filled) > 1 and bool(sieve.banner([label]))))

    def is_caption(self, cells: Sequence[Cell]) -> bool:
        """A sentence in a row of its own."""
        return (self._is_log or self.dataset.name == "points") and sieve.is_lone_text(filled_texts(cells))

    def says_more(self, line: Problem) -> bool:
        """Whether a caption may speak of the rows around it."""
        is_known = sieve.is_total([line.value]) or sieve.is_comment([line.value])
        return not is_known or bool(stated.topics(line.value) & {"void", "reservation"})

    def _filler_note(self, cells: Sequence[Cell]) -> str | None:
        """None if it is no filler."""
        if not (filled := filled_texts(cells)) or filled in self._header_rows:
            return ""
        if self._is_log and (sieve.banner(cells) or sieve.is_quiet(cells)):
            return _("This row holds no outage and was left out.")
        if sieve.is_comment(filled) or self._is_total(cells, filled) or self.is_caption(cells):
            return _("This row was taken for totals or a comment and left out.")
        return None

    def holds_no_record(self, cells: Sequence[Cell]) -> bool:
        return self._filler_note(cells) is not None

    def is_filler(self, number: int, cells: Sequence[Cell]) -> bool:
        """An empty row, a title or the header again, totals or a banner. All but the first two get a note."""
        message = self._filler_note(cells)
        if message:
            self.preview.row_marks[number] = Mark.LEFT_OUT
            banner = sieve.banner(cells)
            self.section = banner or self.section
            if self._is_log and (year := re.search(r"20\d\d", banner)) and int(year[0]) != self.year:
                self._prepare(int(year[0]))
            line = self.problem(number, cells, message)._replace(value=" ".join(filled_texts(cells)))
            is_foreign = stated.is_foreign(line.value)
            is_caption = self.is_caption(cells) and not (banner or is_foreign or sieve.is_quiet(cells))
            if is_foreign and not (self.stated.zone or self.options.time_zone):
                self.findings.refuse(stated.not_understood(line, "time_zone"))
            elif is_caption and self.says_more(line) and not self.options.is_harmless(line.value):
                self.ask(line)
            else:
                self.findings.note(line)
        return message is not None

    def fitted(self, number: int, cells: Sequence[Cell]) -> Sequence[Cell] | None:
        """The row at the header's width, or None if it is not a row of data."""
        if len(cells) > self.width and any(map(shown, cells[self.width :])):
            if not self.is_filler(number, cells):
                message = _("The row has more cells than the header. A separator may stand inside a value.")
                self.findings.refuse(self.problem(number, cells, message))
            return None
        if not any(cells):
            return None
        padding = [""] * (self.width - len(cells))
        return [*cells[: self.width], *padding]

    def parse(self, number: int, raw: Sequence[Cell]) -> Row | None:
        """None for a filler, and for a row whose problems were recorded."""
        cells = raw if len(raw) == self.width else self.fitted(number, raw)
        if cells is None:
            return None
        parsed = self.constants.copy()
        faults = []
        for name, pick, read in self._readers:
            try:
                parsed[name] = read(pick(cells))
            except Unreadable as error:
                faults.append((name, error))
        if not faults:
            return Row(self, number, cells, parsed)
        if not self.is_filler(number, cells):
            for name, fault in faults:
                self.findings.refuse(self.problem(number, cells, str(fault), name=name, question=fault.question))
        return None

    def moments(self, row: Row) -> tuple[times.Written | None, times.Written | None]:
        """Start and end, each put together from its date and time columns."""
        return parts.moments(row.values, self.options.dashes, row.note)

    def _with_length(self, row: Row, start: times.Written, end: times.Written | None, has_end_day: bool) -> None:
        lengths = parts.stated_lengths(row.values)
        if lengths and end:
            row.values["end"] = parts.agreed_end(lengths, start, end, has_end_day or "may_be_daily" in row.values)
            row.values.pop("may_be_daily", None)
        elif lengths and any(values.is_still_off(row.cells[at]) for at in self._places_of("end")):
            raise Unreadable(_("The outage is said to go on, yet it has a duration."), field=next(iter(lengths)))
        elif lengths:
            row.values["end"] = row.values["start"] + parts.length_alone(lengths)

    def _resolve_times(self, row: Row) -> list[Unreadable]:
        """Turn the row's times into instants; a row with only a plan stands by it."""
        given = row.values
        has_end_day = self.has_lengths and any(getattr(given.get(name), "day", None) for name in _SIBLINGS["end"])
        start, end = self.moments(row)
        moments = {"start": start, "end": end}
        if start and start.day is None and "date" in given:
            raise Unreadable(_("This cannot be empty."), field="date")
        if self._other_times:
            day = start.day if start else given.get("date")
            moments |= {
                name: given[name] and given[name]._replace(day=given[name].day or day) for name in self._other_times
            }
            if start is None and end is None and moments.get("plan_start"):
                start, end = moments["plan_start"], moments.get("plan_end")
                moments |= {"start": start, "end": end}
                given["by_plan"] = True
        faults = []
        for name, moment in moments.items():
            try:
                if moment is None and name in self.dataset.by_name and self.dataset.by_name[name].required:
                    raise Unreadable(_("This cannot be empty."))
                given[name] = None if moment is None else times.resolve(moment)
            except Unreadable as error:
                faults.append(Unreadable(str(error), field=name))
        if self.has_lengths and start and not faults:
            self._with_length(row, start, end, has_end_day)
        return faults

    def _complete(self, row: Row) -> bool:
        """Puts together what several columns give. False for a filler, and if a problem was recorded."""
        faults: list[Unreadable] = []
        try:
            if "start" in self.dataset.by_name:
                faults = self._resolve_times(row)
            elif self.dataset.name == "points":
                parts.assemble_point(row.values, self.options.groups_from_tariff)
        except Unreadable as error:
            faults = [error]
        if faults and not self.is_filler(row.number, row.cells):
            for fault in faults:
                row.refuse(str(fault), fault.field, fault.question)
        return not faults

    def _completed(self, first: int, chunk: Sequence[Sequence[Cell]]) -> Iterator[Row]:
        year = self.year  # A banner may change it.
        read = columns.plain_log_values(chunk, self.width, self._readers) if self._is_plain_log else [None] * len(chunk)
        for number, cells, plain in zip(count(first), chunk, read):
            if plain and self.year == year:
                yield Row(self, number, cells, self.constants | plain if self.constants else plain)
            elif (row := self.parse(number, cells)) and self._complete(row):
                yield row

    def rows(self) -> Iterator[Row]:
        doubtful = [
            spec for spec in self.dataset.fields if spec.type in ("nip", "email") and spec.name in self.header.columns
        ]
        questions = validation.QUESTIONS.get(self.dataset.name, {}).items()
        for first, chunk in self.chunks():
            for row in self._completed(first, chunk):
                for spec in doubtful:
                    if message := values.doubt(spec, row.values[spec.name]):
                        row.note(message, spec.name)
                for name, question in questions:
                    if row.values.get(name) and (message := question(row.values[name])):
                        row.note(message, name)
                yield row
        self._readers.clear()  # A table outlives its rows, to name problems; what its readers remember must not.

    def chunks(self) -> Iterator[Chunk]:
        """The rows below the header that count, while its spare columns are watched."""
        sieve = Sieve(self.sheet, self.header, self.options, self.findings)
        most = MOST_ROWS if self.dataset.name == "consumption" else MOST_RECORDS
        for first, rows in sieve.chunks(verbatim=self.is_export or "note" in self.header.columns):
            if first + len(rows) - 1 > most:
                raise Unreadable(_("The file has more than {most} rows. Split it.", most=most))
            if self.spare:
                self.spare.watch(sieve, first, rows)
            yield Chunk(first, rows)
        if self.spare:
            self.spare.finish(sieve)
        sieve.ask()
