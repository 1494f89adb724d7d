"""Printing, saving and mailing issued documents."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QApplication, QPushButton, QWidget

from desktop import tasks
from desktop.desk import Desk
from desktop.widgets import ask
from desktop.widgets.basics import MenuButton, button
from desktop.widgets.pdf import print_pdf
from resources.i18n import _
from services import files
from services.documents import archive


def sending_buttons(
    owner: QWidget, desk: Desk, chosen: Callable[[], Sequence[int]]
) -> tuple[QPushButton, QPushButton, MenuButton]:
    """Print, Save and the rest, for the issued letters that `chosen` gives."""
    register = desk.register

    def printed(duplex: bool = False) -> None:
        ids = chosen()
        tasks.busy(owner, lambda _progress: archive.pdf(register, ids, duplex), lambda data: print_pdf(owner, data))

    def as_one(duplex: bool = False) -> None:
        ids = chosen()

        def save(name: str) -> None:
            if path := ask.save_path(owner, name, ".pdf"):
                tasks.busy(owner, lambda _progress: files.write(path, archive.pdf(register, ids, duplex)), desk.wrote)

        tasks.busy(owner, lambda _progress: archive.suggested_name(register, ids), save)

    def each(as_mail: bool) -> None:
        ids, write = chosen(), archive.save_drafts if as_mail else archive.save_each
        if folder := ask.folder(owner):
            tasks.busy(owner, lambda _progress: write(register, ids, folder), lambda _paths: desk.wrote(folder))

    def copy(text: str) -> None:
        if text:
            QApplication.clipboard().setText(text)
        desk.said.emit(_("The text is on the clipboard.") if text else _("Only a poster has a text for the website."))

    def web_text() -> None:
        first = chosen()[0]
        tasks.busy(owner, lambda _progress: archive.web_text(register, first), copy)

    more = MenuButton(_("More"))
    more.add(_("E-mail drafts (.eml)…"), lambda: each(True))
    more.add(_("Save each as its own PDF…"), lambda: each(False))
    more.add(_("Save for two-sided printing…"), lambda: as_one(True))
    more.add(_("Copy the poster's text for the website"), web_text)
    return button(_("Print…"), printed, primary=True), button(_("Save PDF…"), as_one), more
