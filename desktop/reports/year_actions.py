"""What can be done with a year's summary: previewing, saving and closing it."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from desktop.desk import Desk
from desktop.facts import fact_form
from desktop.letters.viewer import Viewer
from desktop.widgets import ask
from desktop.widgets.form_dialog import FormDialog, ask_for_reason
from desktop.widgets.questions import busy
from models.errors import Progress
from models.inputs.fields import Field
from models.results.summary import Closing, Selection, Summary
from resources.i18n import N_, _
from services.recording.fact_changes import Values
from services.register import settings
from services.yearly import closing, publishing, summary

_TARGET = Field("target", "", N_("Target"), "number", unit="min", places=2)


def _view_pdf(parent: QWidget, desk: Desk, year: int, data: bytes, *, public: bool) -> None:
    Viewer(parent, desk, _("Report for {year}", year=year), data, public=public).open()


def preview_pdf(parent: QWidget, desk: Desk, selection: Selection, *, for_website: bool, with_names: bool) -> None:
    def render(progress: Progress) -> bytes:
        found = summary.summary(desk.register, selection, progress=progress)
        return publishing.rendered(desk.register, found, ".pdf", for_website, with_names=with_names)

    busy(parent, render, lambda data: _view_pdf(parent, desk, selection.year, data, public=for_website))


def save_as(parent: QWidget, desk: Desk, selection: Selection, suffix: str, *, with_names: bool) -> None:
    def save(path: Path, progress: Progress) -> Path:
        found = summary.summary(desk.register, selection, progress=progress)
        return publishing.export(desk.register, found, path, with_names=with_names)

    name = "wskazniki" if suffix == ".html" else "zestawienie"
    if chosen := ask.save_path(parent, f"{name}-{selection.year}", suffix):
        busy(parent, partial(save, chosen), desk.wrote)


def show_published(parent: QWidget, desk: Desk, year: int) -> None:
    def show(found: Closing | None) -> None:
        if found:
            _view_pdf(parent, desk, year, found.pdf, public=True)

    busy(parent, lambda _progress: closing.latest(desk.register, year), show)


def reopen_year(parent: QWidget, desk: Desk, year: int) -> None:
    ask_for_reason(
        parent,
        title=_("Reopen the year"),
        intro=_(
            "The table for the website will follow the facts of {year} again, until the year is closed anew.", year=year
        ),
        action=_("Reopen the year"),
        work=lambda entry: closing.reopen_year(desk.register, year, entry.reason),
        saved=lambda _none: desk.done(),
    )


def close_year(parent: QWidget, desk: Desk, year: int, shown: Summary | None) -> None:
    indices = shown.indices if shown and shown.selection.whole else None
    intro = _(
        "The indices of {year} and the table for the website are stored as published. A later change to "
        "that year will need a reason.",
        year=year,
    )
    FormDialog(
        parent,
        title=_("Close the year"),
        groups=[()],
        save=lambda entry: closing.close_year(desk.register, year, entry.reason, entry.progress, indices),
        saved=lambda _none: desk.done(),
        intro=intro,
        action=_("Close the year"),
    ).open()


def edit_customer_count(parent: QWidget, desk: Desk, year: int, *, remove: bool = False) -> None:
    def show(stored: Values | None) -> None:
        if remove and stored:
            fact_form.remove_fact(parent, desk, "customer-counts", stored)
        else:
            fact_form.edit_fact(parent, desk, "customer-counts", values={"year": year}, original=stored)

    busy(parent, lambda _progress: summary.customer_count(desk.register, year), show)


def edit_target(parent: QWidget, desk: Desk, found: Summary) -> None:
    year = found.selection.year
    FormDialog(
        parent,
        title=_("SAIDI target for {year}", year=year),
        groups=[(_TARGET,)],
        values={"target": found.target},
        save=lambda entry: summary.set_saidi_target(
            desk.register, year, settings.saidi_target(entry.texts["target"].strip())
        ),
        saved=lambda _none: desk.done(),
        intro=_(
            "The target is for the whole network's unplanned SAIDI, catastrophic interruptions included. "
            "Leave it empty to have none."
        ),
    ).open()
