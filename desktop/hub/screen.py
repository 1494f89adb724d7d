"""CSIRE: what came, went, waits and was rejected; and the sellers' codes."""

from collections.abc import Callable
from datetime import date
from pathlib import Path

from PySide6.QtWidgets import QWidget

from desktop.desk import Desk, Section
from desktop.facts.page import FactsPage
from desktop.widgets import ask
from desktop.widgets.actions import Action, Controls, desk_buttons
from desktop.widgets.basics import button, column, row
from desktop.widgets.form_dialog import FormDialog, ask_for_reason
from desktop.widgets.page import Page, PageView
from desktop.widgets.questions import busy
from desktop.widgets.screen import Screen, Tabs, split
from desktop.widgets.table import Table
from models.inputs.fields import Field
from models.inputs.shared_fields import PPE
from models.results.handovers import HandedBySeller
from models.results.hub import HubItem, HubState
from models.results.questions import Question, Unconfirmed
from models.roles import Role
from presentation import formats, hub_words
from presentation.colours import Tone
from presentation.tables import account_tables, hub_tables
from resources.i18n import N_, _, n_
from services.documents import handover, hub_messages
from services.hub import exchange, receiving, sending
from services.recording import cases
from services.transfer import hub_folders, watching

_FOLDERS = (
    Field(hub_folders.INCOMING, "", N_("Incoming folder"), longest=1000),
    Field(hub_folders.OUTGOING, "", N_("Outgoing folder"), longest=1000),
)


def _choose_folders(desk: Desk) -> None:
    register = desk.register
    dialog = FormDialog(
        desk.window,
        title=_("The gateway's folders"),
        groups=[_FOLDERS],
        save=lambda entry: hub_folders.choose(register, *(entry.texts[field.name] for field in _FOLDERS)),
        saved=lambda _none: desk.done(),
        values={field.name: watching.setting(register, field.name) for field in _FOLDERS},
        intro=_(
            "While this window is open, messages in the incoming folder are taken in, and notices of suspending and "
            "resuming go to the outgoing one. Answers and bonifications go there when you send them. Nothing has "
            "been tried against the hub itself: start with its test environment."
        ),
    )

    def browse(field: Field) -> None:
        editor = dialog.editor(field.name)
        dialog.buttons.addWidget(
            button(f"{field.title}…", lambda: editor.setText(str(ask.folder(dialog) or editor.text())))
        )

    for field in _FOLDERS:
        browse(field)
    dialog.open()


def _with_outgoing(desk: Desk, then: Callable[[Path], object]) -> None:
    if folder := hub_folders.outgoing(desk.register) or ask.folder(desk.window):
        then(folder)


def _receive(desk: Desk) -> None:
    def report(done: receiving.Received) -> None:
        text = hub_words.received(done.received, done.repeated, done.waiting)
        desk.done(text)
        if done.notes:
            ask.tell(desk.window, "\n".join((text, *map(str, done.notes[:20]))), warning=True)

    if paths := ask.open_paths(desk.window, "*.xml", many=True):
        busy(desk.window, lambda _progress: receiving.receive(desk.register, paths, skip_unreadable=True), report)


def _say_sent(desk: Desk, count: int, folder: Path) -> None:
    desk.done(n_("Saved {count} file in {folder}", "Saved {count} files in {folder}", count, folder=folder))


def _send_bonifications(desk: Desk) -> None:
    """Only comprehensive contracts go through the hub. The service asks first, with what goes and what stays."""
    register = desk.register

    def handed(done: HandedBySeller) -> None:
        written = [path for handed in done.handovers for path in handed.files]
        _say_sent(desk, len(written), written[0].parent)

    def hand_over(folder: Path) -> HandedBySeller:
        schemas = hub_messages.schemas_folder()
        try:
            return handover.by_seller(register, folder, suffix=handover.HUB, schemas=schemas, only_sellers=True)
        except Unconfirmed as asked:
            note = hub_messages.joining_note(register)
            raise Unconfirmed([*asked.questions, *[Question(note)] * bool(note)]) from None

    _with_outgoing(desk, lambda folder: busy(desk.window, lambda _progress: hand_over(folder), handed))


