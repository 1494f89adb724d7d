"""The form for an energy or amount entered by hand."""

from PySide6.QtWidgets import QWidget

from desktop.desk import Desk
from desktop.widgets.form_dialog import FormDialog
from models.rules.bonifications import Bonification
from models.rules.codes import Basis, Formula
from presentation import explain
from resources.i18n import _
from services.settlement import manual_entries


def enter_by_hand(parent: QWidget, desk: Desk, each: Bonification) -> None:
    fields = [
        field
        for field in manual_entries.MANUAL_FIELDS
        if field.name != "energy_kwh" or each.excess or each.basis == Basis.VOLTAGE
    ]
    values: dict[str, object] = {"note": each.manual_note}
    if each.manual_note:
        if each.lines[0].formula == Formula.MANUAL:
            values["amount"] = each.amount
        else:
            values["energy_kwh"] = each.energy_kwh
    advice = _(
        "Enter the energy or the amount. The justification is printed in the letter. "
        "Clear both to go back to the calculation."
    )
    intro = f"{each.contract.customer}, PPE {each.point.ppe}\n{explain.subject(each)}\n{advice}"
    FormDialog(
        parent,
        title=_("Enter by hand"),
        groups=[fields],
        save=lambda entry: manual_entries.enter_by_hand(desk.register, each, entry.texts),
        saved=lambda _none: desk.done(),
        values=values,
        intro=intro,
    ).open()
