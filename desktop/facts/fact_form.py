"""The form for one plain fact: a price, a tariff, a claim, a breach and the like."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date

from PySide6.QtWidgets import QWidget

from desktop import tasks
from desktop.cases.claimed_outages import ClaimedOutages
from desktop.desk import Desk
from desktop.widgets.basics import Label
from desktop.widgets.form_dialog import ChangeChooser, FilledForm, FormDialog, ask_for_reason
from desktop.widgets.questions import busy
from models.errors import Refusal
from models.inputs.datasets import DATASETS
from models.inputs.fields import YES_NO, Field
from models.results.cases import Case
from models.rules.bonifications import Bonification
from models.rules.codes import RequestType
from presentation import explain, field_text, formats
from resources.i18n import N_, _, n_
from services import forms
from services.recording import cases, facts
from services.recording.fact_changes import Values
from services.register import legal_figures
from services.settlement import claiming

# Narrows a breach's standards to those of the point's voltage.


def offer_fitting_standards(dialog: FormDialog, desk: Desk) -> None:
    form = dialog.forms[0]
    combo = form.editors["standard"]
    everything = form.fields["standard"].choices

    def offer(standards: list[int] | None) -> None:
        chosen = form.text("standard")
        while combo.count() > 1:
            combo.removeItem(1)
        for choice in everything:
            if standards is None or choice.value in standards:
                combo.addItem(f"{choice.word}. {_(choice.label)}", choice.word)
        form.set_text("standard", chosen)

    loader = tasks.Loader(dialog, lambda _refusal: offer(None))

    def look_up() -> None:
        ppe = form.text("ppe")
        loader.load(lambda _progress: facts.recordable_standards(desk.register, ppe), offer)

    form.editors["ppe"].textChanged.connect(lambda: look_up())
    look_up()


# Lets a voltage deviation be typed in volts.


VOLTS_FIELDS = (
    Field("volts", "", N_("or the measured voltage"), "number", unit="V"),
    Field("nominal", "", N_("Nominal voltage"), "number", required=True, unit="V"),
)


def convert_volts(dialog: FormDialog, today: date) -> None:
    form = dialog.forms[0]
    remark = Label("", "muted")
    dialog.body.addWidget(remark)

    def from_volts() -> None:
        try:
            typed = forms.parse(VOLTS_FIELDS, form.texts())
            if typed["volts"] is not None and typed["nominal"]:
                form.fill({"deviation": facts.deviation_percent(typed["volts"], typed["nominal"])})
        except Refusal:
            form.fill({"deviation": None})

    def explain_delta() -> None:
        day = today
        with suppress(Refusal):
            day = forms.value(form.fields["day"], form.text("day"))
        try:
            deviation = forms.value(form.fields["deviation"], form.text("deviation"))
        except Refusal:
            remark.clear()
            return
        band = facts.voltage_band(day)
        if abs(deviation) > band:
            remark.setText(f"ΔU = {formats.number(abs(deviation) - band, 0)} %")
        else:
            remark.setText(_("This is within the ±{band} % band, so it earns no bonification.", band=band))

    for name in ("volts", "nominal"):
        form.editors[name].textEdited.connect(lambda: from_volts())
    form.changed.connect(explain_delta)


# The form for one plain fact: a price, a tariff, a claim, a breach and the like.


TITLES = {
    "operator": N_("Operator"),
    "sellers": N_("Seller"),
    "prices": N_("Price"),
    "tariffs": N_("Tariff"),
    "wages": N_("Average wage"),
    "customer-counts": N_("Number of customers"),
    "cause-codes": N_("Cause code"),
    "claims": N_("Claim for a bonification"),
    "requests": N_("Complaint or check"),
    "breaches": N_("Breach of a service standard"),
    "voltage": N_("Voltage deviation"),
    "quality-amounts": N_("Amount for another quality parameter"),
}
INTROS = {
    "tariffs": N_("The day of approval decides which year's average wage applies."),
    "customer-counts": N_("It replaces the number of points under contract on 31 December in this year's indices."),
    "quality-amounts": N_("The law has a formula only for voltage. For other parameters enter the contract's amount."),
}
_WHOLE_FIRM = Field(
    "whole_firm", "", N_("For all points with this customer's NIP"), "choice", choices=YES_NO, default=False
)
_CASES = ("claims", "requests")
_CLAIMED = ("ppe", "received", "topic", "claimant", "outages")
_CLAIM_LABELS = 96
_CLAIM_WIDTH = 1200
_DATED = ("prices", "tariffs")


def price_intro(values: Values, today: date) -> str:
    """For a form that starts with these values."""
    text = explain.price_notice_for(values.get("first_day") or today)
    if values.get("price") and not values.get("id"):
        text += " " + _("The figure filled in here is only a suggestion: check it against the notice before saving.")
    return text


def _form_fields(dataset_name: str) -> list[Field]:
    fields: list[Field] = []
    for field in DATASETS[dataset_name].fields:
        if dataset_name == "breaches" and field.name == "standard":
            recordable = facts.recordable_standards()
            fields.append(
                replace(field, choices=tuple(choice for choice in field.choices if choice.value in recordable))
            )
        else:
            fields.append(field)
        if dataset_name == "voltage" and field.name == "deviation":
            fields += VOLTS_FIELDS
    return sorted(fields, key=lambda spec: spec.lines > 1)


def _of_claim(fields: list[Field]) -> list[list[Field]]:
    """What is claimed stands beside the office's own details."""
    by_name = {field.name: field for field in fields}
    return [[by_name[name] for name in _CLAIMED], [field for field in fields if field.name not in _CLAIMED]]


