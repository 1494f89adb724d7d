"""A caller is on the line: find them, read out the answer, and log the call."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QListWidget, QWidget

from desktop import tasks
from desktop.desk import Desk
from desktop.widgets.basics import Notice, button, column, row
from desktop.widgets.dialog import Dialog
from desktop.widgets.form import Form
from desktop.widgets.page import Page, PageView
from desktop.widgets.place_inputs import ArrowsToList
from desktop.widgets.questions import busy
from models.errors import Refusal
from models.inputs.choice_labels import EXCLUSIONS
from models.results.calls import Caller
from models.roles import Role
from models.rules.calendar import day_of
from models.rules.records import Scope
from presentation import formats, labels
from presentation.colours import Tone
from presentation.tables import outage_tables
from resources.i18n import _
from services.dispatch import calls

_LARGE = 19
_MEDIUM = 14


def _time(at: int, now: int) -> str:
    """As it is said on the phone."""
    clock = formats.clock(formats.to_minute(at))
    days = (day_of(at) - day_of(now)).days
    near = {
        -1: _("yesterday {time}", time=clock),
        0: _("today {time}", time=clock),
        1: _("tomorrow {time}", time=clock),
    }
    return near.get(days, f"{formats.day(day_of(at))} {clock}")


def _add_outage(page: Page, caller: Caller, now: int) -> None:
    stages = [numbered.stage for numbered in caller.off]
    since = _time(caller.off_since or stages[0].start, now)
    if caller.is_off_by_plan:
        page.text(_("By the plan, off from {time}", time=since), Tone.WARN, bold=True, size=_LARGE)
        page.text(_("No switching-off is recorded."), Tone.WARN, bold=True, size=_MEDIUM)
    else:
        page.text(_("Without supply since {time}", time=since), Tone.BAD, bold=True, size=_LARGE)
    kind = _("planned work") if stages[0].planned else _("a fault")
    why = labels.name(EXCLUSIONS, stages[0].exclusion) or kind
    page.text(_("Why: {cause}", cause=", ".join(filter(None, (why, outage_tables.causes(stages))))), size=_MEDIUM)
    expected = caller.expected_return
    if expected is None:
        page.text(_("When it returns is not known yet"), Tone.WARN, bold=True, size=_LARGE)
    elif expected < now:
        text = _("It was expected back {time}; there is no new time yet", time=_time(expected, now))
        page.text(text, Tone.WARN, bold=True, size=_LARGE)
    else:
        page.text(_("Expected back {time}", time=_time(expected, now)), bold=True, size=_LARGE)
    page.text(", ".join(dict.fromkeys(numbered.number for numbered in caller.off)), Tone.MUTED)


def answer_page(caller: Caller, now: int) -> Page:
    contract = caller.contract
    page = Page().text(labels.address(contract), bold=True, size=_MEDIUM)
    page.text(labels.customer(contract), Tone.BAD if contract.dependence else Tone.PLAIN, size=_MEDIUM)
    if caller.suspended_since:
        text = _("Supply suspended since {time}", time=_time(caller.suspended_since, now))
        page.text(text, Tone.BAD, bold=True, size=_LARGE)
        page.text(_("This is no fault. The seller or customer care can say what ends it."), size=_MEDIUM)
    elif caller.off:
        _add_outage(page, caller, now)
    elif caller.unconfirmed:
        number, stage = caller.unconfirmed
        text = _(
            "Planned work {number} was to end {time}. Its end is not confirmed.",
            number=number,
            time=_time(stage.end or now, now),
        )
        page.text(text, Tone.WARN, bold=True, size=_LARGE)
    elif caller.just_back:
        number, stage = caller.just_back
        page.text(_("Supply returned {time}", time=_time(stage.end or now, now)), Tone.GOOD, bold=True, size=_LARGE)
        page.text(number, Tone.MUTED)
    else:
        page.text(_("No outage is known here"), Tone.GOOD, bold=True, size=_LARGE)
    if caller.is_on_generator and not caller.off:
        page.text(_("Its station runs on a generator."), Tone.WARN, size=_MEDIUM)
    if caller.next_planned:
        stage = caller.next_planned.stage
        end = _time(stage.end, now) if stage.end else formats.UNKNOWN
        page.text(_("Next planned outage: {start} – {end}", start=_time(stage.start, now), end=end), size=_MEDIUM)
    elif caller.unconfirmed or any(stage.planned for _number, stage in caller.off):
        page.text(_("No further outage is planned."), size=_MEDIUM)
    else:
        page.text(_("No outage is planned."), size=_MEDIUM)
    if caller.last_call:
        page.text(_("Has already called: {time}.", time=_time(caller.last_call, now)), Tone.WARN)
    if caller.promised and caller.off:
        page.text(_("Was told then: back {time}.", time=_time(caller.promised, now)), Tone.WARN)
    point = caller.point
    place = labels.scope(Scope("", point.line, point.station, point.circuit)) if point.line or point.station else ""
    return page.text(" · ".join(filter(None, (f"PPE {point.ppe}", place, contract.phone))), Tone.MUTED)


def _listed(caller: Caller) -> str:
    named = f"{labels.address(caller.contract)} · {labels.customer(caller.contract)}"
    return f"[{_('suspended')}] {named}" if caller.suspended_since else named


_LISTED = 14


class CallerDialog(Dialog):
    def __init__(self, parent: QWidget, desk: Desk) -> None:
        super().__init__(parent, _("A caller"))
        self.desk = desk
        self.found: list[Caller] = []
        self._log_when_found = False
        self._loader = tasks.Loader(self, self.notice.say)
        self.matches = QListWidget()
        self.matches.setAccessibleName(_("Matches"))
        self.matches.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.matches.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.search = ArrowsToList(self.matches)
        self.search.setPlaceholderText(_("Address, name, phone or PPE"))
        self.search.setAccessibleName(_("Search"))
        self._more = Notice("muted")
        self.answer = PageView(_("Answer"))
        self.answer.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.form = Form(calls.CALL_FIELDS)
        self.form.save_on_enter()
        hazard = self.form.editors["hazard"]
        hazard.setText(f"{hazard.text()} (Ctrl+H)")
        QShortcut(QKeySequence("Ctrl+H"), self, hazard.toggle)
        self.log_button = button("", self.submit, primary=True)
        self.log_button.setDefault(True)
        self._can_log = desk.can(Role.DISPATCHER) or desk.can(Role.CARE)
        body = column((row((column(self.search, (self.matches, 1), self._more), 5), (self.answer, 6)), 1), self.form)
        self.arrange(body, None, self.log_button, button(_("Close"), self.reject), width=1100, height=560)
        for widget in (self.form, self.log_button):
            widget.setVisible(self._can_log)
        self.search.textChanged.connect(self._search)
        self.matches.currentRowChanged.connect(lambda _row: self._show())
        self._show()
        self.search.setFocus()

    def take_call(self) -> None:
        self.search.setFocus()

    def caller(self) -> Caller | None:
        at = self.matches.currentRow()
        return self.found[at] if 0 <= at < len(self.found) else None

    def has_unsaved_work(self) -> bool:
        return bool(self.form.text("note")) or self.form.editors["hazard"].isChecked()

    def _search(self, text: str) -> None:
        self._log_when_found = False
        self._loader.load(lambda _progress: calls.find_callers(self.desk.register, text, _LISTED + 1), self._list)

    def _list(self, callers_found: list[Caller]) -> None:
        self.matches.clear()
        self._more.say(_("More match. Type the street and the number.") if len(callers_found) > _LISTED else "")
        self.found = callers_found[:_LISTED]
        self.matches.addItems([_listed(caller) for caller in self.found])
        named = calls.identified_caller(self.search.text(), self.found)
        self.matches.setCurrentRow(self.found.index(named) if named else -1)
        self._show()
        if self._log_when_found and named:  # Enter came before the matches did, and they leave no doubt.
            self.submit()
        self._log_when_found = False

    def _show(self) -> None:
        caller = self.caller()
        typed = self.search.text().strip()
        if caller:
            self.answer.present(answer_page(caller, self.desk.register.clock()))
        elif self.found:
            advice = _("This names no one customer yet. Pick the caller with ↓, or the call is logged with no point.")
            self.answer.present(Page().text(advice, size=14))
        elif typed:
            self.answer.present(
                Page().text(_("No point matches. The call can be logged with what you typed as its place."), size=14)
            )
        else:
            self.answer.present(Page().text(_("Type a few letters. What to tell the caller appears here."), Tone.MUTED))
        self.log_button.setText(_("Log the call") if caller or not typed else _("Log the call with no point"))
        self.log_button.setEnabled(self._can_log)
        phone = self.form.editors["phone"]
        if not phone.isModified():
            phone.setText(typed if calls.is_phone(typed) else "")
            phone.setPlaceholderText(caller.contract.phone if caller else "")

    def submit(self) -> None:
        if self._loader.task is not None:
            self._log_when_found = True
            return
        caller = self.caller()
        texts = self.form.texts() | {"place": self.search.text()}
        point_id = caller.point.id if caller else None
        place = labels.address(caller.contract) if caller else texts["place"]
        told = caller.expected_return if caller else None

        def logged(_call_id: int) -> None:
            self.accept()
            self.desk.done(_("The call is logged: {place}", place=place))

        busy(self, lambda _progress: calls.log(self.desk.register, point_id, texts, told), logged, self._refused)

    def _refused(self, refusal: Refusal) -> None:
        self.notice.say_lines(self.form.show_problems(refusal.problems))
