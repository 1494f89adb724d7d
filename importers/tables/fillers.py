"""Rows that hold no record: totals, comments, and a log's banners."""

import re
from collections.abc import Sequence
from datetime import date

from importers.cells import content, times
from importers.cells.cell import Cell, shown
from importers.cells.content import Content
from models.text import words

_TOTALS = re.compile(
    r"(razem|suma|ogolem|lacznie|podsumowanie|(grand |sub ?)?totals?|sum|podsuma"
    r"|w sumie|do przeniesienia|z przeniesienia"
    r"|sporzadzil|sporzadzila|wygenerowano|wydrukowano|data wydruku|generated)\b.{0,80}"
)
_SUBTOTALS = re.compile(r" (razem|suma|ogolem|lacznie|total)$")
_YEAR = r"(?:19|20)\d\d(?: ?r| rok| roku)?"
_MONTH = "|".join(times.MONTHS)
_PERIOD = re.compile(
    rf"(?:(?:miesiac|m c|rok) )?(?:(?:{_MONTH}|(?:i+|iv|[1-4]) (?:kwartal|kw|polrocze))(?: {_YEAR}| \d\d)?"
    rf"|(?:\d\d? )?{_YEAR}|{_YEAR} \d\d)"
)
_EVENTS = r"(?:wylaczen|awarii|przerw|zdarzen|zaklocen|wpisow)"
_QUIET = re.compile(
    rf"(?:w [a-z ]+ |(?:{_MONTH}) (?:{_YEAR} )?)?"
    rf"(?:(?:brak|bez|nie bylo|nie (?:za|od)notowano|nie wystapilo) {_EVENTS}|{_EVENTS} (?:brak|nie bylo)|"
    rf"nie wystapily (?:wylaczenia|awarie|przerwy))[a-z ]*(?:{_YEAR})?|brak|nie bylo|no outages"
)


def is_comment(filled: Sequence[str]) -> bool:
    return len(filled) == 1 and filled[0].startswith("#") and not filled[0].isupper()


def label_of(filled: Sequence[str]) -> str:
    """The first cell that is no figure."""
    return next((text for text in filled if not re.fullmatch(r"[-\d\s.,]{0,12}|\d+:\d\d", text)), "")


def is_total(filled: Sequence[str]) -> bool:
    worded = sum(1 for text in filled if re.search(r"[^\W\d]{4}", text))
    is_subtotal = _SUBTOTALS.search(words(label_of(filled))) and not content.DATED & content.of_column(filled)
    return bool(_TOTALS.fullmatch(words(label_of(filled))) or is_subtotal) and worded <= 2


def banner(cells: Sequence[Cell]) -> str:
    """The month, quarter or year that a row only announces."""
    filled = {cell for cell in cells if shown(cell)}
    if len(filled) != 1:
        return ""
    (cell,) = filled
    if isinstance(cell, date):
        return f"{cell:%m.%Y}" if cell.day == 1 and content.of(cell) == Content.DAY else ""
    return shown(cell) if _PERIOD.fullmatch(words(shown(cell))) else ""


def is_quiet(cells: Sequence[Cell]) -> bool:
    """Whether it says that there were no outages, with at most a number, a day or a month beside it."""
    texts = [
        words(shown(cell)) for cell in cells if content.of(cell) not in (Content.EMPTY, Content.DAY, Content.NUMBER)
    ]
    return any(map(_QUIET.fullmatch, texts)) and all(
        _QUIET.fullmatch(each) or _PERIOD.fullmatch(each) for each in texts
    )
