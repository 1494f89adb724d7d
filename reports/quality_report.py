"""The report on supply quality from an analyser's file."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from models.results.cases import Study
from models.rules.law import QualityLimits
from models.rules.quality import Analysis, is_strict
from presentation import pictures, sketches
from presentation.formats import moment, number
from presentation.tables import quality_tables
from reports import charts
from reports.layout import GREY, LEFT, RIGHT
from reports.letter import dateline, headed, signature
from reports.stationery import Stationery, site
from resources.i18n import in_polish


def _range(bounds: Sequence[Decimal]) -> str:
    return "–".join(number(bound, 0) for bound in bounds)


def _thd_rule(limits: QualityLimits) -> str:
    judged = "najwyższą wartość tygodnia" if limits.thd_share == 100 else f"{number(limits.thd_share, 0)} % wartości"
    return f"{judged}, do rzędu {limits.thd_highest_order}"


def _thd_method(analysis: Analysis) -> str:
    """A measurement may span a change of the law."""
    since: dict[str, int] = {}
    for week in analysis.weeks:
        since.setdefault(_thd_rule(week.limits), week.start)
    first, *later = since or [_thd_rule(analysis.limits)]
    changes = "".join(f"; w tygodniach od {moment(since[rule])} – {rule}" for rule in later)
    return f"Tydzień oceniamy według przepisów z jego pierwszego dnia. Dla THD oceniamy {first}{changes}."


def _method(analysis: Analysis) -> tuple[str, ...]:
    limits = analysis.limits
    return (
        "Oceniamy kolejne siedem dób od pierwszego pomiaru, z pominięciem czasu przerw oraz pomiarów bez napięcia "
        "i oznaczonych przez analizator jako zakłócone. W limicie musi mieścić "
        f"się {number(limits.required_share, 0)} % wartości; dla częstotliwości {number(limits.frequency_share, 0)} % "
        f"w zakresie {_range(limits.frequency)} Hz i wszystkie w zakresie {_range(limits.frequency_always)} Hz.",
        _thd_method(analysis),
        "Parametr, którego plik nie zawiera, nie jest oceniany. Przy niepełnych danych wynik podajemy tylko "
        "wtedy, gdy brakujące pomiary nie mogłyby go zmienić. Harmoniczne oceniamy tylko dla rzędów zapisanych "
        "w pliku.",
        "Częstotliwość oceniono ze średnich 10-minutowych, choć limit dotyczy średnich 10-sekundowych; krótkie "
        "odchylenia mogły zostać niewykryte.",
        "Limity obowiązują, gdy odbiorca pobiera moc nie większą od umownej przy tg φ ≤ 0,4. Tego warunku raport "
        "nie sprawdza.",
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
        pages.y += 8
        pages.chart(charts.chart_drawing(sketches.curves, pictures.deviations(analysis), RIGHT - LEFT, 200))
    for table in (quality_tables.verdicts(analysis), quality_tables.days(analysis)):
        if table.rows:
            pages.heading(table.title)
            pages.listing(table)
    if remarks := quality_tables.remarks(analysis):
        pages.heading("Uwagi do pomiarów")
        for text in remarks:
            pages.paragraph(text, size=8.5, bullet="•")
    pages.heading("Zasady oceny")
    for text in _method(analysis):
        pages.paragraph(text, size=8.5, bullet="•")
    signature(pages, paper.operator)
    return pages.pdf()
