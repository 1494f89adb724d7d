"""Ustawienia: the operator, the legal figures, the readings of the law, and the letters' wording."""

import base64
from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QWidget

from desktop import tasks
from desktop.bonifications.pane import FactsPage
from desktop.desk import Desk
from desktop.facts import fact_form
from desktop.settings.data_page import AccountsPage, DataPage, ProgramPage
from desktop.widgets import ask
from desktop.widgets.basics import Label, Notice, button, column, row, scrolled
from desktop.widgets.dialog import REASON, conflict_text
from desktop.widgets.form import Form
from desktop.widgets.listing_dialog import HistoryView
from desktop.widgets.page import Page, PageView
from desktop.widgets.screen import Screen, Tabs
from models.errors import Conflict, Refusal
from models.inputs.datasets import DATASETS
from models.inputs.fields import YES_NO, Field
from models.rules.records import Operator
from presentation import labels, wording
from resources.i18n import N_, _
from services.recording import facts
from services.register import settings

_SWITCHES = {
    "catastrophic_in_yearly_sum": N_("Count catastrophic interruptions (over 24 h) in the yearly sum"),
    "whole_kwh": N_("Round undelivered energy to whole kWh"),
    "terms_end_on_working_day": N_("A term that ends on a day off ends on the next working day"),
    "wage_before_payment": N_("Base standards 11 and 12 on the wage of the year before payment"),
}


