"""The fields that titles lay claim to."""

import re
from collections.abc import Iterator, Mapping, Sequence
from enum import IntEnum
from functools import cache
from typing import NamedTuple

from importers.cells import durations
from importers.cells.numbers import unit_key
from importers.tables import stated, wording
from importers.tables.titles import name_and_unit
from models.inputs.fields import Dataset, Field
from models.text import fold, words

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
    found = {}
    for field in dataset.fields:
        for alias in (field.label, field.name, *field.aliases.split(",")):
            found[words(alias).replace(" ", "")] = _Meaning(field.name, Rank.ALIAS)
    for field in dataset.fields:
        rank = Rank.ALIAS if field.helper and field.name != "date" else Rank.CLEAN
        found[name_and_unit(field.header).name.replace(" ", "")] = _Meaning(field.name, rank)
    found.pop("", None)
    return found


def _meaning(dataset: Dataset, name: str) -> _Meaning | None:
    return _meanings(dataset).get(name.replace(" ", ""))


def field_named(dataset: Dataset, name: str) -> Field | None:
    if name in dataset.by_name:
        return dataset.by_name[name]
    found = _meaning(dataset, name_and_unit(name).name)
    return dataset.by_name[found.name] if found else None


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
    rest = wording.without_mailing(words(title))
    if rest is not None:
        base = _meaning(dataset, rest)
        return wording.MAILING_PARTS.get(base.name, "") if base else ""
    if name_and_unit(title).name in ("nr", "numer"):
        return {"address": "house", "mailing_address": "mailing_house"}.get(previous, "")
    base = _meaning(dataset, wording.OF_THE_POINT.sub("", words(title)))
    return base.name if base and base.name in wording.MAILING_PARTS else ""


def _recognise(dataset: Dataset, title: str, previous: str) -> _Meaning | None:
    whole, name = words(title), name_and_unit(title).name
    if "start_clock" in dataset.by_name and (split := _split_time(dataset, title, previous)):
        return _Meaning(split, Rank.ALIAS)
    if found := _meaning(dataset, whole):
        return found
    if "house" in dataset.by_name:
        part = _address_part(dataset, title, previous)
        if part or wording.without_mailing(whole) is not None:
            return _Meaning(part, Rank.WORDED) if part else None
    worded = wording.time_field(whole) if is_log(dataset) else ""
    # In "Początek (plan)" the bracket is no unit.
    if not worded.startswith(("plan", "expected")) and (found := _meaning(dataset, name)):
        return found
    if not worded and is_log(dataset):
        worded = wording.kind_field(name)
    if not worded and "station" in dataset.by_name:
        worded = wording.place_field(name)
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
        if name in wording.MAILING_PARTS.values() and wording.without_mailing(words(text)) == "adres":
            continue
        rest = [word for word in words(_FORMAT.sub(" ", fold(text))).split() if word not in known]
        if field.type == "length":
            rest = [word for word in rest if not durations.unit_in(word)] + re.findall(r"\bd\w*:", fold(text))
        elif field.type in ("time", "clock", "day"):
            rest = [word for word in rest if not wording.agrees(word, name)]
        if not all(map(_PLAIN.fullmatch, rest)):
            yield text


def of(dataset: Dataset, titles: Sequence[str], mapping: Mapping[str, str]) -> Claims:
    chosen = {words(title): name for title, name in mapping.items()}
    claims: Claims = {}
    previous = ""
    for at, title in enumerate(titles):
        if words(title) in chosen:
            name = chosen[words(title)]
            found = _Meaning(name, Rank.MAPPED) if name in dataset.by_name else None
        else:
            found = _recognise(dataset, title, previous) if title else None
        previous = found.name if found else ""
        if found:
            claims.setdefault(found.name, []).append(Claim(found.rank, at))
    return claims
