"""The yearly report for managers."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from typing import Any

from models.results.review import Review
from models.results.summary import Summary
from models.rules.codes import Kind
from models.rules.indices import Tally
from presentation import explain, formats, labels, year_comparison, year_texts
from presentation.listing import Column, Listing, Row
from presentation.tables import summary_tables
from reports import board_page, charts, spreadsheets
from reports.fonts import BOLD
from reports.layout import GREY, Pages
from reports.letter import headed
from reports.publication import definitions, legal_basis
from reports.stationery import Stationery
from resources.i18n import _, in_polish

_KEPT = {"compared": 170, "bridge": 300, "months": 160, "endings": 170, "timings": 170}
"""The room that a section needs below its heading."""


def _monthly_chart(pages: Pages, summary: Summary) -> None:
    months = summary.selection.months
    names = [formats.month(month, "short") for month in months]
    minutes = {}
    for kind in Kind:
        tallies = (summary.by_month.get((month, kind), Tally()) for month in months)
        minutes[f"{labels.name(labels.KINDS, kind)} [min]"] = [formats.minutes(tally.length) for tally in tallies]
    pages.chart(charts.bars(names, minutes))


def _narrowed(table: Listing, is_kept: Callable[[Column[Any]], bool]) -> Listing:
    kept = [at for at, column in enumerate(table.columns) if is_kept(column)]
    rows = [Row(tuple(row.cells[at] for at in kept)) for row in table.rows]
    return replace(table, columns=[table.columns[at] for at in kept], rows=rows)


def _on_paper(name: str, table: Listing, names_customers: bool) -> list[Listing]:
    if name == "over" and not names_customers:  # In files the empty column stays, for scripts.
        return [_narrowed(table, lambda column: column.title != _("Customer"))]
    if name in ("bases", "sellers"):  # Too wide for a page: the amounts, and then the counts.
        return [
            _narrowed(table, lambda column: column.type != "integer"),
            _narrowed(table, lambda column: column.type != "money"),
        ]
    return [table]


def as_pdf(paper: Stationery, summary: Review, today: date) -> bytes:
    with in_polish():
        pages = headed(
            paper,
            f"Zestawienie roczne {summary.selection.year}",
            f"Zestawienie przerw i bonifikat · {year_texts.prepared(summary, today)}",
        )
        pages.heading("Zestawienie przerw i bonifikat", 16)
        pages.paragraph(year_texts.prepared(summary, today), BOLD, 11)
        pages.paragraph(explain.summary_notice(summary), BOLD)
        if summary.customers_note:
            pages.paragraph(f"Liczbę odbiorców ustalono ręcznie: {summary.customers_note}", size=9)
        if not summary.is_empty:
            board_page.add(pages, summary)
            pages.new_page()
        for name, table in summary_tables.sections(summary).items():
            is_blank = not table.rows or (summary.is_empty and name not in ("endings", "timings"))
            if name != "indices" and (name in summary_tables.UNPRINTED or is_blank):
                continue
            pages.heading(table.title, keep=_KEPT.get(name, 70))
            if name == "months":
                _monthly_chart(pages, summary)
            for part in _on_paper(name, table, summary.names_customers):
                pages.listing(part, total=name in summary_tables.WITH_TOTAL)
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


def _sheets(paper: Stationery, summary: Review, today: date) -> dict[str, Listing]:
    """The note about the report comes first if it explains why the tables are empty."""
    notice = explain.summary_notice(summary)
    tables = summary_tables.sections(summary).items()
    sections = {name: spreadsheets.saying_by_which_day(table, "zdarzenia") for name, table in tables}
    for name in ("causes", "stations"):  # Scripts know this column of the files by its short title.
        heading, count, *others = sections[name].columns
        sections[name] = replace(sections[name], columns=[heading, replace(count, title=_("Count")), *others])
    notes = (
        paper.operator.name,
        year_texts.prepared(summary, today),
        notice,
        summary.customers_note,
        _("Counts and minutes are of customers' interruptions."),
        sections["outages"].footer,
        year_comparison.caveat(summary),
        *map(year_texts.definition, year_texts.DEFINITIONS),
    )
    title = _("About this report")
    about = {"about": Listing(title, [Column(title)], [Row((note,)) for note in notes if note])}
    return about | sections if summary.is_empty or not summary.indices.customers else sections | about


@in_polish()
def as_csv(paper: Stationery, summary: Review, today: date) -> bytes:
    return spreadsheets.csv_bytes(list(_sheets(paper, summary, today).values()))


@in_polish()
def as_xlsx(paper: Stationery, summary: Review, today: date) -> bytes:
    sheets = _sheets(paper, summary, today)
    months = list(sheets).index("months")
    charts = [
        spreadsheets.Chart(months, _("Minutes"), columns=(2, 4)),
        spreadsheets.Chart(months, _("Bonifications"), columns=(5,)),
    ]
    return spreadsheets.xlsx_bytes(list(sheets.values()), charts)
