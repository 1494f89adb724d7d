"""A sheet with a day to a row and hours as columns: what its other columns mean, its rows, and its readings."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from functools import cache, lru_cache, partial
from typing import NamedTuple, TypeVar

from importers.cells import numbers, times, values
from importers.cells.cell import Cell, Unreadable, or_none, shown, unwrapped
from importers.containers.sheet import Sheet
from importers.meters import columns, hour_titles, series, unread, wording
from importers.meters.collector import TOO_MUCH_ENERGY, Parts, is_near
from importers.meters.columns import ENERGY
from importers.meters.hour_titles import Hours
from importers.meters.labels import Label, Labels, is_power
from importers.meters.plain import is_plain
from importers.meters.series import in_usual_epoch
from importers.tables import stated
from importers.tables.claims import name_and_unit, titles_of
from importers.tables.findings import Findings, Mark
from importers.tables.headers import SEARCHED_ROWS, Header
from importers.tables.sieve import Sieve
from importers.tables.table import Table
from models import reading_blocks as blocks
from models.errors import Problem
from models.inputs.file_questions import Options
from models.rules.calendar import day_end, day_start
from models.text import fold, words
from resources.i18n import _

T = TypeVar("T")


_TOTAL = re.compile(
    r"(razem|suma|ogolem|lacznie|total|sum|grand total|srednia|p? ?(min|max|maks)|minimum|maksimum)\b.*"
)
_HARMLESS = re.compile(
    r"lp|l p|nr|rok|miesiac|tydzien|kwartal|sezon|dzien|dzien (tygodnia|roku|miesiaca)|(typ|rodzaj|nr) dnia|"
    r"year|month|week|day|weekday|uwagi|(liczba|ilosc) godzin|(zuzycie|energia|wartosc)( dobow[ea])?|.* (razem|suma)"
)
_SUM = re.compile(r"razem|suma?\b|ogolem|lacznie|total|zuzycie|energia|wartosc")
_DATE = re.compile(r"data|data ?(odczytu|doby|pomiaru)|doba( handlowa)?|dzien|date|day")
_NO_YEAR = re.compile(r"(?:[^\W\d]+\W+)?(\d\d?)[-./](\d\d)\.?(?:\W+[^\W\d]+\W?)?")
_SAMPLED_ROWS = 400


class Meaning(NamedTuple):
    """How a column beside the hours is known: by its title, or by all of its cells."""

    title: str
    """A pattern for its `words`."""
    fits: Callable[[str], object] | None = None


class DayRow(NamedTuple):
    number: int
    cells: Sequence[Cell]
    day: date


def header_index(sheet: Sheet) -> int | None:
    return next((at for at, row in enumerate(sheet.head[:SEARCHED_ROWS]) if hour_titles.is_header(row)), None)


def _day(cell: Cell, sheet: Sheet, year: int | None) -> date:
    """`year` is the title's, for days such as 02-06 Pn."""
    cell = in_usual_epoch(cell, sheet)
    if cell == "":
        raise Unreadable(_("This cannot be empty."))
    if year and isinstance(cell, str) and (match := _NO_YEAR.fullmatch(cell)):
        cell = f"{match[1]}.{match[2]}.{year}"
    moment = times.written(cell)
    day = times.as_day(moment)
    if day is None or moment.clock:
        raise Unreadable(_("This is not a date. Write it as 10.06.2025 or 2025-06-10."))
    return day


def _is_number(cell: Cell) -> bool:
    return or_none(partial(numbers.number, mark="=comma"), unwrapped(cell)) is not None


def _mostly(test: Callable[[Cell], object], cells: Sequence[Cell]) -> bool:
    return 2 * sum(1 for cell in cells if test(cell)) > len(cells)


def _is_harmless(name: str, texts: Sequence[Cell], height: int) -> bool:
    """Of a column that is not read. Text on only some rows says something of them."""
    is_said_of_all = len(texts) == height and unread.is_harmless_title(name)
    return is_said_of_all or all(is_plain(shown(cell)) for cell in set(texts))


