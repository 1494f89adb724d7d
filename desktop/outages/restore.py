"""Recording that supply has returned, to everything or to a part."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem, QWidget

from desktop import tasks
from desktop.desk import Desk
from desktop.widgets.basics import Label
from desktop.widgets.form_dialog import Entry, FormDialog, conflict_text
from models.errors import Conflict, Refusal
from models.inputs.fields import Field
from models.results.points import Place
from models.rules.records import Outage, Scope
from models.text import fold
from presentation import formats, labels
from presentation.tables.history_tables import stage_text
from resources.i18n import N_, _
from services import forms
from services.recording import outages, restoring

_END = Field("end", "", N_("Supply returned"), "time", required=True)


def _caption(part: Place) -> str:
    if part.contract is None:
        return labels.place(part)
    return f"{part.contract.customer} · {part.contract.address} · {part.scope.ppe}"


def _suggested_end(outage: Outage, now: int) -> int:
    """This minute, or this second if a stage has only just begun."""
    minute = formats.to_minute(now)
    return minute if all(each.start < minute for each in outage.stages) else formats.to_second(now)


class RestoreDialog(FormDialog):
    def __init__(self, parent: QWidget, desk: Desk, outage: Outage, parts: Sequence[Place]) -> None:
        self._register = desk.register
        self._outage = outage
        self._scopes = [each.scope for each in parts]
        self._ticked: list[Scope] = []
        super().__init__(
            parent,
            register=desk.register,
            title=_("Restore supply: {number}", number=outage.number),
            groups=[[_END]],
            save=self._restore,
            saved=lambda _none: desk.done(),
            values={"end": _suggested_end(outage, desk.register.clock())},
        )
        search = QLineEdit(placeholderText=_("Search"))
        self.parts = QListWidget()
        search.setAccessibleName(_("Search"))
        self.parts.setAccessibleName(_("Area"))
        self.parts.setSpacing(3)
        for part in parts:
            QListWidgetItem(_caption(part), self.parts).setCheckState(Qt.CheckState.Unchecked)
        search.textChanged.connect(self._narrow)
        self.body.addWidget(
            Label(_("Tick the parts that have supply again. With none ticked, all of it has."), "muted")
        )
        self.body.addWidget(search)
        self.body.addWidget(self.parts, 1)
        self.setTabOrder(self.forms[0].editors["end"].which, search)
        self.setTabOrder(search, self.parts)
        self.resize(self.width(), min(460, self.screen().availableGeometry().height() - 50))

    def _narrow(self, text: str) -> None:
        for at in range(self.parts.count()):
            item = self.parts.item(at)
            item.setHidden(fold(text) not in fold(item.text()) and item.checkState() != Qt.CheckState.Checked)

    def submit(self) -> None:
        self._ticked = [
            scope for at, scope in enumerate(self._scopes) if self.parts.item(at).checkState() == Qt.CheckState.Checked
        ]
        super().submit()

    def _restore(self, entry: Entry) -> None:
        restoring.restore(
            self._register, self._outage, forms.value(_END, entry.texts["end"]), self._ticked, entry.reason
        )

    def refused(self, refusal: Refusal) -> None:
        super().refused(refusal)
        if isinstance(refusal, Conflict) and isinstance(current := refusal.current["outage"], Outage):
            self._outage = current
            self.notice.say(conflict_text([stage_text(each) for each in current.stages[:8]]))


def restore_supply(parent: QWidget, desk: Desk, outage_id: int) -> None:
    register = desk.register
    tasks.busy(
        parent,
        lambda _progress: (outages.detail(register, outage_id).outage, restoring.still_off(register, outage_id)),
        lambda found: RestoreDialog(parent, desk, *found).open(),
    )
