"""A customer's cases and letters of all years, under the account's sums."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from desktop.desk import Desk, Section
from desktop.widgets.basics import Label, column
from desktop.widgets.table import Table
from models.results.cases import Case
from models.results.points import PointYear
from presentation import formats, wording
from presentation.listing import Listing
from presentation.tables import case_tables
from resources.i18n import _
from services.documents import archive
from services.recording import cases


class Correspondence(QWidget):
    def __init__(self, desk: Desk, shown: Callable[[], PointYear | None]) -> None:
        super().__init__()
        self._desk = desk
        self._shown = shown
        self.sums = Label("", "muted")
        self.table = Table(
            "correspondence",
            _("Cases and letters"),
            source=lambda _query, _progress: self._listing(),
            empty=_("No cases and no letters."),
            compact=True,
            identity=lambda key: (key.dataset_name, key.record.id) if isinstance(key, Case) else key,
        )
        self.table.activated.connect(
            lambda key, _column: desk.go(Section.CASES if isinstance(key, Case) else Section.LETTERS, key)
        )
        self.setLayout(column(self.sums, (self.table, 1)))

    def _listing(self) -> Listing:
        register = self._desk.register
        if (year := self._shown()) is None:
            return Listing("", (), ())
        letters = archive.of_customer(register, year.contract.customer_id)
        return case_tables.of_customer(
            cases.at_customer(register, year.contract), letters, wording.TITLES, register.when().today
        )

    def refresh(self) -> None:
        year = self._shown()
        account = year.account if year else None
        self.sums.setVisible(account is not None)
        if account:
            self.sums.setText(
                _(
                    "Owed {owed}, granted {granted}, balance {balance}",
                    owed=formats.money(account.owed),
                    granted=formats.money(account.paid),
                    balance=formats.money(account.balance),
                )
            )
        self.table.refresh()
