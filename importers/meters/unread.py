"""What a table of readings holds beside them. Unless it is known to be harmless, it is asked about."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import lru_cache, partial
from itertools import chain, islice, pairwise, permutations, takewhile
from pathlib import Path
from typing import Protocol

from importers.cells import values
from importers.cells.cell import Cell, or_none, shown
from importers.containers import sheets
from importers.containers.sheet import Sheet
from importers.meters import columns, wording
from importers.meters.collector import is_near, millionths
from importers.meters.columns import ENERGY
from importers.meters.hour_titles import hour_places
from importers.meters.plain import is_plain
from importers.tables import sieve, stated
from importers.tables.findings import Findings, Mark
from importers.tables.table import Table
from models.errors import Problem, no_progress
from models.inputs.file_questions import Options
from models.text import fold, words
from presentation import formats
from resources.i18n import _

_IN_TITLES = ("unit", "multiplier", "zone", "energy")
_ORDINAL = re.compile(r"l ?p|nr( wiersza)?|no|id|poz|")
_MULTIPLIER = re.compile("mnozn|przeklad|multipl")
_IDENTIFIER = re.compile(r"nr|numer|id|kod|licznika?|meter|serial|number|no|dokument\w*|dni|year|month|week\w*")
_OTHER_QUANTITY = re.compile(
    r"\b(cena|stawka|koszt|kwota|oplata|zl|pln|price|cost|moc|temp\w*|napiecie|voltage|tg|cos)\b"
)
_PER_SOMETHING = re.compile(r"wh\W*(/|\bna |\bper )(?! ?(kvar|\d+ ?min|1? ?h\b))|(sredni|average|avg).*wh")
_NO_YEAR = re.compile(r"\D*\d\d?[-./](\d\d)(?![-./]?\d)")
_WORD = re.compile(r"\b[^\W\d_]{4,}\b")
_NEW_SUBJECT = re.compile(r"590\d{15}|\bppe\b|\b[abcg] ?\d\d[a-z]*\b")


def _filled(cells: Sequence[Cell]) -> list[str]:
    return [text for text in map(shown, cells) if text]


def is_harmless_title(title: str) -> bool:
    """Of a column that says who, where or when, or holds money or another quantity."""
    rest = " ".join(word for word in words(title).split() if not _IDENTIFIER.fullmatch(word))
    is_of_values = wording.zone(rest) or re.search(
        "energ|zuzy|pob[or]|wh|wartosc|value|ilosc|wolumen|typ|rodzaj|dane", rest
    )
    return bool(
        _ORDINAL.fullmatch(words(title)) or _OTHER_QUANTITY.search(rest) or (is_plain(rest) and not is_of_values)
    )


def is_caption(cells: Sequence[Cell], at_energy: int = 0) -> bool:
    """Words alone, or a label with its value."""
    if sum(map(bool, cells)) > 2 or not (filled := _filled(cells)) or not _WORD.search(filled[0]):
        return False
    is_total = sieve.is_total(filled) and (len(filled) > 1 or wording.zone(filled[0]) == wording.WHOLE)
    is_alone = len(filled) == 1 or not any(cells[at_energy : at_energy + 1])
    return is_alone and not (is_total or sieve.is_comment(filled) or values.DATED & values.contents_of(filled))


def footers(sheet: Sheet) -> list[Problem]:
    """The captions that end a short sheet. Their unit or multiplier is that of all its rows."""
    rows = (
        [] if sheet.is_long else [(number, row) for number, row in enumerate(sheet.head, sheet.first_row) if any(row)]
    )
    last = takewhile(lambda numbered: len(_filled(numbered[1])) == 1 and is_caption(numbered[1]), reversed(rows))
    lines = (Problem("", file=sheet.label, row=number, value=_filled(row)[0]) for number, row in last)
    return [line for line in lines if is_plain(line.value, ("unit", "multiplier"))]


class _Read(Protocol):
    sheet: Sheet
    options: Options
    findings: Findings


def leave_out(table: _Read, number: int, cells: Sequence[Cell]) -> None:
    """A caption, which may make the rows below it another point's, direction's, zone's or group's."""
    message, text = _("This row was taken for totals or a comment and left out."), " ".join(_filled(cells))
    line = Problem(message, file=table.sheet.label, row=number, value=text)
    is_harmless = is_plain(text) and not _NEW_SUBJECT.search(words(text))
    if is_harmless or table.options.is_harmless(text) or number in (footer.row for footer in footers(table.sheet)):
        table.findings.preview_of(table.sheet.label).row_marks[number] = Mark.LEFT_OUT
        table.findings.note(line)
    else:
        table.findings.refuse(stated.not_understood(line, "harmless"))


def about_other_sheet(sheet: Sheet, options: Options) -> Problem | None:
    lines = (line for line in stated.lines_above(sheet, len(sheet.head)) if line.row)
    doubtful = (line for line in lines if not (options.is_harmless(line.value) or is_plain(line.value, ("zone",))))
    return next((stated.not_understood(line, "harmless") for line in doubtful), None)


def about_titles(lines: Sequence[Problem], options: Options) -> Iterator[Problem]:
    """A line about a meter's states or an unclear zone has a question of its own."""
    for line in lines:
        text = line.value if line.row else re.sub(r"\b\d+\b", " ", line.value.replace("_", " "))
        is_asked = wording.names_a_state(text) or None in stated.zones(fold(text))
        is_answered = options.is_harmless(line.value) or (options.sheet and not line.row)
        if not (is_asked or is_answered or wording.is_estimate(text) or is_plain(text, _IN_TITLES)):
            yield stated.not_understood(line, "harmless" if line.row else "sheet")


