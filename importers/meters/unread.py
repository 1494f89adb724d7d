"""What a table of readings holds beside them. Unless it says only who, what and for which period, it is asked about."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial
from itertools import chain, islice, pairwise, takewhile

from importers.cells import values
from importers.cells.cell import Cell, filled_texts, or_none, shown
from importers.cells.times import MONTHS
from importers.containers.sheet import Sheet
from importers.meters import columns, wording
from importers.meters.collector import is_near, millionths
from importers.meters.columns import ENERGY
from importers.tables import headers, sieve, stated
from importers.tables.claims import name_and_unit
from importers.tables.findings import Findings, Mark
from importers.tables.headers import HOURS, Header
from importers.tables.table import Table
from models.errors import Problem, Refusal
from models.inputs.fields import Dataset
from models.inputs.file_questions import Options
from models.text import fold, words
from presentation import formats
from resources.i18n import _

# Text around readings that is known to be harmless: who, what and for which period. Any other is asked about.


_WHO = (
    r"odbiorc\w+|klient\w*|platnik\w*|nabywc\w+|sprzedawc\w+|operator\w*|firm\w+|spol\w+|zaklad\w*|oddzial\w*|rejon\w*"
    r"|przedsiebiorstw\w+|obiekt\w*|nazwa|adres\w*|ul|ulica|al|os|miejscowosc|miasto|gmina|lokal\w*|budyn\w+|hala|sklep"
    r"|stacj\w+|lini\w+|obwod\w*|dzial|autor|uzytkownik|(?:sporzadzi|opracowa|zatwierdzi)l\w*|podpis|zrodlo|system\w*"
    r"|tel|telefon|mail|nip|regon|umow\w+|faktur\w+|zalacznik|strona|customer|client|company|site|address|name|source"
)
_ORDINARY = re.compile(
    rf"{_WHO}|{'|'.join(MONTHS)}|raport\w*|zestawien\w+|wykaz\w*|tabel\w+|arkusz\w*|list[ay]|histori\w+|rozlicz\w+|dane"
    r"|danych|odczyt\w*|pomiar\w*|profil\w*|standard\w+|licznik\w*|punkt\w*|miejsc\w+|ppe|nr|numer|kod|id|fabryczny"
    r"|seryjny|grup\w+|taryf\w+|okres\w*|zakres\w*|dat[ay]|dni\w*|dzien\w*|dob[ay]|dobow\w+|godz\w*|kwadrans\w*|czas\w*"
    r"|miesi\w+|tyg\w+|tydzien|kwartal\w*|polrocz\w+|rok\w*|roczn\w+|r|od|do|za|na|dla|w|we|z|ze|i|o|oraz|wg|sa|sp|s|a"
    r"|ii|iii|iv|poniedzialek|wtorek|sroda|czwartek|piatek|sobota|niedziela|swieto|roboczy|wolny|tytul|przez"
    r"|krzywa|wynik\w*|moj\w*|inkasen\w+|przygotowal\w*"
    r"|energ\w+|elektr\w+|prad\w*|czynn\w+|zuzy\w+|pobor\w*|pobran\w+|sieci|obciazen\w+|wartosc\w*|ilosc"
    r"|wolumen|wszystkie|podan\w+|wyrazon\w+|jednostk\w+|miary|kwh|rzeczywist\w+|zdaln\w+|wygenerowan\w+|wydruk\w*"
    r"|sporzadz\w+|automatycznie|koniec|plik\w*|info\w*|opis|uwag[ai]|rodzaj|typ|kierunek|interwal|rozdzielczosc|osd"
    r"|dystrybu\w+|tauron|pge|enea|elicznik|ebok|iriesd|csv|xlsx?|report|sheet|table|meter\w*|readings?|consumption"
    r"|usage|load|active|values?|units?|period|date|time|hourly|daily|monthly|generated|from|to|for|of|in|the|and"
)
_NAMED = re.compile(
    rf"\b(?:{_WHO})\b[\w. ]{{0,20}}:[^,;(]*|\b(?:{_WHO}|nr|numer)\b(?:\W*(?:[~^]\w+|\d\w*|energ\w+|\b[az]\b))+"
    r"|(?:[~^]\w+\W+)+(?=sp\b|s\.? ?a\b|spol|energia|dystryb|operator)"
)
"""What stands beside a word for who or where. `~` marks an unknown word with a capital, and `^` one in capitals."""
_PROPER_NAME = re.compile(r"~\w+(?:\W{1,2}~\w+)+|(?<=[\w,–-] )~\w+")
_SAYS_WHAT = re.compile(
    r"rodzaj|typ|jednost|unit|uwag|status|wartosc|dane |prognoz|forecast|plan|\bgaz|\bwod[ay]\b|\bciepl"
)
"""In such a line, a capital makes no name."""
_FIGURES = re.compile(
    r"\d\d?[-./]\d\d?[-./]\d{2,4}|\d{4}-\d\d(-\d\d)?t?|\d\d?:\d\d(:\d\d)?|\b(\d\d?[-./])?(19|20)\d\d(r|\b)|\b\d\d\.\d\d\b"
    rf"|\b(\d\d? ?[-–] ?)?\d\d? ({'|'.join(MONTHS)})\b|\b\d\d-\d{{3}}\b|\b(15|30|60)[ -]?min\w*|\b1 ?h\b|\b[1-4] kw\w*"
    r"|\b[abcg] ?\d\d[a-z]*\b|\b[a-z_]{2,}\d\w*|\w*\d{6}\w*|\bmoc (umown|przylacz|zamow)\w+\W+[\d ,.]+[km]?w\b"
    r"|\b(arkusz|sheet|tabela|licznik\w*|ppe)\W+\w*\d[\w/-]*|(eksport|export|generacj)\w* (danych|raportu|z)\b"
    r"|data export|^e(ks|x)port$|\bstan na\b"
)
"""Dates, postcodes, resolutions, tariff groups and identifiers."""
_OF_OTHER_PERIODS = re.compile(r"\bna (dzien|dobe|miesiac|godzine)\b(?!\W+\d)|\bod\b(?!.*(\bdo\b| [-–] |-\d+[.]))")
"""Ordinary words that make the values a rate, or a sum since some day."""
_BESIDE_STATEMENTS = re.compile(
    r"nalezy|napiec\w+|przekladni\w*|stref\w*|utc|gmt|cest|zone|bilans|moc\w*|sredni\w*|mean|avg|average|power"
)


def _marked(match: re.Match[str]) -> str:
    word = match[0]
    if not word[0].isupper() or _ORDINARY.fullmatch(fold(word)):
        return word
    return f"^{word}" if word.isupper() else f"~{word}"


def is_plain(text: str, applied: Collection[str] = ()) -> bool:
    """Whether it says nothing of the values, beyond the topics that are `applied`: those of `Stated`, and `energy`."""
    said = stated.of_lines([Problem("", value=text)]).sources.keys() & {"unit", "zone", "multiplier"}
    if said - {*applied, "unit" if stated.unit_in(text) == "kwh" else ""}:
        return False
    if _OF_OTHER_PERIODS.search(fold(text)):
        return False
    rest = _NAMED.sub(" ", fold(re.sub(r"\w+", _marked, text)))
    rest = rest if _SAYS_WHAT.search(fold(text)) else _PROPER_NAME.sub(" ", rest)
    rest = _FIGURES.sub(" ", stated.without_statements(re.sub("[~^]", "", rest)))
    is_power = wording.names_power(text) or stated.unit_in(text) in ("w", "kw", "mw")
    if "energy" in applied and not wording.names_power(text):
        rest = wording.without_energy(rest, is_directed=wording.stated_flow(text) is not None)
    return all(
        _ORDINARY.fullmatch(word) or (applied and _BESIDE_STATEMENTS.fullmatch(word)) for word in words(rest).split()
    ) and (is_power or not re.search("sredni|mean|avg|average", rest))


# What a table of readings holds beside them. Unless it is known to be harmless, it is asked about.


_IN_HEADERS = ("unit", "energy")
_IN_TITLES = (*_IN_HEADERS, "multiplier", "zone")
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


def is_harmless_title(title: str) -> bool:
    """Of a column that says who, where or when, or holds money or another quantity."""
    rest = " ".join(word for word in words(title).split() if not _IDENTIFIER.fullmatch(word))
    is_of_values = wording.zone(rest) or re.search(
        "energ|zuzy|pob[or]|wh|wartosc|value|ilosc|wolumen|typ|rodzaj|dane", rest
    )
    return bool(
        _ORDINAL.fullmatch(words(title)) or _OTHER_QUANTITY.search(rest) or (is_plain(rest) and not is_of_values)
    )


_STATISTIC = re.compile(r"(srednia|p? ?(min|max|maks)|minimum|maksimum)\b.*")
_OF_A_DAY = re.compile(
    r"rok|miesiac|tydzien|kwartal|sezon|dzien( tygodnia| roku| miesiaca)?|(typ|rodzaj|nr) dnia|year|month|week|day"
    rf"|weekday|(liczba|ilosc) godzin|{_STATISTIC.pattern}"
)
_SUM = re.compile(r"(.* )?(razem|suma?|ogolem|lacznie|total)\b.*|(zuzycie|energia|wartosc)( dobow[ea])?")


class MeterTable(Table):
    """Of readings or profiles. An empty value is a gap, and a row's labels say what its values are."""

    def __init__(self, *, dataset: Dataset, sheet: Sheet, header: Header, options: Options, findings: Findings) -> None:
        self.read_apart = (ENERGY, *columns.LABELS, *(("date",) if HOURS in header.columns else ()))
        super().__init__(dataset=dataset, sheet=sheet, header=header, options=options, findings=findings)
        dismissed = headers.dismissed(header.titles, options.mapping)
        spare = {at: name_and_unit(header.titles[at]).name for at in header.unused if at not in dismissed}
        beside_hours = spare.items() if HOURS in header.columns else ()
        self.sums = [at for at, name in beside_hours if _SUM.fullmatch(name)]
        """The columns that add up a row's hours."""
        known = [*self.sums, *(at for at, name in beside_hours if _OF_A_DAY.fullmatch(name))]
        known += [at for at, name in spare.items() if wording.names_a_state(name)]
        self.options = replace(options, mapping={**{header.titles[at]: "" for at in known}, **options.mapping})
        rows = [] if sheet.is_long else [pair for pair in enumerate(sheet.head, sheet.first_row) if any(pair[1])]
        last = takewhile(lambda pair: len(filled_texts(pair[1])) == 1 and self.is_caption(pair[1]), reversed(rows))
        lines = (Problem("", file=sheet.label, row=number, value=filled_texts(row)[0]) for number, row in last)
        self.footers = [line for line in lines if is_plain(line.value, ("unit", "multiplier"))]
        """The captions that end a short sheet. Their unit or multiplier is that of all its rows."""

    def ask_about_repeat(self, earlier: int, later: int) -> None:
        """Two rows give one reading. A column that is left out, and varies, may tell them apart."""
        message = _(
            "Row {row} has the same point and time, and may differ in this column. Map it as “Strefa” if "
            "such rows add up, as “Kierunek” if it is the direction, or leave it out.",
            row=earlier,
        )
        titles = [title for title in self.spare.varying() if wording.flow(title) is None] if self.spare else []
        if titles := [title for title in titles if wording.zone(title) != wording.WHOLE]:
            raise Refusal(
                [Problem(message, "", self.sheet.label, later, title, question="mapping") for title in titles]
            )

    def _is_total(self, cells: Sequence[Cell], filled: Sequence[str]) -> bool:
        return super()._is_total(cells, filled) or bool(_STATISTIC.fullmatch(words(sieve.label_of(filled))))

    def is_caption(self, cells: Sequence[Cell]) -> bool:
        """Words alone, or a label with its value."""
        if sum(map(bool, cells)) > 2 or not (filled := filled_texts(cells)) or not _WORD.search(filled[0]):
            return False
        at = self.header.columns.get(ENERGY, 0)
        is_total = sieve.is_total(filled) and (len(filled) > 1 or wording.zone(filled[0]) == wording.WHOLE)
        is_alone = (len(filled) == 1 or not any(cells[at : at + 1])) and filled[0] not in self.header.titles
        return is_alone and not (is_total or sieve.is_comment(filled) or values.DATED & values.contents_of(filled))

    def says_more(self, line: Problem) -> bool:
        """It may make the rows below it another point's, direction's, zone's or group's."""
        is_harmless = is_plain(line.value) and not _NEW_SUBJECT.search(words(line.value))
        return not is_harmless and all(footer.row != line.row for footer in self.footers)


