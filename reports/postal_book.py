"""The list of letters handed to the post office, with room for its numbers and its stamp."""

from collections.abc import Sequence
from datetime import date

from models.results.letters import Posting
from presentation.formats import day
from reports.letter import headed
from reports.stationery import Stationery
from resources.i18n import in_polish

TITLE = "Pocztowa książka nadawcza"


@in_polish()
def render(paper: Stationery, postings: Sequence[Posting], first: date, last: date) -> bytes:
    pages = headed(paper, TITLE, TITLE)
    pages.heading(TITLE, size=14)
    period = f"w dniu {day(first)} r." if first == last else f"od {day(first)} do {day(last)} r."
    pages.paragraph(f"Przesyłki nadane {period} Liczba przesyłek: {len(postings)}.")
    header = ("Lp.", "Data nadania", "Nasz znak", "Adresat", "Adres", "Numer nadawczy")
    rows = [
        [str(count), day(each.day), each.number, each.recipient, each.address, ""]
        for count, each in enumerate(postings, 1)
    ]
    pages.table(header, rows, shares=(6, 13, 18, 21, 24, 18), right=(0,))
    pages.paragraph("Datownik i podpis przyjmującego:")
    return pages.pdf()
