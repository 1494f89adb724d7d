"""Printing, saving and mailing issued documents."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtWidgets import QApplication, QPushButton, QWidget

from desktop.desk import Desk
from desktop.letters.mailing import mail_letters
from desktop.widgets import ask
from desktop.widgets.actions import Action, Controls
from desktop.widgets.basics import MenuButton
from desktop.widgets.pdf import print_pdf
from desktop.widgets.questions import busy
from resources.i18n import _
from services import files
from services.documents import archive
from services.register.register import Register


class SendingButtons(NamedTuple):
    print: QPushButton
    save: QPushButton
    mail: QPushButton
    more: MenuButton


def sending_buttons(
    owner: QWidget, desk: Desk, controls: Controls[Sequence[int]], *more: Action[Sequence[int]]
) -> SendingButtons:
    """Print, Save and the rest, for the issued letters whose ids are the subject of `controls`."""
    register = desk.register

    def print_letters(ids: Sequence[int]) -> None:
        busy(owner, lambda _progress: archive.pdf(register, ids), lambda data: print_pdf(owner, data))

    def save_as_one(ids: Sequence[int], *, duplex: bool = False) -> None:
        def save(name: str) -> None:
            if path := ask.save_path(owner, name, ".pdf"):
                busy(owner, lambda _progress: files.write(path, archive.pdf(register, ids, duplex)), desk.wrote)

        busy(owner, lambda _progress: archive.suggested_name(register, ids), save)

    def save_to_folder(write: Callable[[Register, Sequence[int], Path], object], ids: Sequence[int]) -> None:
        if folder := ask.folder(owner):
            busy(owner, lambda _progress: write(register, ids, folder), lambda _paths: desk.wrote(folder))

    def copy(text: str) -> None:
        if text:
            QApplication.clipboard().setText(text)
        desk.said.emit(_("The text is on the clipboard.") if text else _("Only a poster has a text for the website."))

    def copy_web_text(ids: Sequence[int]) -> None:
        busy(owner, lambda _progress: archive.web_text(register, ids[0]), copy)

    return SendingButtons(
        print=controls.button(Action(_("Print…"), print_letters, primary=True)),
        save=controls.button(Action(_("Save PDF…"), save_as_one)),
        mail=controls.button(Action(_("E-mail…"), partial(mail_letters, owner, desk))),
        more=controls.menu(
            _("More"),
            Action(_("E-mail drafts (.eml)…"), partial(save_to_folder, archive.save_drafts)),
            Action(_("Save each as its own PDF…"), partial(save_to_folder, archive.save_each)),
            Action(_("Save for two-sided printing…"), partial(save_as_one, duplex=True)),
            Action(_("Copy the poster's text for the website"), copy_web_text),
            *more,
        ),
    )
