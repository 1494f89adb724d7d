"""The table of indices that the operator must publish by 31 March."""

from datetime import date

from models.results.summary import Summary
from models.rules.indices import VARIANTS, Indices
from models.rules.law import regulation_in_force
from presentation import explain, html, year_texts
from presentation.formats import number
from reports import polish
from reports.fonts import BOLD
from reports.letter import headed
from reports.stationery import Stationery
from resources.i18n import in_polish

_TITLE = "Wskaźniki czasu trwania przerw w dostarczaniu energii elektrycznej"
HEADER = (
    "Wskaźnik",
    "Przerwy planowane, bez katastrofalnych",
    "Przerwy planowane, z katastrofalnymi",
    "Przerwy nieplanowane, bez katastrofalnych",
    "Przerwy nieplanowane, z katastrofalnymi",
)


DEFINITIONS = (
    "SAIDI – wskaźnik przeciętnego systemowego czasu trwania przerwy długiej i bardzo długiej: suma minut tych "
    "przerw u wszystkich odbiorców podzielona przez liczbę obsługiwanych odbiorców.",
    "SAIFI – wskaźnik przeciętnej systemowej częstości przerw długich i bardzo długich: liczba tych przerw u "
    "wszystkich odbiorców podzielona przez liczbę obsługiwanych odbiorców.",
    "MAIFI – wskaźnik przeciętnej częstości przerw krótkich: liczba tych przerw u wszystkich odbiorców "
    "podzielona przez liczbę obsługiwanych odbiorców.",
)


def rows(indices: Indices) -> list[list[str]]:
    return [
        ["SAIDI [min/odbiorcę]", *(number(indices.saidi[variant], 2) for variant in VARIANTS)],
        ["SAIFI [przerw/odbiorcę]", *(number(indices.saifi[variant], 2) for variant in VARIANTS)],
        ["MAIFI [przerw/odbiorcę]", number(indices.maifi, 2)],
        ["Liczba obsługiwanych odbiorców", number(indices.customers)],
    ]


def definitions(paper: Stationery, summary: Summary) -> tuple[str, ...]:
    micro, short, long, very_long = paper.law.terms_on(date(summary.selection.year, 12, 31)).system.class_bounds
    classes = (
        f"Przerwa krótka trwa dłużej niż {polish.than(micro)} i nie dłużej niż {polish.than(short)}, "
        f"długa – do {polish.up_to(long)}, bardzo długa – do {polish.up_to(very_long)}, "
        f"a katastrofalna – dłużej niż {polish.than(very_long)}."
    )
    return (*DEFINITIONS, classes)


def legal_basis(paper: Stationery, summary: Summary) -> list[str]:
    last = date(summary.selection.year, 12, 31)
    acts = regulation_in_force(paper.law.system_regulations, last, last)
    return [act.cite("indices.publishing", "indices.customers") for act in acts]


def as_pdf(paper: Stationery, summary: Summary) -> bytes:
    with in_polish():
        pages = headed(paper, _TITLE, year_texts.period(summary))
        figures = rows(summary.indices)
        pages.heading(_TITLE, 15)
        pages.paragraph(year_texts.period(summary), BOLD, 11)
        pages.paragraph(explain.summary_notice(summary))
        pages.table(HEADER, figures[:2], (26, 19, 19, 19, 19), (1, 2, 3, 4), size=9.5)
        pages.table(("Wskaźnik", "Wartość"), figures[2:], (3, 1), (1,), size=9.5)
        for title, texts in (
            ("Definicje", definitions(paper, summary)),
            ("Podstawa prawna", legal_basis(paper, summary)),
        ):
            pages.heading(title)
            for text in texts:
                pages.paragraph(text, size=9.5, bullet="•")
        return pages.pdf()


@in_polish()
def as_html(paper: Stationery, summary: Summary) -> bytes:
    """One page that needs no other file."""
    demo_notice = "Dane przykładowe." if paper.demo else ""
    page = html.template("publication").render(
        title=_TITLE,
        year=summary.selection.year,
        intro=(paper.operator.name, year_texts.period(summary), explain.summary_notice(summary), demo_notice),
        header=HEADER,
        rows=rows(summary.indices),
        definitions=definitions(paper, summary),
        legal_basis=legal_basis(paper, summary),
    )
    return page.encode()
