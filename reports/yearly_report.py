"""The yearly report for managers."""

from dataclasses import replace

from models.results.summary import Summary
from models.rules.codes import Kind
from models.rules.indices import Tally
from presentation import explain, formats, labels, year_texts
from presentation.listing import Column, Listing, Row
from presentation.tables import summary_tables
from reports import board_page, charts, spreadsheets
from reports.fonts import BOLD
from reports.layout import GREY, Pages
from reports.letter import headed
from reports.publication import definitions, legal_basis
from reports.stationery import Stationery
from resources.i18n import _, in_polish


def _monthly_chart(pages: Pages, summary: Summary) -> None:
    months = summary.selection.months
    names = [formats.month(month, "short") for month in months]
    minutes = {}
    for kind in Kind:
        tallies = (summary.by_month.get((month, kind), Tally()) for month in months)
        minutes[f"{labels.name(labels.KINDS, kind)} [min]"] = [formats.minutes(tally.length) for tally in tallies]
    pages.chart(charts.bars(names, minutes))


def _without_column(table: Listing, title: str) -> Listing:
    kept = [at for at, column in enumerate(table.columns) if column.title != title]
    rows = [Row(tuple(row.cells[at] for at in kept)) for row in table.rows]
    return replace(table, columns=[table.columns[at] for at in kept], rows=rows)


def as_pdf(paper: Stationery, summary: Summary) -> bytes:
    with in_polish():
        pages = headed(
            paper,
            f"Zestawienie roczne {summary.selection.year}",
            f"Zestawienie przerw i bonifikat · {year_texts.period(summary)}",
        )
        pages.heading("Zestawienie przerw i bonifikat", 16)
        pages.paragraph(year_texts.period(summary), BOLD, 11)
        pages.paragraph(explain.summary_notice(summary), BOLD)
        if summary.customers_note:
            pages.paragraph(f"Liczbę odbiorców ustalono ręcznie: {summary.customers_note}", size=9)
        if not summary.is_empty:
            board_page.add(pages, summary)
            pages.new_page()
        for name, table in summary_tables.sections(summary).items():
            if name != "indices" and (name in summary_tables.UNPRINTED or summary.is_empty or not table.rows):
                continue
            pages.heading(table.title, keep=160 if name == "months" else 70)
            if name == "months":
                _monthly_chart(pages, summary)
            if name == "over" and not summary.names_customers:  # In files the empty column stays, for scripts.
                table = _without_column(table, _("Customer"))
            pages.listing(table, total=name in summary_tables.WITH_TOTAL)
            pages.paragraph(table.footer, size=8, colour=GREY)
        pages.heading("Definicje i podstawa prawna")
        for text in (
            *definitions(paper, summary),
            "CAIDI – przeciętny czas trwania przerwy: SAIDI podzielone przez SAIFI.",
            *map(year_texts.definition, year_texts.DEFINITIONS),
            *legal_basis(paper, summary),
        ):
            pages.paragraph(text, size=8.5, bullet="•")
        return pages.pdf()


def _sheets(paper: Stationery, summary: Summary) -> dict[str, Listing]:
    """The note about the report comes first if it explains why the tables are empty."""
    notice = explain.summary_notice(summary)
    sections = summary_tables.sections(summary)
    for name in ("causes", "stations"):  # Scripts know this column of the files by its short title.
        heading, count, *others = sections[name].columns
        sections[name] = replace(sections[name], columns=[heading, replace(count, title=_("Count")), *others])
    notes = (
        paper.operator.name,
        year_texts.period(summary),
        notice,
        summary.customers_note,
        _("Counts and minutes are of customers' interruptions."),
        sections["outages"].footer,
        *map(year_texts.definition, year_texts.DEFINITIONS),
    )
    title = _("About this report")
    about = {"about": Listing(title, [Column(title)], [Row((note,)) for note in notes if note])}
    return about | sections if notice else sections | about


@in_polish()
def as_csv(paper: Stationery, summary: Summary) -> bytes:
    return spreadsheets.csv_bytes(list(_sheets(paper, summary).values()))


@in_polish()
def as_xlsx(paper: Stationery, summary: Summary) -> bytes:
    sheets = _sheets(paper, summary)
    months = list(sheets).index("months")
    charts = [
        spreadsheets.Chart(months, _("Minutes"), columns=(2, 4)),
        spreadsheets.Chart(months, _("Bonifications"), columns=(5,)),
    ]
    return spreadsheets.xlsx_bytes(list(sheets.values()), charts)