class DayTable:
    """`meanings` names the columns that the caller reads. Another that could change a result is asked about."""

    def __init__(
        self, sheet: Sheet, index: int, meanings: Mapping[str, Meaning], *, options: Options, findings: Findings
    ) -> None:
        self.sheet = sheet
        self.index = index
        self.options = options
        self.findings = findings
        self._meanings = meanings
        year = int(options.year) if options.year.isdecimal() else stated.above(sheet, index).year
        self._day = partial(_day, sheet=sheet, year=year)
        self.titles = titles_of(sheet.head[index])
        self.columns: dict[str, int] = {}
        self._sums: list[int] = []
        """Columns that add up a row's hours."""
        self.hours = Hours((), (), None, by_start=False, unit="")
        self.mark = ""
        self.is_understood = self._take_header(sheet.first_row + index, sheet.head[index])

    def _take_header(self, number: int, row: Sequence[Cell]) -> bool:
        before = len(self.findings.problems)
        try:
            self.hours = hour_titles.hours_of(row)
        except Unreadable as error:
            self.findings.refuse(Problem(str(error), file=self.sheet.label, row=number, question="mapping"))
            return False
        self.titles = titles_of(row)
        below = self.sheet.head_after(self.index)
        sample = [line for line in below[:_SAMPLED_ROWS] if self._has_values(line) and not self._is_total(line)]
        if number == self.sheet.first_row + self.index:
            self._find_columns(number, sample)
            cells = (line[at] for line in below for at in self.hours.columns if at < len(line))
            self.mark = numbers.decimal_mark(cells, self.sheet.separator, self.options.decimal)
        return len(self.findings.problems) == before

    def _has_values(self, cells: Sequence[Cell]) -> bool:
        return any(at < len(cells) and _is_number(cells[at]) for at in self.hours.usual)

    def _is_total(self, cells: Sequence[Cell]) -> bool:
        """It says so, and names no day."""
        beside = [cell for at, cell in enumerate(cells) if at not in self.hours.columns and shown(cell)]
        is_labelled = any(_TOTAL.fullmatch(words(shown(cell))) for cell in beside)
        return is_labelled and not any(or_none(self._day, cell) and not _is_number(cell) for cell in beside)

    def _meaning(self, name: str, cells: Sequence[Cell]) -> str | None:
        for key, meaning in self._meanings.items():
            if re.fullmatch(meaning.title, name):
                return key
        may_be_serials = bool(_DATE.fullmatch(name))
        if _mostly(lambda cell: or_none(self._day, cell) and (may_be_serials or not _is_number(cell)), cells):
            return "date"
        texts = {text for cell in cells if words(text := shown(unwrapped(cell))) != name}
        for key, meaning in self._meanings.items():
            if meaning.fits and texts and all(map(meaning.fits, texts)):
                return key
        return None

    def _find_columns(self, number: int, sample: Sequence[Sequence[Cell]]) -> None:
        mapping = {words(title): name for title, name in self.options.mapping.items()}
        width = max(map(len, (self.titles, *sample)))
        self.titles += ("",) * (width - len(self.titles))
        beside = [at for at in range(width) if at not in self.hours.columns]
        names = [words(title) for title in self.titles]
        for at in sorted(beside, key=lambda place: (names[place] not in mapping, not _DATE.fullmatch(names[place]))):
            title = self.titles[at]
            name = name_and_unit(title).name
            cells = [row[at] for row in sample if at < len(row) and shown(row[at])]
            key = mapping.get(words(title), self._meaning(name, cells))
            key = "date" if key in ("start", "stamp") else key
            if key in ("date", *self._meanings) and key not in self.columns:
                self.columns[key] = at
            elif key == "" or not cells or (key and self._repeats(key, at, sample)):
                continue
            elif key is None and (_TOTAL.fullmatch(name) or _HARMLESS.fullmatch(name)):
                self._sums += [at] if _SUM.search(name) else []
            elif key is None and not any(map(_is_number, cells)) and _is_harmless(name, cells, len(sample)):
                self.findings.note(
                    Problem(_("Columns left out: {titles}.", titles=title or at + 1), file=self.sheet.label)
                )
            else:
                self._ask_about(at, number, shown(cells[0]))
        named = (at for at in beside if _DATE.fullmatch(words(self.titles[at])))
        if (
            "date" not in self.columns
            and (dated := max(named, key=lambda at: "dat" in words(self.titles[at]), default=None)) is not None
        ):
            self.columns["date"] = dated  # Its cells will say what is wrong with them.
        if "date" not in self.columns:
            message = _(
                "The column “{name}” was not found among: {titles}. Map it.",
                name="Data",
                titles=", ".join(filter(None, self.titles))[:300],
            )
            self.findings.refuse(Problem(message, "date", self.sheet.label, number, question="mapping"))

    def _repeats(self, key: str, at: int, sample: Sequence[Sequence[Cell]]) -> bool:
        """Whether it only says again what the column with that meaning says."""
        other = self.columns.get(key)
        return other is not None and all(row[at : at + 1] == row[other : other + 1] for row in sample)

    def _ask_about(self, at: int, number: int, value: str) -> None:
        message = _("This column could change the result, and is not understood. Map it or leave it out.")
        column = self.titles[at] or str(at + 1)
        self.findings.refuse(
            Problem(message, file=self.sheet.label, row=number, column=column, value=value, question="mapping")
        )

    def refuse(self, number: int, cells: Sequence[Cell], error: Unreadable, at: int | None = None) -> None:
        column, value = ("", "") if at is None else (self.titles[at], shown(cells[at]))
        problem = Problem(str(error), file=self.sheet.label, row=number, column=column, value=value)
        self.findings.refuse(problem._replace(cells=tuple(map(shown, cells)), question=error.question))

    def text(self, row: DayRow, key: str) -> str:
        """A column's cell, or else the value that the user gave for it."""
        if key in self.columns:
            return shown(unwrapped(row.cells[self.columns[key]]))
        return self.options.constants.get(key, "")

    def read(self, row: DayRow, places: Sequence[int], parse: Callable[[Cell], T]) -> list[T] | None:
        """None if a cell's problem was recorded."""
        parsed = []
        for at in places:
            try:
                parsed.append(parse(row.cells[at]))
            except Unreadable as error:
                self.refuse(row.number, row.cells, error, at)
                return None
        return parsed

    def _take_other(self, number: int, cells: Sequence[Cell], error: Unreadable) -> None:
        """A row with no day is the header again, totals, a caption, or a fault."""
        if hour_titles.is_header(cells):
            if any(words(shown(cells[at])) != words(self.titles[at]) for at in self.columns.values()):
                self.refuse(number, cells, Unreadable(_("The columns change here. Import each part apart.")))
                self.is_understood = False
            else:
                width = len(self.titles)
                self.is_understood = self._take_header(number, cells)
                self.titles += ("",) * (width - len(self.titles))
        elif self._is_total(cells):
            self.findings.preview_of(self.sheet.label).row_marks[number] = Mark.LEFT_OUT
            message = _("This row was taken for totals or a comment and left out.")
            self.findings.note(Problem(message, file=self.sheet.label, row=number))
        elif self._has_values(cells) or re.match(r"\d", shown(cells[self.columns["date"]])):
            self.refuse(number, cells, error, self.columns["date"])
        else:
            unread.leave_out(self, number, cells)

    def _check_sum(self, number: int, cells: Sequence[Cell], at: int) -> None:
        total, *hours = (unread.figure(cells[place], self.mark) for place in (at, *self.hours.columns))
        if total and not is_near(total, sum(hours)):
            message = _("This total differs from its hours. Correct it, or leave the column out.")
            self.refuse(number, cells, Unreadable(message, "mapping"), at)

    def rows(self) -> Iterator[DayRow]:
        days: dict[Cell, date] = {}
        for first, chunk in Sieve(self.sheet, self.index, self.titles, self.options, self.findings).chunks():
            for number, raw in enumerate(chunk, first):
                if not self.is_understood:
                    return
                if not any(map(shown, raw)):
                    continue
                cells = [*raw, *[""] * (len(self.titles) - len(raw))]
                cell = cells[self.columns["date"]]
                try:
                    if cell not in days:
                        days[cell] = self._day(cell)
                except Unreadable as error:
                    self._take_other(number, cells, error)
                    continue
                for at in self._sums:
                    self._check_sum(number, cells, at)
                if any(map(shown, cells[len(self.titles) :])):
                    message = _("The row has more cells than the header. A separator may stand inside a value.")
                    self.refuse(number, cells, Unreadable(message))
                else:
                    yield DayRow(number, cells, days[cell])