def _page(item: HubItem) -> Page:
    message, record, batch = item.message, item.record, item.batch
    amount = record.value if record else batch.amount if batch else None
    kind, more = hub_words.kind(message.number), message.more
    page = Page().title(kind[:1].upper() + kind[1:], *hub_tables.state(item))
    page.text(item.why, hub_tables.state(item)[1] if item.state != HubState.TAKEN else Tone.PLAIN, bold=True)
    reply = record or message
    page.facts(
        (
            (_("Matter"), "" if message.number == "R_9" else hub_words.coded(message.code)),
            (
                _("The hub's reply"),
                f"{hub_words.coded(item.code)} {reply.reply_text}" if message.outgoing and item.code else "",
            ),
            (_("Customer"), item.customer),
            (_("PPE"), item.ppe),
            (_("Number"), item.about),
            (_("Amount"), "" if amount is None else formats.money(amount)),
            (_("Seller"), account_tables.seller_name(batch.seller) if batch else more.seller),
            (_("Files"), batch.files if batch else ""),
            (_("Date"), more.day and formats.day(date.fromisoformat(more.day))),
            (_("When"), "" if item.state == HubState.READY else formats.moment(formats.to_minute(message.at))),
            (_("Reason"), message.note),
        )
    )
    page.text(message.text)
    for code, text in list(more.failed.values())[:20]:
        page.text(f"{hub_words.coded(code)} {text}")
    return page.text(f"{message.number} · {item.token}", Tone.MUTED, size=8)


