"""The menu for letters by e-mail, on the selected customers."""

from dataclasses import replace

from PySide6.QtWidgets import QWidget

from desktop.desk import Desk
from desktop.letters.offers import offers
from desktop.widgets.actions import Action, Controls
from desktop.widgets.basics import MenuButton
from desktop.widgets.form_dialog import FilledForm, FormDialog
from desktop.widgets.table import Table
from models.inputs.datasets import DATASETS
from models.inputs.fields import YES_NO
from models.results.points import Customers
from models.roles import Role
from resources.i18n import _, n_
from services import forms
from services.recording import channels

_FIELDS = (
    replace(DATASETS["points"].by_name["by_email"], choices=YES_NO, default=True),
    DATASETS["points"].by_name["consent_day"],
)


def _record(parent: QWidget, desk: Desk, chosen: Customers) -> None:
    def save(entry: FilledForm) -> int:
        values = forms.parse(_FIELDS, entry.texts)
        return channels.record(desk.register, chosen.ids, values["by_email"], values["consent_day"])

    FormDialog(
        parent,
        title=_("E-mail or paper"),
        groups=[_FIELDS],
        save=save,
        saved=lambda count: desk.done(n_("Recorded for {count} customer.", "Recorded for {count} customers.", count)),
        values={"by_email": True, "consent_day": desk.register.when().today},
        intro=n_("{count} customer is selected.", "{count} customers are selected.", len(chosen.ids)),
    ).open()


def menu(parent: QWidget, desk: Desk, table: Table) -> MenuButton:
    controls = Controls(desk, Customers(()))
    table.chosen.connect(lambda: controls.present(Customers(table.selected())))
    record: Action[Customers] = Action(
        _("Record for the selected…"),
        lambda chosen: _record(parent, desk, chosen),
        Role.CARE,
        lambda chosen: chosen.ids,
    )
    return controls.menu(_("E-mail or paper"), record, *offers(parent, desk, Customers), icon="mail")
