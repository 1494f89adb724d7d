"""What importing the checked files would do, or what stands in its way."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QScrollArea

from desktop.importing.question_cards import ASKED_ON_CARDS
from desktop.widgets.basics import Label, Notice, card
from presentation import explain, import_meaning
from resources.i18n import _
from services.transfer.imports.run import Report

_SHOWN_NOTES = 2
_TALLEST = 270


class Outcome(QScrollArea):
    """As tall as its text, and scrolled only where that would crowd the preview out."""

    def __init__(self) -> None:
        super().__init__()
        self._heading = Label("", "heading")
        self._meaning = Notice("")
        self._warnings = Notice("warn")
        self._notes = Notice("muted")
        self._card = card(self._heading, self._meaning, self._warnings, self._notes)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setWidgetResizable(True)
        self.setWidget(self._card)

    def _fit(self) -> None:
        self._card.setMinimumHeight(1)  # Or the area would make it as tall as its text is when narrow.
        self.setFixedHeight(min(_TALLEST, self._card.heightForWidth(self.width()) + 2))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def say(self, heading: str) -> None:
        self._heading.setText(heading)
        for each in (self._meaning, self._warnings, self._notes):
            each.say()
        self.setVisible(bool(heading))
        self.setEnabled(True)
        self._fit()

    def wait(self) -> None:
        """The last outcome stays, greyed, so that nothing jumps."""
        self._heading.setText(_("Checking…"))
        self.setEnabled(False)
        self.show()

    def present(self, report: Report, *, is_listed: bool) -> None:
        """A problem that `is_listed` above is not repeated."""
        if not report.problems:
            self._explain(report)
        elif faults := [each for each in report.problems if each.question not in ASKED_ON_CARDS]:
            self.say(_("Nothing can be imported until the problems are solved."))
            self._meaning.say("" if is_listed else faults[0])
        else:
            self.say(_("Answer the questions to see what the file means."))
        self._fit()

    def _explain(self, report: Report) -> None:
        self.say(import_meaning.to_do(report.added, report.replaced, report.unchanged))
        sentences = list(import_meaning.sentences(report.meanings, report.money))
        warnings = [each.text for each in sentences if each.is_warning]
        self._meaning.say_lines(each.text for each in sentences if not each.is_warning)
        self._warnings.say_lines([*warnings, explain.effects(report.effects)] if report.effects else warnings)
        self._notes.say_lines(f"{_('Note')}: {each}" for each in report.notes[:_SHOWN_NOTES])
