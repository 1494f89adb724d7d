"""A cell, its text, and the error for one that cannot be read."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import TypeVar

T = TypeVar("T")
Cell = str | Decimal | datetime | date | time | timedelta
NO_RESULT = "#FORMULA!"
"""Stands for a formula that was saved without its result. It reads as a spreadsheet error, never as empty."""

_INVISIBLE = re.compile("[\0\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060-\u2069\ufeff\ufffe\uffff\ud800-\udfff]")
_SPACE = re.compile(r"[\s\x01-\x1f\x7f-\x9f]+")


class Unreadable(Exception):
    """A cell that cannot be read. `question` names the option that would settle it."""

    def __init__(self, message: str, question: str = "", field: str = "") -> None:
        super().__init__(message)
        self.field = field
        self.question = question


def or_none(read: Callable[..., T], cell: Cell) -> T | None:
    """What `read` makes of a cell, or None if it is unreadable."""
    try:
        return read(cell)
    except Unreadable:
        return None


def tidy(text: str) -> str:
    """One line, single spaces, composed letters, nothing invisible."""
    if text.isascii() and text.isprintable() and "  " not in text:
        return text.strip()
    return unicodedata.normalize("NFC", _SPACE.sub(" ", _INVISIBLE.sub("", text))).strip()


def tidy_lines(text: str) -> str:
    """Each line tidy, with at most one empty line between two. The clean files write a line break as ¶."""
    lines = map(tidy, text.replace("¶", "\n").splitlines())
    return re.sub(r"\n{3,}", "\n\n", "\n".join(lines)).strip()


def shown(cell: Cell) -> str:
    if isinstance(cell, str):
        return tidy(cell)
    return f"{cell:f}" if isinstance(cell, Decimal) else str(cell)


def filled_texts(row: Iterable[Cell]) -> list[str]:
    return list(filter(None, map(shown, row)))


def unwrapped(cell: Cell) -> Cell:
    """Without the apostrophe or ="…" that keeps a value text in a spreadsheet."""
    if not isinstance(cell, str):
        return cell
    text = tidy(cell)
    if text.startswith("'"):
        return text[1:].strip()
    if text.startswith('="') and text.endswith('"'):
        return unwrapped(text[2:-1].replace('""', '"'))  # A second spreadsheet wraps it again.
    return text