READINGS_LAYOUTS = ("hours", "pge")
_PPE = re.compile(r"(?<!\d)590\d{15}(?!\d)")
_MEANINGS = {
    "ppe": Meaning(r"((nr|numer|kod) )?(ppe|punktu? poboru( energii)?)|kod ?ppe?", _PPE.search),
    "flow": Meaning(
        r"kierunek.*|direction|(rodzaj|typ) energii|(kod )?obis",
        lambda text: wording.is_of_energy(text) and wording.flow(text),
    ),
    "zone": Meaning(
        r"((nr|numer|nazwa|kod) )?stref[ay].*|(tariff )?zone",
        lambda text: wording.is_of_energy(text) and wording.zone(text) is not None,
    ),
    "unit": Meaning(
        r"jednostka( miary)?|j ?m|unit", lambda text: re.fullmatch(r"[kmg]?wh|[km]w|[km]varh", words(text))
    ),
    "status": Meaning(r"status.*|jakosc.*|(rodzaj|typ) odczytu", lambda text: re.search("szac|rzeczyw", words(text))),
    "estimated": Meaning(r"szacowan[ae]|szacunek|estimated"),
}


def readings_header(sheet: Sheet, options: Options) -> tuple[str, Header] | None:
    index = header_index(sheet)
    if index is None:
        return None
    hour_titles.join_half_days(sheet, index)
    table = DayTable(sheet, index, _MEANINGS, options=options, findings=Findings())  # `read` asks the questions.
    first = min(table.hours.usual, default=0)
    return "hours", Header(index, table.titles, {**table.columns, ENERGY: first}, units={}, rivals={})


