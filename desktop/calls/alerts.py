"""The strip above every screen: open hazards, calls that point to an outage, and a shift to take over."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFrame, QWidget

from desktop import commands, tasks
from desktop.desk import Desk, Section
from desktop.widgets.basics import Label, Look, Picture, button, column, row
from desktop.widgets.questions import busy
from models.errors import Progress
from models.results.calls import CallEntry, Suspicion
from models.results.network import Suspect
from models.results.shift import ShiftHandover
from models.roles import Role
from presentation import formats
from presentation.tables import call_tables, network_tables
from resources.i18n import _, n_

_SHOWN_HAZARDS = 2


def _hazard(entry: CallEntry, now: int) -> str:
    about = ", ".join(filter(None, (call_tables.place(entry), " ".join(entry.call.note.split())[:80])))
    return f"{_('HAZARD')}: {about} ({formats.near(entry.call.at, now)})"


def _more(listed: Sequence[object]) -> str:
    return f"({n_('and {count} more', 'and {count} more', len(listed) - 1)})" if len(listed) > 1 else ""


def _strip(look: Look, icon: str, text: Label, action: QWidget) -> QFrame:
    made = QFrame()
    made.setProperty("look", look)
    layout = row(Picture(icon, look, 18), (text, 1), action)
    layout.setContentsMargins(10, 3, 12, 3)
    made.setLayout(layout)
    return made


class Alerts(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self._alarm: CallEntry | None = None
        self._suspicion: Suspect | Suspicion | None = None
        self._loader = tasks.Loader(self, lambda _refusal: None)  # The window says when the register is unreachable.
        self._alarm_text = Label()
        self._suspicion_text = Label()
        self._log_button = button("", self.log_suspected_outage, primary=True)
        self._log_button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._pause = QTimer(self, singleShot=True, interval=1500)  # A doubled key must not log the next area too.
        self._alarm_row = _strip(
            "bad", "triangle-alert", self._alarm_text, button(_("Show the hazard"), self._show_alarm)
        )
        self._suspicion_row = _strip("warn", "phone-call", self._suspicion_text, self._log_button)
        self._shift_text = Label()
        take_over = button(_("Take over the shift… (F9)"), lambda: commands.SHIFT.run(desk))
        self._shift_row = _strip("info", "list-checks", self._shift_text, take_over)
        layout = column(self._alarm_row, self._suspicion_row, self._shift_row)
        layout.setSpacing(1)
        self.setLayout(layout)
        self._present([], [], None)

    def refresh(self) -> None:
        register = self.desk.register

        def read(_progress: Progress) -> tuple[list[CallEntry], Sequence[Suspect | Suspicion], ShiftHandover | None]:
            from services.dispatch import calls, diagram
            from services.shift import handover

            if not register.can(Role.DISPATCHER):
                return calls.alarms(register), [], None
            switch = diagram.suspect(register)
            suspected = [switch] if switch else calls.suspected_faults(register)
            return calls.alarms(register), suspected, handover.latest(register)

        self._loader.load(read, lambda alerts: self._present(*alerts))

    def _present(
        self, alarms: Sequence[CallEntry], suspected: Sequence[Suspect | Suspicion], shift: ShiftHandover | None
    ) -> None:
        alarms = sorted(alarms, key=lambda entry: (entry.call.at, entry.call.id), reverse=True)
        self._alarm = next(iter(alarms), None)
        self._suspicion = next(iter(suspected), None)
        now = self.desk.register.clock()
        lines = [_hazard(alarm, now) for alarm in alarms[:_SHOWN_HAZARDS]]
        self._alarm_text.setText(" ".join(("\n".join(lines), _more(alarms[_SHOWN_HAZARDS - 1 :]))).strip())
        if isinstance(suspicion := self._suspicion, Suspect):
            self._suspicion_text.setText(network_tables.suspect(suspicion))
            self._log_button.setText(_("Record that it has opened… (F4)"))
        elif suspicion:
            self._suspicion_text.setText(f"{call_tables.suspicion(suspicion)} {_more(suspected)}".strip())
            self._log_button.setText(
                n_("Log a fault for {count} point (F4)", "Log a fault for {count} points (F4)", suspicion.points)
            )
        if shift:
            time = formats.near(shift.at, self.desk.register.clock())
            self._shift_text.setText(_("{who} handed the shift over at {time}.", who=shift.leaving, time=time))
        self._shift_row.setVisible(shift is not None and shift.accepted_at is None)
        self._alarm_row.setVisible(bool(alarms))
        self._suspicion_row.setVisible(bool(suspected))

    def _show_alarm(self) -> None:
        if self._alarm:
            self.desk.go(Section.CALLS, self._alarm.call.id)

    def log_suspected_outage(self) -> None:
        from services.dispatch import calls  # Loaded on use, so that the window opens sooner.

        def logged(outage_id: int) -> None:
            self.desk.done()
            self.desk.go(Section.OUTAGES, outage_id)

        if isinstance(seen := self._suspicion, Suspect):
            self.desk.go(Section.NETWORK, seen)
        elif seen and not self._pause.isActive():
            self._pause.start()
            busy(self, lambda _progress: calls.log_suspected_outage(self.desk.register, seen), logged)
