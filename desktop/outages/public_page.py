"""The public page: what it shows, and where it goes."""

from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QWidget

from desktop import tasks
from desktop.desk import Desk
from desktop.widgets import ask
from desktop.widgets.actions import Action, Controls
from desktop.widgets.basics import Label, button, card, column, row
from desktop.widgets.dialog import Dialog
from desktop.widgets.form_dialog import FormDialog
from desktop.widgets.questions import busy
from desktop.widgets.table import Table
from models.inputs.fields import Field
from models.results.public import Candidate
from models.roles import Role
from presentation.tables import public_tables
from resources.i18n import N_, _
from services import forms
from services.public import bulletin, publicity, publishing
from services.public.publishing import Place
from services.register import settings

_SENTENCE = Field("sentence", "", N_("Public sentence"), longest=300)
_PHONE = Field(settings.EMERGENCY_PHONE, "", N_("Emergency number"), longest=60, hint=N_("empty: the operator's phone"))


def _in_words(place: Place) -> str:
    if not place.folder:
        return _("This computer does not write the page. Choose a folder that your website serves.")
    notice = (
        _("It is on your website, so planned work that it shows in time gets its public notice.")
        if place.is_on_website
        else _("No administrator has confirmed that it is on your website, so it records no public notice.")
    )
    return f"{_('While this window is open, it rewrites {folder} after each change.', folder=place.folder)}\n{notice}"


class PublicPageDialog(Dialog):
    def __init__(self, parent: QWidget, desk: Desk, outage_id: int | None = None) -> None:
        super().__init__(parent, _("Public page"))
        self.desk = desk
        self.table = Table(
            "public",
            _("Public page"),
            source=lambda _query, _progress: public_tables.candidates(bulletin.listed(desk.register)),
            empty=_("No outage of more than one point is under way or planned."),
            identity=lambda key: key.outage.id,
        )
        self.table.wanted = outage_id
        self._state = Label()
        self._loader = tasks.Loader(self, self.notice.say)
        self._place: Controls[Place] = Controls(desk)
        self._chosen: Controls[Candidate] = Controls(desk)
        setting_up = self._place.buttons(
            Action(_("Choose the folder…"), self._choose, Role.DISPATCHER),
            Action(_("It is on our website…"), self._confirm, Role.ADMINISTRATOR, self._is_unconfirmed, hides=True),
            Action(_("It is not on our website"), self._deny, Role.ADMINISTRATOR, lambda place: place[1], hides=True),
            Action(_("Stop writing it"), self._stop, Role.DISPATCHER, lambda place: place.folder, hides=True),
            Action(f"{_PHONE.title}…", self._edit_phone, Role.ADMINISTRATOR),
        )
        deciding = self._chosen.buttons(
            Action(f"{_SENTENCE.title}…", self._edit_sentence, Role.DISPATCHER),
            Action(self._toggling, self._toggle, Role.DISPATCHER),
        )
        self.table.row_buttons = lambda: deciding
        self.arrange(
            column(card(self._state, row(*setting_up, None)), (self.table, 1)),
            button(_("Preview in the browser"), self._preview, primary=True),
            *deciding,
            None,
            button(_("Close"), self.reject),
            width=1200,
            height=620,
        )
        self.table.chosen.connect(lambda: self._chosen.present(self.table.current()))
        desk.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        self.table.refresh()
        self._loader.load(lambda _progress: publishing.place(self.desk.register), self._show_place)

    def _show_place(self, place: Place) -> None:
        self._state.setText(_in_words(place))
        self._place.present(place)

    def _do(self, work: tasks.Work[None]) -> None:
        busy(self, work, lambda _none: self.desk.done())

    def _is_unconfirmed(self, place: Place) -> bool:
        return bool(place.folder) and not place.is_on_website

    def _choose(self, _place: Place) -> None:
        if folder := ask.folder(self):
            self._do(lambda _progress: publishing.choose(self.desk.register, folder))

    def _stop(self, _place: Place) -> None:
        ask.confirm(
            self,
            _("The page stays in its folder as it is, and grows old. Remove it from the website yourself."),
            _("Stop writing it"),
            lambda: self._do(lambda _progress: publishing.choose(self.desk.register, None)),
        )

    def _confirm(self, place: Place) -> None:
        question = _(
            "Have you opened the page at your public address, and seen it change there? From now on, planned work "
            "counts as announced on the day it is written to {folder}. That decides what customers are owed.",
            folder=place.folder,
        )
        ask.confirm(
            self,
            question,
            _("Yes, it is public"),
            lambda: self._do(lambda _progress: publishing.confirm(self.desk.register, Path(place.folder), True)),
        )

    def _deny(self, place: Place) -> None:
        self._do(lambda _progress: publishing.confirm(self.desk.register, Path(place.folder), False))

    def _edit_phone(self, _place: Place) -> None:
        register = self.desk.register

        def show(stored: dict[str, str]) -> None:
            FormDialog(
                self,
                title=_PHONE.title,
                groups=[[_PHONE]],
                save=lambda entry: settings.save(register, {_PHONE.name: entry.texts[_PHONE.name].strip()}, stored),
                saved=lambda _none: self.desk.done(),
                values=stored,
            ).open()

        busy(self, lambda _progress: settings.current(register)[1], show)

    def _edit_sentence(self, chosen: Candidate) -> None:
        FormDialog(
            self,
            title=_("Outage {number}", number=chosen.outage.number),
            groups=[[_SENTENCE]],
            save=lambda entry: publicity.decide(
                self.desk.register, chosen.outage.id, sentence=forms.value(_SENTENCE, entry.texts["sentence"]) or ""
            ),
            saved=lambda _none: self.desk.done(),
            enter_saves=True,
            values={"sentence": chosen.publicity.sentence},
            intro=_("The page shows neither the cause nor the log's notes, only this sentence."),
        ).open()

    def _toggling(self) -> str:
        chosen = self._chosen.subject
        return _("Show on the page") if chosen and chosen.publicity.hidden else _("Keep off the page")

    def _toggle(self, chosen: Candidate) -> None:
        def toggle() -> None:
            hidden = not chosen.publicity.hidden
            self._do(lambda _progress: publicity.decide(self.desk.register, chosen.outage.id, hidden=hidden))

        if chosen.publicity.notice_days:
            question = _("The page gave this work's public notice. Off the page, it will need another.")
            ask.confirm(self, question, _("Keep off the page"), toggle)
        else:
            toggle()

    def _preview(self) -> None:
        def show(path: Path) -> None:
            if not QDesktopServices.openUrl(QUrl.fromLocalFile(path)):
                ask.tell(self, _("No browser could be started. The page is in {path}", path=path))

        busy(self, lambda _progress: publishing.preview(self.desk.register), show)
