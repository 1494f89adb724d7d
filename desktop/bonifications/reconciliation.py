"""The accountant's month: from the opening balance to the closing one, and the reserve. Each sum opens its rows."""

from collections.abc import Callable
from datetime import date

from PySide6.QtWidgets import QTabWidget, QWidget

from desktop import tasks
from desktop.desk import Desk, Section
from desktop.letters.viewer import Viewer
from desktop.widgets import ask
from desktop.widgets.basics import Label, Notice, button, choice, column, row
from desktop.widgets.dialog import Dialog
from desktop.widgets.questions import busy
from desktop.widgets.table import ListingDialog, Table
from desktop.widgets.tiles import Tiles
from models.errors import Progress
from models.results.books import Books, Movement, Part, Provision, month_of
from presentation import books_texts, formats
from presentation.listing import Listing
from presentation.tables import books_tables
from presentation.tables.books_tables import Named, NamedReserve
from resources.i18n import _
from services.books import reconciling, statements
from services.documents import archive, decisions

_WHOLE_YEAR = 0


class ReconciliationDialog(Dialog):
    def __init__(self, parent: QWidget, desk: Desk, day: date, *, on_reserve: bool = False) -> None:
        """It opens on the month of `day`."""
        super().__init__(parent, _("Reconciliation"))
        self.desk = desk
        self.books: Books | None = None
        self._period = month_of(day)
        self._loader = tasks.Loader(self, self.notice.say)
        months = [*((month, formats.month(month)) for month in range(1, 13)), (_WHOLE_YEAR, _("All months"))]
        self.month = choice(_("Month"), months, changed=self._chosen, current=day.month)
        self.month.setMaxVisibleItems(len(months))
        self.year = choice(_("Year"), [(day.year, str(day.year))], changed=self._year_chosen)
        self.tiles = Tiles(6)
        self.tiles.activated.connect(lambda figure, _name: self.books and self._open_figure(self.books, figure, ""))
        self._equation = Label(" ", "muted")
        self._cautions = Notice("warn")
        self.tabs = self._tabs(on_reserve)
        heading = row(Label(self.windowTitle(), "dialog", wrap=False), None, self.month, self.year)
        self.arrange(
            column(heading, self.tiles, self._equation, self._cautions, (self.tabs, 1)),
            Label(_("Double-click a figure, or press Enter on it, to see the rows behind it."), "note", wrap=False),
            None,
            button(_("Preview the PDF…"), self._preview, primary=True),
            button(_("Workbook (XLSX)…"), self._save_workbook),
            button(_("Close"), self.reject),
            width=1280,
            height=660,
            headed=False,
        )
        tasks.Loader(self, self.notice.say).load(lambda _progress: reconciling.years(desk.register), self._offer_years)
        self._load()

    def _tabs(self, on_reserve: bool) -> QTabWidget:
        register = self.desk.register

        def of_books(title: str, make: Callable[[Books], Listing], *, empty: str = "") -> Table:
            def listing(_query: object, _progress: Progress) -> Listing:
                return make(self.books or reconciling.books(register, *self._period))

            return Table("", title, source=listing, empty=empty, compact=not empty, identity=id)

        def reserve(_query: object, progress: Progress) -> Listing:
            return books_tables.reserve_by_seller(reconciling.reserve(register, self._period[1], progress))

        def months_of_year(books: Books) -> Listing:
            return books_tables.by_month(books.of_year())

        sums = [of_books(_("By seller"), books_tables.by_seller), of_books(_("By month"), months_of_year)]
        letters = [
            of_books(_("Movements"), books_tables.movements, empty=_("Nothing in this period.")),
            of_books(_("To hand over"), books_tables.waiting, empty=_("Nothing is waiting to be handed over.")),
        ]
        reserved = Table("", _("Reserve"), source=reserve, compact=True, slow=True, identity=id)
        reserved.body.addWidget(Label(books_texts.definitions()[-1], "note"))
        tabs = QTabWidget()
        tabs.tabBar().setAccessibleName(self.windowTitle())
        for table in (*sums, *letters, reserved):
            table.body.setContentsMargins(0, 6, 0, 0)
            table.activated.connect(lambda key, at, table=table: self._open_cell(table, key, at))
            tabs.addTab(table, table.view.accessibleName())
        tabs.setCurrentWidget(reserved if on_reserve else sums[0])
        tabs.currentChanged.connect(lambda _index: self._load_table())
        return tabs

    def _offer_years(self, years: list[int]) -> None:
        self.year.blockSignals(True)
        for at, year in enumerate(years):
            if self.year.findData(year) < 0:
                self.year.insertItem(at, str(year), year)
        self.year.blockSignals(False)

    def _year_chosen(self) -> None:
        """A month that has not begun gives way to the present one."""
        today = self.desk.register.when().today
        if self.year.currentData() == today.year and self.month.currentData() > today.month:
            self.month.setCurrentIndex(self.month.findData(today.month))
        else:
            self._chosen()

    def _chosen(self) -> None:
        year, month = self.year.currentData(), self.month.currentData()
        self._period = month_of(date(year, month, 1)) if month else (date(year, 1, 1), date(year, 12, 31))
        self._load()

    def _load(self) -> None:
        register, period = self.desk.register, self._period
        self.books = None
        self._loader.load(lambda _progress: reconciling.books(register, *period), self._show)

    def _show(self, books: Books) -> None:
        self.books = books
        self.tiles.present(books_texts.tiles(books))
        self._equation.setText(books_texts.equation(books))
        self._cautions.say(" ".join(books_texts.cautions(books)))
        self._load_table()

    def _load_table(self) -> None:
        if isinstance(table := self.tabs.currentWidget(), Table):
            table.model.setRowCount(0)  # Another period's figures must not stand under the new name.
            table.footer.clear()
            table.refresh(fresh=True)

    def _open_cell(self, table: Table, key: object, at: int) -> None:
        narrow = (table.listing.columns[at].narrow if table.listing else None) or {}
        if isinstance(key, Named):
            self._open_figure(key.books, narrow.get("figure"), key.name)
        elif isinstance(key, NamedReserve):
            listing = books_tables.provisions(key.reserve.day, key.reserve.of(*narrow.get("parts", Part)))
            self._list(f"{listing.title}: {key.name}", lambda: listing)
        else:
            self._show_letter(self, key)

    def _open_figure(self, books: Books, figure: str | None, name: str) -> None:
        what = books_texts.title(figure) if figure else _("Movements")
        names = dict.fromkeys(filter(None, (books_texts.period(books), name)))
        self._list(f"{what}: {', '.join(names)}", lambda: books_tables.behind(books, figure))

    def _list(self, title: str, make: Callable[[], Listing]) -> None:
        def open_row(key: object, _column: int) -> None:
            if isinstance(key, Provision):
                dialog.accept()
                self.accept()
                self.desk.go(Section.BONIFICATIONS, key.bonification)
            else:
                self._show_letter(dialog, key)

        dialog = ListingDialog(self, title, lambda _query, _progress: make())
        dialog.table.activated.connect(open_row)
        dialog.open()

    def _show_letter(self, parent: QWidget, line: object) -> None:
        register = self.desk.register
        if isinstance(line, Movement):
            busy(
                parent,
                lambda _progress: archive.pdf(register, [decisions.letter_id_of(register, line.number)]),
                lambda data: Viewer(parent, self.desk, line.number, data).open(),
            )

    def _preview(self) -> None:
        register, (first, last) = self.desk.register, self._period

        def render(progress: Progress) -> bytes:
            return statements.rendered(register, reconciling.reconcile(register, first, last, progress), ".pdf")

        busy(self, render, lambda data: Viewer(self, self.desk, self._file_name(), data).open())

    def _file_name(self) -> str:
        first, last = self._period
        return f"uzgodnienie-{first:%Y-%m}" if first.month == last.month else f"uzgodnienie-{first.year}"

    def _save_workbook(self) -> None:
        register, (first, last) = self.desk.register, self._period
        if path := ask.save_path(self, self._file_name(), ".xlsx"):
            busy(
                self,
                lambda progress: statements.export(register, first, last, path, progress),
                lambda _written: self.desk.wrote(path),
            )
