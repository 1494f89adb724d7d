"""Raporty: the yearly summary. Any figure opens the rows behind it."""

from collections.abc import Callable
from datetime import date
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QTabWidget, QWidget

from desktop import commands, tasks
from desktop.desk import Desk, YearDuty
from desktop.facts import fact_form
from desktop.letters.viewer import Viewer
from desktop.reports.pages import Cases, Money, Overview, Pictures, Reasons, TablesPage
from desktop.reports.rows_dialog import RowsDialog
from desktop.widgets import ask
from desktop.widgets.actions import Action, Controls
from desktop.widgets.basics import Label, MenuButton, Notice, button, choice, column, panel
from desktop.widgets.dialog import Dialog
from desktop.widgets.form_dialog import FormDialog, ask_for_reason
from desktop.widgets.page import tooltip
from desktop.widgets.questions import busy
from desktop.widgets.screen import Screen
from models.errors import Progress
from models.inputs.fields import Field
from models.results.review import Review
from models.results.summary import ALL_MONTHS, Breakdown, Closing, Selection, Summary
from models.results.year_end import Duty
from models.roles import Role
from models.rules.records import Scope
from models.text import sort_key
from presentation import explain, formats, labels, year_texts
from resources.i18n import N_, _, n_
from services.recording.fact_changes import Values
from services.register import settings
from services.yearly import closing, publishing, summary, year_end
from services.yearly.closing import latest as latest_closing

_TARGET = Field("target", "", N_("Target"), "number", unit="min", places=2)


def _view_pdf(parent: QWidget, desk: Desk, year: int, data: bytes, *, public: bool) -> None:
    Viewer(parent, desk, _("Report for {year}", year=year), data, public=public).open()


def preview_pdf(parent: QWidget, desk: Desk, selection: Selection, *, for_website: bool, with_names: bool) -> None:
    def render(progress: Progress) -> bytes:
        figures = summary.summary(desk.register, selection, progress=progress)
        return publishing.rendered(desk.register, figures, ".pdf", for_website, with_names=with_names)

    busy(parent, render, lambda data: _view_pdf(parent, desk, selection.year, data, public=for_website))


def save_summary_as(parent: QWidget, desk: Desk, selection: Selection, suffix: str, *, with_names: bool) -> None:
    def save(path: Path, progress: Progress) -> Path:
        figures = summary.summary(desk.register, selection, progress=progress)
        return publishing.export(desk.register, figures, path, with_names=with_names)

    name = "wskazniki" if suffix == ".html" else "zestawienie"
    if chosen := ask.save_path(parent, f"{name}-{selection.year}", suffix):
        busy(parent, partial(save, chosen), desk.wrote)


def show_published(parent: QWidget, desk: Desk, year: int) -> None:
    def show(closed: Closing | None) -> None:
        if closed:
            _view_pdf(parent, desk, year, closed.pdf, public=True)

    busy(parent, lambda _progress: closing.latest(desk.register, year), show)


def reopen_year(parent: QWidget, desk: Desk, year: int) -> None:
    ask_for_reason(
        parent,
        title=_("Reopen the year"),
        intro=_(
            "The table for the website will follow the facts of {year} again, until the year is closed anew.", year=year
        ),
        action=_("Reopen the year"),
        work=lambda entry: closing.reopen_year(desk.register, year, entry.reason),
        saved=lambda _none: desk.done(),
    )


def close_year(parent: QWidget, desk: Desk, year: int, shown: Summary | None) -> None:
    indices = shown.indices if shown and shown.selection.whole else None
    intro = _(
        "The indices of {year} and the table for the website are stored, and a later change to that year will need "
        "a reason. Publishing the table is the next step.",
        year=year,
    )
    if shown and shown.log_begins and Selection(year).is_before(shown.log_begins):
        advice = _("If there were earlier outages, import them before closing.")
        intro = f"{year_texts.incomplete(shown.log_begins, year)} {advice}\n\n{intro}"
    FormDialog(
        parent,
        title=_("Close the year"),
        groups=[()],
        save=lambda entry: closing.close_year(desk.register, year, entry.reason, entry.progress, indices),
        saved=lambda _none: desk.done(),
        intro=intro,
        action=_("Close the year"),
    ).open()


