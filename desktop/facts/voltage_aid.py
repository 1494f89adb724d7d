"""Lets a voltage deviation be typed in volts."""

from desktop.widgets.basics import Label
from desktop.widgets.form_dialog import FormDialog
from models import law_files
from models.errors import Refusal
from models.inputs.fields import Field
from models.rules.pricing import deviation_percent
from presentation import formats
from resources.i18n import N_, _
from services import forms

VOLTS_FIELDS = (
    Field("volts", "", N_("or the measured voltage"), "number", unit="V"),
    Field("nominal", "", N_("Nominal voltage"), "number", required=True, unit="V"),
)


def convert_volts(dialog: FormDialog) -> None:
    form, remark = dialog.forms[0], Label("", "muted")
    dialog.body.addWidget(remark)

    def from_volts() -> None:
        try:
            volts, nominal = forms.parse(VOLTS_FIELDS, form.texts()).values()
            form.fill({"deviation": deviation_percent(volts, nominal)} if volts is not None and nominal else {})
        except Refusal:
            form.fill({"deviation": None})

    def explain_delta() -> None:
        try:
            delta = (
                abs(forms.value(form.fields["deviation"], form.text("deviation")))
                - law_files.shipped().law.all_terms[-1].voltage_band
            )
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
