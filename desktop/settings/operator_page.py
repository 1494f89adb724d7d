"""The operator's details and logo."""

import base64
from pathlib import Path

from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QWidget

from desktop import commands, tasks
from desktop.desk import Desk
from desktop.facts import fact_form
from desktop.startup.operator_setup import OUT_OF_COURT_FIELD
from desktop.widgets import ask
from desktop.widgets.actions import Action, Controls
from desktop.widgets.basics import Label, column, row
from desktop.widgets.form_dialog import FilledForm, FormDialog
from desktop.widgets.page import Page, PageView
from desktop.widgets.questions import busy
from models.errors import Refusal
from models.inputs.datasets import DATASETS
from models.roles import Role
from models.rules.records import Operator
from presentation import field_text
from presentation.colours import Tone
from resources.i18n import _
from services.recording import facts
from services.register import settings
from services.register.settings import OUT_OF_COURT


def out_of_court_in_words(value: str) -> str:
    return next(_(choice.label) for choice in OUT_OF_COURT_FIELD.choices if choice.value == value)


def choose_out_of_court(parent: QWidget, desk: Desk, stored: str = "") -> None:
    def save(entry: FilledForm) -> None:
        if not entry.texts[OUT_OF_COURT]:
            raise Refusal(_("Choose one."), OUT_OF_COURT)
        settings.save(desk.register, {OUT_OF_COURT: entry.texts[OUT_OF_COURT]}, {OUT_OF_COURT: stored})

    FormDialog(
        parent,
        title=OUT_OF_COURT_FIELD.title,
        groups=[[OUT_OF_COURT_FIELD]],
        save=save,
        saved=lambda _none: desk.done(),
        values={OUT_OF_COURT: stored},
        intro=_(
            "Letters to consumers say whether you agree to proceedings before the Koordynator do spraw negocjacji. "
            "Silence counts as agreement."
        ),
    ).open()


class OperatorPage(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self.operator: Operator | None = None
        self.text = PageView(_("Operator"))
        self.logo = Label(wrap=False)
        self._loader = tasks.Loader(self, lambda refusal: self.text.present(Page().text(str(refusal), Tone.BAD)))
        self._controls: Controls[dict[str, str]] = Controls(desk, {})
        buttons = self._controls.buttons(
            Action(_("Edit…"), lambda _stored: self._edit(), Role.ADMINISTRATOR, primary=True, icon="pencil"),
            Action(f"{OUT_OF_COURT_FIELD.title}…", self._choose_out_of_court, Role.ADMINISTRATOR),
            Action(_("Choose a logo…"), self._choose_logo, Role.ADMINISTRATOR),
            Action(_("Remove the logo"), self._save_logo, Role.ADMINISTRATOR, lambda stored: stored.get("logo")),
        )
        self.setLayout(column(row(*buttons, None), self.logo, (self.text, 1)))

    def refresh(self) -> None:
        self._loader.load(lambda _progress: settings.current(self.desk.register), lambda loaded: self._show(*loaded))

    def _show(self, operator: Operator | None, stored: dict[str, str]) -> None:
        self.operator = operator
        self._controls.present(stored)
        picture = QPixmap()
        if operator:
            fields = DATASETS["operator"].fields
            details = [
                (field.title, field_text.typed(field, getattr(operator, field.name)))
                for field in fields
                if field.name != "name"
            ]
            details.append((OUT_OF_COURT_FIELD.title, out_of_court_in_words(stored[settings.OUT_OF_COURT])))
            page = Page().title(operator.name).text(_("These details head every letter."), Tone.MUTED)
            self.text.present(page.facts(details))
        else:
            self.text.present(Page().text(_("Letters need the operator's name and address.")))
        if stored["logo"]:
            picture.loadFromData(base64.b64decode(stored["logo"]))
            picture.setDevicePixelRatio(2.5)
        self.logo.setPixmap(picture)
        self.logo.setVisible(bool(stored["logo"]))

    def _edit(self) -> None:
        if operator := self.operator:
            busy(
                self,
                lambda _progress: facts.form_values(self.desk.register, "operator", operator.id),
                lambda values: fact_form.edit_fact(self, self.desk, "operator", original=values),
            )
        else:
            commands.SET_UP.run(self.desk)

    def _choose_out_of_court(self, stored: dict[str, str]) -> None:
        choose_out_of_court(self, self.desk, stored.get(settings.OUT_OF_COURT, ""))

    def _choose_logo(self, stored: dict[str, str]) -> None:
        if paths := ask.open_paths(self, "*.png *.jpg *.jpeg"):
            self._save_logo(stored, paths[0])

    def _save_logo(self, stored: dict[str, str], path: Path | None = None) -> None:
        busy(
            self,
            lambda _progress: settings.save(
                self.desk.register, {"logo": settings.read_logo(path) if path else ""}, stored
            ),
            lambda _none: self.desk.done(),
        )
