"""Figures in Polish sentences, with their nouns in the right form."""

import re
from decimal import Decimal
from functools import lru_cache

from num2words import num2words

from models.rules.calendar import HOUR, MINUTE, SECOND

# For 1, for 2–4, for other figures, and for 1 after "do".
_UNITS = {
    HOUR: ("godzinę", "godziny", "godzin", "godziny"),
    MINUTE: ("minutę", "minuty", "minut", "minuty"),
    SECOND: ("sekundę", "sekundy", "sekund", "sekundy"),
}

_BREAK = re.compile(
    r"""
    (?<!§)(?<!\bart\.)(?<!\bust\.)(?<!\bpoz\.)(?<!\bpkt)(?<!\blit\.)(?<!\bnr)(?<!\bul\.)(?<!\b[aiouwzAIOUWZ])
    (?!(?<=\d)[ ](?:r\.|%|(?:h|min|s|kWh|zł|V|Hz|dni|dnia|dzień|godzin[yę]?|minut[yę]?)\b))
    [ ]
    """,
    re.VERBOSE,
)


def unbreakable(text: str) -> list[str]:
    """The pieces between which a line may end. A figure keeps its unit, and a one-letter word the next word."""
    return _BREAK.split(text)


def listed(names: list[str]) -> str:
    """As in "a, b i c"."""
    return " i ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))


def form(count: int, singular: str, few: str, many: str) -> str:
    if count == 1:
        return singular
    return few if count % 10 in (2, 3, 4) and count % 100 not in (12, 13, 14) else many


def _largest_unit(length: int) -> int:
    return next((unit for unit in _UNITS if length % unit == 0), SECOND)


def than(length: int) -> str:
    """A duration as it follows "dłużej niż"."""
    unit = _largest_unit(length)
    singular, few, many, _after_do = _UNITS[unit]
    return f"{length // unit} {form(length // unit, singular, few, many)}"


def up_to(length: int) -> str:
    """A duration as it follows "do"."""
    unit = _largest_unit(length)
    _one, _few, many, after_do = _UNITS[unit]
    return f"{length // unit} {after_do if length == unit else many}"


def calendar_days(count: int) -> str:
    return (
        f"{num2words(count, lang='pl')} {form(count, 'dzień kalendarzowy', 'dni kalendarzowe', 'dni kalendarzowych')}"
    )


@lru_cache(maxsize=1024)
def amount_in_words(amount: Decimal) -> str:
    whole, grosze = divmod(int(abs(amount) * 100), 100)
    sign = "minus " if amount < 0 else ""
    return f"{sign}{num2words(whole, lang='pl')} {form(whole, 'złoty', 'złote', 'złotych')} {grosze:02}/100"
