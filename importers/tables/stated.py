"""What a sheet's name and title lines say of all its rows, and what a remark says of one."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import lru_cache
from typing import Any, NamedTuple

from importers.cells import numbers, times, values
from importers.cells.cell import or_none, shown
from importers.containers.sheet import Sheet
from models.errors import Problem
from models.inputs.file_questions import Options
from models.text import fold, words
from resources.i18n import _

_UNIT = re.compile(
    r"(?<![a-z\d])(?<!\d )((?:(?:zl|gr|pln|eur)/)?[kmg]?wh|[km]w|[km]?varh?)\b"
    r"|(?:[\[(]|\bw |\bin |jednostka:? |unit:? )(w)\b(?! \w)"
)
_SPELT_UNIT = re.compile(r"\b(kilo|mega)?wat+(?:(ogodzin\w*|[- ]?hours?)|ach|y|ow|s)\b")
_LENGTH_UNIT = re.compile(
    r"(?:czas|dlugosc|duration|time).*(?:\bw |\bin |[\[(]|: |formacie )"
    r"(m\w*:s\w*|min\w*|godz\w*|se[kc]\w*|hours|[hs])\b(?!\W*\d)"
)
_MULTIPLIER = re.compile(
    r"(?:mnozn\w+|przekladni\w*|przemnoz\w+|pomnoz\w+|multipl\w+|\bratio|\bscale)(?:\D{0,30}(\d[\d.,/ ]*))?"
    r"|(?<![\w ])(?<!\d) ?[x×*] ?(\d[\d.,]*)|(?<!\d) [x×*] ?(\d[\d.,]*)|\b(tys(?:iac\w+)?|thousands?)\b"
)
_TRANSFORMER = re.compile(r"(prad|napiec)\w+\W+(\d+) ?/ ?([1-9]\d*)(?![.,]?\d)")
_SEASONAL = re.compile(r"\bczas\w*:? (zimow|letni|standardow|uniwersaln)|\b(winter|summer|standard|universal) time")
_SEASONS = {"zi": 60, "wi": 60, "st": 60, "le": 120, "su": 120, "un": 0}
_LOCAL = re.compile(r"europe/warsaw|\bcet ?/ ?cest|czas\w*:? (lokaln|urzedow|polsk|warszaw)|local time|skop[ij]e")
_OTHER_ZONE = re.compile(
    r"time ?zone|stref\w+ czasu|strefa czasowa\W+(?!t?\d|dzie|noc|szczyt|poza|calo|wszys)\w|greenwich|europe/"
    r"|\b(cet|ees?t|bst|msk|zulu|dst)\b|(czas|godzin|time).*(przesuni|shift|[+-] ?\d ?(h|godz))"
)
_PPE = re.compile(
    r"(?<!\d)590(?: ?\d){15}(?!\d)|\bpl[_\d]?[a-z]{2,}[\d_]{8,}\w*"
    r"|\bppe\W+(?:nr\W+)?(?=\S*\d{6})([\w./-]+\w)"
)
_CITATION = re.compile(r"zarzadz|zalacznik|rozporz|instrukcj|dz\. ?u|wzor|umow|wydruk|sporzadz|gener[oa]|printed")
_MONTHS = {"styczen": 1, "luty": 2, "listopad": 11, "grudzien": 12}
_FULL_DATE = re.compile(r"\d\d?[-./]\d\d?[-./]\d{4}|\d{4}-\d\d-\d\d")


class Stated(NamedTuple):
    """A topic is empty where nothing speaks of it, and where it is `unclear`."""

    unit: str = ""
    """Of energy or power, as `numbers.unit_key` writes it."""
    length_unit: str = ""
    """Of durations, as it is written."""
    zone: str = ""
    """`local`, or the minutes ahead of UTC."""
    multiplier: Decimal | None = None
    year: int | None = None
    month: int | None = None
    ppe: str = ""
    sources: Mapping[str, Problem] = {}
    """By topic, the line that speaks of it, ready for a message."""
    unclear: frozenset[str] = frozenset()
    """The topics that are spoken of in two ways, or in words that are not understood."""

    def offset(self, options: Options) -> int | None:
        """The minutes by which times are ahead of UTC; None for Warsaw time. The title comes before an answer."""
        if self.zone:
            return None if self.zone == "local" else int(self.zone)
        return {"utc": 0, "winter": 60, "summer": 120}.get(options.time_zone)


def not_understood(place: Problem, question: str) -> Problem:
    return place._replace(message=_("This may change what the rows mean, and it is not understood."), question=question)


def _units(text: str) -> Iterator[str]:
    for match in _UNIT.finditer(text):
        yield numbers.unit_key(match[1] or match[2])
    for match in _SPELT_UNIT.finditer(text):
        yield f"{(match[1] or '')[:1]}w{'h' if match[2] else ''}"


def unit_in(title: str) -> str:
    """Of energy or power, in a header's own words."""
    return "/".join(dict.fromkeys(_units(fold(title))))


