"""The fields that columns' titles lay claim to. A title with one unknown word claims none."""

import re
from collections.abc import Iterator, Mapping, Sequence
from enum import IntEnum
from functools import cache, lru_cache
from typing import NamedTuple

from xlsxwriter.utility import xl_col_to_name

from importers.cells import numbers
from importers.cells.cell import Cell, shown, unwrapped
from importers.cells.numbers import UNITS, unit_key
from importers.tables import stated
from models.inputs.fields import Dataset, Field
from models.text import fold, words

KNOWN_UNITS = {unit for units in UNITS.values() for unit in units} | {"utc", "kvarh"}
_COUNTING = re.compile(r"^(lp|l p|nr|no|id|poz|rok|miesiac)$|liczba|ilosc|\bmoc\b|\bkwh?\b|\btel|licznik|\bcount")
_BRACKETS = re.compile(r"[\[(]([^\])]*)[\])]")


class Title(NamedTuple):
    name: str
    unit: str


@lru_cache(maxsize=4096)
def name_and_unit(title: str) -> Title:
    bracketed = [unit_key(text) for text in _BRACKETS.findall(title)]
    name = _BRACKETS.sub(" ", title).strip(" *:")
    if unit := next((key for key in bracketed if key in KNOWN_UNITS or re.search("wh|eur|usd", key)), ""):
        return Title(words(name), unit)
    match = re.fullmatch(r"(.+?)(?:[ ,_]+w)?[ ,_]+(\S+)", name)
    if match and unit_key(match[2]) in KNOWN_UNITS - {"godz", "godziny", "godzin", "hours"}:
        return Title(words(match[1]), unit_key(match[2]))
    return Title(words(name), unit_key(name) if unit_key(name) in UNITS["kWh"] else "")


def titles_of(row: Sequence[Cell]) -> tuple[str, ...]:
    """A repeated title gets a number, so that the user can tell the columns apart."""
    titles: list[str] = []
    for cell in row:
        title = shown(unwrapped(cell))[:200]
        titles.append(f"{title} ({len(titles) + 1})" if title and title in titles else title)
    return tuple(titles)


def stand_in(at: int) -> str:
    """A title for a column that has none, by its letter in a spreadsheet. Saved answers rely on it."""
    return f"Kolumna {xl_col_to_name(at)}"


def is_counting(title: str) -> bool:
    """Whether its numbers count or measure something other than time."""
    return bool(_COUNTING.search(words(title)))


_STEMS = {
    "off": r"wylacz\w*|wyl|odlacz\w*|zanik\w*|off",
    "event": r"awari[ia]|zdarzeni[ae]|przerw[ya]|uszkodzeni[ae]|outage|interruption|fault",
    "start": r"od|rozpocz\w*|pocz\w*|wystapi\w*|powstani\w*|start\w*|begin\w*|from",
    "end": r"do|wlacz\w*|wl|zalacz\w*|zal|przywr\w*|zakoncz\w*|zak|koniec|konca|wznowi\w*|powrot\w*|podani[ae]|"
    r"end\w*|restor\w*|finish\w*|to|on",
    "repair": r"usuni\w*",
    "day": r"data|dzien|dnia|date",
    "clock": r"godz\w*|g|hour",
    "time": r"czas|time",
    "length": r"trwani[ae]|dlugosc|duration",
    "without": r"bez|braku",
    "plan": r"plan\w*",
    "expected": r"przew\w*|prognoz\w*|szac\w*|spodziewan\w*|orientacyjn\w*|expected|estimated|forecast",
    "": r"i|w|z|and|of|zasil\w*|napieci[ae]|dostaw\w*|energii|elektrycznej|pradu|prac|faktyczn\w*|rzeczywist\w*|"
    r"ponown\w*|odbiorcow|supply|power|switched|actual|laczny|calkowity|hh|mm|ss|gg|dd|rrrr|yyyy|utc|h|min\w*|"
    r"s|sek\w*|dni\w*",
}
_ANY_STEM = re.compile("|".join(f"(?P<{name or 'filler'}>{stems})" for name, stems in _STEMS.items()))
_NAME = r"(?:(?:nr|numer|numery|nazwa|nazwy|kod|id|symbol|oznaczenie|wykaz|lista|wylaczon\w+) )*"
_REST = r"(?: (?:transf\w*|trafo|tr|sn|nn|zasil\w*|wylaczon\w+|nr|numer|nazwa|bez napiecia|15 0 4|15|20|0 4|kv))*"
_PLACES = {
    "station": re.compile(rf"{_NAME}(?:stacj[aei]|st|trafo|trafostacj[aei]|transformator\w*|substations?){_REST}"),
    "line": re.compile(rf"{_NAME}(?:lini[ae]|linii|ciagu?(?: liniow\w+)?){_REST}"),
    "circuit": re.compile(rf"{_NAME}(?:obwod[uy]?|obw){_REST}"),
    "ppe": re.compile(rf"{_NAME}ppe(?: odbiorc\w+)?"),
}
_KIND = re.compile(
    r"(?:(?:czy|rodzaj|typ|przerw[ay]|wylaczeni[ae]) )*(?:(nie ?planow\w+|awar\w+|unplanned)|planow\w+|planned)"
)
_MAILING = re.compile(r"\b(?:adres )?(?:do )?(?:koresp\w*|kor|wysylk\w*|mailing)\b")
MAILING_PARTS = {
    "address": "mailing_address",
    "house": "mailing_house",
    "flat": "mailing_flat",
    "postcode": "mailing_postcode",
    "town": "mailing_town",
    "post_office": "mailing_post_office",
}
OF_THE_POINT = re.compile(r"^(?:ppe|adres ppe|adres) | (?:ppe|punktu(?: poboru)?|obiektu)$")