class OperatorPage(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk, self.stored = desk, dict[str, str]()
        self.operator: Operator | None = None
        self.text, self.logo = PageView(_("Operator")), Label(wrap=False)
        self._loader = tasks.Loader(self, lambda refusal: self.text.present(Page().text(str(refusal), "bad")))
        self.edit_button, self._remove = (
            button(_("Edit…"), self.edit, True),
            button(_("Remove the logo"), lambda: self._save_logo(None)),
        )
        buttons = (self.edit_button, button(_("Choose a logo…"), self._choose_logo), self._remove)
        self.setLayout(column(row(*buttons, None), self.logo, (self.text, 1)))
        for each in buttons:
            each.setVisible(desk.can("administrator"))

    def refresh(self) -> None:
        self._loader.load(lambda _progress: settings.current(self.desk.register), lambda found: self._show(*found))

    def _show(self, operator: Operator | None, stored: dict[str, str]) -> None:
        self.operator, self.stored, picture = operator, stored, QPixmap()
        pairs = ((field.title, getattr(operator, field.name)) for field in DATASETS["operator"].fields if operator)
        self.text.present(
            Page().facts(pairs) if operator else Page().text(_("Letters need the operator's name and address."))
        )
        if stored["logo"]:
            picture.loadFromData(base64.b64decode(stored["logo"]))
            picture.setDevicePixelRatio(2.5)
        self.logo.setPixmap(picture)
        self.logo.setVisible(bool(stored["logo"]))
        self._remove.setEnabled(bool(stored["logo"]))

    def edit(self) -> None:
        if operator := self.operator:
            tasks.busy(
                self,
                lambda _progress: facts.opened(self.desk.register, "operator", operator.id),
                lambda values: fact_form.fact(self, self.desk, "operator", None, values),
            )
        else:
            self.desk.go("set_up")

    def _choose_logo(self) -> None:
        if paths := ask.open_paths(self, "*.png *.jpg *.jpeg"):
            self._save_logo(paths[0])

    def _save_logo(self, path: Any) -> None:
        stored = self.stored
        tasks.busy(
            self,
            lambda _progress: settings.save(
                self.desk.register, {"logo": settings.read_logo(path) if path else ""}, stored
            ),
            lambda _none: self.desk.done(),
        )


class ValuesPage(QWidget):
    """Settings edited in place. Others' changes come in without disturbing what is being typed."""

    def __init__(self, desk: Desk, intro: str, fields: Sequence[Field]) -> None:
        super().__init__()
        self.desk, self.stored = desk, dict[str, str]()
        self.form, self.notice = Form((*fields, REASON)), Notice()
        self._names, self._loader = [each.name for each in fields], tasks.Loader(self, self.notice.say)
        self.save_button, reset = (
            button(_("Save"), self.save, True),
            button(_("Fill in the defaults"), lambda: self._fill(settings.defaults())),
        )
        self.form.setMaximumWidth(900)
        self.setLayout(
            column(
                Label(intro, "muted"),
                (scrolled(column(self.form, None)), 1),
                self.notice,
                row(self.save_button, reset, None),
            )
        )
        self.form.setEnabled(desk.can("administrator"))
        for each in (self.save_button, reset):
            each.setVisible(desk.can("administrator"))

    def _fill(self, values: Mapping[str, str]) -> None:
        for name in self._names:
            self.form.set_text(name, values[name])

    def refresh(self) -> None:
        self._loader.load(lambda _progress: settings.current(self.desk.register)[1], self._take)

    def _take(self, stored: dict[str, str]) -> None:
        for name in self._names:
            if name not in self.stored or self.form.text(name) in (self.stored[name], stored[name]):
                if self.form.text(name) != stored[name]:
                    self.form.set_text(name, stored[name])
                self.stored[name] = stored[name]

    def save(self) -> None:
        values, stored, reason = (
            {name: self.form.text(name) for name in self._names},
            dict(self.stored),
            self.form.text("reason"),
        )
        tasks.busy(
            self,
            lambda _progress: settings.save(self.desk.register, values, stored, reason),
            self._saved,
            self._refused,
        )

    def _saved(self, _result: None) -> None:
        self.form.show_problems(())
        self.form.set_text("reason", "")
        self.notice.say()
        self.desk.done()

    def _refused(self, refusal: Refusal) -> None:
        self.notice.say("\n".join(map(str, self.form.show_problems(refusal.problems))))
        if isinstance(refusal, Conflict):
            self.notice.say(conflict_text(self.form.merge(self.stored, refusal.current)))
            self.stored = {name: str(refusal.current[name]) for name in self._names}


def _code_label(key: str) -> str:
    level, _mark, basis = key.partition("_")
    if level in ("low", "higher"):
        return f"{labels.basis(basis)}, {'≤' if level == 'low' else '>'} 1 kV"
    return (
        f"{labels.basis('voltage')}, ΔU {'≤' if 'within' in key else '>'} 10 %"
        if level == "voltage"
        else labels.basis(key)
    )


def _rules(desk: Desk) -> ValuesPage:
    fields = [Field(name, "", label, "choice", choices=YES_NO) for name, label in _SWITCHES.items()]
    return ValuesPage(
        desk,
        _(
            "Operators read these points of the law differently. A change recalculates everything; issued "
            "letters then show as corrections."
        ),
        fields,
    )


def _codes(desk: Desk) -> ValuesPage:
    fields = [
        Field(key, "", _code_label(key.removeprefix("csire.")))
        for key in settings.defaults()
        if key.startswith("csire.")
    ]
    return ValuesPage(
        desk,
        _(
            "The national data hub's codes, used in the hand-over to billing. They come from a pre-production "
            "dictionary, so check them."
        ),
        fields,
    )


def _wording(desk: Desk) -> ValuesPage:
    parts = {"opening": _("opening"), "closing": _("closing")}
    fields = [
        Field(
            key,
            "",
            f"{labels.name(labels.DOCUMENTS, key.partition('.')[0])}: {parts[key.partition('.')[2]]}",
            "paragraphs",
        )
        for key in wording.DEFAULTS
    ]
    return ValuesPage(
        desk, _("Placeholders: {listed}", listed=", ".join(f"{{{name}}}" for name in wording.PLACEHOLDERS)), fields
    )


class Settings(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        accounts = (
            [(_("Accounts"), lambda: AccountsPage(desk))]
            if self.register.on_server and desk.can("administrator")
            else []
        )
        self.tabs = Tabs(
            _("Settings"),
            (
                (_("Operator"), lambda: OperatorPage(desk)),
                (_("Prices"), lambda: FactsPage(desk, "prices", "")),
                (
                    _("Tariffs"),
                    lambda: FactsPage(
                        desk, "tariffs", _("No tariffs yet. Service and voltage bonifications need one.")
                    ),
                ),
                (_("Wages"), lambda: FactsPage(desk, "wages", "")),
                (_("Rules"), lambda: _rules(desk)),
                (_("Wording"), lambda: _wording(desk)),
                ("CSIRE", lambda: _codes(desk)),
                (_("Data"), lambda: DataPage(desk)),
                (_("History"), lambda: HistoryView(desk, compact=False)),
                *accounts,
                (_("Program"), lambda: ProgramPage(desk)),
            ),
        )
        self.arrange(_("Settings"), self.tabs)

    def refresh(self) -> None:
        self.tabs.refresh()
