"""A call, with the next thing to do about it."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QWidget

from desktop import tasks
from desktop.calls import call_forms
from desktop.desk import Desk
from desktop.widgets.basics import MenuButton, button, column, row
from desktop.widgets.history import show_history
from desktop.widgets.page import Page, PageView
from models.results.calls import CallEntry, CallState
from models.roles import Role
from models.rules.records import Scope, Stage
from presentation import formats, labels
from presentation.tables import call_tables
from resources.i18n import _, n_
from services.dispatch import calls
from services.register.register import Register


def _call_page(entry: CallEntry) -> Page:
    call = entry.call
    page = Page().title(call_tables.place(entry), call_tables.state(entry), call_tables.tone_of(entry))
    page.text(call_tables.phone(entry), bold=True, size=17)
    return page.facts(
        (
            (_("Customer"), labels.customer(entry.contract) if entry.contract else ""),
            (_("When"), f"{formats.moment(formats.to_minute(call.at))} ({call.who})"),
            (_("What the caller says"), call.note),
            (_("Outage"), entry.outage_number),
            (_("What was done"), call.outcome),
            (_("PPE"), entry.point.ppe if entry.point else ""),
        )
    )


class CallPane(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self.chosen: list[CallEntry] = []
        self.text = PageView(_("Calls"))
        self._may_change = desk.can(Role.DISPATCHER) or desk.can(Role.CARE)
        self.hazard_button = button(
            _("The hazard is handled…"), lambda: call_forms.handle_hazard(self, desk, self.chosen[0]), primary=True
        )
        self.supply_button = button("", self._confirm_supply, primary=True)
        self._still_off = button(_("Still no supply"), self._note_still_off)
        self._no_answer = button(_("No answer"), lambda: self._do(calls.note_no_answer))
        self._log_outage = button(_("Log an outage here…"), self._open_outage_form)
        for each in (self.supply_button, self._still_off, self._no_answer):
            each.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # After a click, Enter would act on the next call.
        self.more = MenuButton(_("More"))
        self._for_open = (
            self.more.add(
                _("Edit…"), lambda: call_forms.correct_call(self, desk, self.chosen[0]), allowed=self._may_change
            ),
            self.more.add(
                f"{_('Attach to an outage')}…",
                lambda: call_forms.attach_calls(self, desk, self.chosen),
                allowed=self._may_change,
            ),
            self.more.add(
                _("Close with a note…"),
                lambda: call_forms.close_calls(self, desk, self.chosen),
                allowed=self._may_change,
            ),
        )
        self._reopen = self.more.add(_("Open the call again"), lambda: self._do(calls.reopen), allowed=self._may_change)
        self._pause = QTimer(self, singleShot=True, interval=1500)  # A doubled key must not close the next call too.
        self._open_outage = self.more.add(_("Open the outage"), lambda: desk.go("outages", self.chosen[0].outage_id))
        self.more.add(_("History"), lambda: show_history(self, desk, "phone_call", self.chosen[0].call.id))
        steps = row(self.hazard_button, self.supply_button, self._log_outage, None)
        self.setLayout(column((self.text, 1), steps, row(self._still_off, self._no_answer, self.more, None)))
        QShortcut(QKeySequence("F7"), self, self._confirm_one)
        self.present([])

    def present(self, chosen: Sequence[CallEntry]) -> None:
        self.chosen = list(chosen)
        one = chosen[0] if len(chosen) == 1 else None
        self.text.present(
            _call_page(one)
            if one
            else Page().text(n_("{count} call selected", "{count} calls selected", len(chosen)) if chosen else "")
        )
        states = {each.state for each in chosen} if self._may_change else set()
        has_alarm = any(each.call.is_alarm for each in chosen)
        to_call_back = states == {CallState.CALL_BACK} and not has_alarm
        self.hazard_button.setVisible(bool(one and states and has_alarm))
        self.supply_button.setText(
            _("Has supply (F7)") if one else n_("{count} caller has supply", "{count} callers have supply", len(chosen))
        )
        self.supply_button.setVisible(to_call_back)
        for each in (self._still_off, self._no_answer):
            each.setVisible(to_call_back and one is not None)
        self._log_outage.setVisible(bool(one) and states == {CallState.WAITING} and self.desk.can(Role.DISPATCHER))
        for action in self._for_open:
            action.setEnabled(bool(states) and CallState.CLOSED not in states)
        self._reopen.setEnabled(bool(one) and states == {CallState.CLOSED})
        self._open_outage.setEnabled(bool(one and one.outage_id))
        self.more.setEnabled(bool(chosen))

    def open_next_form(self) -> None:
        """Enter on a row opens a form, and never closes a call."""
        for each in (self.hazard_button, self._log_outage):
            if each.isVisible():
                each.click()
                return

    def _note_still_off(self) -> None:
        self._do(calls.still_no_supply, _("The call waits again. The log shows supply until an outage is logged here."))

    def _do(self, work: Callable[[Register, int], None], message: str = "") -> None:
        call_id = self.chosen[0].call.id
        tasks.busy(self, lambda _progress: work(self.desk.register, call_id), lambda _none: self.desk.done(message))

    def _confirm_one(self) -> None:
        if self.supply_button.isVisible() and len(self.chosen) == 1 and not self._pause.isActive():
            self._pause.start()
            self._confirm_supply()

    def _confirm_supply(self) -> None:
        call_ids = [each.call.id for each in self.chosen]
        message = _("Closed, with supply: {places}", places="; ".join(map(call_tables.place, self.chosen[:3])))
        tasks.busy(
            self,
            lambda _progress: calls.confirm_supply(self.desk.register, call_ids),
            lambda _none: self.desk.done(message),
        )

    def _open_outage_form(self) -> None:
        entry = self.chosen[0]
        scope = Scope(entry.point.ppe) if entry.point else Scope()
        self.desk.go("new_outage", Stage(entry.off_since, None, planned=False, scope=scope))
