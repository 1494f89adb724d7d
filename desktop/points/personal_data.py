"""Exporting and anonymising the customer on the point's card."""

from pathlib import Path

from PySide6.QtWidgets import QPushButton, QWidget

from desktop.desk import Desk
from desktop.widgets import ask
from desktop.widgets.form_dialog import ask_for_reason
from desktop.widgets.questions import busy
from models.errors import Progress
from models.results.administration import Anonymised, Prospect
from presentation.tables import privacy_tables
from resources.i18n import _
from services.administration import auto_backups
from services.privacy import anonymising, customers


def export(parent: QWidget, desk: Desk, customer_id: int) -> None:
    """Into a folder of its own, inside the chosen one."""
    if (chosen := ask.folder(parent)) is None:
        return

    def write(progress: Progress) -> Path:
        folder = chosen / customers.folder_name(desk.register, customer_id)
        customers.export(desk.register, customer_id, folder, progress)
        return folder

    busy(parent, write, desk.wrote)


def anonymise(parent: QWidget, desk: Desk, customer_id: int) -> None:
    register = desk.register
    in_backups = ""

    def examine(_progress: Progress) -> Prospect:
        nonlocal in_backups
        in_backups = privacy_tables.backups_warning(auto_backups.folders_with_copies(register), register.on_server)
        anonymising.require_free(found := anonymising.prospect(register, customer_id))
        return found

    def finish(done: Anonymised) -> None:
        desk.done()
        ask.tell(
            parent, "\n\n".join((*privacy_tables.anonymising_outcome(done), in_backups)), warning=not done.compacted
        )

    def confirm(found: Prospect) -> None:
        dialog = ask_for_reason(
            parent,
            title=_("Anonymise the customer"),
            intro="\n\n".join((*privacy_tables.what_goes(found), in_backups)),
            action=_("Anonymise for good"),
            work=lambda entry: anonymising.anonymise(register, customer_id, entry.reason),
            saved=finish,
        )
        for each in dialog.findChildren(QPushButton):
            each.setAutoDefault(False)
            each.setDefault(False)

    busy(parent, examine, confirm)
