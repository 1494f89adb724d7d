"""Telefony: the open calls, hazards first, each with the next thing to do about it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QWidget

from desktop import commands
from desktop.desk import Desk, Section
from desktop.widgets import ask
from desktop.widgets.actions import CLERKS, Action, Controls, desk_buttons
from desktop.widgets.basics import column, row
from desktop.widgets.form_dialog import FormDialog
from desktop.widgets.history import show_history
from desktop.widgets.page import Page, PageView
from desktop.widgets.questions import busy
from desktop.widgets.screen import Screen, split
from desktop.widgets.table import Table
from models.inputs.fields import Choice, Field
from models.inputs.shared_fields import PPE
from models.results.calls import Call, CallEntry, CallState
from models.results.outages import OpenOutage
from models.roles import Role
from models.rules.records import Scope
from presentation import formats, labels
from presentation.colours import Tone
from presentation.tables import call_tables, outage_tables
from resources.i18n import N_, _, n_
from services import forms
from services.dispatch import calls, open_outages
from services.register.register import Register

_OUTCOME = replace(calls.OUTCOME, required=True)


def _places(chosen: Sequence[CallEntry]) -> str:
    places = formats.first_few([call_tables.place(entry) for entry in chosen])
    return n_("The call from: {places}", "{count} calls, from: {places}", len(chosen), places=places)


def handle_hazard(parent: QWidget, desk: Desk, entry: CallEntry) -> None:
    FormDialog(
        parent,
        title=_("Hazard"),
        groups=[[_OUTCOME]],
        enter_saves=True,
        save=lambda typed: calls.handle_hazard(desk.register, entry.call.id, typed.texts["outcome"]),
        saved=lambda _none: desk.done(),
        intro=f"{call_tables.place(entry)}\n{entry.call.note}".strip(),
        action=_("The hazard is handled"),
    ).open()


def close_calls(parent: QWidget, desk: Desk, chosen: Sequence[CallEntry]) -> None:
    FormDialog(
        parent,
        title=n_("Close the call", "Close {count} calls", len(chosen)),
        groups=[[_OUTCOME]],
        enter_saves=True,
        save=lambda typed: calls.close(desk.register, [entry.call.id for entry in chosen], typed.texts["outcome"]),
        saved=lambda _none: desk.done(),
        intro=_places(chosen),
        action=n_("Close the call", "Close {count} calls", len(chosen)),
    ).open()


def correct_call(parent: QWidget, desk: Desk, entry: CallEntry) -> None:
    FormDialog(
        parent,
        register=desk.register,
        title=_("Correct the call"),
        groups=[(replace(PPE, required=False, label=N_("Address or PPE")), calls.PLACE, *calls.CALL_FIELDS)],
        enter_saves=True,
        save=lambda typed: calls.correct(desk.register, entry.call.id, typed.texts),
        saved=lambda _none: desk.done(),
        values=entry.call._asdict() | {"ppe": entry.point.ppe if entry.point else ""},
    ).open()


def attach_calls(parent: QWidget, desk: Desk, chosen: Sequence[CallEntry]) -> None:
    def show(running: Sequence[OpenOutage]) -> None:
        if not running:
            ask.tell(parent, _("Everyone has supply."))
            return
        choices = tuple(
            Choice(
                open_outage.outage.id,
                f"#{open_outage.outage.id}",
                f"{open_outage.outage.number} {outage_tables.open_areas(open_outage)}",
            )
            for open_outage in running
        )
        field = Field("outage", "", N_("Outage"), "choice", required=True, choices=choices)
        call_ids = [entry.call.id for entry in chosen]
        FormDialog(
            parent,
            title=_("Attach to an outage"),
            groups=[[field]],
            save=lambda typed: calls.attach(desk.register, call_ids, forms.value(field, typed.texts["outage"])),
            saved=lambda _none: desk.done(),
            intro=f"{_places(chosen)}\n"
            + _("It does not add the caller's point to the outage. For that, edit the outage."),
        ).open()

    busy(parent, lambda _progress: open_outages.listed(desk.register), show)


def _call_page(entry: CallEntry) -> Page:
    call = entry.call
    page = Page().title(call_tables.place(entry), call_tables.state(entry), call_tables.tone_of(entry))
    page.text(call_tables.phone(entry), bold=True, size=17)
    if entry.state == CallState.SLIPPED:
        text = _("Ring back: supply is now expected at {time}.", time=formats.moment(entry.expected_return))
        page.text(text if entry.expected_return else _("Ring back: there is no new time yet."), Tone.WARN, bold=True)
    page.text(call_tables.after_return(entry), Tone.WARN, bold=True)
    return page.facts(
        (
            (_("Customer"), labels.customer(entry.contract) if entry.contract else ""),
            (_("When"), f"{formats.moment(formats.to_minute(call.at))} ({call.who})"),
            (_("What the caller says"), call.note),
            (_("Outage"), entry.outage_number),
            (_("Was told"), formats.moment(call.promised) if call.promised else ""),
            (_("What was done"), call.outcome),
            (_("PPE"), entry.point.ppe if entry.point else ""),
        )
    )


def _of_one(action: Action[CallEntry]) -> Action[Sequence[CallEntry]]:
    """It applies only when a single call is selected."""
    return Action(
        action.label,
        lambda chosen: action.run(chosen[0]),
        action.role,
        lambda chosen: len(chosen) == 1 and action.applies(chosen[0]),
        action.hides,
        action.primary,
    )


def _to_call_back(entry: CallEntry) -> bool:
    return entry.state == CallState.CALL_BACK and not entry.call.is_alarm


def _has_slipped(entry: CallEntry) -> bool:
    return entry.state == CallState.SLIPPED


def _are_open(chosen: Sequence[CallEntry]) -> bool:
    return all(entry.state != CallState.CLOSED for entry in chosen)


class CallPane(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self.text = PageView(_("Calls"))
        self._pause = QTimer(self, singleShot=True, interval=1500)  # A doubled key must not close the next call too.
        self._selected: Controls[Sequence[CallEntry]] = Controls(desk)
        self._hazard = _of_one(
            Action(
                _("The hazard is handled…"),
                partial(handle_hazard, self, desk),
                CLERKS,
                lambda entry: entry.call.is_alarm,
                hides=True,
                primary=True,
            )
        )
        self._log = _of_one(
            Action(
                _("Log an outage here…"),
                self._log_outage,
                Role.DISPATCHER,
                lambda entry: entry.state == CallState.WAITING or (entry.call.hazard and entry.returned_at),
                hides=True,
            )
        )
        has_supply = Action(
            self._supply_caption,
            self._confirm_supply,
            CLERKS,
            lambda chosen: all(map(_to_call_back, chosen)),
            hides=True,
            primary=True,
        )
        waits = _("The call waits again. The log shows supply until an outage is logged here.")
        answers = self._selected.buttons(
            has_supply,
            _of_one(
                Action(
                    _("Still no supply"), self._doing(calls.still_no_supply, waits), CLERKS, _to_call_back, hides=True
                )
            ),
            _of_one(
                Action(
                    _("No answer"),
                    self._doing(calls.note_no_answer),
                    CLERKS,
                    lambda entry: _to_call_back(entry) or _has_slipped(entry),
                    hides=True,
                )
            ),
        )
        told = self._selected.button(
            _of_one(
                Action(_("The caller knows of the delay"), self._tell, CLERKS, _has_slipped, hides=True, primary=True)
            )
        )
        for answer in (*answers, told):
            answer.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # After a click, Enter would act on the next call.
        more = self._selected.menu(
            _("More"),
            Action(_("Edit…"), lambda chosen: correct_call(self, desk, chosen[0]), CLERKS, _are_open),
            Action(f"{_('Attach to an outage')}…", partial(attach_calls, self, desk), CLERKS, _are_open),
            Action(_("Close with a note…"), partial(close_calls, self, desk), CLERKS, _are_open),
            _of_one(
                Action(
                    _("Open the call again"), self._doing(calls.reopen), CLERKS, lambda entry: not _are_open([entry])
                )
            ),
            _of_one(Action(_("Open the outage"), self._open_outage, applies=lambda entry: entry.outage_id)),
            Action(_("History"), lambda chosen: show_history(self, desk, "phone_call", chosen[0].call.id)),
        )
        steps = row(self._selected.button(self._hazard), answers[0], told, self._selected.button(self._log), None)
        self.setLayout(column((self.text, 1), steps, row(*answers[1:], more, None)))
        self._selected.bind_keys(self, has_supply._replace(run=self._confirm_one, key="F7"))
        self.present([])

    def present(self, chosen: Sequence[CallEntry]) -> None:
        self._selected.present(chosen or None)
        entry = chosen[0] if len(chosen) == 1 else None
        self.text.present(
            _call_page(entry)
            if entry
            else Page().text(n_("{count} call selected", "{count} calls selected", len(chosen)) if chosen else "")
        )

    def _supply_caption(self) -> str:
        count = len(self._selected.subject or ())
        return (
            _("Has supply (F7)")
            if count == 1
            else n_("{count} caller has supply", "{count} callers have supply", count)
        )

    def open_next_form(self) -> None:
        """Enter on a row opens a form, and never closes a call."""
        self._selected.run(self._hazard, self._log)

    def _doing(self, work: Callable[[Register, int], None], message: str = "") -> Callable[[CallEntry], object]:
        desk = self.desk
        return lambda entry: busy(
            self, lambda _progress: work(desk.register, entry.call.id), lambda _none: desk.done(message)
        )

    def _tell(self, entry: CallEntry) -> None:
        self._doing(lambda register, call_id: calls.tell_new_time(register, call_id, entry.expected_return))(entry)

    def _confirm_one(self, chosen: Sequence[CallEntry]) -> None:
        if len(chosen) == 1 and not self._pause.isActive():
            self._pause.start()
            self._confirm_supply(chosen)

    def _confirm_supply(self, chosen: Sequence[CallEntry]) -> None:
        call_ids = [entry.call.id for entry in chosen]
        message = _("Closed, with supply: {places}", places="; ".join(map(call_tables.place, chosen[:3])))
        busy(
            self,
            lambda _progress: calls.confirm_supply(self.desk.register, call_ids),
            lambda _none: self.desk.done(message),
        )

    def _open_outage(self, entry: CallEntry) -> None:
        self.desk.go(Section.OUTAGES, entry.outage_id)

    def _log_outage(self, entry: CallEntry) -> None:
        commands.open_outage_form(self.desk, Scope(entry.point.ppe) if entry.point else Scope(), start=entry.off_since)


class Calls(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        views = [("", _("All open")), *((state, _(label).capitalize()) for state, label in call_tables.STATES.items())]
        self.table = Table(
            "calls",
            _("Calls"),
            source=lambda query, _progress: call_tables.calls(calls.listed(self.register, query.view)),
            empty=_("No open calls. Press F2 when the phone rings."),
            views=views,
            identity=lambda key: key.call.id,
        )
        self.pane = CallPane(desk)
        self.table.chosen.connect(lambda: self.pane.present(self.table.selected()))
        self.table.activated.connect(lambda _key, _column: self.pane.open_next_form())
        caller = desk_buttons(desk, commands.CALLER._replace(primary=True))
        self.arrange(_("Calls"), split("calls", self.table, self.pane), *caller)

    def refresh(self) -> None:
        self.table.refresh()

    def reveal(self, target: int | Call) -> None:
        if isinstance(target, Call) and target.closed_at:
            self.table.views.setCurrentIndex(self.table.views.findData(CallState.CLOSED))
            self.table.wanted = target.id
            self.table.search.setText(" ".join((target.note or target.outcome).split()[:8]))
        else:
            self.table.reveal(target.id if isinstance(target, Call) else target, lambda: "")