def _ask_about_titles(table: Table, lines: Sequence[Problem]) -> None:
    """A line about a meter's states or an unclear zone has a question of its own."""
    for line in lines:
        text = line.value if line.row else re.sub(r"\b\d+\b", " ", line.value.replace("_", " "))
        is_asked = wording.names_a_state(text) or None in stated.zones(fold(text))
        is_answered = table.options.is_harmless(line.value) or (table.options.sheet and not line.row)
        if not (is_asked or is_answered or wording.is_estimate(text) or is_plain(text, _IN_TITLES)):
            table.findings.refuse(stated.not_understood(line, "harmless" if line.row else "sheet"))


def _ask_about_year(table: Table) -> None:
    """The title's year cannot serve both December and the January beside it."""
    for at in (at for name, at in table.header.columns.items() if name in ("date", "start", "end", "stamp")):
        rows = table.sheet.head_after(table.header.index) if table.year and not table.options.year else ()
        days = [day for row in rows for cell in row[at : at + 1] if (day := _NO_YEAR.match(shown(cell)))]
        for _before, day in islice((pair for pair in pairwise(days) if abs(int(pair[0][1]) - int(pair[1][1])) > 8), 1):
            message = _("This date may be of another year than the title's. Write it with its year.")
            table.refuse(message, "year", at=at, value=day.string)


