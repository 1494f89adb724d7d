"""What importing the checked files would do, or what stands in its way."""

from PySide6.QtWidgets import QWidget

from desktop.importing.question_cards import is_on_a_card
from desktop.widgets.basics import Label, Notice, card, column
from presentation import explain, import_meaning
from resources.i18n import _
from services.transfer.imports.run import Report

_SHOWN_NOTES = 2


class Outcome(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._heading = Label("", "heading")
        self._meaning, self._warnings, self._notes = Notice(""), Notice("warn"), Notice("muted")
        self.setLayout(column(card(self._heading, self._meaning, self._warnings, self._notes)))

    def say(self, heading: str) -> None:
        self._heading.setText(heading)
        for notice in (self._meaning, self._warnings, self._notes):
            notice.say()
        self.setVisible(bool(heading))
        self.setEnabled(True)

    def wait(self) -> None:
        """The last outcome stays, greyed, so that nothing jumps."""
        self._heading.setText(_("Checking…"))
        self.setEnabled(False)
        self.show()

    def present(self, report: Report, *, is_listed: bool) -> None:
        """A problem that `is_listed` in sight is not repeated."""
        if not report.problems:
            self._explain(report)
        elif faults := [problem for problem in report.problems if not is_on_a_card(problem)]:
            self.say(_("Nothing can be imported until the problems are solved."))
            self._meaning.say("" if is_listed else faults[0])
        else:
            self.say("")

    def _explain(self, report: Report) -> None:
        self.say(import_meaning.to_do(report.added, report.replaced, report.unchanged))
        sentences = list(import_meaning.sentences(report.meanings, report.money))
        warnings = [sentence.text for sentence in sentences if sentence.is_warning]
        self._meaning.say_lines(sentence.text for sentence in sentences if not sentence.is_warning)
        self._warnings.say_lines([*warnings, explain.effects(report.effects)] if report.effects else warnings)
        self._notes.say_lines(f"{_('Note')}: {note}" for note in report.notes[:_SHOWN_NOTES])
