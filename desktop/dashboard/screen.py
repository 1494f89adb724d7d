"""Pulpit: what needs attention now."""

import textwrap
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QTabWidget, QWidget

from desktop import commands, tasks
from desktop.dashboard.first_steps import FirstSteps
from desktop.dashboard.year_end import YearEndList
from desktop.desk import Desk, Section
from desktop.widgets.actions import CLERKS, Action, Controls, desk_buttons
from desktop.widgets.basics import Label, Notice, card, choice, column, panel, row, scrolled
from desktop.widgets.screen import Screen
from desktop.widgets.table import Source, Table
from desktop.widgets.tiles import GAP, Shelves, Tiles
from models.errors import Progress
from models.results.books import Lettered
from models.results.cases import WorkItem
from models.results.outages import Forecast, OpenOutage, RunningOutage
from models.results.shift import ShiftHandover
from models.results.summary import Breakdown, Overview
from models.roles import Role
from models.rules.calendar import DAY
from models.rules.codes import Fate
from models.searching import Query
from presentation import backup_texts, books_texts, pictures, year_pictures
from presentation.listing import Listing
from presentation.pictures import Figure
from presentation.tables import call_tables, case_tables, outage_tables, point_tables, shift_tables
from resources.i18n import _, n_
from services.administration import auto_backups, first_steps
from services.administration.first_steps import Step
from services.books import reconciling
from services.dispatch import calls, open_outages
from services.documents import letter_numbers
from services.mail import backlog
from services.recording.notices import due as due_notices
from services.register import legal_figures, preferences, settings
from services.settlement import forecast, work_list
from services.shift import handover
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

        if failed := backlog.back_on_paper(desk.register):
            text = n_(
                "{count} letter did not go by e-mail, and waits for the post.",
                "{count} letters did not go by e-mail, and wait for the post.",
                failed,
            )
            yield _Warning(text, Action(_("Letters"), lambda desk: desk.go(Section.LETTERS, "unposted"), Role.CARE))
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


def _counting_tabs(name: str, tables: Sequence[tuple[Table, str]]) -> QWidget:
    tabs = QTabWidget()
    tabs.tabBar().setAccessibleName(name)

    def add(table: Table, title: str) -> None:
        at = tabs.addTab(table, title)
        table.body.setContentsMargins(0, 6, 0, 0)
        table.loaded.connect(lambda: tabs.setTabText(at, f"{title} ({table.listing.total if table.listing else 0})"))

    for table, title in tables:
        add(table, title)
    return card(tabs)


def _update(desk: Desk, running: RunningOutage) -> None:
    from desktop.outages.pane import update_work

    update_work(desk.window, desk, running.outage.id)


def _restore(desk: Desk, running: RunningOutage) -> None:
    from desktop.outages.restore import restore_supply

    restore_supply(desk.window, desk, running.outage.id)


_DISPATCHING, _OFFICE = "dispatching", "office"


def _usual_view(desk: Desk) -> str:
    """The role's, until a dispatcher chooses."""
    if not desk.can(Role.DISPATCHER):
        return _OFFICE
    return preferences.get("dashboard") or (_OFFICE if desk.can(Role.CARE) or desk.can(Role.MANAGER) else _DISPATCHING)


