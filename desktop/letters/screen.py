"""Pisma: every issued document, exactly as it was issued."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QCheckBox, QWidget

from desktop import commands, tasks
from desktop.desk import Desk, Section
from desktop.facts import fact_form
from desktop.letters import after_issue
from desktop.letters.issue_dialog import duplicating
from desktop.letters.mailing import name_letters
from desktop.letters.sending import sending_buttons
from desktop.letters.viewer import Viewer
from desktop.widgets.actions import CLERKS, Action, Controls, desk_buttons
from desktop.widgets.basics import Notice, column, panel, row
from desktop.widgets.history import show_history
from desktop.widgets.pdf import PdfView
from desktop.widgets.questions import busy
from desktop.widgets.screen import Screen, split
from desktop.widgets.table import Table
from models.errors import Progress, Refusal
from models.results.letters import Addressed, LetterEvent
from models.roles import Role
from models.rules.codes import Fate, RequestType
from presentation import wording
from presentation.tables import letter_tables
from resources.i18n import _
from services.documents import archive
from services.recording import cases


class Letters(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        views = [
            ("", _("All")),
            ("unposted", _("Not posted yet")),
            *((str(fate), _(label).capitalize()) for fate, label in letter_tables.FATES.items()),
            *((name, _(label)) for name, label in wording.TITLES.items()),
        ]
        self.table = Table(
            "letters",
            _("Letters"),
            source=lambda query, _progress: letter_tables.letters(archive.search(self.register, query), wording.TITLES),
            empty=_("No letters yet. Issue them under Bonifications."),
            views=views,
        )
        self.view = PdfView()
        self.all_found = QCheckBox(_("Use all letters found, not only the selected"))
        self._loader = tasks.Loader(self, self._not_shown)
        self._finder = tasks.Loader(self, self._failed)
        self.fate = Notice("warn")
        self._controls: Controls[Sequence[int]] = Controls(desk)
        buttons = sending_buttons(self, desk, self._controls, *self._more_actions())
        self.table.chosen.connect(self._load)
        self.all_found.toggled.connect(lambda _checked: self._load())
        self.table.activated.connect(lambda _key, _column: self._open_viewer())
        self.arrange(
            _("Letters"),
            split(
                "letters",
                self.table,
                panel(column(self.fate, (self.view, 1), self.all_found, row(*buttons, None))),
            ),
            *desk_buttons(desk, commands.POSTAL_BOOK, commands.OUTBOX),
        )

    def _more_actions(self) -> list[Action[Sequence[int]]]:
        desk = self.desk

        def asking(form: Callable[[QWidget, Desk, Sequence[int], str], object]) -> Callable[[Sequence[int]], None]:
            return lambda ids: name_letters(self, desk, ids, partial(form, self, desk, ids))

        return [
            duplicating(self, desk),
            Action(f"{_('Record as posted')}…", asking(after_issue.mark_posted), CLERKS),
            Action(f"{_('Take back the posting')}…", asking(after_issue.undo_posting), CLERKS),
            Action(f"{_('Record as returned')}…", asking(after_issue.mark_returned), CLERKS),
            Action(_("Record a dispute…"), lambda _ids: self._with_letter(self._dispute), Role.CARE),
            Action(_("Open the delivery point"), lambda _ids: self._with_letter(self._open_card)),
            Action(_("Open its case"), lambda _ids: self._open_case()),
            Action(_("History"), lambda _ids: show_history(self, desk, "letter", self.table.current())),
            Action(f"{_('Void the letter')}…", lambda _ids: self._with_letter(self._void), Role.CARE),
        ]

    def _void(self, letter: Addressed) -> None:
        after_issue.void(self, self.desk, letter)

    def _with_letter(self, act: Callable[[Addressed], object]) -> None:
        if letter_id := self.table.current():
            busy(self, lambda _progress: archive.addressed(self.register, letter_id), act)

    def _dispute(self, letter: Addressed) -> None:
        values = {
            "ppe": letter.ppe,
            "kind": RequestType.DISPUTE,
            "disputed": letter.number,
            "claimant": letter.customer,
        }
        fact_form.edit_fact(self, self.desk, "requests", values=values)

    def _open_card(self, letter: Addressed) -> None:
        if letter.customer_id:
            self.desk.go(Section.POINTS, letter.customer_id)
        else:
            self.desk.said.emit(_("Letter {number} has no addressee.", number=letter.number))

    def _open_case(self) -> None:
        if letter_id := self.table.current():
            busy(
                self,
                lambda _progress: cases.of_letter(self.register, letter_id),
                lambda case: self.desk.go(Section.CASES, case),
            )

    def refresh(self) -> None:
        self.table.refresh()

    def reveal(self, target: str) -> None:
        """`target` is a text to search for, or a fate whose letters to list."""
        is_view = isinstance(target, Fate) or target == "unposted"
        self.table.views.setCurrentIndex(self.table.views.findData(str(target)) if is_view else 0)
        self.table.search.setText("" if is_view else target)

    def _failed(self, refusal: Refusal) -> None:
        self.desk.said.emit(str(refusal))

    def _not_shown(self, refusal: Refusal) -> None:
        self.view.present(b"")
        self._failed(refusal)

    def _open_viewer(self) -> None:
        if self.view.data:
            Viewer(self, self.desk, _("Letter"), self.view.data).open()

    def _show(self, data: bytes, events: list[LetterEvent]) -> None:
        self.view.present(data)
        self.fate.say("\n".join(map(letter_tables.event, events)))

    def _load(self) -> None:
        letter_id = self.table.current()
        all_rows = self.table.all_rows_work()

        def read(_progress: Progress) -> tuple[bytes, list[LetterEvent]]:
            if letter_id is None:
                return b"", []
            return archive.pdf(self.register, [letter_id]), archive.postal_events(self.register, letter_id)

        self._loader.load(read, lambda loaded: self._show(*loaded))
        self._finder.stop()
        self._controls.present(None if self.all_found.isChecked() else self.table.selected() or None)
        if self.all_found.isChecked():
            self._finder.load(
                lambda progress: [row.key for row in all_rows(progress).rows] or None, self._controls.present
            )