class _Reader:
    def __init__(self, days: DayTable, table: Table, labels: Labels, parts: Parts, is_pge: bool) -> None:
        self._days = days
        self._labels = labels
        self._parts = parts
        self._is_pge = is_pge
        self._ppe = table.options.ppe
        self._base = parts.collector.source(table.sheet.label)
        self._ppe_of = cache(lambda cell: values.ppe(unwrapped(cell)))
        self._energy = lru_cache(maxsize=100_000)(self._parse_energy)

    def _parse_energy(self, cell: Cell, unit: str, step: int) -> int | None:
        amount = self._labels.scale.amount(cell, unit, self._days.mark)
        return series.energy_of_power(amount, step) if is_power(unit) and amount else amount

    def _amounts(self, row: DayRow, label: Label) -> list[int | None] | None:
        """A day whose columns cannot be placed in time is kept as one total. How PGE places them is unknown."""
        days, hours = self._days, self._days.hours
        unit = self._labels.scale.unit(label.unit, hours.unit)
        amounts = days.read(
            row, hours.columns, lambda cell: None if label.missing else self._energy(cell, unit, hours.step)
        )
        if amounts is None:
            return None
        count = (day_end(row.day) - day_start(row.day)) // hours.step
        is_unmarked = count > len(hours.usual) and hours.repeated_at is None
        if not is_unmarked and not (self._is_pge and count != len(hours.usual)):
            return hour_titles.in_time_order(hours, row.day, amounts)
        if not self._is_pge:
            message = _("No column is marked as autumn's repeated hour (2a), so this day was kept as one daily total.")
            days.findings.note(Problem(message, file=days.sheet.label, row=row.number))
        known = [amount for amount in amounts if amount is not None]
        if sum(known) >= TOO_MUCH_ENERGY:
            raise Unreadable(_("This number is too large."))
        return [sum(known) if (label.zone and known) or len(known) >= min(count, len(hours.usual)) else None]

    def _put(self, ppe: str, label: Label, row: DayRow, amounts: list[int | None]) -> None:
        estimated = label.estimated or words(self._days.text(row, "estimated")) in ("tak", "t", "yes", "1", "x")
        collector = self._parts.of(ppe, label.flow, label.zone)
        start = day_start(row.day)
        step = (day_end(row.day) - start) // len(amounts)
        for index, amount in enumerate(amounts):
            collector.put(ppe, start + index * step, step, blocks.slot(amount, estimated), self._base + row.number)
        collector.flush(only_if_full=True)

    def read(self) -> None:
        days = self._days
        for row in days.rows():
            if (label := self._labels.of(row.number, row.cells)) is None:
                continue
            codes = days.read(row, [days.columns["ppe"]], self._ppe_of) if "ppe" in days.columns else [self._ppe]
            if codes is None:
                continue
            try:
                if (amounts := self._amounts(row, label)) is not None:
                    self._put(codes[0], label, row, amounts)
            except Unreadable as error:
                days.refuse(row.number, row.cells, error, days.columns["date"])


def collect_readings(table: Table, parts: Parts, *, is_pge: bool) -> None:
    sheet, options = table.sheet, table.options
    if options.values == "total":
        raise Unreadable(_("A running meter total needs one time for each row, not a start and an end."), "values")
    days = DayTable(sheet, table.header.first, _MEANINGS, options=options, findings=table.findings)
    labels = Labels(table, parts, known_layout=is_pge)
    if not days.is_understood or not labels.is_worth_reading():
        return
    title = days.titles[days.columns["date"]]
    if table.stated.offset(options) is not None or set(stated.zones(fold(title))) - {"local"}:
        line = table.stated.sources.get("zone", Problem("", file=sheet.label, value=title))
        message = _("Hours as columns are read in Warsaw time only. Give each reading its own row and time.")
        if not options.is_harmless(line.value):
            table.findings.refuse(line._replace(message=message, question="harmless"))
    if is_pge:
        series.check_day_first(columns.sample(sheet, table.header, days.columns["date"]), known_layout=True)
    _Reader(days, table, labels, parts, is_pge).read()
