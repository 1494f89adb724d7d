"""Narrows a breach's standards to those of the point's voltage."""

from desktop import tasks
from desktop.desk import Desk
from desktop.widgets.form_dialog import FormDialog
from resources.i18n import _
from services.recording import facts


def offer_fitting_standards(dialog: FormDialog, desk: Desk) -> None:
    form = dialog.forms[0]
    combo = form.editors["standard"]
    everything = form.fields["standard"].choices

    def offer(standards: list[int] | None) -> None:
        chosen = form.text("standard")
        while combo.count() > 1:
            combo.removeItem(1)
        for each in everything:
            if standards is None or each.value in standards:
                combo.addItem(f"{each.word}. {_(each.label)}", each.word)
        form.set_text("standard", chosen)

    loader = tasks.Loader(dialog, lambda _refusal: offer(None))

    def look_up() -> None:
        ppe = form.text("ppe")
        loader.load(lambda _progress: facts.recordable_standards(desk.register, ppe), offer)

    form.editors["ppe"].textChanged.connect(lambda: look_up())
    look_up()
