"""The operator's statement on resolving consumers' disputes out of court."""

from PySide6.QtWidgets import QWidget

from desktop.desk import Desk
from desktop.widgets.form_dialog import Entry, FormDialog
from models.errors import Refusal
from models.inputs.fields import Choice, Field
from resources.i18n import N_, _
from services.register import settings
from services.register.settings import OUT_OF_COURT

FIELD = Field(
    OUT_OF_COURT,
    "",
    N_("Out-of-court resolution"),
    "choice",
    choices=(
        Choice("", "", N_("not chosen")),
        Choice("tak", "tak", N_("we agree")),
        Choice("nie", "nie", N_("we do not agree")),
    ),
)


def in_words(value: str) -> str:
    return next(_(each.label) for each in FIELD.choices if each.value == value)


def choose_out_of_court(parent: QWidget, desk: Desk, stored: str = "") -> None:
    def save(entry: Entry) -> None:
        if not entry.texts[OUT_OF_COURT]:
            raise Refusal(_("Choose one."), OUT_OF_COURT)
        settings.save(desk.register, {OUT_OF_COURT: entry.texts[OUT_OF_COURT]}, {OUT_OF_COURT: stored})

    FormDialog(
        parent,
        title=FIELD.title,
        groups=[[FIELD]],
        save=save,
        saved=lambda _none: desk.done(),
        values={OUT_OF_COURT: stored},
        intro=_(
            "Letters to consumers say whether you agree to proceedings before the Koordynator do spraw negocjacji. "
            "Silence counts as agreement."
        ),
    ).open()
