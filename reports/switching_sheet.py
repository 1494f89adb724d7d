"""A switching sheet on paper, with room to sign each step. It is always in Polish."""

from models.results.network import SheetDetail
from presentation import formats, labels
from presentation.tables import network_tables
from reports.fonts import BOLD
from reports.layout import ACCENT, GREY
from reports.letter import headed
from reports.stationery import Stationery

_COLUMNS = {"Lp.": 5, "Plan": 12, "Czynność": 21, "Skutek": 32, "Bez zasilania": 10, "Wykonano": 11, "Podpis": 12}


def pdf(paper: Stationery, detail: SheetDetail, now: int) -> bytes:
    title = f"Karta przełączeń nr {detail.sheet.id}"
    pages = headed(paper, title, f"{title} · stan na {formats.moment(formats.to_minute(now))}")
    pages.paragraph(title, BOLD, 15, ACCENT)
    pages.paragraph(detail.sheet.title + (f" (przerwa {detail.outage.number})" if detail.outage else ""), BOLD)
    for text, _tone in network_tables.sheet_findings(detail):
        pages.paragraph(text, size=9, bullet="•")
    pages.heading("Czynności")
    rows = [
        (
            str(number),
            formats.moment(result.step.at),
            f"{network_tables.order(result.step.switch, result.step.closed)}\n{result.step.note}".strip(),
            network_tables.step_effect(result),
            formats.number(result.off),
            formats.clock(result.done.at) if result.done else "",
            "",
        )
        for number, result in enumerate(detail.steps, 1)
    ]
    pages.table(list(_COLUMNS), rows, list(_COLUMNS.values()), right=[4])
    if dependent := {contract for result in detail.steps for _point, contract in result.reach.dependent}:
        pages.heading("Odbiorcy zależni od zasilania")
        listed = sorted((labels.customer(contract), labels.address(contract), contract.phone) for contract in dependent)
        pages.table(["Odbiorca", "Adres", "Telefon"], listed, [3, 3, 1.5])
    pages.paragraph(network_tables.disclaimer(), size=8, colour=GREY)
    return pages.pdf()
