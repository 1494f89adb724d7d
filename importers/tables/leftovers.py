"""Columns that no field claims, and free text. They are left out only if they cannot change a result."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from importers.cells import content, durations
from importers.cells.cell import NO_RESULT, Cell, shown, unwrapped
from importers.cells.content import Content
from importers.tables import headers, remarks, spans, stated
from importers.tables.claims import is_log
from importers.tables.sieve import Sieve
from importers.tables.table import Table
from importers.tables.titles import is_counting, name_and_unit
from models.errors import Problem
from models.inputs import tariff_groups
from models.text import words
from resources.i18n import N_, _

PlaceOf = Callable[[str], str]
"""The field under which the register knows a name: ppe, line, station, circuit, or none."""

_REMEMBERED = 20_000
_MOST_GROUPS = 12
_SORTED = ("outages", "consumption")
_ORDINAL = re.compile(r"l ?p|nr( kolejny| wiersza| porz\w*)?|no|id|poz(ycja)?|index|row|")
_BOOKKEEPING = re.compile(
    r"wpis|rejestracj|utworz|modyfik|aktualiz|wydruk|eksport|wprowadz|publik|urodz|legaliz|montaz|"
    r"created|modified|updated|exported|printed"
)
_HARMLESS = re.compile(
    r"brygad|ekip|zespol|dyzur|dyspozy|monter|wykona[wl]|pracown|osob|autor|podpis|operator|odpowiedzial|kieruj|zglas"
    r"|zglosi|przyj|oddzial|rejon|region|posterun|gmin|powiat|miejscow|miasto|ulic|adres|odbiorc|klient|platnik|nazwa"
    r"|pogod|tygod|miesiac|kwartal|taryf|sprzedaw|faktur|polecen|zlecen|napiec|lini[ai]|stacj|obwod|gpz"
    r"|obiekt|etap|uszkodz|sai[df]i|^(nr|numer) |crew|team|dispatcher|branch|office|district|town"
    r"|address|customer|name|author|weather|weekday|month|year|meter|invoice"
)
"""Who, where and how many: nothing that says whether a row counts."""
_FREE_TEXT = re.compile(r"uwag|opis|koment|notat|adnot|przebieg|prac|przyczyn|powod|remark|comment|note|descr|cause")
_DONE = r"wykonan[oae]|zrealiz|odby|zatwierdz|potwierdz|aktywn|aktualn[ya]|\bwazn|done|valid|confirmed|active"
_UNDONE = r"odwol|anul|wycof|usuniet|cancel|deleted|withdrawn|\btest"
_STATUS = re.compile(rf"status|^stan( zdarz\w+| wpisu)?$|^state|realizacj|{_DONE}|{_UNDONE}")
_CLASSIFYING = re.compile(r"^(typ|rodzaj|kategori|klas|czy |flag|kind)|(type|kind|flag)$")
_VERSION = re.compile(r"wersj|rewizj|korekt|version|revision|^(ver|rev)$")
_TOOK_PLACE = re.compile(
    r"(zakoncz|zamkni|wykonan|zrealizow|zatwierdz|potwierdz|rozlicz|otwart)\w+|ok|closed|completed|done|finished"
    r"|approved|confirmed|open|w toku|w trakcie|trwa"
)
_HINTS = {
    "outages": {
        "public_notice": r"powiadom|zawiadom|oglosz",
        "exclusion": r"wlicz|wyklucz",
        "station": r"^(?!liczba|ilosc).*(stacj|trafo)",
        "circuit": r"^(?!liczba|ilosc).*obwod",
        "": r"strefa czas|time ?zone|^utc|^min(uta|uty)?( \d+)?$",
    },
    "points": {
        "surname": r"nazwisk|\bimi[eo]",
        "address": r"ulic|adres(?!.*mail)",
        "house": r"\b(domu|budynku|posesji)\b",
        "flat": r"\b(lokalu|mieszkania)\b",
        "postcode": r"poczt",
        "town": r"miejscow",
        "station": r"stacj|trafo|zasil\w* ze?$",
        "line": r"\blini[ai]",
        "circuit": r"obwod",
        "annual_kwh": r"zuzy|kwh|mwh|wolumen",
        "tariff_group": r"taryf",
        "seller": r"sprzedawc",
        "": r"koresp|limit|dopuszczaln",
    },
}
"""Words that hint at a field, which matter while the file gives that field in no other way."""


class _Doubt(NamedTuple):
    message: str
    field: str = ""


@dataclass
class _Column:
    at: int
    title: str
    name: str
    is_spare: bool
    is_unknown: bool
    """Whether its title says nothing of what it holds."""
    is_read_for_words: bool
    groups: dict[str, int] | None
    """Its values so far, each with its first row. None if it cannot sort the rows."""
    harmless: set[Cell] = field(default_factory=set)

    def is_understood(self, text: str) -> bool:
        """Whether the value says that its row took place."""
        if re.search(_UNDONE, self.name):
            return words(text) in ("nie", "n", "no", "0", "false", "falsz") or text in ("", "-")
        if re.search(_DONE, self.name) and not self.name.startswith(("nie", "not ")):
            return words(text) in ("tak", "t", "yes", "y", "1", "true", "prawda")
        return bool(_TOOK_PLACE.fullmatch(words(text)))


class Leftovers:
    """Watches one sheet, chunk by chunk, judging each distinct cell once."""

    def __init__(self, table: Table, place_of: PlaceOf) -> None:
        self._table = table
        self._dataset = dataset = table.dataset
        self._place_of = place_of
        self._is_log = is_log(dataset)
        self._present = {*table.header.columns, *table.options.constants}
        self._has_times = any(spec.type == "time" or spec.name == "hours" for spec in dataset.fields)
        self._lacks_end = self._is_log and self._present.isdisjoint(
            ("end", "end_clock", "period", "plan_end", *spans.LENGTHS)
        )
        self._asked_topics = {"void", "times"} if self._is_log else {"void"}
        self._asked_topics.update(name for name in ("exclusion", "public_notice") if self._lacking(name))
        self._row_topics = {"daily", "next_day", *(remarks.KINDS if "planned" in table.options.constants else ())}
        dismissed = headers.dismissed(table.header.titles, table.options.mapping)
        causes = () if table.is_export else table.header.places("cause")
        self._columns = [self._column(at) for at in (*table.header.unused, *causes) if at not in dismissed]

    def _column(self, at: int) -> _Column:
        title = self._table.header.titles[at]
        name, is_spare = words(title), at in self._table.header.unused
        is_status = bool(_STATUS.search(name) or _VERSION.search(name))
        is_free_text = bool(_FREE_TEXT.search(name)) or not is_spare
        is_harmless = not (is_status or _CLASSIFYING.search(name)) and bool(
            _ORDINAL.fullmatch(name) or _HARMLESS.search(name) or _BOOKKEEPING.search(name) or is_counting(title)
        )
        is_mapped = any(self._table.options.mapping.values()) and not (is_status and self._is_log)
        has_unit = name_and_unit(title).unit and not durations.unit_in(title)
        is_unknown = not (is_status or is_harmless or is_free_text or has_unit)
        may_sort = is_spare and (is_status or not (is_free_text or has_unit))
        sorts = may_sort and not is_mapped and self._dataset.name in _SORTED
        return _Column(at, title, name, is_spare, is_unknown, is_free_text or not is_harmless, {} if sorts else None)

    def _lacking(self, *names: str) -> str:
        return next((name for name in names if name in self._dataset.by_name and name not in self._present), "")

    def _by_times(self, column: _Column, held: Content, text: str) -> _Doubt | None:
        if _BOOKKEEPING.search(column.name):
            return None
        if held in content.DATED:
            suggested = self._lacking("start", "end") if self._lacks_end else self._lacking("settled")
            return _Doubt(N_("This column holds dates."), suggested)
        may_be_time = not is_counting(column.title)
        is_time = ":" in text or (may_be_time and (self._is_log or held == Content.DURATION))
        if self._has_times and held in content.TIMED and is_time:
            name = {Content.DURATION: "length", Content.RANGE: "period"}.get(held, "end_clock")
            return _Doubt(N_("This column holds times."), self._lacking(name) if self._lacks_end else "")
        is_unexplained = held == Content.NUMBER and column.is_unknown and (column.at > 0 or not text.isdecimal())
        has_hours = self._lacks_end and may_be_time and re.search(r"\d[:.]\d\d|\d ?(h|godz|min)", text)
        is_scale = durations.unit_in(text) and len(text.split()) == 1 and self._table.has_lengths
        is_year = column.name in ("rok", "year") and self._table.year and text != str(self._table.year)
        if self._is_log and (is_unexplained or has_hours or is_scale or is_year or stated.is_foreign(text)):
            return _Doubt(N_("This column may give times that no other column gives."))
        return None

    def _by_places(self, column: _Column, held: Content, text: str) -> _Doubt | None:
        if "ppe" in self._dataset.by_name and (held == Content.PPE or self._place_of(text) == "ppe"):
            return _Doubt(N_("This column holds PPEs."), self._lacking("ppe"))
        is_wide = "station" not in self._present
        if "station" not in self._dataset.by_name or (
            held == Content.NUMBER and (is_counting(column.title) or not is_wide)
        ):
            return None
        pieces = [text, *re.split(r" ?[,;] ?| i ", text)]
        if is_wide and self._is_log:
            pieces += [piece for piece in re.findall(r"[\w/-]+", text) if not piece.isdecimal()]
        level = next(filter(self._could_narrow, map(self._place_of, pieces)), "")
        return _Doubt(N_("This column names places in the network."), self._lacking(level)) if level else None

    def _could_narrow(self, level: str) -> bool:
        if self._is_log and level in ("line", "station"):
            return level == "station" or not self._present & {"line", "station"}
        return level != "ppe" and bool(self._lacking(level))

    def _by_register_values(self, column: _Column, text: str) -> _Doubt | None:
        before = {at + 1: name for name, at in self._table.header.columns.items()}.get(column.at, "")
        shapes = {
            "postcode": re.match(r"\d\d-\d{3}\b", text),
            {"address": "house", "house": "flat"}.get(before, ""): not is_counting(column.title)
            and re.fullmatch(r"\d{1,3} ?[a-zA-Z]?(/\d+\w?)?", text),
            "station": re.match(r"st[-. ]*\d", text.lower()),
            "tariff_group": tariff_groups.supply_of(text),
        }
        name = self._lacking(*(name for name, fits in shapes.items() if fits))
        return _Doubt(N_("This column may change the result."), name) if name else None

    def _by_title(self, column: _Column, text: str) -> _Doubt | None:
        is_factor = re.search("mnozn|przeklad|multipl", column.name) and not re.fullmatch(r"1([.,]0+)?", text)
        if is_factor and self._lacking("multiplier"):
            return _Doubt(N_("If the values still have to be multiplied by this column, say so."), "multiplier")
        hints = _HINTS.get(self._dataset.name, {})
        hinted = [name for name in hints if name not in self._present and re.search(hints[name], column.name)]
        if column.is_read_for_words:
            hinted += filter(self._lacking, remarks.topics(text) & {"exclusion", "public_notice"})
        if hinted or text == NO_RESULT:
            return _Doubt(N_("This column may change the result."), hinted[0] if hinted else "")
        return None

    def _doubt(self, column: _Column, cell: Cell) -> _Doubt | None:
        text = shown(unwrapped(cell))
        if not column.is_spare or (text.isdecimal() and len(text) < 9 and _ORDINAL.fullmatch(column.name)):
            return None
        if (held := content.of(cell)) == Content.EMPTY:
            return None
        doubt = self._by_times(column, held, text) or self._by_places(column, held, text)
        if not doubt and self._dataset.name == "points":
            doubt = self._by_register_values(column, text)
        return doubt or self._by_title(column, text)

    def _is_excused(self, doubt: _Doubt, cell: Cell, row: Sequence[Cell]) -> bool:
        """It only repeats a cell that is read, or names a wider place than the row's PPE."""
        read = {name: shown(row[at]) for name, at in self._table.header.columns.items() if at < len(row)}
        if doubt.field in ("line", "station", "circuit") and self._is_log and read.get("ppe"):
            return True
        return content.of(cell) != Content.NUMBER and shown(cell) in read.values()

    def _topics(self, column: _Column, cell: Cell) -> frozenset[str]:
        said = remarks.topics(cell) if column.is_read_for_words and isinstance(cell, str) else frozenset()
        return said & (self._asked_topics | self._row_topics)

    def _cells(self, column: _Column, wanted: set[Cell], rows: list[Sequence[Cell]]) -> Iterator[tuple[int, Cell]]:
        for index, row in enumerate(rows if wanted else ()):
            if (cell := row[column.at] if column.at < len(row) else "") in wanted and any(row):
                yield index, cell

    def _sort(self, column: _Column, fresh: set[Cell], first: int, rows: list[Sequence[Cell]]) -> None:
        """Figures with fractions, and many different values, make no groups."""
        unseen = set(fresh)
        for index, cell in self._cells(column, unseen, rows):
            if column.groups is not None and not self._table.holds_no_record(rows[index]):
                unseen.remove(cell)
                column.groups.setdefault(text := shown(unwrapped(cell)), first + index)
                is_many = len(column.groups) > _MOST_GROUPS and not _STATUS.search(column.name)
                if (is_many or re.fullmatch(r"-?\d+[.,]\d+", text)) and not _VERSION.search(column.name):
                    column.groups = None
                    return

    def _watch(self, column: _Column, sieve: Sieve, first: int, rows: list[Sequence[Cell]]) -> None:
        table, options = self._table, self._table.options
        fresh = {row[column.at] if column.at < len(row) else "" for row in rows} - column.harmless
        doubts = {cell: doubt for cell in fresh if (doubt := self._doubt(column, cell))}
        for index, cell in self._cells(column, set(doubts), rows):
            if not self._is_excused(doubt := doubts[cell], cell, rows[index]) and not table.holds_no_record(
                rows[index]
            ):
                message = f"{_(doubt.message)} {_('Say what it holds, or leave it out.')}"
                problem = Problem(message, doubt.field, table.sheet.label, first + index, column.title, shown(cell))
                table.findings.refuse(problem._replace(question="mapping"))
                self._columns.remove(column)
                return
        if column.groups is not None:
            self._sort(column, fresh - doubts.keys(), first, rows)
        answered = {cell for cell in fresh if options.counts and options.does_count(column.title, shown(cell)) is False}
        telling = answered | {cell for cell in fresh if self._topics(column, cell)}
        for index, cell in self._cells(column, telling, rows):
            if self._topics(column, cell) & self._row_topics:
                table.remarked.setdefault(first + index, []).append(column.at)
            is_asked = cell in answered or self._topics(column, cell) & self._asked_topics
            if is_asked and not table.holds_no_record(rows[index]):
                rows[index] = rows[index] if sieve.counts(first + index, column.title, shown(cell)) else ()
        if len(column.harmless) < _REMEMBERED:
            column.harmless |= fresh - doubts.keys() - telling

    def watch(self, sieve: Sieve, first: int, rows: list[Sequence[Cell]]) -> None:
        for column in list(self._columns):
            self._watch(column, sieve, first, rows)

    def finish(self, sieve: Sieve) -> None:
        """Asks about the columns that sort the rows, and names the rest in a note."""
        for column in self._columns:
            groups = column.groups or {}
            is_running = column.at == 0 and list(groups) == [str(number + 1) for number in range(len(groups))]
            is_status = _STATUS.search(column.name)
            may_sort = is_status or _VERSION.search(column.name) or (column.is_unknown and not is_running)
            says_no = not {"nie", "no"}.isdisjoint(map(words, groups))
            if (len(groups) > 1 and (may_sort or says_no)) or (self._is_log and is_status):
                for text, number in groups.items():
                    if not column.is_understood(text) and self._table.options.does_count(column.title, text) is None:
                        sieve.counts(number, column.title, text)
        spare = [column.title for column in self._columns if column.is_spare and not _ORDINAL.fullmatch(column.name)]
        if spare:
            message = _("Columns left out: {titles}.", titles=", ".join(spare))
            self._table.findings.note(Problem(message, file=self._table.sheet.label))
