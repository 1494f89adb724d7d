"""Sending letters by e-mail, and the outbox."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from functools import partial
from typing import TypeVar

from PySide6.QtWidgets import QWidget

from desktop.desk import Desk
from desktop.widgets import ask
from desktop.widgets.actions import CLERKS, Action, Controls
from desktop.widgets.basics import Label, button, column
from desktop.widgets.dialog import Dialog
from desktop.widgets.form_dialog import FormDialog
from desktop.widgets.questions import busy
from desktop.widgets.table import Table
from models.errors import Progress, Refusal
from models.inputs.fields import Field
from models.results.letters import UNFINISHED, Delivery, Mailable, Message
from presentation import formats
from presentation.tables import letter_tables
from resources.i18n import N_, _, n_
from services.documents import archive
from services.mail import account, outbox, sending, server


def name_letters(parent: QWidget, desk: Desk, letter_ids: Sequence[int], then: Callable[[str], object]) -> None:
    """`then` gets a sentence with their numbers."""

    def say(numbers: list[str]) -> None:
        listed = formats.first_few(numbers)
        then(
            n_(
                "This concerns letter {numbers}.",
                "This concerns {count} letters: {numbers}.",
                len(numbers),
                numbers=listed,
            )
        )

    busy(parent, lambda _progress: archive.numbers(desk.register, letter_ids), say)


Result = TypeVar("Result")
_PASSWORD = Field("password", "", N_("Password"), "password", required=True)


def with_password(
    parent: QWidget, desk: Desk, work: Callable[[str | None, Progress], Result], done: Callable[[Result], object]
) -> None:
    """Asks for the mail server's password, or for Microsoft's sign-in, if this computer has none that works."""

    def sign_in(progress: Progress) -> Result:
        server.sign_in_with_microsoft(desk.register)
        return work(None, progress)

    def failed(refusal: Refusal) -> None:
        if isinstance(refusal, account.NeedsSignIn):
            ask.confirm(parent, str(refusal), _("Sign in, in the browser"), lambda: busy(parent, sign_in, done))
            return
        if not isinstance(refusal, account.NeedsPassword):
            ask.tell(parent, str(refusal), warning=True)
            return
        FormDialog(
            parent,
            title=_("Mail server"),
            groups=[[_PASSWORD]],
            save=lambda entry: work(entry.texts["password"], entry.progress),
            saved=done,
            intro=f"{refusal} {_('It is kept in this computer’s keyring, if there is one.')}",
            action=_("Sign in"),
        ).open()

    busy(parent, lambda progress: work(None, progress), done, failed)


def send_now(parent: QWidget, desk: Desk, letter_ids: Sequence[int] | None) -> None:
    def report(counts: Counter[Delivery]) -> None:
        desk.done()
        is_clean = set(counts) <= {Delivery.ACCEPTED, Delivery.WAITING}
        lines = (
            letter_tables.sending_results(counts) or _("Nothing is waiting."),
            _("The rest go by themselves while a window is open.") if is_clean and counts[Delivery.WAITING] else "",
            "" if is_clean or isinstance(parent, OutboxDialog) else _("See Letters, Outbox."),
        )
        ask.tell(parent, "\n".join(filter(None, lines)), warning=not is_clean)

    with_password(
        parent, desk, lambda password, progress: sending.send(desk.register, letter_ids, password, progress), report
    )


def mail_letters(parent: QWidget, desk: Desk, letter_ids: Sequence[int]) -> None:
    register = desk.register

    def confirm(mailable: Mailable) -> None:
        lines = [n_("{count} message will be sent.", "{count} messages will be sent.", mailable.to_send)]
        if mailable.without_address:
            lines.append(
                n_(
                    "{count} letter has no e-mail address.",
                    "{count} letters have no e-mail address.",
                    mailable.without_address,
                )
            )
        if mailable.sent_before:
            lines.append(
                n_(
                    "{count} letter is already in the outbox, and is not sent again.",
                    "{count} letters are already in the outbox, and are not sent again.",
                    mailable.sent_before,
                )
            )
        if mailable.to_send:
            action = n_("Send {count} message", "Send {count} messages", mailable.to_send)
            name_letters(
                parent,
                desk,
                letter_ids,
                lambda about: ask.confirm(parent, "\n".join((about, *lines)), action, queue_and_send),
            )
        else:
            ask.tell(parent, "\n".join(lines))

    def queue_and_send() -> None:
        busy(
            parent,
            lambda _progress: outbox.queue(register, letter_ids),
            lambda _none: send_now(parent, desk, letter_ids),
        )

    busy(parent, lambda _progress: outbox.mailable(register, letter_ids), confirm)


def _in_states(states: Collection[Delivery], messages: list[Message]) -> list[Message]:
    return [message for message in messages if message.state in states]


class OutboxDialog(Dialog):
    def __init__(self, parent: QWidget, desk: Desk) -> None:
        super().__init__(parent, _("Outbox"))
        self.desk = desk
        self.table = Table(
            "outbox",
            _("Outbox"),
            source=lambda query, _progress: letter_tables.outbox(outbox.search(desk.register, query)),
            empty=_("Nothing has been sent by e-mail yet."),
            views=[
                ("", _("All")),
                *((state, _(label).capitalize()) for state, label in letter_tables.DELIVERIES.items()),
            ],
            identity=lambda key: key.id,
        )
        self._controls: Controls[list[Message]] = Controls(desk, [])
        actions = self._controls.buttons(
            Action(_("Send what is waiting"), lambda _chosen: send_now(self, desk, None), CLERKS, primary=True),
            Action(_("Send again…"), self._send_again, CLERKS, partial(_in_states, outbox.REPEATABLE)),
            Action(_("Do not send"), self._withdraw, CLERKS, partial(_in_states, UNFINISHED)),
        )
        intro = _(
            "While a window is open, messages go by themselves after two minutes. A notice counts once the server has "
            "accepted it. A message whose result is unknown is never sent again by itself."
        )
        body = column(Label(intro, "muted"), (self.table, 1))
        self.arrange(body, *actions, None, button(_("Close"), self.reject), width=1200, height=560)
        self.table.chosen.connect(lambda: self._controls.present(self.table.selected()))
        desk.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        self.table.refresh()

    def _send_again(self, selected: list[Message]) -> None:
        chosen = _in_states(outbox.REPEATABLE, selected)
        letter_ids = [message.letter_id for message in chosen]

        def send() -> None:
            busy(
                self,
                lambda _progress: outbox.send_again(self.desk.register, chosen),
                lambda _none: send_now(self, self.desk, letter_ids),
            )

        question = _(
            "Send again to {addresses}? Where the result is unknown, the customer may get the message twice.",
            addresses=formats.first_few([message.recipient for message in chosen]),
        )
        ask.confirm(self, question, n_("Send {count} message", "Send {count} messages", len(chosen)), send)

    def _withdraw(self, selected: list[Message]) -> None:
        chosen = _in_states(UNFINISHED, selected)
        busy(self, lambda _progress: outbox.withdraw(self.desk.register, chosen), lambda _none: self.desk.done())