def _edge(stems: set[str]) -> str:
    """ "Koniec wyłączenia" is an end, though "Wyłączenie" alone is a start."""
    if "start" in stems:
        return "period" if "end" in stems else "start"
    if stems & {"end", "repair"}:
        return "end"
    return "start" if "off" in stems else ""


def time_field(title: str) -> str:
    """The field of a log's times that a folded title names, or nothing."""
    matches = [_ANY_STEM.fullmatch(word) for word in title.split()]
    if not all(matches):
        return ""
    stems = {str(match.lastgroup) for match in matches if match}
    edge = _edge(stems)
    if "without" in stems:
        return "length" if "time" in stems and not edge else ""
    if "length" in stems:
        return "" if stems & {"start", "end", "plan", "expected", "repair", "day"} else "length"
    if "repair" in stems and not stems & {"day", "clock"}:
        return ""  # "Czas usunięcia awarii" may be a moment or a duration.
    if stems & {"plan", "expected"}:
        if "expected" in stems:
            return "expected_end" if edge == "end" else ""
        return f"plan_{edge}" if edge in ("start", "end") else ""
    if edge == "period":
        return edge
    if not edge and "event" in stems:
        if "day" in stems:
            return "start" if stems & {"clock", "time"} else "date"
        return "start_clock" if "clock" in stems else "length" if "time" in stems else ""
    if not edge:
        return "start" if "day" in stems and stems & {"clock", "time"} else ""
    return f"{edge}_clock" if "clock" in stems and "day" not in stems else edge


def agrees(word: str, name: str) -> bool:
    """Whether a word in the title of a time adds nothing to the field that it was taken for."""
    stem = str(match.lastgroup) if (match := _ANY_STEM.fullmatch(word)) else ""
    return stem in ("filler", "day", "clock", "time", "event", "off", *name.split("_")) or bool(
        stem and name == "period"
    )


def place_field(title: str) -> str:
    return next((name for name, pattern in _PLACES.items() if pattern.fullmatch(title)), "")


def kind_field(title: str) -> str:
    """Of a column whose ticks mark one kind of outage."""
    match = _KIND.fullmatch(title)
    return "" if match is None else "unplanned_mark" if match[1] else "planned_mark"


def without_mailing(title: str) -> str | None:
    """What is left of a title such as "Ulica (koresp.)"; None if it is not about the mailing address."""
    return " ".join(_MAILING.sub(" ", title).split()) or "adres" if _MAILING.search(title) else None


_OF_ENERGY = ("energy_kwh", "zone", "flow")
"""Readings have a wording of their own for these."""
_FORMAT = re.compile(r"\b(?:rr|yy|rrrr|yyyy|mm|dd|hh|gg|ss|hh?:mm?|[hg](?:odz)?\.?[:.]min|mm?:ss?)\b|15/0,4")
_PLAIN = re.compile(
    r"n[rn]|[sw]n|numer|nazwa|kod|id|ppe|kv|opcjonaln\w+|wymagan\w+|optional|required|jesli|dotyczy|format|tekst"
    r"|faktyczn\w+|rzeczywist\w+|actual|netto|roczn\w+|lub|albo|or|i|w|z|np|opis|pelna|imie|nazwisko|firma|lokaln\w+"
    r"|wlacznie"
)


class Rank(IntEnum):
    """Of several columns that claim a field, the lowest rank has it."""

    MAPPED = 0
    CLEAN = 1
    ALIAS = 2
    WORDED = 3


class _Meaning(NamedTuple):
    name: str
    rank: Rank


class Claim(NamedTuple):
    rank: Rank
    column: int


Claims = dict[str, list[Claim]]
"""By the field's name."""


def is_log(dataset: Dataset) -> bool:
    """Whether its times come as dispatchers write them."""
    return "period" in dataset.by_name


