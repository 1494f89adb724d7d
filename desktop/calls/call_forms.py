"""The forms for what is done about a call."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtWidgets import QWidget

from desktop.desk import Desk
from desktop.widgets import ask
from desktop.widgets.form_dialog import FormDialog
from desktop.widgets.questions import busy
from models.inputs.fields import Choice, Field
from models.inputs.shared_fields import PPE
from models.results.calls import CallEntry
from models.results.outages import OpenOutage
from presentation import formats
from presentation.tables import call_tables, outage_tables
from resources.i18n import N_, _, n_
from services import forms
from services.dispatch import calls, open_outages

_OUTCOME = replace(calls.OUTCOME, required=True)


def _places(chosen: Sequence[CallEntry]) -> str:
    places = formats.first_few([call_tables.place(each) for each in chosen])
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
        save=lambda typed: calls.close(desk.register, [each.call.id for each in chosen], typed.texts["outcome"]),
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
    def show(found: Sequence[OpenOutage]) -> None:
        if not found:
            ask.tell(parent, _("Everyone has supply."))
            return
        choices = tuple(
            Choice(each.outage.id, f"#{each.outage.id}", f"{each.outage.number} {outage_tables.open_areas(each)}")
            for each in found
        )
        field = Field("outage", "", N_("Outage"), "choice", required=True, choices=choices)
        call_ids = [each.call.id for each in chosen]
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