def _length_units(text: str) -> Iterator[str]:
    if match := _LENGTH_UNIT.search(text):
        yield match[1]


def zones(text: str) -> Iterator[str | None]:
    offset = times.offset_in(text)
    if _LOCAL.search(text):
        yield "local" if offset is None or "skop" in text else None
    elif offset is not None and re.search("utc|gmt", text):
        yield str(offset)
    elif seasons := [match[1] or match[2] for match in _SEASONAL.finditer(text)]:
        yield from (
            None if re.search(r"zmian|przejsc|\b(nie|bez|not?)\b", text) else str(_SEASONS[name[:2]])
            for name in seasons
        )
    elif offset is not None or _OTHER_ZONE.search(text):
        yield None  # People write CET for Warsaw time all the year, and meters for winter time.


def is_foreign(text: str) -> bool:
    """Whether it speaks of a zone other than Warsaw's."""
    return any(zone != "local" for zone in zones(fold(text)))


def _multipliers(text: str) -> Iterator[Decimal | None]:
    for match in _MULTIPLIER.finditer(text):
        figure = re.sub(r"(?<=\d) (?=\d{3}\b)", "", match[1] or match[2] or match[3] or "").strip(" .,")
        if parts := re.fullmatch(r"(\d{1,7}(?:[.,]\d{1,2})?|0[.,]\d{1,6})(?:/([1-9]\d{0,5}))?", figure):
            yield Decimal(parts[1].replace(",", ".")) / int(parts[2] or 1)
        else:
            yield Decimal(1000) if match[4] else None


def _years(text: str) -> Iterator[int]:
    """One full date says when the file was made, and two give its period."""
    if len(_FULL_DATE.findall(text)) == 1:
        text = _FULL_DATE.sub("", text)
    if not _CITATION.search(text):
        yield from map(int, re.findall(r"(?<!\d)(?<!st-)20\d\d(?!\d)", text))


def _months(text: str) -> Iterator[int]:
    """Only those near the turn of the year, where they head a period: not in “od stycznia”."""
    return (_MONTHS[name] for name in re.findall(rf"\b({'|'.join(_MONTHS)})\b", text))


@lru_cache(maxsize=100)
def month_in(heading: str) -> int | None:
    return of_lines([Problem("", value=heading)]).month


def _codes(text: str) -> Iterator[str | None]:
    for match in _PPE.finditer(re.sub(r"ppe\W+(nr\W+)?(?=590)", "", text)):
        yield or_none(values.ppe, match[1] or match[0])


_TOPICS: dict[str, Callable[[str], Iterator[Any]]] = {
    "unit": _units,
    "length_unit": _length_units,
    "zone": zones,
    "multiplier": _multipliers,
    "year": _years,
    "month": _months,
    "ppe": _codes,
}


def lines_above(sheet: Sheet, index: int) -> list[Problem]:
    """The sheet's name and the rows above `head[index]`, each as the `value` of a problem with no message yet."""
    rows = enumerate(sheet.head[:index], sheet.first_row)
    texts = [(None, sheet.name), *((number, " ".join(filter(None, map(shown, row)))) for number, row in rows)]
    return [Problem("", file=sheet.label, row=number, value=text[:500]) for number, text in texts if text]


def without_statements(text: str) -> str:
    """Less the words and figures that a topic is read from."""
    for pattern in (_TRANSFORMER, _MULTIPLIER, _UNIT, _SPELT_UNIT, _SEASONAL, _LOCAL, _PPE):
        text = re.sub(rf"(?:{pattern.pattern})\w*", " ", text)
    return re.sub(r"(utc|gmt) ?[+-] ?[\d:]+", " ", text)


def of_lines(lines: Sequence[Problem]) -> Stated:
    said: dict[str, set[Any]] = {}
    sources: dict[str, Problem] = {}
    for line in lines:
        for topic, read in _TOPICS.items():
            if fresh := set(read(fold(line.value))) - said.get(topic, set()):
                said.setdefault(topic, set()).update(fresh)
                sources[topic] = line
    ratios = _TRANSFORMER.findall(fold(" ".join(line.value for line in lines)))
    if "multiplier" in said and len(ratios) > 1:  # Those of current and of voltage multiply.
        factors = [Decimal(primary) / int(secondary) for _kind, primary, secondary in ratios]
        is_pair = sorted(ratio[0] for ratio in ratios) == ["napiec", "prad"]
        said["multiplier"] = said["multiplier"] - {*factors} | {factors[0] * factors[1] if is_pair else None}
    unclear = frozenset(topic for topic, meanings in said.items() if len(meanings) > 1 or None in meanings)
    clear = {topic: meanings.pop() for topic, meanings in said.items() if topic not in unclear}
    return Stated(**clear, sources=sources, unclear=unclear)


