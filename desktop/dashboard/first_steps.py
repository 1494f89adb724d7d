"""The checklist that leads an empty register to its first letter."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple, cast

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFrame, QProgressBar

from desktop import commands, icons, tasks
from desktop.desk import Desk, Section
from desktop.widgets.actions import Action, Controls
from desktop.widgets.basics import Label, button, column, row
from models.roles import Role
from presentation import explain, formats, labels
from resources.i18n import _, n_
from services.administration import first_steps
from services.administration.first_steps import Checklist, Step


class _Way(NamedTuple):
    """A step in words, and the button that takes it."""

    title: str
    advice: str
    action: Action[Desk]


class _StepRow(QFrame):
    def __init__(self, desk: Desk, way: _Way, skip: Callable[[], object]) -> None:
        super().__init__()
        self.setObjectName("step")
        self._allowed = way.action.is_allowed(desk)
        self._mark = Label(wrap=False)
        self._state = Label("", "muted", wrap=False)
        self._advice = Label(way.advice, "muted")
        self._advice.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        role = cast(Role, way.action.role)  # Each step has one.
        self._needs = _("needs the role “{role}”", role=labels.name(labels.ROLES, role))
        self._title = Label(way.title, wrap=False)
        self._title.setObjectName("step_title")
        self._skip = button(_("Skip"), skip, quiet=True)
        self._skip.setAccessibleName(_("Skip: {step}", step=way.title))
        self._act = Controls(desk, desk).button(way.action)
        self._act.setMinimumWidth(190)
        words = column(self._title, self._advice)
        words.setSpacing(1)
        layout = row(self._mark, (words, 1), self._state, self._skip, self._act, margin=7)
        layout.setSpacing(10)
        self.setLayout(layout)

    def present(self, step: Step, checklist: Checklist) -> None:
        is_done, is_left, is_next = step in checklist.done, step in checklist.left, [step] == checklist.left[:1]
        begins = checklist.log_begins if step == Step.LOG else None
        if begins:
            mark, colour, state = "circle-check", "warn", _("only from {day}", day=formats.day(begins))
        elif is_done:
            mark, colour, state = "circle-check", "good", _("done")
        elif is_left:
            mark, colour, state = "circle", "accent" if is_next else "muted", "" if self._allowed else self._needs
        else:
            mark, colour, state = "circle-minus", "muted", _("skipped")
        self._mark.setPixmap(icons.icon(mark, colour, 20).pixmap(QSize(20, 20), self.devicePixelRatio()))
        self._state.setText(state)
        self.setAccessibleName(f"{self._title.text()}: {state}" if state else self._title.text())
        self._advice.setVisible(is_left)
        self._skip.setVisible(is_left and step in first_steps.OPTIONAL)
        self._act.setVisible(self._allowed and (begins is not None or not is_done))
        self._act.setProperty("primary", is_next)
        self._act.style().polish(self._act)


class FirstSteps(QFrame):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self.setObjectName("card")
        self._loader = tasks.Loader(self, lambda _refusal: None)  # The window says when the register is unreachable.
        self._rows: dict[Step, _StepRow] = {}
        self._was_shown = False
        self.hide()

    def refresh(self) -> None:
        self._loader.load(lambda _progress: first_steps.checklist(self.desk.register), self._present)

    def _ways(self) -> dict[Step, _Way]:
        today = self.desk.register.when().today

        def importing(label: str, dataset: str, role: Role) -> Action[Desk]:
            return Action(label, partial(commands.open_import, dataset=dataset), role)

        return {
            Step.OPERATOR: _Way(
                _("Operator"),
                _("The name and address that head every letter."),
                commands.SET_UP,
            ),
            Step.PRICE: _Way(
                _("Price of energy"),
                explain.price_notice_for(today),
                Action(
                    _("Enter the price…"), partial(commands.open_figure_form, dataset="prices", day=today), Role.CARE
                ),
            ),
            Step.POINTS: _Way(
                _("Delivery points"),
                _("A spreadsheet or CSV file from billing, with PPE, customer, address and yearly consumption."),
                importing(_("Import points…"), "points", Role.CARE),
            ),
            Step.LOG: _Way(
                _("Outage log"),
                _("The outages so far, from a spreadsheet. With no such log, record each one with Ctrl+N."),
                importing(_("Import the log…"), "outages", Role.DISPATCHER),
            ),
            Step.PAID_BEFORE: _Way(
                _("Bonifications granted earlier"),
                _("Import what was granted before this program, so that nothing is paid twice."),
                importing(_("Import granted amounts…"), "grants", Role.CARE),
            ),
            Step.LETTER: _Way(
                _("First letter"),
                _("The program finds who is owed what. Choose a bonification: its button leads on to the letter."),
                Action(_("Go to bonifications"), lambda desk: desk.go(Section.BONIFICATIONS), Role.CARE),
            ),
        }

    def _lay_out(self) -> None:
        """Only when first shown, since most registers are long past it."""
        self._count = Label("", "muted", wrap=False)
        self._bar = QProgressBar(maximum=len(Step), textVisible=False)
        self._bar.setObjectName("steps")
        self._bar.setAccessibleName(_("First steps"))
        self._bar.setFixedSize(120, 6)
        hide = button(_("Hide the list"), self._put_away, quiet=True, icon="x")
        heading = row(Label(_("First steps"), "heading", wrap=False), self._bar, self._count, None, hide, margin=7)
        heading.setSpacing(14)
        for step, way in self._ways().items():
            self._rows[step] = _StepRow(self.desk, way, partial(self._skip, step))
        layout = column(heading, *self._rows.values(), margin=5)
        layout.setSpacing(0)
        self.setLayout(layout)

    def _present(self, checklist: Checklist) -> None:
        """A list that was in view stays, so that its last tick is seen."""
        self._was_shown |= checklist.is_shown
        if self._was_shown:
            if not self._rows:
                self._lay_out()
            for step, step_row in self._rows.items():
                step_row.present(step, checklist)
            left = len(checklist.left)
            self._bar.setValue(len(Step) - left)
            self._count.setText(n_("{count} step left", "{count} steps left", left) if left else _("All done."))
        self.setVisible(self._was_shown)

    def _skip(self, step: Step) -> None:
        first_steps.skip(self.desk.register, step)
        self.desk.changed.emit()

    def _put_away(self) -> None:
        first_steps.show(self.desk.register, False)
        self._was_shown = False
        self.desk.done(_("To bring the list back, press Ctrl+K and type “First steps”."))


def bring_back(desk: Desk) -> None:
    first_steps.show(desk.register, True)
    desk.go(Section.DASHBOARD)
    desk.changed.emit()
