"""Raporty: the yearly summary. Any figure opens the rows behind it."""

from functools import partial
from typing import Any

from PySide6.QtWidgets import QListWidget, QWidget

from desktop import tasks
from desktop.desk import Desk
from desktop.facts import fact_form
from desktop.widgets import ask
from desktop.widgets.basics import Label, MenuButton, Notice, card, choice, column, panel, row
from desktop.widgets.charts import BarChart
from desktop.widgets.form_dialog import FormDialog
from desktop.widgets.listing_dialog import ListingDialog
from desktop.widgets.screen import Screen
from desktop.widgets.table import Table
from models.errors import Progress
from models.paging import Query
from models.results.summary import ALL_MONTHS, Breakdown, Closing, Selection, Summary, Totals
from models.roles import Role
from models.rules.records import Scope
from models.text import sort_key
from presentation import explain, formats, labels
from presentation.listing import Listing
from presentation.tables import bonification_tables, interruption_tables, point_tables, summary_tables
from presentation.tables.summary_tables import TITLES
from resources.i18n import _
from services.yearly import breakdown, publishing, summary
from services.yearly.closing import close_year
from services.yearly.closing import latest as latest_closing


class Reports(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        this_year, self._scopes = self.register.when().today.year, [Scope()]
        self.selection, self._section = Selection(this_year), "indices"
        self.summary: Summary | None = None
        self.notice, self.closed, self.chart = Notice("warn"), Notice("muted"), BarChart(_("Bonifications by month"))
        self._loader, self._choices = (
            tasks.Loader(self, self.notice.say, slow=True),
            tasks.Loader(self, self.notice.say),
        )
        self.year = choice(_("Year"), [(this_year, str(this_year))], changed=self._chosen)
        self.area = choice(_("Area"), [(0, labels.scope(Scope()))], changed=self._chosen)
        self.area.setFixedWidth(240)
        self.months = MenuButton(_("All months"))
        self.months.add(_("All months"), lambda: self._tick_months(ALL_MONTHS))
        for quarter in range(4):
            self.months.add(
                _("Quarter {number}", number=quarter + 1),
                partial(self._tick_months, ALL_MONTHS[quarter * 3 : quarter * 3 + 3]),
            )
        self.months.menu().addSeparator()
        self.month_actions = {month: self.months.add(formats.month(month), self._chosen) for month in ALL_MONTHS}
        for action in self.month_actions.values():
            action.setCheckable(True)
        self.sections = QListWidget()
        self.sections.setAccessibleName(_("Reports"))
        self.sections.setStyleSheet("QListWidget::item { padding: 2px 5px; }")
        self.sections.addItems([_(title) for title in TITLES.values()])
        self.sections.setFixedWidth(self.sections.sizeHintForColumn(0) + 16)
        self.sections.setCurrentRow(0)
        self.sections.currentRowChanged.connect(self._section_chosen)
        self.table = Table(
            "report.indices",
            _("Reports"),
            source=self._listing,
            empty=_("There are no interruptions or bonifications in this period."),
            slow=True,
        )
        self.table.activated.connect(self.open_rows)
        hint = Label(_("Double-click a figure, or press Enter on it, to see the rows behind it."), "muted")
        body = panel(
            column(
                row(self.year, self.months, self.area, None),
                self.notice,
                self.closed,
                self._tiles(),
                (row(self.sections, (column(self.chart, (self.table, 1), hint), 1)), 1),
            )
        )
        self.arrange(_("Reports"), body, *self._menus())
        self.chart.hide()

    def _tiles(self) -> QWidget:
        names = {
            "granted": _("Granted"),
            "due": _("Due"),
            "awaiting_claim": _("Owed if claimed"),
            "blocked": _("Blocked"),
            "in_time": _("Granted in time"),
        }
        self.figures = {part: Label("…", "figure", wrap=False) for part in names}
        return card(row(*(column(self.figures[part], Label(name, "muted")) for part, name in names.items())))

    def _menus(self) -> tuple[MenuButton, MenuButton]:
        self.export, self.closing, manager = (
            MenuButton(_("Export")),
            MenuButton(_("Close the year")),
            self.desk.can(Role.MANAGER),
        )
        self.export.setProperty("primary", True)
        self.export.add(_("Report with charts (PDF)…"), lambda: self._preview(False))
        self.export.add(_("Workbook (XLSX)…"), lambda: self._save(".xlsx"))
        self.export.add("CSV…", lambda: self._save(".csv"))
        self.export.add(_("Table for the website (PDF)…"), lambda: self._preview(True))
        self.export.add(_("Table for the website (HTML)…"), lambda: self._save(".html"))
        self.closing.add(_("Close the year as published…"), self._close_year, allowed=manager)
        self.closing.add(_("Set the number of customers…"), self._count_customers, allowed=manager)
        self._own_count = self.closing.add(
            _("Go back to the counted number…"), lambda: self._count_customers(remove=True), allowed=manager
        )
        self._published = self.closing.add(_("Show what was published"), self._show_published)
        return self.export, self.closing

    def _tick_months(self, months: tuple[int, ...]) -> None:
        for month, action in self.month_actions.items():
            action.setChecked(month in months and months != ALL_MONTHS)
        self._chosen()

    def _chosen(self) -> None:
        months = tuple(month for month, action in self.month_actions.items() if action.isChecked()) or ALL_MONTHS
        self.months.setText(
            _("All months") if months == ALL_MONTHS else ", ".join(formats.month(month, "short") for month in months)
        )
        self.selection, self.summary = (
            Selection(self.year.currentData(), months, self._scopes[self.area.currentIndex()]),
            None,
        )
        self._load()

    def _section_chosen(self, at: int) -> None:
        self._section = list(TITLES)[at]
        self.chart.setVisible(self._section == "months")
        self.table.name = f"report.{self._section}"
        self.table.view.setAccessibleName(self.sections.item(at).text())
        self.table.refresh(fresh=True)

    def _listing(self, _query: Query, progress: Progress) -> Listing:
        return summary_tables.sections(summary.summary(self.register, self.selection, progress=progress))[self._section]

    def refresh(self) -> None:
        self._choices.load(lambda _progress: summary.choices(self.register), lambda found: self._offer(*found))
        self._load()

    def _offer(self, years: list[int], scopes: list[Scope]) -> None:
        for year in years:
            if self.year.findData(year) < 0:
                self.year.addItem(str(year), year)
        for scope in sorted(
            set(scopes) - set(self._scopes), key=lambda each: (not each.line, sort_key(each.line + each.station))
        ):
            self.area.addItem(labels.scope(scope), len(self._scopes))
            self._scopes.append(scope)

    def _load(self) -> None:
        selection, register = self.selection, self.register
        self.table.refresh()
        self._loader.load(
            lambda progress: (
                summary.summary(register, selection, progress=progress),
                latest_closing(register, selection.year),
            ),
            lambda found: self._show(*found),
        )

    def _show(self, found: Summary, closing: Closing | None) -> None:
        self.summary, sums = found, Totals.of(found.bonifications)
        counts = {
            "blocked": str(sums.blocked),
            "in_time": _("{used} of {allowed}", used=sums.in_time, allowed=sums.lettered),
        }
        for part, figure in self.figures.items():
            figure.setText(counts.get(part) or formats.money(getattr(sums, part)))
        changed = (
            _("The facts have changed since the year was closed; see the column “Difference”.")
            if found.differs_from_published
            else ""
        )
        self.notice.say(f"{explain.summary_notice(found)} {changed}".strip())
        self.closed.say(
            _(
                "Closed on {day} by {who}.",
                who=closing.who,
                day=formats.moment(formats.to_minute(closing.at)),
            )
            if closing
            else ""
        )
        self._published.setEnabled(closing is not None)
        self._own_count.setEnabled(bool(found.customers_note))
        self.chart.present([(formats.month(month, "short"), cost) for month, cost in found.cost_by_month().items()])

    def open_rows(self, key: Breakdown, at: int) -> None:
        if (found := self.summary) and self.table.listing:
            wanted = key._replace(**self.table.listing.columns[at].narrow or {})
            ListingDialog(
                self,
                _("Rows behind the figure"),
                lambda _query, progress: self._behind(found, wanted, progress),
            ).open()

    def _behind(self, found: Summary, wanted: Breakdown, progress: Progress) -> Listing:
        register = self.register
        if wanted.rows == "bonifications":
            return bonification_tables.bonifications(breakdown.bonifications(found, wanted), register.when().today)
        if wanted.rows == "customers":
            return point_tables.customers(breakdown.customers(register, found, wanted))
        return interruption_tables.behind_figure(breakdown.interruptions(register, found, wanted, progress))

    def _view(self, data: bytes) -> None:
        from desktop.letters.viewer import Viewer

        Viewer(self, self.desk, f"{_('Reports')} {self.selection.year}", data).open()

    def _preview(self, publication: bool) -> None:
        register, selection = self.register, self.selection
        tasks.busy(
            self,
            lambda progress: publishing.rendered(
                register, summary.summary(register, selection, progress=progress), ".pdf", publication
            ),
            self._view,
        )

    def _save(self, suffix: str) -> None:
        register, selection = self.register, self.selection
        if path := ask.save_path(
            self, f"{'wskazniki' if suffix == '.html' else 'zestawienie'}-{selection.year}", suffix
        ):
            tasks.busy(
                self,
                lambda progress: publishing.export(
                    register, summary.summary(register, selection, progress=progress), path
                ),
                self.desk.wrote,
            )

    def _show_published(self) -> None:
        year = self.selection.year
        tasks.busy(
            self,
            lambda _progress: latest_closing(self.register, year),
            lambda closing: self._view(closing.pdf) if closing else None,
        )

    def _close_year(self) -> None:
        year = self.selection.year
        intro = _(
            "The indices of {year} and the table for the website are stored as published. A later change to "
            "that year will need a reason.",
            year=year,
        )
        FormDialog(
            self,
            title=_("Close the year"),
            groups=[()],
            save=lambda entry: close_year(self.register, year, entry.reason, entry.progress),
            saved=lambda _none: self.desk.done(),
            intro=intro,
            action=_("Close the year"),
        ).open()

    def _count_customers(self, remove: bool = False) -> None:
        year = self.selection.year

        def show(stored: dict[str, Any] | None) -> None:
            if remove and stored:
                fact_form.remove_fact(self, self.desk, "customer-counts", stored)
            else:
                fact_form.edit_fact(self, self.desk, "customer-counts", {"year": year}, stored)

        tasks.busy(self, lambda _progress: summary.customer_count(self.register, year), show)