def publish(parent: QWidget, desk: Desk, year: int, shown: Summary | None) -> None:
    def show(is_closed: bool, published_on: date | None) -> None:
        dialog, whole = Dialog(parent, _("Publish the indices of {year}", year=year)), Selection(year)

        def recorded(_none: None) -> None:
            dialog.accept()
            desk.done()

        def record() -> None:
            busy(dialog, lambda _progress: year_end.record_publication(desk.register, year, not published_on), recorded)

        def close_first() -> None:
            dialog.accept()
            close_year(parent, desk, year, shown)

        text = _("Save the table and put it on the operator's website by 31 March. Then record that it is there.")
        if published_on:
            text = _("The table was recorded as published on {day}.", day=formats.day(published_on))
        buttons = [
            button("PDF…", lambda: preview_pdf(dialog, desk, whole, for_website=True, with_names=False)),
            button("HTML…", lambda: save_summary_as(dialog, desk, whole, ".html", with_names=False)),
            button(_("Take the record back") if published_on else _("It is on the website"), record),
        ]
        if not is_closed:
            text = _("Close the year first, so that the table on the website and the stored one are the same.")
            buttons = [button(f"{_('Close the year')}…", close_first)]
        dialog.arrange(Label(text), *buttons, None, button(_("Cancel"), dialog.reject), width=600, height=170)
        dialog.open()

    busy(parent, lambda _progress: year_end.publication(desk.register, year), lambda state: show(*state))


def edit_customer_count(
    parent: QWidget, desk: Desk, year: int, *, remove: bool = False, counted: int | None = None
) -> None:
    def show(stored: Values | None) -> None:
        if remove and stored:
            fact_form.remove_fact(parent, desk, "customer-counts", stored)
        else:
            values = {"year": year} if stored or not counted else {"year": year, "customers": counted}
            fact_form.edit_fact(parent, desk, "customer-counts", values=values, original=stored)

    busy(parent, lambda _progress: summary.customer_count(desk.register, year), show)


def edit_target(parent: QWidget, desk: Desk, figures: Summary) -> None:
    year = figures.selection.year
    FormDialog(
        parent,
        title=_("SAIDI target for {year}", year=year),
        groups=[(_TARGET,)],
        values={"target": figures.target},
        save=lambda entry: summary.set_saidi_target(
            desk.register, year, settings.saidi_target(entry.texts["target"].strip())
        ),
        saved=lambda _none: desk.done(),
        intro=_(
            "The target is for the whole network's unplanned SAIDI, catastrophic interruptions included. "
            "Leave it empty to have none."
        ),
    ).open()


