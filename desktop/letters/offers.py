"""The documents that can be made about what a screen shows. Each type's file says where it is offered."""

from collections.abc import Mapping
from functools import partial
from typing import Generic

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QPushButton, QWidget

from desktop import tasks
from desktop.desk import Desk
from desktop.letters.issue_dialog import IssueDialog, warning_text
from desktop.widgets.basics import MenuButton, button
from desktop.widgets.form_dialog import FormDialog
from models.document_types import DocumentType
from models.errors import Progress
from models.results.cases import Case
from models.results.letters import Issued
from resources.i18n import _, n_
from services import forms
from services.documents import catalogue, issuing
from services.documents.definition import Offer, Plan, Subject
from services.register import settings


class Offers(Generic[Subject]):
    """A control for each document that the user may issue about one type of subject."""

    def __init__(self, parent: QWidget, desk: Desk, subject_type: type[Subject]) -> None:
        self._parent = parent
        self._desk = desk
        self._offers = [
            (document_type, offer)
            for document_type, offer in catalogue.offers(subject_type)
            if desk.can(document_type.role)
        ]
        self._controls: list[tuple[Offer[Subject], QAction | QPushButton]] = []
        self._subject: Subject | None = None

    def add_to(self, menu: MenuButton) -> None:
        """As entries, which are disabled where they do not apply."""
        for document_type, offer in self._offers:
            action = menu.add(f"{_(offer.caption)}…", partial(self._start, document_type, offer))
            self._controls.append((offer, action))

    def buttons(self) -> list[QPushButton]:
        """As buttons, which are hidden where they do not apply."""
        made = []
        for document_type, offer in self._offers:
            made.append(button(f"{_(offer.caption)}…", partial(self._start, document_type, offer)))
            self._controls.append((offer, made[-1]))
        return made

    def present(self, subject: Subject | None) -> None:
        self._subject = subject
        for offer, control in self._controls:
            applies = subject is not None and offer.applies(subject)
            if isinstance(control, QAction):
                control.setEnabled(applies)
            else:
                control.setVisible(applies)

    def _start(self, document_type: DocumentType, offer: Offer[Subject]) -> None:
        subject = self._subject
        register = self._desk.register
        if subject is None:
            return

        def prepare(texts: Mapping[str, str]) -> tuple[Plan, int, bytes, str]:
            plan = offer.plan(subject, forms.parse(offer.fields, texts))
            to_consumer = isinstance(subject, Case) and subject.contract.is_consumer
            return (
                plan,
                *issuing.preview(register, plan),
                settings.out_of_court_warning(register) if to_consumer else "",
            )

        if not offer.fields:
            tasks.busy(self._parent, lambda _progress: prepare({}), lambda found: self._preview(*found))
            return

        def ask(_checked: None) -> None:
            form: FormDialog = FormDialog(
                self._parent,
                title=_(catalogue.definition(document_type).title),
                groups=[offer.fields],
                save=lambda entry: prepare(entry.texts),
                saved=lambda found: self._preview(*found, form=form),
                values=offer.initial(subject, register.when().today),
                action=_("Preview"),
                stay_open=True,
                intro=offer.intro(subject),
            )
            form.open()

        tasks.busy(self._parent, lambda _progress: issuing.check(register, offer, subject), ask)

    def _preview(self, plan: Plan, count: int, data: bytes, caution: str, *, form: FormDialog | None = None) -> None:
        def issue(_reason: str, progress: Progress) -> list[Issued]:
            return issuing.issue(self._desk.register, plan, progress)

        about = f"{n_('{count} document to issue.', '{count} documents to issue.', count)} {warning_text(count)}"
        preview = IssueDialog(
            form or self._parent,
            self._desk,
            about=about,
            preview=data,
            issue=issue,
            caution=caution,
            by_email=plan.by_email,
        )
        preview.open_over(form)
