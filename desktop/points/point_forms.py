"""The forms for a delivery point and its contracts."""

from dataclasses import replace

from PySide6.QtWidgets import QWidget

from desktop.desk import Desk, Section
from desktop.points.joining import offer_to_join
from desktop.widgets.change_chooser import ChangeChooser
from desktop.widgets.form_dialog import Entry, FormDialog
from desktop.widgets.place_inputs import complete_network
from models.inputs.datasets import DATASETS
from models.inputs.fields import Field
from resources.i18n import N_, _
from services import forms
from services.recording import points
from services.recording.fact_changes import Values

_POINT = ("ppe", "address", "postcode", "town", "voltage", "connection_group")
_NETWORK = ("line", "station", "circuit", "place", "feed_group")
_CUSTOMER = ("customer", "nip", "phone", "email", "mailing_address", "consumer", "dependence", "end_customer")
_CONTRACT = ("first_day", "last_day", "seller", "tariff_group")
_HEADINGS = {
    "ppe": N_("Delivery point"),
    "line": N_("Network"),
    "customer": N_("Customer"),
    "first_day": N_("Contract"),
    "annual_kwh": N_("Consumption and agreed terms"),
}


def _columns() -> list[list[Field]]:
    """The last takes every field that the others do not name."""
    fields = {each.name: each for each in DATASETS["points"].columns}
    named = [[fields.pop(name) for name in names] for names in (_POINT + _NETWORK, _CUSTOMER + _CONTRACT)]
    return [*named, list(fields.values())]


def edit_point(parent: QWidget, desk: Desk, original: Values | None = None, *, next_customer: bool = False) -> None:
    register = desk.register

    def save(entry: Entry) -> int:
        return points.save(
            register,
            entry.texts,
            entry.original,
            entry.reason,
            next_customer=next_customer,
            since=entry.since,
        )

    def saved(customer_id: int) -> None:
        desk.done()
        desk.go(Section.POINTS, customer_id)
        if original is None:
            offer_to_join(parent, desk, customer_id, say_if_none=False)

    today = register.when().today
    chooser = None
    if original and not next_customer:
        is_running = (original["first_day"] or today) <= today <= (original["last_day"] or today)
        chooser = ChangeChooser(today if is_running else None)
    dialog = FormDialog(
        parent,
        title=_("Next customer") if next_customer else _("Delivery point"),
        groups=_columns(),
        headings={name: _(text) for name, text in _HEADINGS.items()},
        save=save,
        saved=saved,
        values=points.for_next_customer(original, today) if original and next_customer else None,
        original=original,
        intro=_("The previous contract ends on the day before, unless it has its own end.") if next_customer else "",
        ask_reason=original is not None,
        chooser=chooser,
    )
    complete_network(dialog, register, dialog.forms[0].editors)
    dialog.open()


def end_contract(parent: QWidget, desk: Desk, original: Values) -> None:
    dataset = DATASETS["points"]
    forwarding = replace(
        dataset.by_name["mailing_address"], label=N_("Forwarding address"), hint=N_("where later letters go")
    )

    def save(entry: Entry) -> None:
        last_day = forms.day(entry.texts["last_day"], "last_day")
        address = forms.value(forwarding, entry.texts[forwarding.name])
        points.end_contract(desk.register, entry.original or original, last_day, entry.reason, forwarding=address)

    fields = [replace(dataset.by_name["last_day"], required=True), forwarding]
    start = {"last_day": original["last_day"] or desk.register.when().today, forwarding.name: original[forwarding.name]}
    FormDialog(
        parent,
        title=_("End the contract"),
        groups=[fields],
        save=save,
        saved=lambda _none: desk.done(),
        values=start,
        original=original,
        intro=f"{original['customer']}, PPE {original['ppe']}",
        ask_reason=True,
    ).open()