def about_year(table: Table) -> Iterator[Problem]:
    """The title's year cannot serve both December and the January beside it."""
    for at in (at for name, at in table.header.columns.items() if name in ("date", "start", "end", "stamp")):
        rows = table.sheet.head_after(table.header.index) if table.year and not table.options.year else ()
        days = [day for row in rows for cell in row[at : at + 1] if (day := _NO_YEAR.match(shown(cell)))]
        for _before, day in islice((pair for pair in pairwise(days) if abs(int(pair[0][1]) - int(pair[1][1])) > 8), 1):
            message = _("This date may be of another year than the title's. Write it with its year.")
            yield Problem(message, "", table.sheet.label, None, table.header.titles[at], day.string, question="year")


def about_header(table: Table) -> Iterator[Problem]:
    """Outside brackets, an unknown word claims no column. One that the user maps may be called anything."""
    mapped = set(map(words, table.options.mapping))
    for title in (table.header.titles[at] for at in table.header.places(ENERGY)):
        brackets = () if words(title) in mapped else re.findall(r"[\[(](?!\d+\))([^\])]*)", title)
        power = " moc" if wording.names_power(title) else ""
        unknown = [
            text
            for text in brackets
            if not (wording.names_a_state(text) or is_plain(f"[{text}]{power}", ("unit", "energy")))
        ]
        for text in unknown or ([title] if _PER_SOMETHING.search(fold(title)) else []):
            if not table.options.is_harmless(text):
                row = table.sheet.first_row + table.header.index
                yield stated.not_understood(Problem("", ENERGY, table.sheet.label, row, title, text), "harmless")


def _is_other_energy(table: Table, title: str) -> bool:
    """Than that which is read."""
    read = columns.full_titles(table.header, table.sheet)[table.header.columns[ENERGY]]
    return wording.flow(title) not in (None, wording.flow(read) or wording.Flow.DRAWN)


def about_columns(table: Table) -> Iterator[Problem]:
    """Figures, or one text for all rows. `Leftovers` asks about dates, multipliers and columns that sort the rows."""
    header, options = table.header, table.options
    settled = {*map(words, options.mapping), *(words(key.partition(":")[0]) for key in options.counts)}
    for at, title in enumerate(columns.full_titles(header, table.sheet)):
        name, cells = (
            words(header.titles[at]),
            columns.sample(table.sheet, header, at) if at in header.unused else set(),
        )
        is_known = is_harmless_title(name) or _MULTIPLIER.search(name)
        if not cells or is_known or name in settled or _is_other_energy(table, title):
            continue
        texts = sorted(map(shown, cells))
        is_running = at == 0 and set(texts) == set(map(str, range(1, len(texts) + 1)))
        if not is_running and (columns.holds_figures(cells) or (len(texts) == 1 and not is_plain(texts[0]))):
            message = _("This column could change the result, and is not understood. Map it or leave it out.")
            row = table.sheet.first_row + header.index
            yield Problem(message, "", table.sheet.label, row, header.titles[at], texts[0], question="mapping")


def figure(cell: Cell, mark: str) -> int:
    return or_none(partial(millionths, header_unit="", mark=mark), cell) or 0


