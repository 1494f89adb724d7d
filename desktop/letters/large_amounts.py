"""The amounts that deserve a second look before many letters are issued at once."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QWidget

from desktop.desk import Desk
from desktop.widgets.basics import Label, button, column
from desktop.widgets.dialog import Dialog
from desktop.widgets.table import Table
from models.results.letters import Settlement
from presentation.tables import letter_tables
from resources.i18n import _


class LargeAmountsDialog(Dialog):
    def __init__(
        self,
        parent: QWidget,
        desk: Desk,
        *,
        large: Sequence[Settlement],
        with_them: Callable[[], object],
        without_them: Callable[[], object],
    ) -> None:
        title = _("Unusually large amounts")
        super().__init__(parent, title)
        self.table = Table(
            "large", title, source=lambda _query, _progress: letter_tables.large_amounts(large), compact=True
        )
        self.table.activated.connect(lambda key, _column: self._leave(lambda: desk.go("points", key)))
        advice = _(
            "Check their readings and the price: a slip there gives such amounts. A double click opens the point."
        )
        leave_out = button(_("Leave these out"), lambda: self._leave(without_them), primary=True)
        self.arrange(
            column(Label(advice, "warn"), (self.table, 1)),
            None,
            leave_out,
            button(_("They are right"), lambda: self._leave(with_them)),
            button(_("Cancel"), self.reject),
            width=820,
            height=420,
        )
        leave_out.setFocus()
        self.table.refresh()

    def _leave(self, then: Callable[[], object]) -> None:
        self.accept()
        then()
