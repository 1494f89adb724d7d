"""Recording that supply has returned, to everything or to a part."""

from collections.abc import Iterable, Iterator

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QTreeWidgetItem, QWidget

from desktop.desk import Desk, Section
from desktop.widgets.basics import Label, own_shortcut
from desktop.widgets.branch_tree import BranchItem, BranchTree, caption
from desktop.widgets.form_dialog import FilledForm, FormDialog, conflict_text
from desktop.widgets.questions import busy
from models.errors import Conflict, Progress, Refusal
from models.inputs.fields import Field
from models.results.points import Branch
from models.rules.records import Outage, Scope
from presentation import formats
from presentation.formats import number
from presentation.tables.history_tables import stage_text
from resources.i18n import N_, _, n_
from services import forms
from services.dispatch import restoring
from services.forms import Leaning
from services.recording import outages

_END = Field("end", "", N_("Supply returned"), "time", required=True)


def suggested_end(outage: Outage, now: int) -> int:
    """This minute, or this second if a stage has only just begun."""
    minute = formats.to_minute(now)
    latest = max((stage.start for stage in outage.stages if stage.start <= now), default=0)
    return next((moment for moment in (minute, formats.to_second(now)) if moment > latest), now)


def _action_text(count: int, total: int) -> str:
    if not count:
        return _("Tick what has supply again")
    if count == total:
        return n_("Restore {count} point", "Restore all {count} points", total)
    return n_("Restore {ticked} of {count} point", "Restore {ticked} of {count} points", total, ticked=number(count))


class _TickTree(BranchTree):
    """A click anywhere on a row, or Space, ticks it with all that is below."""

    ticks_changed = Signal()

    def __init__(self) -> None:
        super().__init__(_("Area"), (_("Area"), _("Points")))
        self.ticked: set[int] = set()
        self.itemClicked.connect(lambda item, _column: self._toggle(item))

    def describe(self, item: BranchItem) -> None:
        branch = item.branch
        text = caption(branch) if any(branch.scope) else _("Everything shown")
        item.setText(0, f"(!) {text}" if branch.dependent and not branch.contract else text)
        item.setText(1, str(len(branch.point_ids)))
        item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsUserCheckable)
        state = Qt.CheckState.Unchecked
        if not self.ticked.isdisjoint(branch.point_ids):
            state = (
                Qt.CheckState.Checked if self.ticked.issuperset(branch.point_ids) else Qt.CheckState.PartiallyChecked
            )
        item.setCheckState(0, state)

    def tick(self, point_ids: Iterable[int]) -> None:
        self.ticked = set(point_ids)
        for item in self.made_items():
            self.describe(item)
        self.ticks_changed.emit()

    def _toggle(self, item: QTreeWidgetItem | None) -> None:
        if isinstance(item, BranchItem):
            of_branch = set(item.branch.point_ids)
            self.tick(self.ticked - of_branch if of_branch <= self.ticked else self.ticked | of_branch)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space:
            self._toggle(self.currentItem())
        else:
            super().keyPressEvent(event)

    def ticked_scopes(self, branch: Branch) -> Iterator[Scope]:
        """The widest that are ticked whole."""
        if any(branch.scope) and self.ticked.issuperset(branch.point_ids):
            yield branch.scope
        elif not self.ticked.isdisjoint(branch.point_ids):
            for child in branch.children:
                yield from self.ticked_scopes(child)


class RestoreDialog(FormDialog):
    """Nothing is ticked at first, unless there is only one point or an area was chosen before."""

    def __init__(self, parent: QWidget, desk: Desk, outage: Outage, off: Branch, chosen: Scope | None) -> None:
        self._register = desk.register
        self._outage = outage
        self._restored: tuple[list[Scope], set[int]] = ([], set())
        super().__init__(
            parent,
            register=desk.register,
            title=_("Restore supply: {number}", number=outage.number),
            groups=[[_END]],
            save=self._restore,
            saved=lambda _none: desk.done(),
            values={"end": suggested_end(outage, desk.register.clock())},
        )
        self.editor("end").keeps_day = False
        self.editor("end").leaning = Leaning.PAST
        self.tree = _TickTree()
        self.search = QLineEdit(placeholderText=_("Search"))
        self.search.setAccessibleName(_("Search"))
        self.search.textChanged.connect(self.tree.narrow)
        own_shortcut("Down", self.search, self.tree.setFocus)
        self.body.addWidget(Label(_("Click what has supply again, or press Space on it."), "muted"))
        self.body.addWidget(self.search)
        self.body.addWidget(self.tree, 1)
        self.setTabOrder(self.editor("end").which, self.search)
        self.setTabOrder(self.search, self.tree)
        self.resize_within_screen(680, 620)
        self.tree.ticks_changed.connect(self._count)
        self._show(off, chosen)
        self.tree.setFocus()

    def _show(self, off: Branch, chosen: Scope | None) -> None:
        self.tree.present(off)
        branch = off
        while len(branch.children) == 1:
            branch = branch.children[0]
        if branch.children:
            self.tree.choose(branch.children[0].scope)
        self.tree.choose(chosen or Scope())
        ticked = (branch for branch in off.walk() if branch.scope == chosen or off.points == 1)
        self.tree.tick(point_id for branch in ticked for point_id in branch.point_ids)

    def _count(self) -> None:
        self.save_button.setText(_action_text(len(self.tree.ticked), self.tree.root.points))
        self.save_button.setEnabled(bool(self.tree.ticked))

    def submit(self) -> None:
        self._restored = (list(self.tree.ticked_scopes(self.tree.root)), set(self.tree.ticked))
        super().submit()

    def _restore(self, entry: FilledForm) -> None:
        scopes, point_ids = self._restored
        at = forms.value(_END, entry.texts["end"])
        restoring.restore(self._register, self._outage, at, scopes, entry.reason, only=point_ids)

    def refused(self, refusal: Refusal) -> None:
        super().refused(refusal)
        if isinstance(refusal, Conflict) and isinstance(current := refusal.current["outage"], Outage):
            self._outage = current
            self.notice.say(conflict_text([stage_text(stage) for stage in current.stages[:8]]))
            busy(self, lambda _progress: restoring.still_off(self._register, current.id), self._take)

    def _take(self, off: Branch) -> None:
        self.tree.present(off)
        self.tree.tick(self.tree.ticked.intersection(off.point_ids))


def restore_supply(parent: QWidget, desk: Desk, outage_id: int, chosen: Scope | None = None) -> None:
    """What switching cut off comes back by switching: on its sheet, or on the diagram."""
    from services import sheets  # Not needed at start-up.

    register = desk.register

    def show(outage: Outage, still_off: Branch, switched: object) -> None:
        if switched:
            desk.go(Section.NETWORK, switched)
        else:
            RestoreDialog(parent, desk, outage, still_off, chosen).open()

    def load(_progress: Progress) -> tuple[Outage, Branch, object]:
        outage = outages.detail(register, outage_id).outage
        return outage, restoring.still_off(register, outage_id), sheets.sheet_or_switch(register, outage)

    busy(parent, load, lambda loaded: show(*loaded))