@cache
def _meanings(dataset: Dataset) -> dict[str, _Meaning]:
    """By each known header, without its spaces."""
    meanings = {}
    for field in dataset.fields:
        for alias in (field.label, field.name, *field.aliases.split(",")):
            meanings[words(alias).replace(" ", "")] = _Meaning(field.name, Rank.ALIAS)
    for field in dataset.fields:
        rank = Rank.ALIAS if field.helper and field.name != "date" else Rank.CLEAN
        meanings[name_and_unit(field.header).name.replace(" ", "")] = _Meaning(field.name, rank)
    meanings.pop("", None)
    return meanings


def _meaning(dataset: Dataset, name: str) -> _Meaning | None:
    return _meanings(dataset).get(name.replace(" ", ""))


def field_named(dataset: Dataset, name: str) -> Field | None:
    if name in dataset.by_name:
        return dataset.by_name[name]
    meaning = _meaning(dataset, name_and_unit(name).name)
    return dataset.by_name[meaning.name] if meaning else None


def _split_time(dataset: Dataset, title: str, previous: str) -> str:
    """ "Początek" with "Godzina" beside it, or "Początek (godzina)", is a time in a column of its own."""
    if match := re.fullmatch(r"(.+) (data|date|godzina|godz|czas|time)( \d+)?", words(title)):
        base = _meaning(dataset, match[1])
        if base and base.name in ("start", "end"):
            return base.name if match[2] in ("data", "date") else f"{base.name}_clock"
    if previous == "end" and words(title).startswith("czas usuniecia"):
        return "end_clock"
    if name_and_unit(title).name in ("godzina", "godz", "time"):
        if previous in ("start", "end"):
            return f"{previous}_clock"
        if previous == "date" and is_log(dataset):
            return "start_clock"
    return ""


def _address_part(dataset: Dataset, title: str, previous: str) -> str:
    rest = without_mailing(words(title))
    if rest is not None:
        base = _meaning(dataset, rest)
        return MAILING_PARTS.get(base.name, "") if base else ""
    if name_and_unit(title).name in ("nr", "numer"):
        return {"address": "house", "mailing_address": "mailing_house"}.get(previous, "")
    base = _meaning(dataset, OF_THE_POINT.sub("", words(title)))
    return base.name if base and base.name in MAILING_PARTS else ""


def _recognise(dataset: Dataset, title: str, previous: str) -> _Meaning | None:
    whole, name = words(title), name_and_unit(title).name
    if "start_clock" in dataset.by_name and (split := _split_time(dataset, title, previous)):
        return _Meaning(split, Rank.ALIAS)
    if meaning := _meaning(dataset, whole):
        return meaning
    if "house" in dataset.by_name:
        part = _address_part(dataset, title, previous)
        if part or without_mailing(whole) is not None:
            return _Meaning(part, Rank.WORDED) if part else None
    worded = time_field(whole) if is_log(dataset) else ""
    # In "Początek (plan)" the bracket is no unit.
    if not worded.startswith(("plan", "expected")) and (meaning := _meaning(dataset, name)):
        return meaning
    if not worded and is_log(dataset):
        worded = kind_field(name)
    if not worded and "station" in dataset.by_name:
        worded = place_field(name)
    return _Meaning(worded, Rank.WORDED) if worded else None


def unknown_words(dataset: Dataset, name: str, title: str) -> Iterator[str]:
    """The brackets of a field's title that are not understood. Outside brackets, an unknown word claims no field."""
    field = dataset.by_name[name]
    if _meaning(dataset, words(title)) or (field.name in _OF_ENERGY and dataset.name == "consumption"):
        return
    known = {word for choice in field.choices for word in words(f"{choice.word} {choice.synonyms}").split()}
    known.update(words(f"{field.header} {field.label} {field.aliases}").split())
    for text in re.findall(r"[\[(]([^\])]*)", re.sub(r" \(\d+\)$", "", title)):
        if unit_key(text) == name_and_unit(title).unit or list(stated.zones(fold(text))):
            continue
        if name in MAILING_PARTS.values() and without_mailing(words(text)) == "adres":
            continue
        rest = [word for word in words(_FORMAT.sub(" ", fold(text))).split() if word not in known]
        if field.type == "length":
            rest = [word for word in rest if not numbers.time_unit_in(word)] + re.findall(r"\bd\w*:", fold(text))
        elif field.type in ("time", "clock", "day"):
            rest = [word for word in rest if not agrees(word, name)]
        if not all(map(_PLAIN.fullmatch, rest)):
            yield text


def of_titles(dataset: Dataset, titles: Sequence[str], mapping: Mapping[str, str]) -> Claims:
    chosen = {words(title): name for title, name in mapping.items()}
    claims: Claims = {}
    previous = ""
    for at, title in enumerate(titles):
        if words(title) in chosen:
            name = chosen[words(title)]
            meaning = _Meaning(name, Rank.MAPPED) if name in dataset.by_name else None
        else:
            meaning = _recognise(dataset, title, previous) if title else None
        previous = meaning.name if meaning else ""
        if meaning:
            claims.setdefault(meaning.name, []).append(Claim(meaning.rank, at))
    return claims
