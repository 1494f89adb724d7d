"""Recording an operation, after seeing who loses or regains supply by it; and the log of operations."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from desktop import commands, tasks
from desktop.desk import Desk, Section
from desktop.widgets import ask
from desktop.widgets.actions import Action, desk_buttons, row_buttons
from desktop.widgets.basics import Label, Notice, button, choice, column, panel, row
from desktop.widgets.form import TICKED
from desktop.widgets.form_dialog import FilledForm, FormDialog, ask_for_reason
from desktop.widgets.history import show_history
from desktop.widgets.place_inputs import complete
from desktop.widgets.questions import busy
from desktop.widgets.table import Table
from models.errors import Refusal
from models.inputs.datasets.network import OPERATION_FIELDS, STATE
from models.inputs.fields import YES_NO, Field
from models.results.network import Consequence, Reach, SheetDetail
from models.roles import Role
from models.rules.records import Operation, Outage
from presentation import field_text, formats, labels
from presentation.tables import network_tables, outage_tables
from resources.i18n import N_, _
from services import forms, sheets
from services.forms import Leaning
from services.recording import outages
from services.switching import operating
from services.transfer import watching

_TIME, _SWITCH, _STATE, _NUMBER, *_DETAILS = OPERATION_FIELDS


def _offer_causes(dialog: FormDialog, desk: Desk) -> None:
    loader = tasks.Loader(dialog, lambda _refusal: None)
    loader.load(
        lambda _progress: outages.known_causes(desk.register), lambda known: complete(dialog.editor("cause"), known)
    )


class OperateDialog(FormDialog):
    """Its button waits for the effect, and Enter alone does not press it. A sheet's step brings its own outage."""

    def __init__(
        self,
        parent: QWidget,
        desk: Desk,
        switch: str,
        closed: bool,
        *,
        at: int | None = None,
        sheet: SheetDetail | None = None,
    ) -> None:
        self._desk, self._switch, self._closed, self._sheet = desk, switch, closed, sheet
        self._has_details = not (closed or sheet)
        self._shown = Consequence(switch, closed, False, False, Reach())
        self._number = ""
        super().__init__(
            parent,
            register=desk.register,
            title=network_tables.order(switch, closed),
            groups=[[_TIME, *(_DETAILS if self._has_details else ())]],
            save=self._record,
            saved=desk.done,
            values={"start": at or formats.to_minute(desk.register.clock())},
        )
        self._effect, self._remarks = Label("", "heading"), Notice("warn")
        self.table = Table(
            "", _("Effect"), source=lambda *_asked: network_tables.reach(_("Effect"), self._shown.reach), compact=True
        )
        self.table.setFixedHeight(190)
        self.outage = choice(_("Outage"), [], changed=self._take_outage)
        self._outage_row = panel(row(Label(_("It belongs to"), wrap=False), (self.outage, 1)))
        for at_top in (self._outage_row, self.table, self._remarks, self._effect):
            self.body.insertWidget(0, at_top)
        self._outage_row.hide()
        self.body.addWidget(Label(network_tables.disclaimer(), "muted"))
        self.save_button.setDefault(False)
        self.buttons.addWidget(Label(f"Ctrl+Enter: {self.save_button.text()}", "muted", wrap=False))
        self._hint = Notice("info")
        self.body.addWidget(self._hint)
        self._loader = tasks.Loader(self, self.refused)
        time = self.editor("start")
        time.keeps_day, time.leaning = False, Leaning.PAST
        time.changed.connect(self._foresee)
        if self._has_details:
            _offer_causes(self, desk)
            self.editor("planned").currentIndexChanged.connect(lambda _index: self._show_details())
        self._foresee()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._hint.say(_("Enter alone records nothing. Check the effect, and press Ctrl+Enter."))
        else:
            super().keyPressEvent(event)

    def _foresee(self) -> None:
        self.save_button.setEnabled(False)
        try:
            at = forms.value(_TIME, self.editor("start").text())
        except Refusal:
            self._loader.stop()
            self._effect.setText(_("Give the time to see the effect."))
            return
        register, switch, closed = self._desk.register, self._switch, self._closed
        self._loader.load(lambda _progress: sheets.consequence(register, switch, closed, at), self._present)

    def _present(self, result: Consequence) -> None:
        if own := self._sheet:
            result = result._replace(isolated_by=[sheet for sheet in result.isolated_by if sheet.id != own.sheet.id])
        self._shown = result
        effect = network_tables.change_of_supply(result.closed, result.reach)
        self._effect.setText(effect[:1].upper() + effect[1:])
        cutting = self._sheet if result.reach.areas and not result.closed else None
        costs = outage_tables.notice_costs(cutting.forecast) if cutting else []
        self._remarks.say_lines([*network_tables.remarks(result), *(text for text, _tone in costs)])
        self.table.setVisible(bool(result.reach.areas))
        self.table.refresh()
        self.notice.say()
        self.save_button.setText(f"{network_tables.order(result.switch, result.closed)}: {effect}".replace("&", "&&"))
        self.save_button.setEnabled(True)
        if self._has_details:
            number = self._number or (result.likely.number if result.likely else "")
            self.outage.blockSignals(True)
            self.outage.clear()
            self.outage.addItem(_("a new outage"), "")
            for outage in result.outages:
                self.outage.addItem(labels.outage(outage)[:70], outage.number)
            self.outage.setCurrentIndex(max(0, self.outage.findData(number)))
            self.outage.blockSignals(False)
            self._outage_row.setVisible(bool(result.outages and result.reach.areas))
            if (self.outage.currentData() or "") != self._number:
                self._take_outage()
            self._show_details()

    def _take_outage(self) -> None:
        self._number = self.outage.currentData() or ""
        stage = next((outage.stages[0] for outage in self._shown.outages if outage.number == self._number), None)
        self.forms[0].fill({"planned": bool(stage and stage.planned), "cause": stage.cause if stage else ""})
        self._show_details()

    def _show_details(self) -> None:
        """They matter only where someone goes off. Planned work that is logged has its notices."""
        form, cuts = self.forms[0], bool(self._shown.reach.areas)
        form.show_field("planned", cuts)
        form.show_field("cause", cuts)
        form.show_field("notice", cuts and not self._number and forms.value(_DETAILS[0], form.text("planned")))

    def has_unsaved_work(self) -> bool:
        return False

    def _record(self, entry: FilledForm) -> str:
        register, result = self._desk.register, self._shown
        if self._sheet:
            sheets.tick(register, self._sheet, forms.value(_TIME, entry.texts["start"]), entry.reason)
        else:
            fixed = {"switch": self._switch, "closed": field_text.typed(STATE, self._closed), "number": self._number}
            operating.record(register, operating.parsed({**entry.texts, **fixed}), entry.reason)
        effect = network_tables.change_of_supply(result.closed, result.reach)
        return f"{result.switch} {labels.switch_state(result.closed)}: {effect}."


