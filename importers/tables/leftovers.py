"""The columns, words, rows and sheets that no field claims. They are left out only if they cannot change a result."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from importers.cells import numbers, values
from importers.cells.cell import NO_RESULT, Cell, filled_texts, shown, unwrapped
from importers.cells.values import Content
from importers.containers.sheet import Sheet
from importers.tables import claims, headers, parts, sieve, stated
from importers.tables.claims import is_counting, is_log, name_and_unit
from importers.tables.headers import Header
from importers.tables.sieve import Sieve
from importers.tables.table import Table
from models.errors import Problem
from models.inputs import validation
from models.inputs.fields import Dataset, Field
from models.inputs.file_questions import Options
from models.text import fold, words
from resources.i18n import N_, _

PlaceOf = Callable[[str], str]
"""The field under which the register knows a name: ppe, line, station, circuit, or none."""

_REMEMBERED = 20_000
_MOST_GROUPS = 12
_SORTED = ("outages", "switching", "consumption", "points")
_ASKED_TOPICS = {"outages": ("reservation", "times", "clock"), "points": ("ended",)}
_FIELD_TOPICS = ("exclusion", "public_notice", "circuit", "dependence")
"""They matter while the file lacks that field."""
COLOUR, _COMMENT = "Kolor", "Komentarz"
"""The columns under which they are asked about."""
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
    r"|approved|confirmed|open|w toku|w trakcie|trwa|(aktywn|czynn|obowiazujac)[aye]|active"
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
    names: tuple[str, ...] = ()
    """The places that the cell speaks of."""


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
            ("end", "end_clock", "period", "plan_end", *parts.LENGTHS)
        )
        self._asked_topics = {"void", *_ASKED_TOPICS.get(dataset.name, ()), *filter(self._lacking, _FIELD_TOPICS)}
        if self._is_log and "station" not in self._present:
            self._asked_topics.discard("circuit")
        last_marked = max((0, *table.sheet.colours, *table.sheet.comments)) - table.sheet.first_row
        self._is_marked = dataset.name in _ASKED_TOPICS and last_marked > table.header.index
        self._colours: dict[int, frozenset[str]] = {}
        """Of the records, by row number."""
        dismissed = headers.dismissed(table.header.titles, table.options.mapping)
        causes = () if table.is_export else table.header.places("cause")
        self._columns = [self._column(at) for at in (*table.header.unused, *causes) if at not in dismissed]
        self._left_out = dismissed if self._is_log else []
        """They give no field, but a word in one may still call its row off."""

    def _column(self, at: int) -> _Column:
        title = self._table.header.titles[at]
        name, is_spare = words(title), at in self._table.header.unused
        is_status = bool(_STATUS.search(name) or _VERSION.search(name))
        is_free_text = bool(_FREE_TEXT.search(name)) or not is_spare
        is_harmless = not (is_status or _CLASSIFYING.search(name)) and bool(
            _ORDINAL.fullmatch(name) or _HARMLESS.search(name) or _BOOKKEEPING.search(name) or is_counting(title)
        )
        is_mapped = any(self._table.options.mapping.values()) and not (is_status and self._is_log)
        has_unit = name_and_unit(title).unit and not numbers.time_unit_in(title)
        is_unknown = not (is_status or is_harmless or is_free_text or has_unit)
        may_sort = is_spare and (is_status or not (is_free_text or has_unit))
        sorts = may_sort and not is_mapped and self._dataset.name in _SORTED
        return _Column(at, title, name, is_spare, is_unknown, is_free_text or not is_harmless, {} if sorts else None)

    def _lacking(self, *names: str) -> str:
        return next((name for name in names if name in self._dataset.by_name and name not in self._present), "")

    def _by_times(self, column: _Column, held: Content, text: str) -> _Doubt | None:
        if _BOOKKEEPING.search(column.name):
            return None
        if held in values.DATED:
            suggested = self._lacking("start", "end") if self._lacks_end else self._lacking("settled")
            return _Doubt(N_("This column holds dates."), suggested)
        may_be_time = not is_counting(column.title)
        is_time = ":" in text or (may_be_time and (self._is_log or held == Content.DURATION))
        if self._has_times and held in values.TIMED and is_time:
            name = {Content.DURATION: "length", Content.RANGE: "period"}.get(held, "end_clock")
            return _Doubt(N_("This column holds times."), self._lacking(name) if self._lacks_end else "")
        is_unexplained = held == Content.NUMBER and column.is_unknown and (column.at > 0 or not text.isdecimal())
        has_hours = self._lacks_end and may_be_time and re.search(r"\d[:.]\d\d|\d ?(h|godz|min)", text)
        is_scale = numbers.time_unit_in(text) and len(text.split()) == 1 and self._table.has_lengths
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
        if self._is_log and (is_wide or column.is_read_for_words):
            terms = re.findall(r"[\w/-]+", text)
            runs = (terms[at : at + size] for at, term in enumerate(terms) for size in range(1, 2 + 2 * term.istitle()))
            pieces += [piece for piece in map(" ".join, runs) if not piece.isdecimal()]
        levels = {piece: level for piece in pieces if self._could_narrow(level := self._place_of(piece))}
        suggested = self._lacking(*levels.values())
        return _Doubt(N_("This column names places in the network."), suggested, tuple(levels)) if levels else None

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
            "tariff_group": validation.supply_of(text),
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
            hinted += filter(self._lacking, stated.topics(text) & self._asked_topics)
        if hinted or text == NO_RESULT:
            return _Doubt(N_("This column may change the result."), hinted[0] if hinted else "")
        return None

    def _doubt(self, column: _Column, cell: Cell) -> _Doubt | None:
        text = shown(unwrapped(cell))
        if not column.is_spare or (text.isdecimal() and len(text) < 9 and _ORDINAL.fullmatch(column.name)):
            return None
        if (held := values.content_of(cell)) == Content.EMPTY:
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
        if doubt.names and all(f" {words(name)} " in f" {words(' '.join(read.values()))} " for name in doubt.names):
            return values.content_of(cell) != Content.NUMBER
        return values.content_of(cell) != Content.NUMBER and shown(cell) in read.values()

    def _has_clocks_of(self, column: _Column, row: Sequence[Cell]) -> bool:
        read = (shown(row[at]) for at in self._table.header.columns.values() if column.at != at < len(row))
        return set(stated.clocks_in(shown(row[column.at]))) <= set(stated.clocks_in(" ".join(read)))

    def _topics(self, column: _Column, cell: Cell) -> frozenset[str]:
        said = stated.topics(cell) if column.is_read_for_words and isinstance(cell, str) else frozenset()
        kinds = stated.KINDS if self._is_log and (column.is_spare or "planned" in self._table.constants) else ()
        return said & {*self._asked_topics, "daily", "next_day", *kinds}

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

    def _counts(self, sieve: Sieve, number: int, title: str, text: str) -> bool:
        table = self._table
        may_count = self._dataset.name == "outages" and table.options.does_count(title, text) is not False
        if may_count and stated.may_narrow(text) and number not in table.narrowed:
            table.narrowed[number] = title, text
            return True
        return sieve.counts(number, title, text)

    def _watch(self, column: _Column, sieve: Sieve, first: int, rows: list[Sequence[Cell]]) -> None:
        table, options = self._table, self._table.options
        fresh = {row[column.at] if column.at < len(row) else "" for row in rows} - column.harmless
        doubts = {cell: doubt for cell in fresh if (doubt := self._doubt(column, cell))}
        for index, cell in self._cells(column, set(doubts), rows):
            if not self._is_excused(doubt := doubts[cell], cell, rows[index]) and not table.holds_no_record(
                rows[index]
            ):
                message = f"{_(doubt.message)} {_('Say what it holds, or leave it out.')}"
                likely = "" if _FREE_TEXT.search(column.name) else doubt.field
                problem = Problem(message, likely, table.sheet.label, first + index, column.title, shown(cell))
                table.findings.refuse(problem._replace(question="mapping"))
                self._columns.remove(column)
                return
        if column.groups is not None:
            self._sort(column, fresh - doubts.keys(), first, rows)
        answered = {cell for cell in fresh if options.counts and options.does_count(column.title, shown(cell)) is False}
        telling = answered | {cell for cell in fresh if self._topics(column, cell)}
        for index, cell in self._cells(column, telling, rows):
            said = self._topics(column, cell)
            if said - self._asked_topics:
                table.remarked.setdefault(first + index, []).append(column.at)
            asked = said & self._asked_topics
            is_asked = cell in answered or (
                asked and not (asked == {"clock"} and self._has_clocks_of(column, rows[index]))
            )
            if is_asked and not table.holds_no_record(rows[index]):
                rows[index] = rows[index] if self._counts(sieve, first + index, column.title, shown(cell)) else ()
        if len(column.harmless) < _REMEMBERED:
            column.harmless |= fresh - doubts.keys() - telling

    def _is_telling(self, remark: str) -> bool:
        """Even in a column that the user left out."""
        said = stated.topics(remark)
        return "void" in said or ("circuit" in said & self._asked_topics and stated.limits(remark))

    def watch(self, sieve: Sieve, first: int, rows: list[Sequence[Cell]]) -> None:
        for column in list(self._columns):
            self._watch(column, sieve, first, rows)
        table, sheet = self._table, self._table.sheet
        for at in self._left_out:
            remarks = {row[at] for row in rows if at < len(row)}
            telling = {remark for remark in remarks if isinstance(remark, str) and self._is_telling(remark)}
            for index, row in enumerate(rows if telling else ()):
                if at < len(row) and row[at] in telling and not table.holds_no_record(row):
                    counts = self._counts(sieve, first + index, table.header.titles[at], shown(row[at]))
                    rows[index] = row if counts else ()
        for number, row in enumerate(rows if self._is_marked else (), first):
            if table.holds_no_record(row):
                continue
            self._colours[number] = colours = sheet.colours.get(number, frozenset())
            marks = [(COLOUR, colour) for colour in colours if table.options.does_count(COLOUR, colour) is False]
            marks += [(_COMMENT, sheet.comments[number])] if number in sheet.comments else []
            if not all(sieve.counts(number, *mark) for mark in marks):
                rows[number - first] = ()

    def varying(self) -> list[str]:
        """The titles of the columns that have had several values so far, but for a running number."""
        named = (column for column in self._columns if words(column.title) not in ("lp", "l p", "nr wiersza"))
        return [column.title for column in named if len(column.harmless - {"", column.title}) > 1]

    def _ask_about_colours(self, sieve: Sieve) -> None:
        """Those that all rows have, or every other row, set none apart."""
        colours = list(self._colours.values())
        if len(set(colours)) > 1 and (len(colours) < 4 or colours[2:] != colours[:-2]):
            common = frozenset.intersection(*colours)
            for number, of_row in self._colours.items():
                for colour in sorted(of_row - common):
                    if self._table.options.does_count(COLOUR, colour) is None:
                        sieve.counts(number, COLOUR, colour)

    def finish(self, sieve: Sieve) -> None:
        """Asks about the columns that sort the rows, and names the rest in a note."""
        self._ask_about_colours(sieve)
        table = self._table
        for column in self._columns:
            groups = column.groups or {}
            is_running = column.at == 0 and list(groups) == [str(number + 1) for number in range(len(groups))]
            is_status = _STATUS.search(column.name)
            may_sort = is_status or _VERSION.search(column.name) or (column.is_unknown and not is_running)
            says_no = not {"nie", "no"}.isdisjoint(map(words, groups))
            sorts = len(groups) > 1 and (may_sort or says_no)
            if self._dataset.name == "points":  # A register sorts its rows in many harmless ways.
                sorts = any(_TOOK_PLACE.fullmatch(words(text)) for text in groups)
            if sorts or (is_status and self._dataset.name in _ASKED_TOPICS):
                for text, number in groups.items():
                    if not column.is_understood(text) and table.options.does_count(column.title, text) is None:
                        sieve.counts(number, column.title, text)
            if any(key.casefold().startswith(f"{column.title}:".casefold()) for key in table.options.counts):
                table.preview.deciding.add(column.title)
        spare = [
            column.title
            for column in self._columns
            if column.is_spare and not _ORDINAL.fullmatch(column.name) and column.title not in table.preview.deciding
        ]
        if spare:
            table.note(_("Columns left out: {titles}.", titles=", ".join(spare)))


_JUDGED_ROWS = 500


def _is_filler(row: Sequence[Cell]) -> bool:
    filled = filled_texts(row)
    return not filled or bool(sieve.banner(row)) or sieve.is_quiet(row) or sieve.is_total(filled)


def looks_like_record(dataset: Dataset, row: Sequence[Cell], place_of: PlaceOf) -> bool:
    """A label with its date, or a list of stations with no times, does not."""
    if _is_filler(row):
        return False
    held = [values.content_of(cell) for cell in dict.fromkeys(row)]
    times = sum(content in values.DATED | values.TIMED for content in held)
    has_place = Content.PPE in held or any(place_of(text) for text in filled_texts(row) if not text.isdecimal())
    if dataset.name == "points":
        return Content.PPE in held and len(filled_texts(row)) > 1
    if is_log(dataset):
        return times > 1 or Content.RANGE in held or (times == 1 and (has_place or len(filled_texts(row)) > 2))
    return times > 0 and (has_place or Content.NUMBER in held or len(filled_texts(row)) > 2)


def sheet_could_matter(dataset: Dataset, sheet: Sheet, header: Header, place_of: PlaceOf) -> bool:
    telling = header.columns.keys() - (
        {"ppe", "line", "station", "circuit", "area", "number"} if is_log(dataset) else set()
    )
    if telling and len(header.columns) > 1 and not all(map(_is_filler, sheet.head_after(header.index))):
        return True
    return any(looks_like_record(dataset, row, place_of) for row in sheet.head[:_JUDGED_ROWS])


def is_stray_record(dataset: Dataset, row: Sequence[Cell], header: Header, place_of: PlaceOf) -> bool:
    """Above a header. A title block has dates too, so only a row as full as a record counts."""
    is_full = len(set(filled_texts(row))) >= max(3, len(header.columns) - 2)
    has_label = any(text.endswith(":") for text in filled_texts(row))
    has_hours = any(values.content_of(cell) in values.TIMED for cell in row)
    return is_log(dataset) and is_full and has_hours and not has_label and looks_like_record(dataset, row, place_of)


PLACES = {"line", "station", "circuit", "area"}


def about_missing(dataset: Dataset, sheet: Sheet, header: Header, field: Field) -> Problem:
    place = Problem("", field.name, sheet.label, sheet.first_row + header.index, question="mapping")
    if field.name == "ppe" and dataset.name == "consumption":
        return place._replace(
            message=_("The file names no delivery point. Say whose readings these are."), question="ppe"
        )
    if field.name in parts.FROM_TARIFF and "tariff_group" in header.columns:
        message = _("The file has no “{name}”. It can be taken from the tariff group.", name=field.header)
        return place._replace(message=message, question="tariff")
    is_place = field.name == "ppe" and is_log(dataset)
    message = _(
        "The column “{name}” was not found among: {titles}. Map it, or give one value for all rows.",
        name="PPE / Linia / Stacja" if is_place else field.header,
        titles=", ".join(filter(None, header.titles))[:600],
    )
    return place._replace(message=message, field="area" if is_place else field.name)


def misfits(dataset: Dataset, sheet: Sheet, header: Header, options: Options) -> list[Problem]:
    given = set(options.constants)
    if options.groups_from_tariff and "tariff_group" in {*header.columns, *given}:
        given.update(parts.FROM_TARIFF)
    missing = headers.missing_fields(dataset, header, has_ppe=bool(options.ppe), given=given)
    problems = [about_missing(dataset, sheet, header, field) for field in missing]
    for name, places in header.rivals.items():
        message = headers.rivalry(dataset.by_name[name].header, header.titles, places)
        problems.append(Problem(message, name, sheet.label, sheet.first_row + header.index, question="mapping"))
    return problems


def _ask_about_header(table: Table) -> None:
    """The user's word on a column covers all of its title."""
    header = table.header
    mapped = set(map(words, table.options.mapping))
    for name in header.columns.keys() & table.dataset.by_name.keys():
        for title in (header.titles[at] for at in header.places(name)):
            place = Problem("", name, table.sheet.label, table.sheet.first_row + header.index, title)
            if None in stated.zones(fold(title)) and not table.options.time_zone:
                table.findings.refuse(stated.not_understood(place._replace(value=title), "time_zone"))
            for text in () if words(title) in mapped else claims.unknown_words(table.dataset, name, title):
                table.ask(place._replace(value=text))


