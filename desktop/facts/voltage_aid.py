"""Lets a voltage deviation be typed in volts."""

from contextlib import suppress
from datetime import date

from desktop.widgets.basics import Label
from desktop.widgets.form_dialog import FormDialog
from models.errors import Refusal
from models.inputs.fields import Field
from presentation import formats
from resources.i18n import N_, _
from services import forms
from services.recording import facts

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
