"""The menu for letters by e-mail, on the selected customers."""

from functools import partial

from PySide6.QtWidgets import QWidget

from desktop.desk import Desk
from desktop.letters.offers import offers
from desktop.widgets.actions import Action, Controls
from desktop.widgets.basics import MenuButton
from desktop.widgets.form_dialog import FilledForm, FormDialog
from desktop.widgets.questions import busy
from desktop.widgets.table import Table
from models.inputs.datasets import DATASETS
from models.inputs.fields import Choice, Field
from models.results.points import Customers
from models.roles import Role
from presentation import formats
from resources.i18n import N_, _, n_
from services import forms
from services.recording import channels

_CHANNELS = (Choice("email", "email", N_("by e-mail")), Choice("paper", "paper", N_("on paper")))
_FIELDS = (
    Field("channel", "", N_("Letters go"), "choice", required=True, choices=_CHANNELS),
    DATASETS["points"].by_name["consent_day"],
)


def _record(parent: QWidget, desk: Desk, chosen: Customers, names: list[str]) -> None:
    def save(entry: FilledForm) -> int:
        values = forms.parse(_FIELDS, entry.texts)
        return channels.record(desk.register, chosen.ids, values["channel"] == "email", values["consent_day"])

    FormDialog(
        parent,
        title=_("E-mail or paper"),
        groups=[_FIELDS],
        save=save,
        saved=lambda count: desk.done(n_("Recorded for {count} customer.", "Recorded for {count} customers.", count)),
        values={"consent_day": desk.register.when().today},
        intro=formats.first_few(names),
    ).open()


def menu(parent: QWidget, desk: Desk, table: Table) -> MenuButton:
    controls = Controls(desk, Customers(()))
    table.chosen.connect(lambda: controls.present(Customers(table.selected())))
    record: Action[Customers] = Action(
        _("Record for the selected…"),
        lambda chosen: busy(
            parent, lambda _progress: channels.names(desk.register, chosen.ids), partial(_record, parent, desk, chosen)
        ),
        Role.CARE,
        lambda chosen: chosen.ids,
    )
    return controls.menu(_("E-mail or paper"), record, *offers(parent, desk, Customers), icon="mail")