class Dashboard(Screen):
    """A dispatcher has the outages at full height, with calls and limits beside them; the office, figures and terms."""

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._first_steps = FirstSteps(desk)
        self._warnings = Warnings(desk)
        self.year_end = YearEndList(desk)
        self._year_problem = Notice()
        self._year_loader = tasks.Loader(self, self._year_problem.say, slow=True)
        self._forecasts: dict[int, Forecast] = {}
        self._forecaster = tasks.Loader(self, self._year_problem.say, slow=True)
        self._summary: Overview | None = None
        self._open: Sequence[OpenOutage] = ()
        self._pressing: Sequence[WorkItem] = ()
        self.tiles = Tiles(6)
        self.tiles.activated.connect(self._open_tile)
        self._make_tables()
        watched = [(self.notices, _("Notices to give")), (self.near, _("Near a yearly limit"))]
        self._lists = Shelves([[(card(self.deadlines), 560), (_counting_tabs(_("To watch"), watched), 420)]])
        self._beside = self._make_dispatchers_side()
        self._remarks = Notice("info")
        self._shift_loader = tasks.Loader(self, self._year_problem.say)
        self._steps = self._make_steps()
        outages = row((card(self.running, self._steps), 7), (self._beside, 3))
        outages.setSpacing(GAP)
        body = column(
            self._first_steps,
            self._warnings,
            self._year_problem,
            self._remarks,
            self.year_end,
            self.tiles,
            (outages, 4),
            (self._lists, 5),
        )
        body.setSpacing(GAP)
        views = [(_DISPATCHING, _("Dispatcher's view")), (_OFFICE, _("Office view"))]
        self.views = choice(_("Show"), views, changed=self._view_chosen, current=_usual_view(desk))
        buttons = desk_buttons(desk, commands.CALLER, commands.NEW_OUTAGE)
        self.arrange(_("Dashboard"), scrolled(body), self.views, *buttons)
        self.views.setVisible(desk.can(Role.DISPATCHER))
        self._show_view()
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
            source=self._notices,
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

    def _make_dispatchers_side(self) -> QWidget:
        desk, register = self.desk, self.register
        self.calls = _card_table(
            "desk_calls",
            _("Calls"),
            source=lambda _query, _progress: call_tables.beside_outages(calls.listed(register), register.clock()),
            empty=_("No open calls. Press F2 when the phone rings."),
            height=70,
        )
        self.limits = _card_table(
            "desk_limits",
            _("Next limits"),
            source=lambda _query, _progress: outage_tables.next_limits(self._forecasts, register.clock()),
            empty=_("No one is heading for a limit."),
        )
        self.abnormal = _card_table(
            "desk_abnormal",
            _("Generators and switches"),
            source=lambda _query, _progress: shift_tables.items(handover.out_of_normal(register), register.clock()),
            empty=_("No generator runs, and every switch is in its normal state."),
            most_columns=8,
        )
        self._own_notices = _card_table(
            "desk_notices", _("Notices to give"), source=self._notices, empty=_("No notice is pressing.")
        )
        self.calls.activated.connect(lambda key, _column: desk.go(Section.CALLS, key))
        self.abnormal.activated.connect(
            lambda item, _column: desk.go(
                Section.OUTAGES if item.outage_id else Section.NETWORK, item.outage_id or item.place
            )
        )
        for table in (self.limits, self._own_notices):
            table.activated.connect(lambda key, _column: desk.go(Section.OUTAGES, key))
        tabbed = [(self.limits, _("Limits")), (self.abnormal, _("Abnormal")), (self._own_notices, _("To notify"))]
        self.calls.export_button.hide()
        for table, _title in tabbed:
            table.view.setMinimumHeight(70)
            for at in range(table.bottom.count()):
                if (item := table.bottom.itemAt(at)) and (widget := item.widget()):
                    widget.hide()  # The tab has the title and the count.
        side = column((card(self.calls), 3), (_counting_tabs(_("To watch"), tabbed), 2))
        side.setSpacing(GAP)
        return panel(side)

    def _make_steps(self) -> QWidget:
        """What is done to the selected outage without leaving the dashboard."""

        def is_restorable(running: RunningOutage) -> bool:
            return any(stage.end is None for stage in running.outage.stages)

        desk = self.desk
        controls: Controls[RunningOutage] = Controls(desk)
        actions = (
            Action(_("Update…"), partial(_update, desk), Role.DISPATCHER, key="F6"),
            Action(f"{_('Restore supply')}…", partial(_restore, desk), Role.DISPATCHER, is_restorable, key="F7"),
        )
        buttons = controls.buttons(*actions)
        steps = panel(row(*buttons, None, *desk_buttons(desk, commands.SHIFT)))
        controls.bind_keys(steps, *actions)
        self.running.chosen.connect(lambda: controls.present(self.running.current()))
        self.running.row_buttons = lambda: buttons
        return steps

    @property
    def _is_dispatching(self) -> bool:
        return bool(self.views.currentData() == _DISPATCHING)

    def _show_view(self) -> None:
        for widget in (self._beside, self._steps):
            widget.setVisible(self._is_dispatching)
        for widget in (self.tiles, self._lists):
            widget.setVisible(not self._is_dispatching)
        self._remarks.say()

    def _view_chosen(self) -> None:
        preferences.put(dashboard=self.views.currentData())
        self._show_view()
        self.refresh()

    def _show_remarks(self, last: ShiftHandover | None) -> None:
        if last and last.remarks and self._is_dispatching and last.at > self.register.clock() - DAY:
            remarks = textwrap.shorten(last.remarks, 300, placeholder="…")
            self._remarks.say(_("From the last shift ({who}): {remarks}", who=last.leaving, remarks=remarks))
        else:
            self._remarks.say()

    def _running(self, _query: Query, _progress: Progress) -> Listing:
        self._open = open_outages.listed(self.register)
        hazards = {entry.outage_id for entry in calls.alarms(self.register)}
        return outage_tables.running(self._open, self._forecasts, self.register.clock(), hazards)

    def _notices(self, _query: Query, _progress: Progress) -> Listing:
        return outage_tables.notices(due_notices(self.register), self.register.when().today)

    def _deadlines(self, _query: Query, progress: Progress) -> Listing:
        self._pressing = work_list.items(self.register, "pressing", progress)
        return case_tables.work_list(self._pressing)

    def _take_forecasts(self, forecasts: dict[int, Forecast]) -> None:
        self._forecasts = forecasts
        self.running.refresh()
        self.limits.refresh()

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
        self.running.refresh()
        self._first_steps.refresh()
        self._warnings.refresh()
        self.year_end.refresh(is_wanted=not self._is_dispatching)
        if self._is_dispatching:
            for table in (self.calls, self.abnormal, self._own_notices):
                table.refresh()
            self._shift_loader.load(lambda _progress: handover.latest(register), self._show_remarks)
            return
        for table in (self.notices, self.deadlines, self.near):
            table.refresh()
        self._year_loader.load(self._read_year, lambda figures: self._show_year(*figures))

    def _read_year(self, progress: Progress) -> tuple[Overview, list[Figure]]:
        this_year = summary.overview(self.register, progress)
        return this_year, [
            year_pictures.total_tile(this_year),
            books_texts.lettered_tile(reconciling.lettered(self.register)),
            year_pictures.in_time_tile(this_year),
            year_pictures.saidi_tile(this_year),
        ]

    def _show_year(self, year_summary: Overview, figures: Sequence[Figure]) -> None:
        self._summary = year_summary
        self._year_problem.say()
        self.tiles.present(figures, first=2)

    def _open_tile(self, key: Breakdown | Section | Lettered, name: str) -> None:
        """A figure of the year opens its rows; the others name a screen."""
        if isinstance(key, Section):
            self.desk.go(key)
        elif isinstance(key, Lettered):
            commands.reconcile(self.desk, key.day)
        elif self._summary:
            from desktop.reports.rows_dialog import RowsDialog  # Not needed at start-up.

            RowsDialog(self, self.desk, self._summary, key, name).open()