def _ask_about_titles(table: Table, place_of: PlaceOf) -> None:
    said, dataset, header = table.stated, table.dataset, table.header
    read = [dataset.by_name[name] for name in header.columns if name in dataset.by_name]
    bare = [spec for spec in read if spec.type == "number" and not header.units.get(spec.name)]
    matters = {
        "unit": any(said.unit not in numbers.UNITS.get(spec.unit, ()) for spec in bare if "Wh" in spec.unit),
        "multiplier": said.multiplier != 1 and any(spec.type in ("number", "length") for spec in read),
        "ppe": is_log(dataset) and "ppe" not in header.columns and not PLACES.isdisjoint(header.columns),
    }
    for topic, line in said.sources.items():
        if matters.get(topic) and dataset.name != "consumption":
            table.ask(line)
    kinds = {"unplanned" if table.constants["planned"] else "planned"} if "planned" in table.constants else set()
    for line in stated.lines_above(table.sheet, header.first):
        speaks_of_rows = stated.topics(line.value) & {"void", *(("daily", *kinds) if is_log(dataset) else ())}
        is_gross = dataset.name in ("prices", "grants") and re.search("brutto|gross", fold(line.value))
        if speaks_of_rows or is_gross or (dataset.name in _ASKED_TOPICS and stated.says_more(line, place_of)):
            table.ask(line)
            if line.row is None and not table.options.is_harmless(line.value):
                message = _("If its rows are no records, leave this sheet out.")
                table.findings.refuse(line._replace(message=message, question="sheet"))


