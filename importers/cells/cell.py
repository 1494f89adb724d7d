"""What every reader shares: cells, the user's answers, and the limits on a file."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from decimal import Decimal

Cell = str | Decimal | datetime | date | time | timedelta

LARGEST_FILE = 2**30
LARGEST_WORKBOOK = 200 * 2**20
LARGEST_UNPACKED = 2**30
MOST_ROWS = 20_000_000
MOST_RECORDS = 3_000_000
MOST_WORKBOOK_CELLS = 40_000_000
MOST_COLUMNS = 1000
LONGEST_CELL = 32_767
MOST_PROBLEMS = 10_000

_INVISIBLE = re.compile("[\0\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060-\u2069\ufeff\ufffe\uffff\ud800-\udfff]")
_SPACE = re.compile(r"[\s\x01-\x1f\x7f-\x9f]+")


class Unreadable(Exception):
    """A cell that cannot be read. `question` names the option that would settle it."""

    def __init__(self, message: str, question: str = "") -> None:
        super().__init__(message)
        self.question = question


@dataclass(frozen=True)
class Options:
    """The user's answers. Empty ones are worked out from the file, or asked for."""

    ppe: str = ""
    mapping: Mapping[str, str] = field(default_factory=dict)
    """From a header in the file to a field's name; an empty name leaves the column out."""
    sheet: str = ""
    encoding: str = ""
    decimal: str = ""  # comma or point
    stamps: str = ""  # start or end
    values: str = ""  # kwh, mwh, kw or total
    days: str = ""  # inclusive or midnight


def tidy(text: str) -> str:
    """One line, single spaces, composed letters, nothing invisible."""
    if text.isascii() and text.isprintable() and "  " not in text:
        return text.strip()
    return unicodedata.normalize("NFC", _SPACE.sub(" ", _INVISIBLE.sub("", text))).strip()


def shown(cell: Cell) -> str:
    if isinstance(cell, str):
        return tidy(cell)
    return f"{cell:f}" if isinstance(cell, Decimal) else str(cell)


def unwrapped(cell: Cell) -> Cell:
    """Without the apostrophe or ="…" that keeps a value text in a spreadsheet."""
    if not isinstance(cell, str):
        return cell
    text = tidy(cell)
    if text.startswith("'"):
        return text[1:].strip()
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1].strip()
    return text
