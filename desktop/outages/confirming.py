"""Starting planned work, and saying afterwards when it really took place."""

from collections.abc import Mapping

from PySide6.QtWidgets import QWidget

from desktop.desk import Desk
from desktop.widgets.form_dialog import Entry, FormDialog
from models.inputs.fields import Field
from models.rules.records import Outage
from presentation import formats, labels
from resources.i18n import N_, _
from services import forms
from services.forms import Leaning
from services.recording import planning

_START = Field("start", "", N_("Switched off"), "time", required=True)
_END = Field("end", "", N_("Supply returned"), "time", required=True)


def _plan_text(outage: Outage) -> str:
    stages = planning.next_in_plan(outage)
    return _(
        "{area}: planned from {start} to {end}.",
        area=", ".join(dict.fromkeys(labels.scope(each.scope) for each in stages)),
        start=formats.moment(stages[0].start),
        end=formats.moment(stages[0].end),
    )


def _form(parent: QWidget, desk: Desk, outage: Outage, values: Mapping[str, int], action: str) -> FormDialog:
    fields = [each for each in (_START, _END) if each.name in values]

    def times(texts: Mapping[str, str]) -> tuple[int, int | None]:
        typed = forms.parse(fields, texts)
        return typed["start"], typed.get("end")

    def save(entry: Entry) -> None:
        planning.confirm(desk.register, outage, *times(entry.texts), entry.reason)

    dialog = FormDialog(
        parent,
        register=desk.register,
        title=f"{action}: {outage.number}",
        groups=[fields],
        save=save,
        saved=lambda _none: desk.done(),
        values=values,
        intro=_plan_text(outage),
        action=action,
    )
    dialog.open()
    return dialog


def start_work(parent: QWidget, desk: Desk, outage: Outage) -> None:
    """It then lasts until supply is restored."""
    dialog = _form(parent, desk, outage, {"start": formats.to_minute(desk.register.clock())}, _("Start the work"))
    dialog.editor("start").keeps_day = False
    dialog.editor("start").leaning = Leaning.PAST


def finish_work(parent: QWidget, desk: Desk, outage: Outage) -> None:
    """For work whose start no one recorded."""
    stage = planning.next_in_plan(outage)[0]
    now = formats.to_minute(desk.register.clock())
    _form(parent, desk, outage, {"start": stage.start, "end": min(stage.end or now, now)}, _("Finish the work"))
