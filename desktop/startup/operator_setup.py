"""The first form: the operator, with a tariff and a price."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QWidget

from desktop.desk import Desk
from desktop.facts import fact_form
from desktop.widgets import ask
from desktop.widgets.basics import Label, button
from desktop.widgets.form_dialog import FilledForm, FormDialog
from models.inputs.datasets import DATASETS
from models.inputs.fields import Choice, Field
from resources.i18n import N_, _
from services.recording import facts
from services.register import legal_figures, settings

OUT_OF_COURT_FIELD = Field(
    settings.OUT_OF_COURT,
    "",
    N_("Out-of-court resolution"),
    "choice",
    choices=(
        Choice("", "", N_("not chosen")),
        Choice("tak", "tak", N_("we agree")),
        Choice("nie", "nie", N_("we do not agree")),
    ),
)
_LABELS = {
    "tariffs.first_day": N_("Tariff from"),
    "tariffs.last_day": N_("Tariff to"),
    "prices.first_day": N_("Price from"),
    "prices.last_day": N_("Price to"),
}


def _prefixed_fields(dataset: str) -> list[Field]:
    """Named `dataset.field`, as three datasets share the form. Only the operator's are required."""
    fields = []
    for field in DATASETS[dataset].fields:
        name = f"{dataset}.{field.name}"
        required = field.required and dataset == "operator"
        fields.append(replace(field, name=name, label=_LABELS.get(name, field.label), required=required))
    return fields


def _filled_in(texts: Mapping[str, str]) -> dict[str, dict[str, str]]:
    """The texts by dataset. A tariff or price with nothing but its suggested days is left out."""
    given = {}
    for dataset in ("operator", "tariffs", "prices"):
        typed = {field.name: texts[f"{dataset}.{field.name}"] for field in DATASETS[dataset].fields}
        has_figures = any(typed.get(name, "").strip() for name in ("approved", "voltage_rate", "price"))
        if dataset == "operator" or has_figures:
            given[dataset] = typed
    return given


def set_up_operator(parent: QWidget, desk: Desk) -> FormDialog:
    """The operator, and if they are at hand the tariff and the current price."""
    today = desk.register.when().today
    logos: list[Path] = []
    price = legal_figures.suggested_price(today)
    values = {f"prices.{name}": value for name, value in price.items()}
    values |= {"tariffs.first_day": today.replace(month=1, day=1), "tariffs.last_day": today.replace(month=12, day=31)}

    def save(entry: FilledForm) -> None:
        logo = settings.read_logo(logos[-1]) if logos else ""
        facts.set_up(desk.register, _filled_in(entry.texts), logo, entry.texts[settings.OUT_OF_COURT])

    def choose_logo() -> None:
        logos.extend(ask.open_paths(dialog, "*.png *.jpg *.jpeg"))
        chosen.setText(logos[-1].name if logos else "")

    intro = _(
        "These details head every letter. The tariff and the price can wait, but amounts stay blocked without them."
    )
    intro += f"\n{fact_form.price_intro(price, today)}"
    dialog = FormDialog(
        parent,
        title=_("Set up my operator"),
        groups=[
            _prefixed_fields("operator"),
            [*_prefixed_fields("tariffs"), *_prefixed_fields("prices"), OUT_OF_COURT_FIELD],
        ],
        headings={
            "operator.name": _("Operator"),
            "tariffs.first_day": _("Tariff"),
            "prices.first_day": _("Price"),
            OUT_OF_COURT_FIELD.name: _("Letters"),
        },
        save=save,
        saved=lambda _none: desk.done(),
        values=values,
        intro=intro,
    )
    chosen = Label("", "muted", wrap=False)
    for widget in (button(_("Choose a logo…"), choose_logo), chosen):
        dialog.buttons.addWidget(widget)
    dialog.open()
    return dialog
