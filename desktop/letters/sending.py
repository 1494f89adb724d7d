"""Printing, saving and mailing issued documents."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from PySide6.QtWidgets import QApplication, QPushButton, QWidget

from desktop import tasks
from desktop.desk import Desk
from desktop.letters.mailing import mail_letters
from desktop.widgets import ask
from desktop.widgets.basics import MenuButton, button
from desktop.widgets.pdf import print_pdf
from models.document_types import DocumentType
from resources.i18n import _
from services import files
from services.documents import archive
from services.register.register import Register


class SendingButtons(NamedTuple):
    print: QPushButton
    save: QPushButton
    mail: QPushButton
    more: MenuButton


def sending_buttons(owner: QWidget, desk: Desk, chosen: Callable[[], Sequence[int]]) -> SendingButtons:
    """Print, Save and the rest, for the issued letters that `chosen` gives."""
    register = desk.register

    def print_letters() -> None:
        ids = chosen()
        tasks.busy(owner, lambda _progress: archive.pdf(register, ids), lambda data: print_pdf(owner, data))

    def save_as_one(*, duplex: bool = False) -> None:
        ids = chosen()

        def save(name: str) -> None:
            if path := ask.save_path(owner, name, ".pdf"):
                tasks.busy(owner, lambda _progress: files.write(path, archive.pdf(register, ids, duplex)), desk.wrote)

        tasks.busy(owner, lambda _progress: archive.suggested_name(register, ids), save)

    def save_to_folder(write: Callable[[Register, Sequence[int], Path], object]) -> None:
        ids = chosen()
        if folder := ask.folder(owner):
            tasks.busy(owner, lambda _progress: write(register, ids, folder), lambda _paths: desk.wrote(folder))

    def copy(text: str) -> None:
        if text:
            QApplication.clipboard().setText(text)
        desk.said.emit(_("The text is on the clipboard.") if text else _("Only a poster has a text for the website."))

    def copy_web_text() -> None:
        first = chosen()[0]
        tasks.busy(owner, lambda _progress: archive.web_text(register, first), copy)

    def reissue() -> None:
        from desktop.letters.duplicates import preview_duplicate  # Its dialog has these buttons.

        preview_duplicate(owner, desk, chosen())

    mail = button(_("E-mail…"), lambda: mail_letters(owner, desk, chosen()))
    more = MenuButton(_("More"))
    more.add(_("E-mail drafts (.eml)…"), lambda: save_to_folder(archive.save_drafts))
    more.add(_("Save each as its own PDF…"), lambda: save_to_folder(archive.save_each))
    more.add(_("Save for two-sided printing…"), lambda: save_as_one(duplex=True))
    more.add(_("Copy the poster's text for the website"), copy_web_text)
    more.add(_("Issue a duplicate…"), reissue, allowed=desk.can(DocumentType.DUPLICATE.role))
    return SendingButtons(
        print=button(_("Print…"), print_letters, primary=True),
        save=button(_("Save PDF…"), save_as_one),
        mail=mail,
        more=more,
    )