_REMARKS = {
    "void": r"odwol(an|uj|ac)|anul|wycof|przeloz|przesun\w* (na|z|termin)|rezygn|uniewazn|storn|duplik|\bdubel|zdubl"
    r"|\bnie ?(odby|wykonan|zrealiz|aktualn|wazn|aktywn|doszlo|wylacz|potwierdz|uwzgled|liczy|bylo (przerw|wylacz))"
    r"|(bledn|testow|probn|usuni|falszyw|skresl|powtorz)\w* (wpis|zapis|zglosz|alarm|rekord|odczyt)|omylk|pomylk"
    r"|(wpis|zapis|zgloszenie|rekord|odczyt) (bledn|testow|probn|usuni|skresl)|^(test|blad|bledn\w+)$|zastapion"
    r"|cwicze|symulac|bez (przerw|wylacz)|prac\w* pod napieciem|\bppn\b|bledn\w+ wprowadz"
    r"|^(prace |wylaczenie )?wstrzyman[aeoy]$|cancel|called off|withdrawn|postpone|resched|\bvoid"
    r"|\bnot (done|carried|perform|executed)|did not|false alarm|supersed|deleted|in error|test entry|invalid",
    # Naming a cause takes no word that denies, limits, adds or compares.
    "reservation": r"\w (nie|bez|not?|without)\b|\b(nie|bez|not?|without) \w|\b(tylko|jedynie|wylacznie|tez"
    r"|takze|rowniez|jednak|ale|lecz|choc\w*|mimo|zamiast|juz|jeszcze|nadal|dopiero|o?procz|wyjatk\w+|czesc\w* odb\w+"
    r"|czesciowo|polowa|reszta|pozostal\w+|byl[aoy]?|wczesniej|pozniej|dluzej|krocej|ponownie|razy|\w+krotn\w+|chyba"
    r"|only|also|but|except|instead|already|still|earlier|later|partly|twice)\b",
    "times": r"faktyczn|rzeczywistosci|skroco|przedluz|z przerw|agregat|rezerwow|generator|zasilon|dni robocz|week"
    r"|co (drugi|tydzien)|korekt|poprawk|szacow|orientacyjn|prognoz|przewidyw|forecast|estimated|na noc"
    r"|\d ?(h|min|godz|sek|dn|dni|dob[ay])\b|\b(minut|sekund|kwadrans|(pol|poltorej) godz)|godzin(e|y)?\b(?! \d)"
    r"|\b(do|od) (rana|wieczora|poludnia|polnocy|jutra)",
    "circuit": r"\bobw(od\w*)? (nr )?(\d|[ivx]+\b)",
    "ended": r"rozwiaz|wypowiedz|wygas|zdemont|demontaz|likwid|odlacz|zmarl|pustostan|nieczynn|archiw|\bbyl[iy]\b"
    r"|terminated|former|(?<![\d.] )\b(\d\d? ){1,2}\d{4}\b",
    "dependence": r"respirator|tlen|dializ|aparatur\w+ med",
    "daily": r"codzien|dziennie|kazd\w+ (z )?(dni|noc)|co (dzien|noc)|conocn|daily|(each|every|per) (day|night)",
    "next_day": r"nast\w* (dn|dob)|dn\w+ nastepn|nazajutrz|(next|following) day",
    "exclusion": r"instalacj\w+ (odbiorc|klient|wewn)|wstrzyman\w+ (dost|zasil)|windykac|stop\w+ zasilania|nie wlicz"
    r"|^(wstrzymanie|ograniczenie|instalacja)$|ogranicz\w+ dost|customer (s )?install"
    r"|\bza dlug|zadluz|zaleglos|platnosc|(wnios|zyczeni|prosb|zadani)\w+ (odbiorc|klient)",
    "public_notice": r"(bez|brak|nie) ?(po|za)wiadom|bez uprzedz|niezapowiedz|(no|without) notice",
    "planned": r"(?<!\bnie )\b(planow|planned)",
    "unplanned": r"\bnie ?planow|^(wylaczenie |przerwa )?awar|unplanned",
}
_PATTERNS = {topic: re.compile(pattern) for topic, pattern in _REMARKS.items()}
_ORDINARY = re.compile(
    r"\b(bez (uwag|napiecia|zasilania|pradu|uszkodzen|zmian)|nie (ustal|stwierdz|zna|zadzial|dotyczy|wykry|okresl)\w*"
    r"|no (remarks|damage))\b|\bnie (?=planow)"
)
_REPORTED = re.compile(r"zglos[^,;]*")
_CLOCK = re.compile(r"(?<![\d:])\d\d?:\d\d|(?:(?<=\bo )|(?<=\b(?:do|od) )|(?<=godz\. ))\d\d?(?:\.\d\d)?(?![\d/]| ?kv)")
_AS_ZEROS = str.maketrans("123456789", "0" * 9)
"""Texts that differ only in their figures are judged once."""
KINDS = frozenset({"planned", "unplanned"})


