"""A duplicate: the original's body as it was printed, under a new head with today's name and address."""

import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from reportlab.lib.units import mm

from presentation import formats
from reports import fonts, reading_back
from reports.fonts import BOLD, REGULAR
from reports.layout import ACCENT, BOTTOM, GREY, LEADING, LEFT, RED, RIGHT, TOP, Page, Pages, Text, wrap
from reports.letter import BODY_TOP, WINDOW_TOP, Sheet
from reports.stationery import Envelope, Stationery, site

_PLAY = 0.2
"""Places are rounded in the file."""
_NOTE_WIDTH = 78 * mm


class Correction(NamedTuple):
    """The last letter that changed an original's amounts."""

    number: str
    day: date
    withdraws: bool


class Original(NamedTuple):
    number: str
    day: date
    recipient: str
    blocks: bytes | None
    pdf: bytes
    correction: Correction | None = None


def _runs(texts: Iterable[Text]) -> list[list[Text]]:
    """Lines that follow one another in one paragraph or cell."""
    runs: list[list[Text]] = []
    for text in texts:
        last = runs[-1][-1] if runs else None
        if (
            last
            and (last.x, last.font, last.size) == (text.x, text.font, text.size)
            and abs(text.y - last.y - last.size * LEADING) < _PLAY
        ):
            runs[-1].append(text)
        else:
            runs.append([text])
    return runs


def _joined(run: Sequence[Text]) -> str:
    return " ".join(text.words for text in run)


def _printed_site(first: Page) -> str:
    """The point's address, from the small print beside the addressee."""
    beside = (piece for piece in first.texts if WINDOW_TOP < piece.y < BODY_TOP and piece.x < LEFT + _PLAY)
    text = " ".join(piece.words for piece in beside if piece.size == 8.5)
    before, terms, _rest = text.rpartition("Napięcie ")
    return before.strip() if terms else ""


def _renewed(text: str, changes: Mapping[str, str]) -> str:
    """One pass over whole words, so that a new name that holds the old one is not replaced again."""
    if not changes:
        return text
    pattern = "|".join(map(re.escape, sorted(changes, key=len, reverse=True)))
    return re.sub(rf"(?<!\w)(?:{pattern})(?!\w)", lambda match: changes[match[0]], text)


def _copy(pages: Pages, run: Sequence[Text], changes: Mapping[str, str]) -> None:
    """A paragraph that names the customer is set again, smaller if it must be, in the room that it had."""
    first = run[0]
    text = _renewed(_joined(run), changes)
    if text == _joined(run):
        for piece in run:
            pages.put(piece.x, piece.y, piece.words, font=piece.font, size=piece.size, colour=piece.colour)
        return
    room = RIGHT - first.x
    if first.x > LEFT + _PLAY and len(run) > 1:
        room = max(fonts.width(text.words, text.font) for text in run) * first.size
    size = first.size
    while size > 4 and len(wrap(text, first.font, size, room)) * size > len(run) * first.size:
        size -= 0.5
    pages.block(first.x, first.y, room, text, font=first.font, size=size, colour=first.colour)


def _mark(sheet: Sheet, original: Original) -> str:
    """The note goes under the point's details. If it does not fit above the body, it is given back."""
    pages = sheet.pages
    title = f"DUPLIKAT pisma nr {original.number} z {formats.day(original.day)} r."
    pages.put(LEFT, sheet.below_reference, title, font=BOLD, colour=ACCENT)
    y = sheet.below_point + 4
    note = f"{sheet.words('opening')} {sheet.words('closing')}".strip()
    if later := original.correction:
        mark, done = ("wycofanego", "wycofaliśmy") if later.withdraws else ("skorygowanego", "skorygowaliśmy")
        warning = f"– później {mark} pismem nr {later.number}"
        pages.put(
            LEFT + fonts.width(f"{title} ", BOLD) * 10,
            sheet.below_reference + 1,
            warning,
            font=BOLD,
            size=9,
            colour=RED,
        )
        note = f"Bonifikatę z tego pisma {done} {formats.day(later.day)} r. {note}"
    for size in (8, 7, 6):
        if y + len(wrap(note, REGULAR, size, _NOTE_WIDTH)) * size * LEADING <= BODY_TOP:
            pages.block(LEFT, y, _NOTE_WIDTH, note, size=size, colour=GREY)
            return ""
    return note


def render(paper: Stationery, envelope: Envelope, original: Original) -> Pages:
    assert envelope.contract is not None
    printed = reading_back.pages_of(original.blocks, original.pdf)
    pairs = ((original.recipient, envelope.contract.customer), (_printed_site(printed[0]), site(envelope.contract)))
    changes = {fonts.printable(old): new for old, new in pairs if old and old != new}
    sheet = Sheet(paper, envelope, f"duplikat pisma {original.number}")
    long_note = _mark(sheet, original)
    pages = sheet.pages
    top = next(text.y for text in printed[0].texts if text.y > BODY_TOP - _PLAY and text.font == BOLD)
    for page in printed:
        if page is not printed[0]:
            pages.new_page()
            top = TOP
        for box in page.boxes:
            if box.y > top - _PLAY and box.x > LEFT - _PLAY:
                pages.box(*box)
        for run in _runs(text for text in page.texts if top - _PLAY < text.y < BOTTOM):
            _copy(pages, run, changes)
    if long_note:
        pages.new_page()
        pages.paragraph(long_note, size=8, colour=GREY)
    return pages