def worked_in(table: Table, mark: str) -> Iterator[str]:
    """The titles of a meter's states, and of a multiplier where the energy is their rise times it."""
    titles, energy = table.header.titles, table.header.columns[ENERGY]
    states = [at for at in table.header.unused if wording.names_a_state(titles[at])]
    yield from (titles[at] for at in states)
    for at in (at for at in table.header.unused if _MULTIPLIER.search(words(titles[at]))):
        head = (row for row in table.sheet.head_after(table.header.index) if len(row) >= table.width and row[at])
        rows = [[figure(cell, mark) for cell in row] for row in head]
        if any(row[energy] and row[at] != 10**6 for row in rows) and any(
            all(is_near(row[energy], (row[last] - row[first]) * row[at] // 10**6) for row in rows)
            for first, last in permutations(states, 2)
        ):
            yield titles[at]


def _rows_again(path: Path, table: Table) -> Iterator[tuple[int, list[Cell]]]:
    """Remembering every row would cost all files their speed."""
    for sheet in sheets.sheets(path, table.options, no_progress, hidden_too=True):
        for first, chunk in sheet.chunks_after(table.header.index) if sheet.name == table.sheet.name else ():
            yield from ((number, [*cells, *[""] * table.width]) for number, cells in enumerate(chunk, first))


def about_repeats(path: Path, table: Table, pairs: Sequence[tuple[int, int]]) -> Iterator[Problem]:
    """One for each column that was left out unasked, and differs within a pair of rows that give one reading."""
    titles = table.header.titles
    settled = {"lp", "l p", "nr wiersza", *map(words, table.options.mapping)}
    read = {*hour_places(titles), *(at for name in table.header.columns for at in table.header.places(name))}
    unread = [at for at, title in enumerate(titles) if at not in read and words(title) not in settled]
    unread = [at for at in unread if wording.flow(titles[at]) is None and wording.zone(titles[at]) != wording.WHOLE]
    numbers = {number for pair in pairs for number in pair}
    rows = (
        {number: cells for number, cells in _rows_again(path, table) if number in numbers} if pairs and unread else {}
    )
    for at in unread:
        for earlier, later in islice((pair for pair in pairs if rows[pair[0]][at] != rows[pair[1]][at]), 1):
            message = _(
                "Row {row} has the same point and time, but differs in this column. Map it as “Strefa” if "
                "such rows add up, as “Kierunek” if it is the direction, or leave it out.",
                row=earlier,
            )
            column, value = titles[at] or str(at + 1), shown(rows[later][at])
            yield Problem(message, "", table.sheet.label, later, column, value, question="mapping")


def about_totals(path: Path, table: Table, places: Sequence[int]) -> Iterator[Problem]:
    """A total is of all rows, or of those since an earlier total. It may keep to one direction, zone or status."""
    left_out = {number for number, mark in table.preview.row_marks.items() if mark == Mark.LEFT_OUT}
    amount_of = lru_cache(maxsize=100_000)(partial(figure, mark=table.mark_of(places)))
    labels = [at for name in columns.LABELS for at in table.header.places(name)]
    sums: Counter[tuple[int, object]] = Counter()
    so_far, totals = [sums.copy()], []
    for number, cells in _rows_again(path, table) if left_out else ():
        if number not in left_out:
            for group in {"", *(cells[at] for at in labels), tuple(cells[at] for at in labels)}:
                sums.update({(at, group): amount_of(cells[at]) for at in places})
        elif sieve.is_total(filled := _filled(cells)) or not sieve.label_of(filled):
            totals += [(number, at, cells[at], len(so_far)) for at in places if amount_of(cells[at])]
            so_far.append(sums.copy())
    for number, at, cell, index in totals:
        own = [key for key in sums if key[0] == at]
        runs = (so_far[index][key] - earlier[key] for earlier in reversed(so_far[:index]) for key in own)
        is_right = any(is_near(amount_of(cell), amount) for amount in chain(runs, map(sums.__getitem__, own)))
        if not (is_right or table.options.is_harmless(shown(cell))):
            added = Decimal(so_far[index][at, ""] - so_far[index - 1][at, ""] or sums[at, ""]).scaleb(-6)
            message = _("This total differs from its rows, which add up to {sum}.", sum=formats.number(added, 0))
            yield Problem(
                message, "", table.sheet.label, number, table.header.titles[at], shown(cell), question="harmless"
            )
            return