def _ask_about_header(table: Table) -> None:
    """Outside brackets, an unknown word claims no column. One that the user maps may be called anything."""
    mapped = set(map(words, table.options.mapping))
    for title in (table.header.titles[at] for at in table.header.places(ENERGY)):
        brackets = () if words(title) in mapped else re.findall(r"[\[(](?!\d+\))([^\])]*)", title)
        power = " moc" if wording.names_power(title) else ""
        known = (text for text in brackets if wording.names_a_state(text) or is_plain(f"[{text}]{power}", _IN_HEADERS))
        for text in sorted({*brackets} - {*known}) or ([title] if _PER_SOMETHING.search(fold(title)) else []):
            table.ask(Problem("", ENERGY, table.sheet.label, table.sheet.first_row + table.header.index, title, text))


def ask_about_columns(table: Table) -> None:
    """Figures, or one text for all rows. `Leftovers` asks about dates, multipliers and columns that sort the rows."""
    header, options = table.header, table.options
    titles = columns.full_titles(header, table.sheet)
    own_flow = wording.flow(titles[header.columns.get(ENERGY, 0)]) or wording.Flow.DRAWN
    settled = {*map(words, options.mapping), *(words(key.partition(":")[0]) for key in options.counts)}
    for at in header.unused:
        name, cells = words(header.titles[at]), columns.sample(table.sheet, header, at)
        is_known = is_harmless_title(name) or _MULTIPLIER.search(name) or name in settled
        if not cells or is_known or wording.flow(titles[at]) not in (None, own_flow):
            continue
        texts = sorted(map(shown, cells))
        is_running = at == 0 and set(texts) == set(map(str, range(1, len(texts) + 1)))
        if not is_running and (columns.holds_figures(cells) or (len(texts) == 1 and not is_plain(texts[0]))):
            message = _("This column could change the result, and is not understood. Map it or leave it out.")
            table.refuse(message, "mapping", table.sheet.first_row + header.index, at, texts[0])