def topics(text: str) -> frozenset[str]:
    """`void` says that the row is no record, and `times` that its times or points are not the whole truth."""
    return _topics(text.translate(_AS_ZEROS))


@lru_cache(maxsize=10_000)
def _topics(text: str) -> frozenset[str]:
    plain = words(text)
    rest = _ORDINARY.sub("", plain).strip()
    said = {topic for topic, pattern in _PATTERNS.items() if pattern.search(rest if topic == "reservation" else plain)}
    said |= {"clock"} if clocks_in(text) else set()
    return frozenset(said - KINDS if said >= KINDS else said)


_LIMITING = re.compile(
    r"\b(tylko|jedynie|wylacznie|o?procz|wyjatk\w+|czesc\w* odb\w+|czesciowo|polowa|only|except|partly)\b"
)


def limits(text: str) -> bool:
    return bool(_LIMITING.search(words(text)))


def may_narrow(text: str) -> bool:
    """Whether a remark may confine its row to a part of its place."""
    return limits(text) or "circuit" in topics(text)


def clocks_in(text: str) -> list[str]:
    """The times of day in a remark, as 8:05, but for that of a customer's call."""
    clocks = _CLOCK.findall(_REPORTED.sub("", fold(text)))
    return [
        f"{int(hour)}:{minute or '00'}" for hour, _mark, minute in (c.replace(".", ":").partition(":") for c in clocks)
    ]


_PLAIN_WORD = re.compile(
    rf"(?!old|bak|tmp)\w{{1,3}}|\d+|{'|'.join(times.MONTHS)}|(arkusz|sheet|tabel|table|zeszyt|stron|kwerend"
    r"|dane|data|list|baza|rejestr"
    r"|dziennik|wykaz|zestawien|raport|report|ewidenc|kartotek|e[kx]s?port|import|przerw|wylacz|awar|zdarze|zakloc|planow"
    r"|nieplanow|wykonan|zrealizow|zakoncz|rzeczywis|outage|interrupt|fault|event|(un)?planned|point|customer|regist"
    r"|punkt|pobor|odbior|klient|umow|aktywn|aktualn|czynn|firm|osob|indywid|biznes|gospodar|taryf|grup|stacj|lini|obwod"
    r"|siec|napiec|nisk|sredni|wysok|zasil|dost|energ|elektr|rejon|oddzial|zaklad|gmin|miast|obszar|dyspoz|dyzur|rok"
    r"|rocz|year|miesi|kwarta|polrocz|tydz|okres|stan|czesc|wszyst|razem|czas|time|godzin|minut|sekund|stref|lokaln"
    r"|zimow|letni|urzedow|format|zuzyc|europe|warsaw|cest)\w*"
)
"""Who, what and for which period."""
_QUALIFIER = re.compile(r"prognoz|przewidyw|forecast|propo[zn]|\b(projekt|szkic|kopia|draft|robocza|kolor\w*)\b")
_ASIDE = re.compile(r"\(([^)]*)|\s[-–—]\s(.*)")


def says_more(line: Problem, is_known: Callable[[str], object]) -> bool:
    """Than who, what and for which period. A title does so in an aside, where a word with a capital is a name."""
    if line.row is None:
        told = re.findall(r"[a-z]+", fold(line.value))
        return not (is_known(line.value) or all(_PLAIN_WORD.fullmatch(word) or is_known(word) for word in told))
    if _QUALIFIER.search(fold(line.value)) or "reservation" in topics(line.value):
        return True
    asides = "" if _CITATION.search(fold(line.value)) else " ".join(map("".join, _ASIDE.findall(line.value)))
    return any(word.islower() and not _PLAIN_WORD.fullmatch(fold(word)) for word in re.findall(r"\w+", asides))
