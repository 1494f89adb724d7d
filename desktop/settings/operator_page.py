"""The operator's details and logo."""

import base64
from pathlib import Path

from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QWidget

from desktop import commands, tasks
from desktop.desk import Desk
from desktop.facts import fact_form
from desktop.settings import out_of_court
from desktop.widgets import ask
from desktop.widgets.basics import Label, button, column, row
from desktop.widgets.page import Page, PageView
from desktop.widgets.questions import busy
from models.inputs.datasets import DATASETS
from models.roles import Role
from models.rules.records import Operator
from presentation.colours import Tone
from resources.i18n import _
from services.recording import facts
from services.register import settings, settings_form


class OperatorPage(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self.stored: dict[str, str] = {}
        self.operator: Operator | None = None
        self.text = PageView(_("Operator"))
        self.logo = Label(wrap=False)
        self._loader = tasks.Loader(self, lambda refusal: self.text.present(Page().text(str(refusal), Tone.BAD)))
        self.edit_button = button(_("Edit…"), self.edit, primary=True, icon="pencil")
        self._remove = button(_("Remove the logo"), lambda: self._save_logo(None))
        disputes = button(f"{out_of_court.FIELD.title}…", self._choose_out_of_court)
        buttons = (self.edit_button, disputes, button(_("Choose a logo…"), self._choose_logo), self._remove)
        self.setLayout(column(row(*buttons, None), self.logo, (self.text, 1)))
        for each in buttons:
            each.setVisible(desk.can(Role.ADMINISTRATOR))

    def refresh(self) -> None:
        self._loader.load(lambda _progress: settings.current(self.desk.register), lambda found: self._show(*found))

    def _show(self, operator: Operator | None, stored: dict[str, str]) -> None:
        self.operator = operator
        self.stored = stored
        picture = QPixmap()
        if operator:
            fields = DATASETS["operator"].fields
            details = [(field.title, getattr(operator, field.name)) for field in fields if field.name != "name"]
            details.append((out_of_court.FIELD.title, out_of_court.in_words(stored[settings.OUT_OF_COURT])))
            page = Page().title(operator.name).text(_("These details head every letter."), Tone.MUTED)
            self.text.present(page.facts(details))
        else:
            self.text.present(Page().text(_("Letters need the operator's name and address.")))
        if stored["logo"]:
            picture.loadFromData(base64.b64decode(stored["logo"]))
            picture.setDevicePixelRatio(2.5)
        self.logo.setPixmap(picture)
        self.logo.setVisible(bool(stored["logo"]))
        self._remove.setEnabled(bool(stored["logo"]))

    def edit(self) -> None:
        if operator := self.operator:
            busy(
                self,
                lambda _progress: facts.form_values(self.desk.register, "operator", operator.id),
                lambda values: fact_form.edit_fact(self, self.desk, "operator", original=values),
            )
        else:
            commands.SET_UP.run(self.desk)

    def _choose_out_of_court(self) -> None:
        out_of_court.choose_out_of_court(self, self.desk, self.stored.get(settings.OUT_OF_COURT, ""))

    def _choose_logo(self) -> None:
        if paths := ask.open_paths(self, "*.png *.jpg *.jpeg"):
            self._save_logo(paths[0])

    def _save_logo(self, path: Path | None) -> None:
        stored = self.stored
        busy(
            self,
            lambda _progress: settings_form.save(
                self.desk.register, {"logo": settings.read_logo(path) if path else ""}, stored
            ),
            lambda _none: self.desk.done(),
        )
