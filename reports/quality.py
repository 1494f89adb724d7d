"""The report on supply quality from an analyser's file."""

from collections.abc import Sequence

from models.rules.quality import Analysis, is_strict
from models.rules.records import Contract, Point
from presentation.formats import number
from presentation.listing import Listing
from reports import charts
from reports.layout import GREY
from reports.stationery import Stationery, headed, site


def render(
    paper: Stationery, point: Point, contract: Contract, file: str, analysis: Analysis, tables: Sequence[Listing]
) -> bytes:
    """Call it in Polish."""
    pages = headed(paper, "Ocena jakości energii elektrycznej", f"Ocena jakości energii, PPE {point.ppe}")
    pages.heading("Ocena jakości energii elektrycznej", 16)
    pages.paragraph(f"PPE {point.ppe} · {contract.customer} · {site(contract)}")
    limits = "I i II" if is_strict(contract) else "III–V"
    pages.paragraph(
        f"Napięcie znamionowe {number(analysis.nominal, 0)} V; limity dla grup przyłączeniowych {limits}. Plik: {file}",
        size=9,
        colour=GREY,
    )
    if analysis.curve:
        pages.heading("Odchylenie napięcia od znamionowego [%]: faza najniższa i najwyższa", keep=200)
        pages.chart(charts.deviations(analysis.curve))
    for table in tables:
        if table.rows:
            pages.heading(table.title)
            pages.listing(table)
    pages.heading("Zasady oceny")
    for text in (
        "Oceniamy kolejne siedem dób od pierwszego pomiaru, z pominięciem czasu przerw. W limicie musi mieścić "
        "się 95 % wartości; dla częstotliwości 99,5 % w zakresie 49,5–50,5 Hz i wszystkie w zakresie 47–52 Hz.",
        "Parametr, którego plik nie zawiera, nie jest oceniany. Przy niepełnych danych wynik podajemy tylko "
        "wtedy, gdy brakujące pomiary nie mogłyby go zmienić. Harmoniczne oceniamy tylko dla rzędów zapisanych "
        "w pliku.",
        "Częstotliwość oceniono ze średnich 10-minutowych, choć limit dotyczy średnich 10-sekundowych; krótkie "
        "odchylenia mogły zostać niewykryte.",
        "Limity obowiązują, gdy sieć pracuje bez zakłóceń, a odbiorca pobiera moc nie większą od umownej przy "
        "tg φ ≤ 0,4. Tych warunków raport nie sprawdza.",
    ):
        pages.paragraph(text, size=8.5, bullet="•")
    return pages.pdf()