class Reports(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        this_year = self.register.when().today.year
        self._scopes = [Scope()]
        self.selection = Selection(this_year)
        self.summary: Summary | None = None
        self._closing: Closing | None = None
        self._has_year = False
        """Whether the year to open on is known, or the user has chosen."""
        self._is_usual = False
        """Nothing was chosen, so an outage entered for last year may still turn the screen to it."""
        self._duty: Duty | None = None
        """Its form opens once the figures are shown."""
        self._controls = Controls(desk, desk)
        self.notice = Notice("warn")
        self._state = Label("", "muted", wrap=False)
        self._loader = tasks.Loader(self, self.notice.say, slow=True)
        self._choices = tasks.Loader(self, self.notice.say)
        self._meter = tasks.Meter()
        self._meter.cancel_button.clicked.connect(lambda: self.notice.say(_("Stopped. Press F5 to load it again.")))
        self.year = choice(_("Year"), [(this_year, str(this_year))], changed=self._chosen)
        self.area = choice(_("Area"), [(0, labels.scope(Scope()))], changed=self._chosen)
        self.area.setMinimumWidth(100)
        self.area.setMaximumWidth(240)
        self.months = self._months_menu()
        self._target_button = button(_("Target…"), self._edit_target, quiet=True, icon="target")
        self._target_button.hide()
        reconcile = button(_("By the day of the letter…"), self._reconcile, quiet=True, icon="book-open")
        reserve = button(f"{_('Reserve')}…", lambda: self._reconcile(on_reserve=True), quiet=True, icon="scale")
        self.overview, self.reasons, self.money, self.cases = (
            Overview(self._target_button),
            Reasons(),
            Money(reconcile, reserve),
            Cases(),
        )
        self._pages = (self.overview, self.reasons, self.money, self.cases)
        self.tables = TablesPage(lambda progress: summary.summary(self.register, self.selection, progress=progress))
        self.tabs = self._tabs()
        body = panel(column(self.notice, self._meter, (self.tabs, 1)))
        menus = (self._closing_menu(), self._export_menu())
        self.arrange(_("Reports"), body, self.year, self.months, (self.area, 2), *menus)

    def _tabs(self) -> QTabWidget:
        tabs = QTabWidget()
        tabs.tabBar().setAccessibleName(_("Reports"))
        pages = {
            _("Overview"): self.overview,
            _("Why"): self.reasons,
            _("Bonifications"): self.money,
            _("Cases and deadlines"): self.cases,
            _("Tables"): self.tables,
        }
        for title, page in pages.items():
            layout = column(page)
            layout.setContentsMargins(0, 8, 0, 0)
            tabs.addTab(panel(layout), title)
        tabs.setCornerWidget(self._state)
        tabs.currentChanged.connect(lambda _index: self._load_table())
        for tab in (*self._pages, self.tables):
            tab.activated.connect(self.open_rows)
        return tabs

    def _months_menu(self) -> MenuButton:
        menu = MenuButton(_("All months"))
        menu.add(_("All months"), lambda: self._tick_months(ALL_MONTHS))
        for quarter, first in enumerate((1, 4, 7, 10), 1):
            months = (first, first + 1, first + 2)
            menu.add(_("Quarter {number}", number=quarter), partial(self._tick_months, months))
        menu.menu().addSeparator()
        self.month_actions = {month: menu.add(formats.month(month), self._chosen) for month in ALL_MONTHS}
        for action in self.month_actions.values():
            action.setCheckable(True)
        return menu

    def _export_menu(self) -> MenuButton:
        def preview(*, for_website: bool) -> None:
            preview_pdf(self, self.desk, self.selection, for_website=for_website, with_names=names.isChecked())

        def save_as(suffix: str) -> None:
            save_summary_as(self, self.desk, self.selection, suffix, with_names=names.isChecked())

        menu = MenuButton(_("Export"))
        menu.setProperty("primary", True)
        menu.add(_("Report with charts (PDF)…"), lambda: preview(for_website=False))
        menu.add(_("Workbook (XLSX)…"), lambda: save_as(".xlsx"))
        menu.add("CSV…", lambda: save_as(".csv"))
        names = menu.add(_("With customers' names"), lambda: None)
        names.setCheckable(True)
        menu.menu().addSeparator()
        menu.add(_("Table for the website (PDF)…"), lambda: preview(for_website=True))
        menu.add(_("Table for the website (HTML)…"), lambda: save_as(".html"))
        return menu

    def _closing_menu(self) -> MenuButton:
        def of_year(form: Callable[[QWidget, Desk, int], object]) -> Callable[[Desk], object]:
            return lambda desk: form(self, desk, self.selection.year)

        def is_closed(_desk: Desk) -> bool:
            return self._closing is not None

        def has_ended(_desk: Desk) -> bool:
            return self.summary is not None and self.selection.year < self.summary.today.year

        return self._controls.menu(
            _("Close the year"),
            Action(
                f"{_('Close the year')}…",
                lambda desk: close_year(self, desk, self.selection.year, self.summary),
                Role.MANAGER,
                has_ended,
            ),
            Action(
                _("Publish the indices…"),
                lambda desk: publish(self, desk, self.selection.year, self.summary),
                Role.MANAGER,
                has_ended,
            ),
            Action(_("Reopen the year…"), of_year(reopen_year), Role.MANAGER, is_closed),
            Action(_("Set the number of customers…"), of_year(edit_customer_count), Role.MANAGER),
            Action(
                _("Go back to the counted number…"),
                of_year(partial(edit_customer_count, remove=True)),
                Role.MANAGER,
                lambda _desk: self.summary and self.summary.customers_note,
            ),
            Action(_("Show the stored table"), of_year(show_published), applies=is_closed),
        )

    def _tick_months(self, months: tuple[int, ...]) -> None:
        for month, action in self.month_actions.items():
            action.setChecked(month in months and months != ALL_MONTHS)
        self._chosen()

    def _chosen(self) -> None:
        months = tuple(month for month, action in self.month_actions.items() if action.isChecked()) or ALL_MONTHS
        names = ", ".join(formats.month(month, "short") for month in months)
        if len(months) > 4:
            names = n_("{count} month", "{count} months", len(months))
        self.months.setText(_("All months") if months == ALL_MONTHS else names)
        self.selection = Selection(self.year.currentData(), months, self._scopes[self.area.currentIndex()])
        self.summary, self._duty, self._has_year, self._is_usual = None, None, True, False
        self._controls.present(self.desk)
        for page in self._pages:  # Another period's figures must not stand under the new name.
            page.hide()
        self._state.clear()
        self._load()

    def refresh(self) -> None:
        def read(_progress: Progress) -> tuple[int, list[int], list[Scope]]:
            return year_end.year_to_report(self.register), *summary.choices(self.register)

        self._choices.load(read, lambda choices: self._offer_choices(*choices))
        if self._has_year:
            self._load()

    def reveal(self, target: YearDuty) -> None:
        self.tabs.setCurrentIndex(0)
        self.area.setCurrentIndex(0)
        self._show_year(target.year)
        self._tick_months(ALL_MONTHS)
        self._duty = target.duty

    def _offer_year(self, year: int) -> None:
        if self.year.findData(year) < 0:
            later = sum(self.year.itemData(at) > year for at in range(self.year.count()))
            self.year.insertItem(later, str(year), year)

    def _show_year(self, year: int) -> None:
        with QSignalBlocker(self.year):
            self._offer_year(year)
            self.year.setCurrentIndex(self.year.findData(year))

    def _offer_choices(self, usual_year: int, years: list[int], scopes: list[Scope]) -> None:
        with QSignalBlocker(self.year):
            for year in years:
                self._offer_year(year)
        if not self._has_year or (self._is_usual and usual_year < self.selection.year):
            self._show_year(usual_year)
            self._chosen()
            self._is_usual = True
        for scope in sorted(
            set(scopes) - set(self._scopes), key=lambda scope: (not scope.line, sort_key(scope.line + scope.station))
        ):
            self.area.addItem(labels.scope(scope), len(self._scopes))
            self._scopes.append(scope)

    def _load_table(self) -> None:
        if self.tabs.currentWidget() is self.tables.parentWidget():
            self.tables.refresh()

    def _load(self) -> None:
        selection = self.selection
        register = self.register

        def work(progress: Progress) -> tuple[Review, Pictures, Closing | None, date | None]:
            figures = summary.summary(register, selection, progress=progress)
            _is_closed, published_on = year_end.publication(register, selection.year)
            return figures, Pictures.of(figures), latest_closing(register, selection.year), published_on

        self._loader.load(work, lambda loaded: self._show(*loaded))
        if self.summary is None:  # A refresh of what is already shown goes on unseen.
            self._meter.follow(self._loader.task)
        self._load_table()

    def _show(self, figures: Summary, pictures: Pictures, closing: Closing | None, published_on: date | None) -> None:
        self.summary = figures
        for page in self._pages:
            page.present(pictures)
            page.show()
        notice = explain.summary_notice(figures)
        if figures.differs_from_published:
            notice += " " + _("The facts have changed since the year was closed; see “Difference” under Tables.")
        self.notice.say(notice.strip())
        if closing:
            closed_at = formats.moment(formats.to_minute(closing.at))
            self._state.setToolTip(tooltip(_("Closed on {day} by {who}.", who=closing.who, day=closed_at)))
            self._state.setText(
                _("closed · published on {day}", day=formats.day(published_on))
                if published_on
                else _("closed · publishing not recorded")
            )
        else:
            self._state.setToolTip("")
            is_open = figures.selection.year < figures.today.year
            state = _("{year} is not closed", year=figures.selection.year) if is_open else ""
            self._state.setText(" · ".join(filter(None, (state, _("as of {day}", day=formats.day(figures.today))))))
        self._closing = closing
        self._controls.present(self.desk)
        self._target_button.setVisible(figures.selection.whole and self.desk.can(Role.MANAGER))
        duty, self._duty = self._duty, None
        if self.isVisible():
            self._open_duty(duty, figures)

    def _open_duty(self, duty: Duty | None, figures: Summary) -> None:
        year = figures.selection.year
        if duty == Duty.CUSTOMERS:
            edit_customer_count(self, self.desk, year, counted=figures.indices.customers)
        elif duty == Duty.PUBLISHING:
            publish(self, self.desk, year, figures)
        elif duty == Duty.CLOSING and not self._closing:
            close_year(self, self.desk, year, figures)

    def _reconcile(self, *, on_reserve: bool = False) -> None:
        """On the last of the chosen months that has begun."""
        day = date(self.selection.year, self.selection.months[-1], 1)
        commands.reconcile(self.desk, min(day, self.register.when().today), on_reserve=on_reserve)

    def _edit_target(self) -> None:
        if self.summary:
            edit_target(self, self.desk, self.summary)

    def open_rows(self, wanted: Breakdown, name: str) -> None:
        if self.summary:
            RowsDialog(self, self.desk, self.summary, wanted, name).open()