def describe(parent: QWidget, desk: Desk, outage: Outage) -> None:
    dialog = FormDialog(
        parent,
        title=_("Kind and cause"),
        groups=[operating.DETAIL_FIELDS],
        save=lambda entry: operating.describe(desk.register, outage, entry.texts),
        saved=lambda _none: desk.done(),
        values={"planned": outage.stages[0].planned, "notice": outage.stages[0].public_notice},
        intro=labels.outage(outage),
    )
    _offer_causes(dialog, desk)
    dialog.open()


def _watch_folder(desk: Desk) -> None:
    register = desk.register
    fields = (
        Field("folder", "", N_("Folder"), longest=1000, hint=N_("empty: none is watched")),
        Field("skips", "", N_("Leave out the rows that name no known switch"), "choice", choices=YES_NO),
    )

    def save(entry: FilledForm) -> None:
        folder = watching.checked_folder(entry.texts["folder"], "folder")
        skips = TICKED if entry.is_ticked("skips") else ""
        watching.put_settings(register, **{watching.EVENTS: folder, watching.SKIPS_UNKNOWN: skips})

    dialog = FormDialog(
        desk.window,
        title=_("Watched folder"),
        groups=[fields],
        save=save,
        saved=lambda _none: desk.done(),
        values={
            "folder": watching.setting(register, watching.EVENTS),
            "skips": bool(watching.setting(register, watching.SKIPS_UNKNOWN)),
        },
        intro=_(
            "While the program runs, each event list that appears there is imported and moved to the subfolder "
            "“{name}”. One that raises a question waits for you.",
            name=watching.TAKEN,
        ),
    )
    dialog.buttons.addWidget(
        button(
            _("Choose a folder…"),
            lambda: dialog.editor("folder").setText(str(ask.folder(dialog) or dialog.editor("folder").text())),
        )
    )
    dialog.open()


class OperationsPage(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self.table = Table(
            "operations",
            _("Operations"),
            source=lambda query, _progress: network_tables.operations(operating.search(desk.register, query)),
            empty=_("Nothing has been switched yet. Operate a switch on the diagram, or import an event list."),
            identity=lambda operation: operation.id,
        )
        dispatcher = Role.DISPATCHER
        correct: Action[Operation] = Action(
            _("Correct…"), self._correct, dispatcher, lambda old: not old.withdrawn, icon="pencil"
        )
        buttons = row_buttons(
            desk,
            self.table,
            correct,
            Action(_("Withdraw…"), self._withdraw, dispatcher, lambda old: not old.withdrawn),
            Action(_("Reinstate…"), self._withdraw, dispatcher, lambda old: old.withdrawn, hides=True),
            Action(_("Its outage"), self._show_outage, applies=lambda old: old.number),
            Action(_("History"), lambda old: show_history(self, desk, "operation", old.id)),
            on_enter=correct,
        )
        self.table.row_buttons = lambda: buttons
        watch: Action[Desk] = Action(f"{_('Watched folder')}…", _watch_folder, dispatcher)
        others = desk_buttons(desk, commands.importing("switching", dispatcher), watch)
        self.setLayout(column(row(*buttons, None, *others), (self.table, 1)))

    def refresh(self) -> None:
        self.table.refresh()

    def _correct(self, old: Operation) -> None:
        register = self.desk.register
        FormDialog(
            self,
            register=register,
            title=_("Correct the operation"),
            groups=[OPERATION_FIELDS],
            save=lambda entry: operating.correct(register, old, operating.parsed(entry.texts), entry.reason),
            saved=lambda _none: self.desk.done(),
            values=old._asdict() | {"start": old.at},
            intro=_("Outages are derived again from that time on."),
            needs_reason=True,
        ).open()

    def _withdraw(self, old: Operation) -> None:
        action = _("Reinstate…") if old.withdrawn else _("Withdraw…")
        ask_for_reason(
            self,
            title=action.rstrip("…"),
            intro=f"{formats.moment(old.at)}: {old.switch} {labels.switch_state(old.closed)}. "
            + _("Outages are derived again from that time on."),
            action=action.rstrip("…"),
            work=lambda entry: operating.set_withdrawn(self.desk.register, old, not old.withdrawn, entry.reason),
            saved=lambda _none: self.desk.done(),
        )

    def _show_outage(self, operation: Operation) -> None:
        def show(outage: Outage | None) -> None:
            if outage:
                self.desk.go(Section.OUTAGES, outage.id)
            else:
                self.desk.said.emit(_("No outage has this number."))

        busy(self, lambda _progress: operating.outage_of(self.desk.register, operation), show)