def ask_above_rows(table: Table, titles: Sequence[Problem]) -> None:
    _ask_about_titles(table, titles)
    _ask_about_header(table)
    _ask_about_year(table)
    ask_about_columns(table)


def figure(cell: Cell, mark: str) -> int:
    return or_none(partial(millionths, header_unit="", mark=mark), cell) or 0


def check_totals(table: Table) -> None:
    """Of a short sheet. One is of all rows, or of those since an earlier one; it may keep to one direction or zone."""
    left_out = {number for number, mark in table.preview.row_marks.items() if mark == Mark.LEFT_OUT}
    places = table.header.places(HOURS) or table.header.places(ENERGY)
    amount_of = partial(figure, mark=table.mark)
    labels = [at for name in columns.LABELS for at in table.header.places(name)]
    sums: Counter[tuple[int, object]] = Counter()
    so_far, totals = [sums.copy()], []
    rows = table.sheet.head_after(table.header.index) if left_out and not table.sheet.is_long else ()
    for number, row in enumerate(rows, table.sheet.first_row + table.header.index + 1):
        cells = [*row, *[""] * table.width]
        if number not in left_out:
            for group in {"", *(cells[at] for at in labels), tuple(cells[at] for at in labels)}:
                sums.update({(at, group): amount_of(cells[at]) for at in places})
        elif sieve.is_total(filled := filled_texts(cells)) or not sieve.label_of(filled):
            totals += [(number, at, cells[at], len(so_far)) for at in places if amount_of(cells[at])]
            so_far.append(sums.copy())
    for number, at, cell, index in totals:
        own = [key for key in sums if key[0] == at]
        runs = (so_far[index][key] - earlier[key] for earlier in reversed(so_far[:index]) for key in own)
        is_right = any(is_near(amount_of(cell), amount) for amount in chain(runs, map(sums.__getitem__, own)))
        if not (is_right or table.options.is_harmless(shown(cell))):
            added = Decimal(so_far[index][at, ""] - so_far[index - 1][at, ""] or sums[at, ""]).scaleb(-6)
            message = _("This total differs from its rows, which add up to {sum}.", sum=formats.number(added, 0))
            table.refuse(message, "harmless", number, at, shown(cell))
            return
