"""The pages of a year's summary: its overview, the reasons, its money, its cases, and every section as a table."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QListWidget, QStackedWidget, QWidget

from desktop.reports.marked_chart import MarkedChart, Picture, RaceChart
from desktop.widgets.basics import Label, column, panel, row, scrolled
from desktop.widgets.page import tooltip
from desktop.widgets.table import Table
from desktop.widgets.tiles import GAP, Shelves, Tiles
from models.errors import Progress
from models.results.review import Review
from models.results.summary import Breakdown
from presentation import year_comparison, year_pictures, year_reasons, year_texts
from presentation.pictures import Bars, Calendar, Figure, Race
from presentation.sketches import bridge, calendar, columns, ranking
from presentation.tables import figure_rows, summary_tables
from presentation.tables.summary_tables import TITLES
from resources.i18n import _


class Pictures(NamedTuple):
    """All that the pages show. It is made off the UI thread."""

    supply: list[Figure]
    money: list[Figure]
    cumulative: Race
    years: Bars
    calendar: Calendar
    causes: Bars
    stations: Bars
    months: Bars
    bases: Bars
    compared: list[Figure]
    findings: str
    bridge: Bars
    outages: Bars
    costs: list[Bars]
    case_tiles: list[Figure]
    cases: list[Bars]

    @classmethod
    def of(cls, figures: Review) -> "Pictures":
        findings = (year_comparison.caveat, year_comparison.on_causes, year_comparison.on_major_events)
        return cls(
            supply=year_pictures.supply_tiles(figures),
            money=year_pictures.money_tiles(figures),
            cumulative=year_pictures.cumulative(figures),
            years=year_pictures.years(figures),
            calendar=year_pictures.calendar(figures),
            causes=year_pictures.causes(figures),
            stations=year_pictures.stations(figures),
            months=year_pictures.money_by_month(figures),
            bases=year_pictures.money_by_basis(figures),
            compared=year_reasons.compared_tiles(figures),
            findings=" ".join(filter(None, (finding(figures) for finding in findings))),
            bridge=year_reasons.bridge(figures),
            outages=year_reasons.outages(figures),
            costs=[year_reasons.costs(figures, grouping) for grouping in year_reasons.COST_TITLES],
            case_tiles=[*year_reasons.case_tiles(figures), year_pictures.in_time_tile(figures)],
            cases=[year_reasons.subjects(figures), year_reasons.endings(figures), year_reasons.timings(figures)],
        )


class _Card(QFrame):
    def __init__(self, chart: MarkedChart[Any], *buttons: QWidget) -> None:
        super().__init__()
        self.setObjectName("card")
        self.title, self.subtitle = Label("", "heading", wrap=False), Label("", "note")
        self.subtitle.setIndent(0)
        names = column(self.title, self.subtitle)
        names.setSpacing(0)
        layout = column(row((names, 1), *buttons), (chart, 1))
        layout.setContentsMargins(11, 8, 11, 7)
        layout.setSpacing(4)
        self.setLayout(layout)


class _Page(QWidget):
    activated = Signal(object, str)
    """The `Breakdown` of a tile or a mark, and its name."""

    def __init__(self, tiles: int = 6) -> None:
        super().__init__()
        self.tiles = Tiles(tiles)
        self.tiles.activated.connect(self.activated)
        self._cards: dict[QWidget, _Card] = {}

    def _card(self, chart: MarkedChart[Any], *buttons: QWidget) -> QWidget:
        chart.activated.connect(self.activated)
        self._cards[chart] = _Card(chart, *buttons)
        return self._cards[chart]

    def _arrange(self, charts: Shelves, *below: QWidget) -> None:
        body = column(self.tiles, (charts, 1), *below)
        body.setSpacing(GAP)
        self.setLayout(column(scrolled(body)))

    def _show(self, chart: MarkedChart[Picture], picture: Picture) -> None:
        chart.present(picture)
        self._cards[chart].title.setText(picture.title)
        self._cards[chart].subtitle.setText(picture.subtitle)


class Overview(_Page):
    def __init__(self, target_button: QWidget) -> None:
        super().__init__()
        self.cumulative, self.years, self.causes = RaceChart(), MarkedChart(columns), MarkedChart(ranking)
        self.calendar = MarkedChart(calendar, 164)
        self.months, self.stations = MarkedChart(columns), MarkedChart(ranking)
        first = (self._card(self.cumulative, target_button), self._card(self.years), self._card(self.causes))
        second = (self._card(self.calendar), self._card(self.months), self._card(self.stations))
        self._arrange(Shelves([list(zip(cards, (385, 370, 285), strict=True)) for cards in (first, second)]))
        self._cards[self.calendar].subtitle.setToolTip(tooltip(year_texts.definition("major")))

    def present(self, pictures: Pictures) -> None:
        self.tiles.present(pictures.supply)
        self._show(self.cumulative, pictures.cumulative)
        self._show(self.calendar, pictures.calendar)
        self._show(self.years, pictures.years)
        self._show(self.causes, pictures.causes)
        self._show(self.months, pictures.months)
        self._show(self.stations, pictures.stations)


class Reasons(_Page):
    def __init__(self) -> None:
        super().__init__(tiles=5)
        self.bridge, self.outages = MarkedChart(bridge, 200), MarkedChart(ranking)
        self._findings = Label()
        self._arrange(Shelves([[(self._card(self.bridge), 520), (self._card(self.outages), 400)]]), self._findings)
        self._cards[self.bridge].subtitle.setToolTip(tooltip(year_texts.definition("bridge")))

    def present(self, pictures: Pictures) -> None:
        self.tiles.present(pictures.compared)
        self._findings.setText(pictures.findings)
        self._show(self.bridge, pictures.bridge)
        self._show(self.outages, pictures.outages)


class Money(_Page):
    def __init__(self, reconcile_button: QWidget, reserve_button: QWidget) -> None:
        super().__init__()
        self.months, self.bases = MarkedChart(columns), MarkedChart(ranking)
        self.costs = [MarkedChart(ranking) for _grouping in year_reasons.COST_TITLES]
        first = [(self._card(self.months, reconcile_button), 500), (self._card(self.bases), 360)]
        reserve = panel(row((Label(year_texts.definition("reserve"), "note"), 1), reserve_button))
        self._arrange(Shelves([first, [(self._card(chart), 340) for chart in self.costs]]), reserve)
        for chart in self.costs:
            self._cards[chart].subtitle.setToolTip(tooltip(year_texts.definition("charges")))

    def present(self, pictures: Pictures) -> None:
        self.tiles.present(pictures.money)
        self._show(self.months, pictures.months)
        self._show(self.bases, pictures.bases)
        for chart, picture in zip(self.costs, pictures.costs, strict=True):
            self._show(chart, picture)


class Cases(_Page):
    def __init__(self) -> None:
        super().__init__(tiles=5)
        self.charts = [MarkedChart(ranking, 220) for _picture in range(3)]
        definitions = Label(f"{year_texts.definition('cases')} {year_texts.definition('in_time')}", "note")
        self._arrange(Shelves([[(self._card(chart), 300) for chart in self.charts]]), definitions)

    def present(self, pictures: Pictures) -> None:
        self.tiles.present(pictures.case_tiles)
        for chart, picture in zip(self.charts, pictures.cases, strict=True):
            self._show(chart, picture)


class TablesPage(QWidget):
    activated = Signal(object, str)
    """The `Breakdown` of a cell, and its name."""

    def __init__(self, read: Callable[[Progress], Review]) -> None:
        super().__init__()
        self._read = read
        self._tables: dict[str, Table] = {}
        self._stack = QStackedWidget()
        self.sections = QListWidget()
        self.sections.setAccessibleName(_("Tables"))
        self.sections.setStyleSheet("QListWidget::item { padding: 2px 5px; }")
        self.sections.addItems([_(title) for title in TITLES.values()])
        self.sections.setFixedWidth(self.sections.sizeHintForColumn(0) + 16)
        self.sections.setCurrentRow(0)
        self.sections.currentRowChanged.connect(lambda _row: self.refresh())
        hint = Label(_("Double-click a figure, or press Enter on it, to see the rows behind it."), "note")
        self.setLayout(row(self.sections, (column((self._stack, 1), hint), 1)))

    def _add_table(self, section: str) -> None:
        """Each section has its own, so that it keeps its own sorting and columns."""
        table = self._tables[section] = Table(
            f"report.{section}",
            _(TITLES[section]),
            source=lambda _query, progress: summary_tables.sections(self._read(progress))[section],
            empty=_("Nothing in this period."),
            slow=True,
        )
        table.activated.connect(lambda key, at: self._open_cell(table, key, at))
        self._stack.addWidget(table)

    def refresh(self) -> None:
        section = list(TITLES)[self.sections.currentRow()]
        if section not in self._tables:
            self._add_table(section)
        self._stack.setCurrentWidget(self._tables[section])
        self._tables[section].refresh()

    def _open_cell(self, table: Table, key: Breakdown, at: int) -> None:
        if listing := table.listing:
            name = f"{listing.title}: {figure_rows.row_name(replace(listing, rows=table.rows), key)}"
            self.activated.emit(key._replace(**listing.columns[at].narrow or {}), name)
