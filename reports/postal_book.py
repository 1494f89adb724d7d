"""The list of letters handed to the post office, with room for its numbers and its stamp."""

import re
from collections.abc import Sequence
from datetime import date

from models.results.letters import Posting
from presentation.formats import day
from reports import reading_back
from reports.fonts import REGULAR
from reports.layout import LEADING, Page, Text, wrap
from reports.letter import WINDOW_LEFT, WINDOW_TOP, WINDOW_WIDTH, headed
from reports.stationery import Stationery
from resources.i18n import in_polish

TITLE = "Pocztowa książka nadawcza"
_PLAY = 0.2
"""Places are rounded in the file."""


def _window(first: Page) -> list[Text]:
    """The lines that show in the envelope's window. An empty line is not drawn, so it leaves a gap."""
    lines: list[Text] = []
    for text in first.texts:
        if abs(text.x - WINDOW_LEFT) < _PLAY and text.y > WINDOW_TOP - _PLAY:
            if lines and (text.size != lines[-1].size or text.y - lines[-1].y > 2 * text.size * LEADING + _PLAY):
                break
            lines.append(text)
        elif lines:
            break
    return lines


def printed_address(blocks: bytes | None, pdf: bytes, recipient: str) -> str:
    """What a letter has under its addressee's name, on one line."""
    lines = _window(reading_back.pages_of(blocks, pdf, 1)[0])
    if not lines:
        return ""
    size = lines[0].size
    address = previous = ""
    for line in lines[len(wrap(recipient, REGULAR, size, WINDOW_WIDTH)) :]:
        if words := line.words.strip():
            ran_over = len(wrap(f"{previous} {words}", REGULAR, size, WINDOW_WIDTH)) > 1
            goes_on = previous.endswith(",") or (ran_over and not re.match(r"\d\d-\d{3}\b", words))
            address += f"{' ' if goes_on else ', '}{words}" if address else words
            previous = words
    return address


@in_polish()
def render(paper: Stationery, postings: Sequence[Posting], first: date, last: date) -> bytes:
    pages = headed(paper, TITLE, TITLE)
    pages.heading(TITLE, size=14)
    period = f"w dniu {day(first)} r." if first == last else f"od {day(first)} do {day(last)} r."
    pages.paragraph(f"Przesyłki nadane {period} Liczba przesyłek: {len(postings)}.")
    header = ("Lp.", "Data nadania", "Nasz znak", "Adresat", "Adres", "Numer nadawczy")
    rows = [
        [str(count), day(posting.day), posting.number, posting.recipient, posting.address, ""]
        for count, posting in enumerate(postings, 1)
    ]
    pages.table(header, rows, shares=(6, 13, 18, 21, 24, 18), right=(0,))
    pages.paragraph("Datownik i podpis przyjmującego:")
    return pages.pdf()
