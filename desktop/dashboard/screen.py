"""Pulpit: what needs attention now."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QTabWidget, QWidget

from desktop import commands, tasks
from desktop.dashboard.first_steps import FirstSteps
from desktop.dashboard.warnings import Warnings
from desktop.desk import Desk, Section
from desktop.widgets.actions import desk_buttons
from desktop.widgets.basics import Notice, card, column, scrolled
from desktop.widgets.screen import Screen
from desktop.widgets.shelves import GAP, Shelves
from desktop.widgets.table import Source, Table
from desktop.widgets.tiles import Tiles
from models.errors import Progress
from models.results.cases import WorkItem
from models.results.outages import Forecast, OpenOutage
from models.results.summary import Breakdown, Selection, Summary
from models.searching import Query
from presentation import pictures, year_pictures
from presentation.listing import Listing
from presentation.pictures import Figure
from presentation.tables import case_tables, outage_tables, point_tables
from resources.i18n import _
from services.dispatch import open_outages
from services.recording.notices import due as due_notices
from services.settlement import forecast, work_list
from services.yearly import summary


def _card_table(
    name: str,
    title: str,
    *,
    source: Source,
    empty: str,
    heading: str | None = None,
    most_columns: int = 6,
    height: int = 115,
    slow: bool = False,
    identity: Callable[[Any], object] = lambda key: key,
) -> Table:
    table = Table(name, title, source=source, empty=empty, compact=True, slow=slow, identity=identity)
    table.view.setMinimumHeight(height)
    table.put_heading(title if heading is None else heading, most_columns=most_columns)
    return table


class Dashboard(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._first_steps = FirstSteps(desk)
        self._warnings = Warnings(desk)
        self._year_problem = Notice()
        self._year_loader = tasks.Loader(self, self._year_problem.say, slow=True)
        self._forecasts: dict[int, Forecast] = {}
        self._forecaster = tasks.Loader(self, self._year_problem.say, slow=True)
        self._summary: Summary | None = None
        self._open: Sequence[OpenOutage] = ()
        self._pressing: Sequence[WorkItem] = ()
        self.tiles = Tiles(5)
        self.tiles.activated.connect(self._open_tile)
        self._make_tables()
        lists = Shelves([[(card(self.deadlines), 560), (self._watch_card(), 420)]])
        body = column(
            self._first_steps, self._warnings, self._year_problem, self.tiles, (card(self.running), 4), (lists, 5)
        )
        body.setSpacing(GAP)
        self.arrange(_("Dashboard"), scrolled(body), *desk_buttons(desk, commands.CALLER, commands.NEW_OUTAGE))
        timer = QTimer(self)
        timer.timeout.connect(self._tick_if_visible)
        timer.start(1000)

    def _make_tables(self) -> None:
        desk = self.desk
        register = self.register
        self.running = _card_table(
            "running",
            _("Outages under way"),
            source=self._running,
            empty=_("Everyone has supply."),
            most_columns=10,
            height=115,
            identity=lambda key: key.outage.id,
        )
        self.notices = _card_table(
            "notices",
            _("Notices to give"),
            source=lambda _query, _progress: outage_tables.notices(due_notices(register), register.when().today),
            empty=_("No notice is pressing."),
            most_columns=4,
            heading="",
        )
        self.deadlines = _card_table(
            "deadlines",
            _("Deadlines this week"),
            source=self._deadlines,
            empty=_("No deadline this week."),
            slow=True,
        )
        self.near = _card_table(
            "near",
            _("Points above 80 % of a yearly limit"),
            source=lambda _query, progress: point_tables.near_limits(summary.near_limits(register, progress)),
            empty=_("No point is near a yearly limit."),
            heading="",
            slow=True,
        )
        self.running.activated.connect(lambda key, _column: desk.go(Section.OUTAGES, key.outage.id))
        self.running.loaded.connect(self.tick)
        self.running.loaded.connect(
            lambda: self.tiles.present([pictures.without_supply_tile(self._open, Section.OUTAGES)])
        )
        self.deadlines.loaded.connect(
            lambda: self.tiles.present([pictures.deadline_tiles(self._pressing, Section.CASES)], first=1)
        )
        self.notices.activated.connect(lambda key, _column: desk.go(Section.OUTAGES, key))
        self.deadlines.activated.connect(lambda key, _column: desk.go(Section.CASES, key))
        self.near.activated.connect(lambda key, _column: desk.go(Section.POINTS, key))

    def _watch_card(self) -> QWidget:
        tabs = QTabWidget()
        tabs.tabBar().setAccessibleName(_("To watch"))

        def add(table: Table, title: str) -> None:
            at = tabs.addTab(table, title)
            table.body.setContentsMargins(0, 6, 0, 0)
            table.loaded.connect(
                lambda: tabs.setTabText(at, f"{title} ({table.listing.total if table.listing else 0})")
            )

        add(self.notices, _("Notices to give"))
        add(self.near, _("Near a yearly limit"))
        return card(tabs)

    def _running(self, _query: Query, _progress: Progress) -> Listing:
        self._open = open_outages.listed(self.register)
        return outage_tables.running(self._open, self._forecasts, self.register.clock())

    def _deadlines(self, _query: Query, progress: Progress) -> Listing:
        self._pressing = work_list.items(self.register, "pressing", progress)
        return case_tables.work_list(self._pressing)

    def _take_forecasts(self, found: dict[int, Forecast]) -> None:
        self._forecasts = found
        self.running.refresh()

    def _tick_if_visible(self) -> None:
        if self.isVisible():
            self.tick()

    def tick(self) -> None:
        now = self.register.clock()
        for at, each in enumerate(self.running.rows):
            countdown = outage_tables.countdown(each.key.forecast.first_limit, now)
            self.running.model.item(at, outage_tables.COUNTDOWN_COLUMN).setText(countdown)

    def refresh(self) -> None:
        register = self.register
        self._forecaster.load(lambda progress: forecast.running(register, progress), self._take_forecasts)
        for table in (self.running, self.notices, self.deadlines, self.near):
            table.refresh()
        self._first_steps.refresh()
        self._warnings.refresh()
        self._year_loader.load(self._read_year, lambda found: self._show_year(*found))

    def _read_year(self, progress: Progress) -> tuple[Summary, list[Figure]]:
        found = summary.summary(self.register, Selection(self.register.when().today.year), progress=progress)
        return found, [
            year_pictures.total_tile(found),
            year_pictures.in_time_tile(found),
            year_pictures.saidi_tile(found),
        ]

    def _show_year(self, found: Summary, figures: Sequence[Figure]) -> None:
        self._summary = found
        self._year_problem.say()
        self.tiles.present(figures, first=2)

    def _open_tile(self, key: Breakdown | Section, name: str) -> None:
        """A figure of the year opens its rows; the others name a screen."""
        if isinstance(key, Section):
            self.desk.go(key)
        elif self._summary:
            from desktop.reports.rows_dialog import RowsDialog  # Not needed at start-up.

            RowsDialog(self, self.desk, self._summary, key, name).open()
