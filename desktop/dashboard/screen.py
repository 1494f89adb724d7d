"""Pulpit: what needs attention now."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QTabWidget, QWidget

from desktop import commands, tasks
from desktop.dashboard.first_steps import FirstSteps
from desktop.desk import Desk, Section
from desktop.widgets.actions import CLERKS, Action, desk_buttons
from desktop.widgets.basics import Label, Notice, card, column, panel, row, scrolled
from desktop.widgets.screen import Screen
from desktop.widgets.table import Source, Table
from desktop.widgets.tiles import GAP, Shelves, Tiles
from models.errors import Progress
from models.results.cases import WorkItem
from models.results.outages import Forecast, OpenOutage
from models.results.summary import Breakdown, Overview
from models.roles import Role
from models.rules.codes import Fate
from models.searching import Query
from presentation import backup_texts, pictures, year_pictures
from presentation.listing import Listing
from presentation.pictures import Figure
from presentation.tables import case_tables, outage_tables, point_tables
from resources.i18n import _, n_
from services.administration import auto_backups, first_steps
from services.administration.first_steps import Step
from services.dispatch import open_outages
from services.documents import letter_numbers
from services.mail import backlog
from services.recording.notices import due as due_notices
from services.register import legal_figures, settings
from services.settlement import forecast, work_list
from services.yearly import summary

# What the dashboard warns of, each with a button for whoever can act on it. Their dialogs load when first used.


class _Warning(NamedTuple):
    text: str
    remedy: Action[Desk] | None = None


def _confirm_last_number(desk: Desk) -> None:
    from desktop.settings.backups_dialog import confirm_last_number

    confirm_last_number(desk.window, desk)


def _choose_out_of_court(desk: Desk) -> None:
    from desktop.settings.operator_page import choose_out_of_court

    choose_out_of_court(desk.window, desk)


def _show_backups(needs_folder: bool, desk: Desk) -> None:
    from desktop.settings.backups_dialog import BackupsDialog

    dialog = BackupsDialog(desk.window, desk)
    dialog.open()
    if needs_folder:
        dialog.choose()


def _show_outside_grants(desk: Desk) -> None:
    from desktop.accounts.outside_grants import OutsideGrantsDialog

    OutsideGrantsDialog(desk.window, desk).open()


class Warnings(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self._lines = column()
        self._loader = tasks.Loader(self, lambda refusal: self._show([_Warning(str(refusal))]))
        self.setLayout(self._lines)

    def refresh(self) -> None:
        self._loader.load(
            lambda _progress: [*self._of_the_ledger(), *self._of_the_set_up(), *self._of_backups()], self._show
        )

    def _of_the_ledger(self) -> Iterator[_Warning]:
        desk = self.desk
        yield from map(_Warning, desk.register.warnings())
        if text := letter_numbers.block_warning(desk.register):
            yield _Warning(text, Action(f"{_('Confirm the last number')}…", _confirm_last_number, Role.ADMINISTRATOR))
        if loss := letter_numbers.loss_warning(desk.register):
            yield _Warning(loss, Action(_("Enter…"), _show_outside_grants, Role.CARE))
        if unsent := backlog.unfinished(desk.register):
            text = n_(
                "{count} e-mail is not sent, or its result is unknown.",
                "{count} e-mails are not sent, or their result is unknown.",
                unsent,
            )
            yield _Warning(text, commands.OUTBOX._replace(role=CLERKS, icon=""))

        if returned := backlog.returned_by_post(desk.register):
            text = n_(
                "{count} letter came back and waits for a duplicate.",
                "{count} letters came back and wait for a duplicate.",
                returned,
            )
            yield _Warning(text, Action(_("Letters"), lambda desk: desk.go(Section.LETTERS, Fate.RETURNED), Role.CARE))

    def _of_the_set_up(self) -> Iterator[_Warning]:
        """Not what the first steps are asking for."""
        register = self.desk.register
        steps = first_steps.checklist(register)
        if steps.asks_for(Step.OPERATOR):
            return  # Its form asks for the price and the tariff too.
        if Step.OPERATOR not in steps.done:
            text = _("Letters need the operator's name and address.")
            yield _Warning(text, commands.SET_UP)
        elif text := settings.out_of_court_warning(register):
            yield _Warning(text, Action(_("Choose…"), _choose_out_of_court, Role.ADMINISTRATOR))
        if Step.POINTS not in steps.done and not steps.is_shown:
            text = _("Start by adding or importing your delivery points.")
            yield _Warning(text, commands.importing("points", Role.CARE)._replace(icon=""))
        for expiry in legal_figures.expiries(register):
            if not (expiry.dataset_name == "prices" and steps.asks_for(Step.PRICE)):
                enter = partial(commands.open_figure_form, dataset=expiry.dataset_name, day=expiry.day)
                yield _Warning(expiry.message, Action(_("Enter…"), enter, Role.CARE))

    def _of_backups(self) -> Iterator[_Warning]:
        if concerns := backup_texts.concerns(auto_backups.state(self.desk.register)):
            needs_folder = all(concern.needs_folder for concern in concerns)
            caption = _("Choose the folder…") if needs_folder else f"{_('Automatic backups')}…"
            text = " ".join(concern.text for concern in concerns)
            yield _Warning(text, Action(caption, partial(_show_backups, needs_folder), Role.ADMINISTRATOR))

    def _show(self, warnings: Sequence[_Warning]) -> None:
        while item := self._lines.takeAt(0):
            if widget := item.widget():
                widget.hide()
                widget.deleteLater()
        for text, remedy in warnings:
            buttons = desk_buttons(self.desk, remedy) if remedy else []
            self._lines.addWidget(panel(row((Label(text, "warn"), 1), *buttons)))


# Pulpit: what needs attention now.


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
        self._summary: Overview | None = None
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
            lambda: self.tiles.present([pictures.deadlines_tile(self._pressing, Section.CASES)], first=1)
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

    def _take_forecasts(self, forecasts: dict[int, Forecast]) -> None:
        self._forecasts = forecasts
        self.running.refresh()

    def _tick_if_visible(self) -> None:
        if self.isVisible():
            self.tick()

    def tick(self) -> None:
        now = self.register.clock()
        for at, listed in enumerate(self.running.rows):
            countdown = outage_tables.countdown(listed.key.forecast.first_limit, now)
            self.running.model.item(at, outage_tables.COUNTDOWN_COLUMN).setText(countdown)

    def refresh(self) -> None:
        register = self.register
        self._forecaster.load(lambda progress: forecast.running(register, progress), self._take_forecasts)
        for table in (self.running, self.notices, self.deadlines, self.near):
            table.refresh()
        self._first_steps.refresh()
        self._warnings.refresh()
        self._year_loader.load(self._read_year, lambda figures: self._show_year(*figures))

    def _read_year(self, progress: Progress) -> tuple[Overview, list[Figure]]:
        this_year = summary.overview(self.register, progress)
        return this_year, [
            year_pictures.total_tile(this_year),
            year_pictures.in_time_tile(this_year),
            year_pictures.saidi_tile(this_year),
        ]

    def _show_year(self, year_summary: Overview, figures: Sequence[Figure]) -> None:
        self._summary = year_summary
        self._year_problem.say()
        self.tiles.present(figures, first=2)

    def _open_tile(self, key: Breakdown | Section, name: str) -> None:
        """A figure of the year opens its rows; the others name a screen."""
        if isinstance(key, Section):
            self.desk.go(key)
        elif self._summary:
            from desktop.reports.rows_dialog import RowsDialog  # Not needed at start-up.

            RowsDialog(self, self.desk, self._summary, key, name).open()
