"""Pulpit: what needs attention now."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QGridLayout, QWidget

from desktop import tasks
from desktop.desk import Desk, ImportTarget
from desktop.widgets.basics import Label, Notice, button, card, column, panel, row, scrolled
from desktop.widgets.charts import BarChart
from desktop.widgets.screen import Screen
from desktop.widgets.table import Source, Table
from models.errors import Progress
from models.paging import Query
from models.results.summary import Selection, Summary, Totals
from models.roles import Role
from models.rules.bonifications import total
from presentation import formats
from presentation.listing import Listing
from presentation.tables import case_tables, outage_tables, point_tables
from resources.i18n import _
from services.recording import points
from services.recording.notices import due as due_notices
from services.register import legal_figures, settings
from services.settlement import forecast, work_list
from services.yearly import summary


class Dashboard(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._warnings, self._year_problem = column(), Notice()
        self._loader, self._year_loader = (
            tasks.Loader(self, self._year_problem.say),
            tasks.Loader(self, self._year_problem.say, slow=True),
        )
        self.running, running = self._panel(
            "running", _("Outages under way"), self._running, _("Everyone has supply."), 104
        )
        self.notices, notices = self._panel(
            "notices",
            _("Notices to give"),
            lambda _query, _progress: outage_tables.notices(due_notices(self.register), self.register.when().today),
            _("No notice is pressing."),
        )
        self.deadlines, deadlines = self._panel(
            "deadlines",
            _("Deadlines this week"),
            lambda _query, progress: case_tables.work_list(work_list.items(self.register, "pressing", progress)),
            _("No deadline this week."),
        )
        self.near, near = self._panel(
            "near",
            _("Points above 80 % of a yearly limit"),
            lambda _query, progress: point_tables.near_limits(summary.near_limits(self.register, progress)),
            _("No point is near a yearly limit."),
        )
        self.running.activated.connect(lambda key, _column: desk.go("outages", key.outage.id))
        self.running.loaded.connect(self.tick)
        self.notices.activated.connect(lambda key, _column: desk.go("outages", key))
        self.deadlines.activated.connect(lambda key, _column: desk.go("cases", key))
        self.near.activated.connect(lambda key, _column: desk.go("points", key))
        names = {
            "unplanned": _("SAIDI unplanned"),
            "planned": _("SAIDI planned"),
            "saifi": _("SAIFI unplanned"),
            "maifi": "MAIFI",
        }
        self.figures, self.costs, self._cost = (
            {key: Label("…", "figure", wrap=False) for key in names},
            BarChart(_("Bonifications by month")),
            Label("", "muted"),
        )
        tiles = row(*(column(self.figures[key], Label(name, "muted")) for key, name in names.items()))
        year = card(Label(_("This year"), "heading"), self._year_problem, tiles, (self.costs, 1), self._cost)
        grid = QGridLayout()
        grid.addWidget(running, 0, 0, 1, 2)
        for at, widget in enumerate((notices, deadlines, near, year)):
            grid.addWidget(widget, 1 + at // 2, at % 2)
            grid.setColumnStretch(at % 2, 1)
        for at in range(3):
            grid.setRowStretch(at, 1)
        self.log_button = button(_("New outage (Ctrl+N)"), lambda: desk.go("new_outage"), primary=True)
        self.arrange(_("Dashboard"), scrolled(column(self._warnings, (grid, 1))), self.log_button)
        self.only_for(Role.DISPATCHER, self.log_button)
        timer = QTimer(self)
        timer.timeout.connect(self._second)
        timer.start(1000)

    def _panel(self, name: str, title: str, source: Source, empty: str, height: int = 80) -> tuple[Table, QWidget]:
        table = Table(
            name,
            title,
            source=source,
            empty=empty,
            compact=True,
            slow=name in ("deadlines", "near"),
            identity=lambda key: key.outage.id if name == "running" else key,
        )
        table.view.setMinimumHeight(height)
        table.put_heading(title, most_columns={"running": 7, "notices": 4}.get(name, 5))
        return table, card(table)

    def _running(self, _query: Query, progress: Progress) -> Listing:
        return outage_tables.running(forecast.running(self.register, progress), self.register.clock())

    def _second(self) -> None:
        if self.isVisible():
            self.tick()

    def tick(self) -> None:
        now = self.register.clock()
        for at, each in enumerate(self.running.rows):
            self.running.model.item(at, outage_tables.COUNTDOWN_COLUMN).setText(
                outage_tables.countdown(each.key.forecast.first_limit, now)
            )

    def refresh(self) -> None:
        register = self.register
        for table in (self.running, self.notices, self.deadlines, self.near):
            table.refresh()
        self._loader.load(
            lambda _progress: (
                settings.current_operator(register),
                points.count(register),
                legal_figures.expiries(register),
            ),
            lambda found: self._warn(*found),
        )
        self._year_loader.load(
            lambda progress: summary.summary(register, Selection(register.when().today.year), progress=progress),
            self._show_year,
        )

    def _warn(self, operator: object, point_count: int, expiries: Sequence[legal_figures.Expiry]) -> None:
        warnings: list[tuple[str, Role | None, str, Any]] = [
            (text, None, "", None) for text in self.register.warnings()
        ]
        if operator is None:
            warnings.append(
                (_("Letters need the operator's name and address."), Role.ADMINISTRATOR, _("Set up…"), ("set_up", None))
            )
        if not point_count:
            warnings.append(
                (
                    _("Start by adding or importing your delivery points."),
                    Role.CARE,
                    _("Import…"),
                    ("import", ImportTarget("points")),
                )
            )
        warnings += [(each.message, Role.CARE, _("Enter…"), ("figure", each)) for each in expiries]
        while item := self._warnings.takeAt(0):
            if widget := item.widget():
                widget.hide()
                widget.deleteLater()
        for text, role, action, target in warnings:
            buttons = [button(action, partial(self.desk.go, *target))] if role and self.desk.can(role) else []
            self._warnings.addWidget(panel(row((Label(text, "warn"), 1), *buttons)))

    def _show_year(self, found: Summary) -> None:
        indices, sums = found.indices, Totals.of(found.bonifications)
        self._year_problem.say()
        values = {
            "unplanned": indices.saidi["unplanned"],
            "planned": indices.saidi["planned"],
            "saifi": indices.saifi["unplanned"],
            "maifi": indices.maifi,
        }
        for key, value in values.items():
            self.figures[key].setText(formats.number(value))
        costs = found.cost_by_month()
        self.costs.present([(formats.month(month, "short"), cost) for month, cost in costs.items()])
        text = _("Bonifications by month, in all {amount}", amount=formats.money(total(costs.values())))
        self._cost.setText(
            text + (" · " + _("blocked, with no amount: {count}", count=sums.blocked) if sums.blocked else "")
        )
