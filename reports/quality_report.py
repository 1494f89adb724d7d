"""The report on supply quality from an analyser's file."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from models.results.quality import Study
from models.rules.quality import is_strict
from models.rules.regulations import QualityLimits
from presentation.formats import number
from presentation.tables import quality_tables
from reports import charts
from reports.layout import GREY
from reports.letter import dateline, headed, signature
from reports.stationery import Stationery, site
from resources.i18n import in_polish


def _range(bounds: Sequence[Decimal]) -> str:
    return "–".join(number(each, 0) for each in bounds)


def _method(limits: QualityLimits) -> tuple[str, ...]:
    return (
        "Oceniamy kolejne siedem dób od pierwszego pomiaru, z pominięciem czasu przerw. W limicie musi mieścić "
        f"się {number(limits.required_share, 0)} % wartości; dla częstotliwości {number(limits.frequency_share, 0)} % "
        f"w zakresie {_range(limits.frequency)} Hz i wszystkie w zakresie {_range(limits.frequency_always)} Hz.",
        "Parametr, którego plik nie zawiera, nie jest oceniany. Przy niepełnych danych wynik podajemy tylko "
        "wtedy, gdy brakujące pomiary nie mogłyby go zmienić. Harmoniczne oceniamy tylko dla rzędów zapisanych "
        "w pliku.",
        "Częstotliwość oceniono ze średnich 10-minutowych, choć limit dotyczy średnich 10-sekundowych; krótkie "
        "odchylenia mogły zostać niewykryte.",
        "Limity obowiązują, gdy sieć pracuje bez zakłóceń, a odbiorca pobiera moc nie większą od umownej przy "
        "tg φ ≤ 0,4. Tych warunków raport nie sprawdza.",
    )


@in_polish()
def render(paper: Stationery, study: Study, day: date) -> bytes:
    analysis = study.analysis
    ppe = study.point.ppe
    pages = headed(paper, "Ocena jakości energii elektrycznej", f"Ocena jakości energii, PPE {ppe}")
    dateline(pages, paper.operator, day)
    pages.y += 14
    pages.heading("Ocena jakości energii elektrycznej", 16)
    pages.paragraph(f"PPE {ppe} · {study.contract.customer} · {site(study.contract)}")
    groups = "I i II" if is_strict(study.contract) else "III–V"
    pages.paragraph(
        f"Napięcie znamionowe {number(analysis.nominal, 0)} V; limity dla grup przyłączeniowych {groups}. "
        f"Plik: {study.file}",
        size=9,
        colour=GREY,
    )
    if analysis.curve:
        pages.heading("Odchylenie napięcia od znamionowego [%]: faza najniższa i najwyższa", keep=200)
        pages.chart(charts.deviations(analysis.curve, analysis.limits.voltage_band))
    for table in (quality_tables.verdicts(analysis), quality_tables.days(analysis)):
        if table.rows:
            pages.heading(table.title)
            pages.listing(table)
    pages.heading("Zasady oceny")
    for text in _method(analysis.limits):
        pages.paragraph(text, size=8.5, bullet="•")
    signature(pages, paper.operator)
    return pages.pdf()