def _show_fields_of_kind(dialog: FormDialog) -> None:
    form = dialog.form_of("kind")

    def show() -> None:
        kind = form.text("kind")
        for name, request_type in (("measured", RequestType.QUALITY), ("disputed", RequestType.DISPUTE)):
            form.show_field(name, kind == field_text.typed(form.fields["kind"], request_type) or bool(form.text(name)))

    dialog.editor("kind").currentIndexChanged.connect(lambda _index: show())
    show()


def edit_fact(
    parent: QWidget,
    desk: Desk,
    dataset_name: str,
    *,
    values: Values | None = None,
    original: Values | None = None,
    completing: bool = False,
    recorded: Callable[[Case], object] | None = None,
) -> None:
    """With no `original`, it adds one. `values` fill the form, over the original's.

    `completing` fills in what the original lacks, which is no change from a day.
    """
    register = desk.register
    today = register.when().today
    start = {"received": today, "day": today, "nominal": 230, **(original or {}), **(values or {})}
    chooser = None
    if original and dataset_name in _DATED and not completing:
        chooser = ChangeChooser(today if original["first_day"] < today <= original["last_day"] else None)
    fields = _form_fields(dataset_name)
    if dataset_name == "claims" and original is None:
        fields.append(_WHOLE_FIRM)

    def save(entry: FilledForm) -> list[Case]:
        """Gives the cases that it added."""
        if _WHOLE_FIRM in fields and entry.is_ticked(_WHOLE_FIRM.name):
            return cases.with_ids(register, dataset_name, facts.save_firms_claim(register, entry.texts, entry.reason))
        record_id = facts.save(register, dataset_name, entry.texts, entry.original, entry.reason, since=entry.since)
        return [] if original or dataset_name not in _CASES else cases.with_ids(register, dataset_name, [record_id])

    def saved(added: list[Case]) -> None:
        if not added:
            desk.done()
            return
        desk.done(
            n_(
                "Case {number} is recorded.",
                "Case {number} is recorded for {count} points.",
                len(added),
                number=added[0].number,
            )
        )
        if recorded:
            recorded(added[0])

    claimed = ClaimedOutages(register) if dataset_name == "claims" else None
    dialog = FormDialog(
        parent,
        register=register,
        title=_(TITLES[dataset_name]),
        groups=_of_claim(fields) if claimed else [fields],
        custom={"outages": claimed} if claimed else None,
        save=save,
        saved=saved,
        values=start,
        original=original,
        intro=price_intro(start, today) if dataset_name == "prices" else _(INTROS.get(dataset_name, "")),
        ask_reason=original is not None and dataset_name != "customer-counts",
        chooser=chooser,
    )
    if claimed:
        claimed.follow(dialog.forms[0])
        dialog.forms[0].limit_labels(_CLAIM_LABELS)
        dialog.resize_within_screen(_CLAIM_WIDTH, dialog.height())
    if dataset_name == "requests":
        _show_fields_of_kind(dialog)
    if dataset_name == "breaches":
        offer_fitting_standards(dialog, desk)
    if dataset_name == "voltage":
        convert_volts(dialog, today)
    dialog.open()


def record_claim(parent: QWidget, desk: Desk, waiting: Sequence[Bonification]) -> None:
    """For one customer's bonifications that await it."""
    edit_fact(parent, desk, "claims", values=claiming.first_values(waiting))


def remove_fact(parent: QWidget, desk: Desk, dataset_name: str, original: Values) -> None:
    question = _("Remove this record from “{list}”?", list=_(DATASETS[dataset_name].label))
    after = _("The record stays in the history. Letters already issued do not change.")
    intro = f"{question}\n{field_text.telling(DATASETS[dataset_name].fields, original)}\n\n{after}"
    ask_for_reason(
        parent,
        title=_("Remove the record"),
        intro=intro,
        action=_("Remove"),
        work=lambda entry: facts.remove(desk.register, dataset_name, original, entry.reason),
        saved=lambda _none: desk.done(),
    )


# The form for the price or tariff of a day.


def edit_price_or_tariff(parent: QWidget, desk: Desk, dataset_name: str, day: date) -> None:
    """The form for the price or tariff of a day: the stored one if there is one, else a new one."""

    def show(rows: list[Values]) -> None:
        stored = next((row for row in rows if row["id"] and row["first_day"] <= day <= row["last_day"]), None)
        if stored:
            edit_fact(parent, desk, dataset_name, original=stored, completing=True)
        elif dataset_name == "prices":
            edit_fact(parent, desk, dataset_name, values=legal_figures.suggested_price(day))
        else:
            whole_year = {"first_day": date(day.year, 1, 1), "last_day": date(day.year, 12, 31)}
            edit_fact(parent, desk, dataset_name, values=whole_year)

    busy(parent, lambda _progress: [entry.values for entry in facts.listed_facts(desk.register, dataset_name)], show)
