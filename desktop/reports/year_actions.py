"""What can be done with a year's summary: previewing, saving and closing it."""

from PySide6.QtWidgets import QWidget

from desktop import tasks
from desktop.desk import Desk
from desktop.facts import fact_form
from desktop.widgets import ask
from desktop.widgets.form_dialog import FormDialog
from models.errors import Progress
from models.inputs.fields import Field
from models.results.summary import Closing, Selection, Summary
from resources.i18n import N_, _
from services.recording.fact_changes import Values
from services.register import settings
from services.yearly import closing, publishing, summary, targets

_TARGET = Field("target", "", N_("Target"), "number", unit="min", places=2)


def _view_pdf(parent: QWidget, desk: Desk, year: int, data: bytes) -> None:
    from desktop.letters.viewer import Viewer  # Loaded on use, so that the screen opens sooner.

    Viewer(parent, desk, _("Report for {year}", year=year), data).open()


def preview_pdf(parent: QWidget, desk: Desk, selection: Selection, *, for_website: bool = False) -> None:
    def render(progress: Progress) -> bytes:
        found = summary.summary(desk.register, selection, progress=progress)
        return publishing.rendered(desk.register, found, ".pdf", for_website=for_website)

    tasks.busy(parent, render, lambda data: _view_pdf(parent, desk, selection.year, data))


def save_as(parent: QWidget, desk: Desk, selection: Selection, suffix: str) -> None:
    register = desk.register
    name = "wskazniki" if suffix == ".html" else "zestawienie"
    if path := ask.save_path(parent, f"{name}-{selection.year}", suffix):
        tasks.busy(
            parent,
            lambda progress: publishing.export(register, summary.summary(register, selection, progress=progress), path),
            desk.wrote,
        )


def show_published(parent: QWidget, desk: Desk, year: int) -> None:
    def show(found: Closing | None) -> None:
        if found:
            _view_pdf(parent, desk, year, found.pdf)

    tasks.busy(parent, lambda _progress: closing.latest(desk.register, year), show)


def close_year(parent: QWidget, desk: Desk, year: int) -> None:
    intro = _(
        "The indices of {year} and the table for the website are stored as published. A later change to "
        "that year will need a reason.",
        year=year,
    )
    FormDialog(
        parent,
        title=_("Close the year"),
        groups=[()],
        save=lambda entry: closing.close_year(desk.register, year, entry.reason, entry.progress),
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

    tasks.busy(parent, lambda _progress: summary.customer_count(desk.register, year), show)


def edit_target(parent: QWidget, desk: Desk, found: Summary) -> None:
    year = found.selection.year
    FormDialog(
        parent,
        title=_("SAIDI target for {year}", year=year),
        groups=[(_TARGET,)],
        values={"target": found.target},
        save=lambda entry: targets.put(desk.register, year, settings.saidi_target(entry.texts["target"].strip())),
        saved=lambda _none: desk.done(),
        intro=_(
            "The target is for the whole network's unplanned SAIDI, catastrophic interruptions included. "
            "Leave it empty to have none."
        ),
    ).open()