def about_ppe(table: Table, given: str) -> Iterator[Problem]:
    """The PPE that the user gives serves a file that names no place."""
    said, columns = table.stated, table.header.columns
    if "ppe" in columns:
        return
    if is_log(table.dataset) and (places := sorted(PLACES.intersection(columns))):
        if given:
            message = _("The file names its own places, so it takes no PPE for all rows.")
            yield Problem(message, file=table.sheet.label, column=table.header.titles[columns[places[0]]])
    elif (line := said.sources.get("ppe")) and given and given.replace(" ", "") != said.ppe and given not in line.value:
        message = _("This sheet names another delivery point: {ppe}.", ppe=said.ppe or line.value)
        yield line._replace(message=message, question="ppe")
    elif line and not given and not said.ppe:
        yield stated.not_understood(line, "ppe")


def ask_above_rows(table: Table, given_ppe: str, place_of: PlaceOf) -> None:
    table.findings.problems += about_ppe(table, given_ppe)
    if "zone" in table.stated.unclear and "start" in table.dataset.by_name and not table.options.time_zone:
        table.findings.refuse(stated.not_understood(table.stated.sources["zone"], "time_zone"))
    _ask_about_header(table)
    _ask_about_titles(table, place_of)
    message = _("This row above the header looks like a record. Move it below the header, or to a sheet of its own.")
    for number, row in enumerate(table.sheet.head[: table.header.first], table.sheet.first_row):
        if is_stray_record(table.dataset, row, table.header, place_of):
            table.findings.refuse(Problem(message, "", table.sheet.label, number, value=" ".join(map(shown, row))))
