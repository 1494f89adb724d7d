"""The first form: the operator, with a tariff and a price."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QWidget

from desktop.desk import Desk
from desktop.facts import fact_form
from desktop.widgets import ask
from desktop.widgets.basics import Label, button
from desktop.widgets.form_dialog import Entry, FormDialog
from models.inputs.datasets import DATASETS
from resources.i18n import N_, _
from services.recording import facts
from services.register import legal_figures, settings

_LABELS = {
    "tariffs.first_day": N_("Tariff from"),
    "tariffs.last_day": N_("Tariff to"),
    "prices.first_day": N_("Price from"),
    "prices.last_day": N_("Price to"),
}


def set_up_operator(parent: QWidget, desk: Desk) -> FormDialog:
    """The operator, and if they are at hand the tariff and the current price."""
    today, logo = desk.register.when().today, list[Path]()
    fields = {
        dataset: [
            replace(
                each,
                name=f"{dataset}.{each.name}",
                label=_LABELS.get(f"{dataset}.{each.name}", each.label),
                required=each.required and dataset == "operator",
            )
            for each in DATASETS[dataset].fields
        ]
        for dataset in ("operator", "tariffs", "prices")
    }
    values = {f"prices.{name}": value for name, value in legal_figures.suggested_price(today).items()}
    values |= {"tariffs.first_day": today.replace(month=1, day=1), "tariffs.last_day": today.replace(month=12, day=31)}

    def save(entry: Entry) -> None:
        texts = {
            dataset: {each.name: entry.texts[f"{dataset}.{each.name}"] for each in DATASETS[dataset].fields}
            for dataset in fields
        }
        given = {
            dataset: typed
            for dataset, typed in texts.items()
            if dataset == "operator"
            or any(typed.get(name, "").strip() for name in ("approved", "voltage_rate", "price"))
        }
        facts.set_up(desk.register, given, settings.read_logo(logo[-1]) if logo else "")

    def choose_logo() -> None:
        logo.extend(ask.open_paths(dialog, "*.png *.jpg *.jpeg"))
        chosen.setText(logo[-1].name if logo else "")

    intro = _(
        "These details head every letter. The tariff and the price can wait, but amounts stay blocked without them."
    )
    intro += " " + _(fact_form.INTROS["prices"])
    dialog = FormDialog(
        parent,
        title=_("Set up my operator"),
        groups=[fields["operator"], [*fields["tariffs"], *fields["prices"]]],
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
