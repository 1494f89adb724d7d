"""How typed words find a record. Words match any part of a word, and numbers only whole.

A record's index is its words, each between spaces, then a bar and its codes (PPE, NIP, phone), in which four or more
characters match anywhere. In the name of a line or station a number is glued to the word before it, so that
"Leśna 1" does not find every house on Leśna that station ST-1 supplies.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import Generic, NamedTuple, TypeVar

from models.text import fold

SHORTEST_CODE = 4
_LABELS = {"ppe", "linia", "line", "stacja", "station", "obwod", "circuit"}
"""Lists put these before names, so they need not be found."""
_WORD = re.compile(r"[^\W_]+")
_DAY = re.compile(r"(?<![\w./-])(?:(\d{4})-(\d\d)-(\d\d)|(\d\d?)\.(\d\d?)(?:\.(\d{4}))?)(?![\w./-])(?: +\d\d?:\d\d\b)?")


class Term(NamedTuple):
    """One typed word. A record has it if its index has any of `texts`, or its codes have `code`."""

    texts: tuple[str, ...]
    code: str = ""

    @property
    def word(self) -> str:
        return self.texts[0].strip()


def tokens(text: str) -> list[str]:
    return _WORD.findall(fold(text))


@lru_cache(maxsize=4096)
def _glued(name: str) -> str:
    return re.sub(r"(?<=\D) (?=\d)", "", " ".join(tokens(name)))


def code(text: str) -> str:
    return text if text.isascii() and text.isdecimal() else "".join(tokens(text))


def phone_digits(text: str) -> str:
    """Without Poland's prefix."""
    return re.sub(r"^(00)?48(?=\d{9}$)", "", re.sub(r"\D", "", text))


def index(texts: Iterable[str], names: Iterable[str] = (), codes: Iterable[str] = ()) -> str:
    words = " ".join([*tokens(" ".join(texts)), *filter(None, map(_glued, names))])
    return f" {words} | {' '.join(map(code, filter(None, codes)))} "


def _term(word: str, previous: str) -> Term:
    code = word if len(word) >= SHORTEST_CODE and not word.isalpha() else ""
    if word.isdecimal():
        glued = [f"{previous}{word} "] if previous and not previous[-1].isdecimal() else []
        return Term((f" {word} ", *glued), code)
    if word[0].isdecimal():
        return Term((f" {word}", f"{previous}{word}") if previous else (f" {word}",), code)
    return Term((f"{word} ",) if word[-1].isdecimal() else (word,), code)


def terms(text: str) -> list[Term]:
    words = tokens(text)
    if text.strip() and not words:
        return [Term(("#",))]  # No index has a sign.
    digits = phone_digits(text)
    if len(words) > 1 and re.fullmatch(r"(ppe:?)?[-+()\d\s]+", fold(text).strip()) and len(digits) > SHORTEST_CODE:
        return [Term((f" {' '.join(words)} ",), digits)]  # A phone number or a PPE, typed in groups.
    if len(words) == 1 and words[0].isdecimal():
        words = [digits]
    kept = [at for at, word in enumerate(words) if word not in _LABELS] or range(len(words))
    return [_term(words[at], words[at - 1] if at else "") for at in kept]


def matches(indexed: str, wanted: Iterable[Term]) -> bool:
    for texts, code in wanted:
        if not any(map(indexed.__contains__, texts)) and not (code and code in indexed.partition("|")[2]):
            return False
    return True


def phrases(text: str) -> list[str]:
    """The best matches have the first of these, and the next best the second."""
    words = " ".join(word for word in tokens(text) if word not in _LABELS)
    return [f" {words} ", f" {words}"] if words else []


def house_number(text: str) -> list[str]:
    """Its words that begin with a digit."""
    return [word for word in tokens(text) if word[0].isdecimal()]


def is_address(text: str, address: str, town: str) -> bool:
    """Whether the text gives this very house or flat: "Polna 1" is not "Polna 1/2"."""
    house, known = house_number(text), tokens(f"{address} {town}")
    words = [word for word in tokens(text) if word not in house]
    is_there = all(any(name.startswith(word) for name in known) for word in words)
    return bool(house and words) and is_there and house == house_number(address)


def without_days(text: str, today: date) -> tuple[str, list[date]]:
    """Takes the dates out of a text, with any time of day after them. One with no year is this year's."""
    days = []

    def take(match: re.Match[str]) -> str:
        year, month, day = match.group(1, 2, 3) if match[1] else (match[6] or today.year, match[5], match[4])
        try:
            typed_day = date(int(year), int(month), int(day))
        except ValueError:
            return match[0]
        if not 1900 < typed_day.year < 2200:
            return match[0]
        days.append(typed_day)
        return ""

    return _DAY.sub(take, text), days


T = TypeVar("T")


class Query(NamedTuple):
    text: str = ""
    view: str = ""
    """One of the list's named filters; empty for all."""
    order: str = ""
    """The field to sort by; empty for the list's usual order."""
    descending: bool = False
    offset: int = 0
    limit: int | None = None


@dataclass(frozen=True)
class Paged(Generic[T]):
    items: Sequence[T]
    total: int
    """How many match in all."""
