"""The forms for points, cases, figures, readings and a clerk's own entries."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from PySide6.QtWidgets import QWidget

from desktop import tasks
from desktop.desk import Desk
from desktop.widgets.basics import Label
from desktop.widgets.dialog import Entry, FormDialog, with_reason
from models.errors import Refusal
from models.inputs.datasets import DATASETS
from models.inputs.fields import Field
from models.rules.bonifications import Bonification
from models.rules.calendar import day_end, day_start
from models.rules.pricing import PER_DAY, VOLTAGE_BAND, deviation_percent, standard_fits
from presentation import explain, formats
from resources.i18n import N_, _
from services import forms
from services.recording import facts, points
from services.register import settings
from services.settlement import manual_entries

Values = Mapping[str, Any]

TITLES = {
    "operator": N_("Operator"),
    "prices": N_("Price"),
    "tariffs": N_("Tariff"),
    "wages": N_("Average wage"),
    "customer-counts": N_("Number of customers"),
    "claims": N_("Claim for a bonification"),
    "requests": N_("Complaint or check"),
    "breaches": N_("Breach of a service standard"),
    "voltage": N_("Voltage deviation"),
    "quality-amounts": N_("Amount for another quality parameter"),
}
INTROS = {
    "prices": N_(
        "URE's yearly average price on the competitive market, not the quarterly one. A figure that is filled "
        "in here is only a suggestion: check it against URE's notice before saving."
    ),
    "tariffs": N_("The day of approval decides which year's average wage applies."),
    "customer-counts": N_("It replaces the number of points under contract on 31 December in this year's indices."),
    "quality-amounts": N_("The law has a formula only for voltage. For other parameters enter the contract's amount."),
}
_VOLTS = (
    Field("volts", "", N_("or the measured voltage"), "number", unit="V"),
    Field("nominal", "", N_("Nominal voltage"), "number", True, unit="V"),
)


def fact(
    parent: QWidget, desk: Desk, dataset_name: str, values: Values | None = None, original: Values | None = None
) -> FormDialog:
    register, fields = desk.register, list(DATASETS[dataset_name].fields)
    if dataset_name == "breaches":
        fields[1] = replace(fields[1], choices=tuple(each for each in fields[1].choices if each.value not in PER_DAY))
    if dataset_name == "voltage":
        fields[3:3] = _VOLTS
    start = (
        {"received": register.when().today, "day": register.when().today, "nominal": 230}
        | dict(original or {})
        | dict(values or {})
    )
    dialog = FormDialog(
        parent,
        register,
        _(TITLES[dataset_name]),
        [fields],
        lambda entry: facts.save(register, dataset_name, entry.texts, entry.original, entry.reason),
        lambda _id: desk.done(),
        start,
        original,
        _(INTROS.get(dataset_name, "")),
        ask_reason=original is not None and dataset_name != "customer-counts",
    )
    if dataset_name == "breaches":
        _offer_fitting_standards(dialog, desk)
    if dataset_name == "voltage":
        _convert_volts(dialog)
    dialog.open()
    return dialog


def _offer_fitting_standards(dialog: FormDialog, desk: Desk) -> None:
    form = dialog.forms[0]
    combo, everything = form.editors["standard"], form.fields["standard"].choices

    def offer(low: bool | None) -> None:
        chosen = form.text("standard")
        while combo.count() > 1:
            combo.removeItem(1)
        for each in everything:
            if low is None or standard_fits(each.value, low):
                combo.addItem(f"{each.word}. {_(each.label)}", each.word)
        form.set_text("standard", chosen)

    loader = tasks.Loader(dialog, lambda _refusal: offer(None))

    def look_up() -> None:
        ppe = form.text("ppe")
        loader.load(lambda _progress: points.voltage_is_low(desk.register, ppe), offer)

    form.editors["ppe"].textChanged.connect(lambda: look_up())
    look_up()


def _convert_volts(dialog: FormDialog) -> None:
    form, remark = dialog.forms[0], Label("", "muted")
    dialog.body.addWidget(remark)

    def from_volts() -> None:
        try:
            volts, nominal = forms.parse(_VOLTS, form.texts()).values()
            form.fill({"deviation": deviation_percent(volts, nominal)} if volts is not None and nominal else {})
        except Refusal:
            form.fill({"deviation": None})

    def explain_delta() -> None:
        try:
            delta = abs(forms.value(form.fields["deviation"], form.text("deviation"))) - VOLTAGE_BAND
            remark.setText(
                f"ΔU = {formats.number(delta, 0)} %"
                if delta > 0
                else _("This is within the ±10 % band, so it earns no bonification.")
            )
        except Refusal:
            remark.clear()

    for name in ("volts", "nominal"):
        form.editors[name].textEdited.connect(lambda: from_volts())
    form.changed.connect(explain_delta)


def remove_fact(parent: QWidget, desk: Desk, dataset_name: str, original: Values) -> None:
    intro = _("The record stays in the history. Letters already issued do not change.")
    with_reason(
        parent,
        _("Remove"),
        intro,
        _("Remove"),
        lambda reason: facts.remove(desk.register, dataset_name, original, reason),
        lambda _none: desk.done(),
    )


def point(parent: QWidget, desk: Desk, original: Values | None = None, next_customer: bool = False) -> FormDialog:
    register, fields = desk.register, DATASETS["points"].by_name
    left = (
        "ppe",
        "customer",
        "address",
        "postcode",
        "town",
        "voltage",
        "connection_group",
        "annual_kwh",
        "line",
        "station",
        "circuit",
        "place",
        "feed_group",
    )
    groups = [[fields[name] for name in left], [field for name, field in fields.items() if name not in left]]

    def saved(contract_id: int) -> None:
        desk.done()
        desk.go("points", contract_id)

    dialog = FormDialog(
        parent,
        None,
        _("Next customer") if next_customer else _("Delivery point"),
        groups,
        lambda entry: points.save(register, entry.texts, entry.original, entry.reason, next_customer),
        saved,
        points.for_next_customer(original, register.when().today) if original and next_customer else None,
        original,
        _("The previous contract ends on the day before, unless it has its own end.") if next_customer else "",
        ask_reason=original is not None,
    )
    dialog.open()
    return dialog


def end_contract(parent: QWidget, desk: Desk, original: Values) -> FormDialog:
    dataset = DATASETS["points"]

    def save(entry: Entry) -> int:
        forms.day(entry.texts["last_day"], "last_day")
        texts = {field.name: field.typed((entry.original or {})[field.name]) for field in dataset.fields}
        return points.save(desk.register, {**texts, **entry.texts}, entry.original, entry.reason)

    fields, start = (
        [replace(dataset.by_name["last_day"], required=True)],
        {"last_day": original["last_day"] or desk.register.when().today},
    )
    dialog = FormDialog(
        parent,
        None,
        _("End the contract"),
        [fields],
        save,
        lambda _id: desk.done(),
        start,
        original,
        original["customer"],
        ask_reason=True,
    )
    dialog.open()
    return dialog


def reading(parent: QWidget, desk: Desk, ppe: str, day: date | None = None) -> FormDialog:
    from services.transfer.imports.run import enter_reading

    values = {"ppe": ppe} | ({"start": day_start(day), "end": day_end(day)} if day else {})
    intro = _("The energy drawn in an hour, a day or a billing period. Files of readings come in through Import.")
    dialog = FormDialog(
        parent,
        desk.register,
        _("Reading"),
        [DATASETS["consumption"].columns],
        lambda entry: enter_reading(desk.register, entry.texts, entry.reason),
        lambda _none: desk.done(),
        values,
        intro=intro,
    )
    dialog.open()
    return dialog


def by_hand(parent: QWidget, desk: Desk, each: Bonification) -> FormDialog:

    fields = [
        field
        for field in manual_entries.MANUAL_FIELDS
        if field.name != "energy_kwh" or each.excess or each.basis == "voltage"
    ]
    values: dict[str, Any] = {"note": each.manual_note}
    if each.manual_note:
        values |= {"amount": each.amount} if each.lines[0].formula == "manual" else {"energy_kwh": each.energy_kwh}
    advice = _(
        "Enter the energy or the amount. The justification is printed in the letter. "
        "Clear both to go back to the calculation."
    )
    intro = f"{explain.subject(each)}\n{advice}"
    dialog = FormDialog(
        parent,
        None,
        _("Enter by hand"),
        [fields],
        lambda entry: manual_entries.enter_by_hand(desk.register, each, entry.texts),
        lambda _none: desk.done(),
        values,
        intro=intro,
    )
    dialog.open()
    return dialog


def figure(parent: QWidget, desk: Desk, dataset_name: str, day: date) -> None:
    """The form for the price or tariff of a day: the stored one if there is one, else a new one."""
    from services import listings

    def show(rows: list[Values]) -> None:
        stored = next((each for each in rows if each["id"] and each["first_day"] <= day <= each["last_day"]), None)
        new = (
            settings.suggested_price(day)
            if dataset_name == "prices"
            else {"first_day": date(day.year, 1, 1), "last_day": date(day.year, 12, 31)}
        )
        fact(parent, desk, dataset_name, None if stored else new, stored)

    tasks.busy(parent, lambda _progress: [each.key for each in listings.facts(desk.register, dataset_name).rows], show)


def what_is_missing(parent: QWidget, desk: Desk, each: Bonification) -> None:
    line = next(line for line in each.lines if line.missing == each.missing)
    if each.missing in ("price", "tariff"):
        figure(parent, desk, f"{each.missing}s", line.day)
    elif each.missing == "wage":
        fact(parent, desk, "wages", {"year": line.wage_year})
    elif each.missing == "consumption":
        reading(parent, desk, each.point.ppe, line.reference_day)
    else:
        by_hand(parent, desk, each)
