"""The documents that can be made about what a screen shows. Each type's file says where it is offered."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtWidgets import QWidget

from desktop.desk import Desk
from desktop.letters.issue_dialog import IssueDialog, warning_text
from desktop.widgets.actions import Action
from desktop.widgets.form_dialog import FormDialog
from desktop.widgets.questions import busy
from models.document_types import DocumentType
from models.errors import Progress
from models.results.cases import Case
from models.results.letters import Issued
from presentation import wording
from resources.i18n import _, n_
from services import forms
from services.documents import catalogue, issuing
from services.documents.definition import Offer, Plan, Subject
from services.register import settings


def offers(parent: QWidget, desk: Desk, subject_type: type[Subject]) -> list[Action[Subject]]:
    """An action for each document about one type of subject."""
    return [
        Action(
            f"{_(offer.caption)}…",
            partial(_start, parent, desk, document_type, offer),
            document_type.role,
            offer.applies,
        )
        for document_type, offer in catalogue.offers(subject_type)
    ]


def _start(parent: QWidget, desk: Desk, document_type: DocumentType, offer: Offer[Subject], subject: Subject) -> None:
    register = desk.register

    def prepare(texts: Mapping[str, str]) -> tuple[Plan, issuing.Preview, str]:
        plan = offer.plan(subject, forms.parse(offer.fields, texts))
        to_consumer = isinstance(subject, Case) and subject.contract.is_consumer
        return (
            plan,
            issuing.preview(register, plan),
            settings.out_of_court_warning(register) if to_consumer else "",
        )

    if not offer.fields:
        busy(parent, lambda _progress: prepare({}), lambda prepared: _preview(parent, desk, *prepared))
        return

    def ask(_checked: None) -> None:
        form: FormDialog = FormDialog(
            parent,
            title=_(wording.TITLES[document_type]),
            groups=[offer.fields],
            save=lambda entry: prepare(entry.texts),
            saved=lambda prepared: _preview(parent, desk, *prepared, form=form),
            values=offer.initial(subject, register.when().today),
            action=_("Preview"),
            stay_open=True,
            intro=offer.intro(subject),
        )
        form.open()

    busy(parent, lambda _progress: issuing.check(register, offer, subject), ask)


def _preview(
    parent: QWidget, desk: Desk, plan: Plan, shown: issuing.Preview, caution: str, *, form: FormDialog | None = None
) -> None:
    def issue(_reason: str, progress: Progress) -> list[Issued]:
        return issuing.issue(desk.register, issuing.reworded(plan, preview.rewording), progress)

    count = shown.documents
    about = f"{n_('{count} document to issue.', '{count} documents to issue.', count)} {warning_text(count)}"
    preview: IssueDialog = IssueDialog(
        form or parent,
        desk,
        about=about,
        preview=shown.pdf,
        issue=issue,
        caution=caution,
        by_email=plan.by_email,
        quotes=shown.quotes,
        reworded=lambda rewording: issuing.preview(desk.register, issuing.reworded(plan, rewording)).pdf,
    )
    preview.open_over(form)
