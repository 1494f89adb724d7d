"""The forms for a delivery point, its contracts and its typed readings."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from PySide6.QtWidgets import QWidget

from desktop.desk import Desk, Section
from desktop.widgets import ask
from desktop.widgets.form_dialog import ChangeChooser, FilledForm, FormDialog, ask_for_reason
from desktop.widgets.place_inputs import complete_network
from desktop.widgets.questions import busy
from models.errors import Progress
from models.inputs.datasets import DATASETS
from models.inputs.fields import Field
from models.roles import Role
from models.rules.calendar import day_end, day_start
from models.rules.records import Outage, Reading
from presentation import formats
from resources.i18n import N_, _, n_
from services import forms
from services.recording import joining, points
from services.recording.fact_changes import Values

_LISTED = 8


def _missed_text(ppe: str, missed: Sequence[Outage]) -> str:
    lines = [
        n_(
            "PPE {ppe} is not part of {count} past outage of its area:",
            "PPE {ppe} is not part of {count} past outages of its area:",
            len(missed),
            ppe=ppe,
        )
    ]
    lines += [f"• {outage.number} {formats.moment(outage.start)}" for outage in missed[:_LISTED]]
    if len(missed) > _LISTED:
        lines.append(n_("and {count} more", "and {count} more", len(missed) - _LISTED))
    return "\n".join(lines)


def offer_to_join(parent: QWidget, desk: Desk, customer_id: int, *, say_if_none: bool = True) -> None:
    register = desk.register

    def find(_progress: Progress) -> tuple[int, str, list[Outage]]:
        values = points.form_values(register, customer_id)
        return values["point_id"], values["ppe"], joining.missed_by(register, values["point_id"])

    def offer(point_id: int, ppe: str, missed: Sequence[Outage]) -> None:
        if not missed:
            if say_if_none:
                ask.tell(parent, _("This point is part of every outage of its area."))
        elif not desk.can(Role.DISPATCHER):
            advice = _("If it was supplied then, a dispatcher can add it: More, Join past outages.")
            ask.tell(parent, f"{_missed_text(ppe, missed)}\n{advice}")
        else:
            advice = _("Join them only if the point was supplied then. If it is newer, give its contract a first day.")
            dialog = ask_for_reason(
                parent,
                title=_("Join past outages"),
                destructive=False,
                intro=f"{_missed_text(ppe, missed)}\n{advice}",
                action=n_("Join {count} outage", "Join {count} outages", len(missed)),
                work=lambda entry: joining.join_point(register, point_id, entry.reason),
                saved=lambda count: desk.done(
                    n_("The point joined {count} outage.", "The point joined {count} outages.", count)
                ),
            )
            dialog.save_button.setDefault(False)  # It follows a form that Enter has just saved.

    busy(parent, find, lambda missed: offer(*missed))


_POINT = ("ppe", "address", "postcode", "town", "voltage", "connection_group")
_NETWORK = ("line", "station", "circuit", "place", "feed_group")
_CUSTOMER = ("customer", "nip", "phone", "email", "mailing_address", "consumer", "dependence", "end_customer")
_CONTRACT = ("first_day", "last_day", "seller", "tariff_group")
_LETTERS = ("by_email", "consent_day")
_HEADINGS = {
    "ppe": N_("Delivery point"),
    "line": N_("Network"),
    "customer": N_("Customer"),
    "first_day": N_("Contract"),
    "annual_kwh": N_("Consumption and agreed terms"),
    "by_email": N_("Letters"),
}


def _columns() -> list[list[Field]]:
    """The last takes every field that the others do not name."""
    fields = {field.name: field for field in DATASETS["points"].columns}
    named = [[fields.pop(name) for name in names] for names in (_POINT + _NETWORK, _CUSTOMER + _CONTRACT)]
    letters = [fields.pop(name) for name in _LETTERS]
    return [*named, [*fields.values(), *letters]]


def edit_point(parent: QWidget, desk: Desk, original: Values | None = None, *, next_customer: bool = False) -> None:
    register = desk.register

    def save(entry: FilledForm) -> int:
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

    def save(entry: FilledForm) -> None:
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


def add_reading(parent: QWidget, desk: Desk, ppe: str, day: date | None = None) -> None:
    from services.transfer.imports.run import enter_reading  # Loaded on use, so that screens open sooner.

    values: dict[str, object] = {"ppe": ppe}
    if day:
        values |= {"start": day_start(day), "end": day_end(day)}
    intro = _("The energy drawn in an hour, a day or a billing period. Dates alone mean whole days, both included.")
    FormDialog(
        parent,
        register=desk.register,
        title=_("Reading"),
        groups=[DATASETS["consumption"].columns],
        save=lambda entry: enter_reading(desk.register, entry.texts, entry.reason),
        saved=lambda _none: desk.done(),
        values=values,
        intro=intro,
    ).open()


def edit_reading(parent: QWidget, desk: Desk, ppe: str, reading: Reading) -> None:
    from services.transfer.imports.run import enter_reading  # Loaded on use, so that screens open sooner.

    register = desk.register
    FormDialog(
        parent,
        title=_("Reading"),
        groups=[[field for field in DATASETS["consumption"].columns if field.name != "ppe"]],
        save=lambda entry: enter_reading(register, {**entry.texts, "ppe": ppe}, entry.reason, corrects=reading),
        saved=lambda _none: desk.done(),
        values=reading._asdict() | {"energy_kwh": Decimal(reading.micro_kwh).scaleb(-6)},
        intro=f"PPE {ppe}",
        ask_reason=True,
    ).open()


def remove_reading(parent: QWidget, desk: Desk, ppe: str, reading: Reading) -> None:
    from services.transfer.imports import run  # Loaded on use, so that screens open sooner.

    ask_for_reason(
        parent,
        title=_("Remove the reading"),
        intro=_(
            "Remove the reading of PPE {ppe} from {start} to {end}? The consumption in that time is then unknown.",
            ppe=ppe,
            start=formats.moment(reading.start),
            end=formats.moment(reading.end),
        ),
        action=_("Remove"),
        work=lambda entry: run.remove_reading(desk.register, ppe, reading, entry.reason),
        saved=lambda _none: desk.done(),
    )
