"""What happens to letters once they are issued: the post, a dispute, and voiding."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtWidgets import QWidget

from desktop.desk import Desk
from desktop.letters.viewer import Viewer
from desktop.widgets.basics import Label
from desktop.widgets.form_dialog import FilledForm, FormDialog, ask_for_reason
from models.inputs.fields import Field
from models.inputs.shared_fields import DAY, FIRST_DAY, LAST_DAY
from models.results.letters import Addressed
from presentation import explain
from resources.i18n import N_, _, n_
from services import forms
from services.documents import archive, decisions

_WHY = Field("why", "", N_("Why it came back"), hint=N_("as the post office marked it"))


def mark_posted(parent: QWidget, desk: Desk, letter_ids: Sequence[int], about: str) -> None:
    FormDialog(
        parent,
        title=_("Record as posted"),
        groups=[[replace(DAY, label=N_("Posted on"))]],
        save=lambda entry: archive.mark_posted(desk.register, letter_ids, forms.day(entry.texts["day"])),
        saved=lambda count: desk.done(
            n_("{count} letter is recorded as posted.", "{count} letters are recorded as posted.", count)
        ),
        values={"day": desk.register.when().today},
        intro=about,
    ).open()


def undo_posting(parent: QWidget, desk: Desk, letter_ids: Sequence[int], about: str) -> None:
    ask_for_reason(
        parent,
        title=_("Take back the posting"),
        intro=f"{about}\n"
        + n_(
            "This letter leaves the postal book, and can be posted again.",
            "Those recorded as posted leave the postal book, and can be posted again.",
            len(letter_ids),
        ),
        action=_("Take back the posting"),
        work=lambda entry: archive.undo_posting(desk.register, letter_ids, entry.reason),
        saved=lambda count: desk.done(
            n_("Took back the posting of {count} letter.", "Took back the posting of {count} letters.", count)
        ),
    )


def mark_returned(parent: QWidget, desk: Desk, letter_ids: Sequence[int], about: str) -> None:
    fields = (replace(DAY, label=N_("Returned on")), _WHY)

    def save(entry: FilledForm) -> None:
        values = forms.parse(fields, entry.texts)
        archive.mark_returned(desk.register, letter_ids, values["day"], values["why"])

    FormDialog(
        parent,
        title=_("Record as returned"),
        groups=[fields],
        save=save,
        saved=lambda _none: desk.done(
            _("Recorded. Correct the address on the customer's card, and issue a duplicate.")
        ),
        values={"day": desk.register.when().today},
        intro=about,
    ).open()


def print_postal_book(parent: QWidget, desk: Desk) -> None:
    today = desk.register.when().today

    def render(entry: FilledForm) -> bytes:
        values = forms.parse((FIRST_DAY, LAST_DAY), entry.texts)
        return archive.postal_book_of(desk.register, values["first_day"], values["last_day"])

    FormDialog(
        parent,
        title=_("Postal book"),
        groups=[(FIRST_DAY, LAST_DAY)],
        save=render,
        saved=lambda data: Viewer(parent, desk, _("Postal book"), data).open(),
        values={"first_day": today, "last_day": today},
        intro=_("The letters recorded as posted on these days."),
        action=_("Preview"),
    ).open()


def void(parent: QWidget, desk: Desk, letter: Addressed) -> None:
    effect = _(
        "Letter {number} keeps its number and stays on record. What it granted is due again, and a case that it "
        "closed is open again. This cannot be undone. For a wrong name or address, issue a duplicate instead.",
        number=letter.number,
    )
    dialog = ask_for_reason(
        parent,
        title=_("Void the letter"),
        intro=effect,
        action=_("Void"),
        work=lambda entry: decisions.void(desk.register, letter.id, entry.reason),
        saved=lambda billed: desk.done(explain.voided(billed)),
    )
    dialog.body.insertWidget(0, Label(explain.to_be_voided(letter), "warn"))


def mark_notices_sent(parent: QWidget, desk: Desk, letter_ids: Sequence[int]) -> None:
    about = n_(
        "The notice counts from the day on which it was posted, delivered, hung up or published.",
        "These {count} notices count from the day on which they were posted, delivered, hung up or published.",
        len(letter_ids),
    )
    mark_posted(parent, desk, letter_ids, about)