class _Messages(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self.table = Table(
            "hub",
            _("Messages of CSIRE"),
            source=lambda query, _progress: hub_tables.exchange(exchange.listed(desk.register, query.view)),
            empty=_("Nothing is waiting. Messages come from the gateway's incoming folder, or with “Receive files”."),
            views=(("", _("Unfinished")), ("in", _("Came in")), ("out", _("Went out")), ("all", _("All"))),
            identity=lambda item: item.token,
        )
        self.text = PageView(_("Details"))
        self._controls: Controls[HubItem] = Controls(desk)
        care = Role.CARE
        answer = Action(_("Answer…"), self._answer, care, lambda item: item.is_answerable, hides=True, primary=True)
        first = self._controls.buttons(
            answer,
            Action(_("Send the notices"), self._send_notices, care, self._is_notice, hides=True, primary=True),
            Action(_("Send again"), self._again, care, lambda item: item.can_go_again, hides=True, primary=True),
            Action(
                _("Send bonifications…"), lambda _item: _send_bonifications(desk), care, self._is_returned, hides=True
            ),
            Action(_("Go to the case"), self._open_case, applies=self._case_of, hides=True),
            Action(
                _("Suspensions"),
                lambda item: desk.go(Section.SUSPENSIONS, item.message.suspension_id),
                applies=lambda item: item.message.suspension_id,
                hides=True,
            ),
        )
        second = self._controls.buttons(
            Action(_("Try again"), self._match, care, lambda item: item.state == HubState.UNMATCHED, hides=True),
            Action(_("Choose its point…"), self._assign, care, lambda item: item.can_be_assigned, hides=True),
            Action(_("Set aside…"), self._dismiss, care, lambda item: item.can_be_dismissed, hides=True),
        )
        pane = QWidget()
        pane.setLayout(column((self.text, 1), row(*first, None), row(*second, None)))
        self.setLayout(column(split("hub", self.table, pane)))
        self.table.chosen.connect(self._show)
        self.table.activated.connect(lambda _key, _column: self._controls.run(answer))

    def refresh(self) -> None:
        self.table.refresh()

    def _show(self) -> None:
        item = self.table.current()
        self._controls.present(item)
        self.text.present(_page(item) if item else Page())

    @staticmethod
    def _is_notice(item: HubItem) -> bool:
        return item.state == HubState.READY and not item.is_answerable

    @staticmethod
    def _is_returned(item: HubItem) -> bool:
        return bool(item.record and item.record.returned)

    @staticmethod
    def _case_of(item: HubItem) -> int | None:
        return item.message.claim_id or item.message.request_id

    def _open_case(self, item: HubItem) -> None:
        name, ids = "claims" if item.message.claim_id else "requests", [self._case_of(item) or 0]
        busy(
            self,
            lambda _progress: cases.with_ids(self.desk.register, name, ids),
            lambda found: self.desk.go(Section.CASES, found[0]),
        )

    def _answer(self, item: HubItem) -> None:
        desk, message = self.desk, item.message
        draft = {"code": message.code, "text": message.text} if message.outgoing else {}

        def open_form(folder: Path) -> None:
            FormDialog(
                self,
                title=_("Answer through CSIRE"),
                groups=[sending.ANSWER_FIELDS],
                save=lambda entry: sending.answer(desk.register, message.process, entry.texts, folder),
                saved=lambda sent: desk.done(_("Saved: {path}", path=sent.file)),
                values=draft,
                intro=" · ".join(filter(None, (item.about, item.customer, item.ppe)))
                + "\n"
                + _("The seller gets these very words, up to 1,000 characters. An answer cannot be taken back."),
                action=_("Send the answer"),
            ).open()

        _with_outgoing(desk, open_form)

    def _send_notices(self, _item: HubItem) -> None:
        desk = self.desk

        def send(folder: Path) -> None:
            busy(
                self,
                lambda _progress: sending.send(desk.register, folder, with_answers=False),
                lambda sent: _say_sent(desk, len(sent), folder),
            )

        _with_outgoing(desk, send)

    def _again(self, item: HubItem) -> None:
        busy(
            self, lambda _progress: exchange.send_again(self.desk.register, item.token), lambda _none: self.desk.done()
        )

    def _match(self, _item: HubItem) -> None:
        busy(
            self, lambda _progress: receiving.match_waiting(self.desk.register), lambda _none: self.desk.changed.emit()
        )

    def _assign(self, item: HubItem) -> None:
        FormDialog(
            self,
            title=_("Which point is it about?"),
            groups=[[PPE]],
            save=lambda entry: exchange.assign(self.desk.register, item.token, entry.texts["ppe"]),
            saved=lambda _none: self.desk.done(),
            register=self.desk.register,
            intro=f"{item.ppe} {item.message.text[:400]}".strip(),
        ).open()

    def _dismiss(self, item: HubItem) -> None:
        ask_for_reason(
            self,
            title=_("Set aside"),
            intro=_(
                "It leaves this list, and the program sends nothing for it. If it is about no known point, its text "
                "is erased. Say how it was dealt with."
            ),
            action=_("Set aside"),
            work=lambda entry: exchange.dismiss(self.desk.register, item.token, entry.reason),
            saved=lambda _none: self.desk.done(),
        )


class Hub(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        no_sellers = _("No sellers yet. Amounts from before the operator joined CSIRE need their seller's EIC code.")
        pages = (
            (_("Messages of CSIRE"), lambda: _Messages(desk)),
            (_("Sellers"), lambda: FactsPage(desk, "sellers", no_sellers)),
        )
        self.tabs = Tabs("CSIRE", pages)
        buttons = desk_buttons(
            desk,
            Action(_("Receive files…"), _receive, Role.CARE, primary=True, icon="upload"),
            Action(_("Send bonifications…"), _send_bonifications, Role.CARE, icon="send"),
            Action(_("Folders…"), _choose_folders, Role.CARE),
        )
        self.arrange("CSIRE", self.tabs, *buttons)

    def refresh(self) -> None:
        self.tabs.refresh()
