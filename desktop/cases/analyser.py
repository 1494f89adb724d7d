"""Weekly verdicts from an analyser's files, which are mapped and asked about as imports are."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabWidget, QWidget

from desktop import tasks
from desktop.desk import Desk
from desktop.importing.preview_grid import Sheets, problems_table
from desktop.importing.question_pane import Answers, QuestionPane, Renewed, is_on_a_card
from desktop.letters.viewer import Viewer
from desktop.outages.form import OutageDialog
from desktop.reports.marked_chart import MarkedChart
from desktop.widgets import ask
from desktop.widgets.basics import Label, Part, button, card, column, panel, row
from desktop.widgets.dialog import REASON, Dialog
from desktop.widgets.form import Form
from desktop.widgets.questions import busy
from desktop.widgets.table import Table
from models.errors import Problem, Progress, Refusal
from models.inputs.analyser import ANALYSER, OTHER_COLUMNS
from models.inputs.fields import Field
from models.inputs.shared_fields import PPE
from models.results.cases import Study
from models.roles import Role
from models.rules.records import Scope
from presentation import pictures, sketches
from presentation.listing import Listing
from presentation.tables import history_tables, quality_tables
from resources.i18n import N_, _, n_
from services import forms
from services.settlement import quality

_SHOWN_BLACKOUTS = 10


class Results(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._study: Study | None = None
        self.chart = MarkedChart(sketches.curves, 130)
        nothing = Listing("", (), ())
        self.verdicts = Table(
            "verdicts",
            _("Weekly verdicts"),
            source=lambda _query, _progress: quality_tables.verdicts(it.analysis) if (it := self._study) else nothing,
            empty=_("Choose the point and the file."),
            compact=True,
        )
        self.days = Table(
            "days",
            _("Days outside the band in failed weeks"),
            source=lambda _query, _progress: quality_tables.days(it.analysis) if (it := self._study) else nothing,
            empty=_("No day to record: only days outside the band in a failed week are offered."),
            compact=True,
        )
        self.days.loaded.connect(self.days.view.selectAll)
        self._details = panel(row((self.chart, 2), (self.days, 3)))
        self.setLayout(column((self.verdicts, 3), (self._details, 2)))

    def present(self, study: Study | None) -> None:
        self._study = study
        if study:
            self.chart.present(pictures.deviations(study.analysis))
        self._details.setVisible(study is not None)
        for table in (self.verdicts, self.days):
            table.refresh(fresh=True)


class LeftOut(Renewed):
    """The rows that did not count, with an offer to log each time without supply."""

    logged = Signal()

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk

    def present(self, study: Study | None) -> None:
        if study is None:
            self.renew([])
            return
        analysis = study.analysis
        texts = [
            *quality_tables.left_out(analysis),
            *quality_tables.undecided(analysis),
            *quality_tables.band(analysis),
        ]
        cards: list[Part] = [card(*map(Label, texts))] if texts else []
        may_log = self._desk.can(Role.DISPATCHER)
        for blackout in analysis.blackouts[:_SHOWN_BLACKOUTS]:
            log = button(_("Log the interruption…"), partial(self._log, study.point.ppe, blackout.start, blackout.end))
            log.setEnabled(may_log)
            why = [] if may_log else [Label(_("A dispatcher can log it."), "muted")]
            cards.append(card(Label(quality_tables.blackout(blackout)), row(log, *why, None)))
        if (further := len(analysis.blackouts) - _SHOWN_BLACKOUTS) > 0:
            cards.append(
                Label(
                    n_(
                        "The report lists {count} more time without supply.",
                        "The report lists {count} more times without supply.",
                        further,
                    )
                )
            )
        self.renew(cards)

    def _log(self, ppe: str, start: int, end: int) -> None:
        dialog = OutageDialog(self, self._desk, scope=Scope(ppe=ppe), start=start, end=end)
        dialog.accepted.connect(self.logged)
        dialog.open()


_FIELDS = (PPE, Field("nominal", "", N_("Nominal voltage"), "number", required=True, unit="V"))
_VERDICTS_TAB, _PREVIEW_TAB, _PROBLEMS_TAB = range(3)


class _Attempt(NamedTuple):
    """One reading of the files: a study, or the problems."""

    study: Study | None = None
    previews: Sequence[quality.Preview] = ()
    problems: Sequence[Problem] = ()
    notes: Sequence[Problem] = ()


class AnalyserDialog(Dialog):
    def __init__(self, parent: QWidget, desk: Desk, ppe: str = "") -> None:
        super().__init__(parent, _("Analyser's file"))
        self.desk = desk
        self.paths: list[Path] = []
        self._attempt = _Attempt()
        self.file = Label(_("Tables of 10-minute means: one file, or several of one measurement."), "muted")
        self._make_questions(ppe)
        self.results = Results()
        self._left_out = LeftOut(desk)
        self._left_out.logged.connect(self.analyse)
        self.problems = problems_table(
            lambda _query, _progress: history_tables.import_problems(self._attempt.problems, self._attempt.notes)
        )
        self.tabs = QTabWidget()
        self.tabs.addTab(self.results, _("Weekly verdicts"))
        self.tabs.addTab(self.sheets, _("Preview and columns"))
        self.tabs.addTab(self.problems, _("Problems"))
        self.record_button = button(_("Record the selected days"), self.record_days, primary=True)
        self.report_button = button(_("PDF report…"), self.show_report)
        self._lay_out()
        self._present(_Attempt())

    @property
    def study(self) -> Study | None:
        return self._attempt.study

    def _make_questions(self, ppe: str) -> None:
        self.form = Form((*_FIELDS, REASON), self.desk.register)
        self.form.limit_labels(170)
        self.form.fill({"ppe": ppe, "nominal": 230})
        self.form.show_field("reason", False)
        self.form.changed.connect(self._outdated)
        self.given = Answers()
        self.given.changed.connect(self.analyse)
        self.sheets = Sheets(self.given)
        self._leave_rest = button(_("Leave out all columns that are not understood"), self._leave_rest_out)

    def _lay_out(self) -> None:
        self.side = QuestionPane(self.given, self.form, self._leave_rest, self._left_out)
        top = row(button(_("Choose files…"), self._choose_files), button(_("Analyse"), self.analyse), (self.file, 1))
        self.arrange(
            column(top, (row((self.tabs, 1), self.side), 1)),
            None,
            self.record_button,
            self.report_button,
            button(_("Close"), self.reject),
            width=1320,
            height=700,
        )

    def _outdated(self) -> None:
        is_about_the_form = any(not problem.file for problem in self._attempt.problems)
        if (self.study or is_about_the_form) and self.focusWidget() is not self.form.editors["reason"]:
            self._present(_Attempt(previews=self._attempt.previews))

    def _choose_files(self) -> None:
        if paths := ask.open_paths(self, many=True):
            self._remember()
            self.paths = paths
            self.given.clear()
            self.file.setText(", ".join(path.name for path in paths))
            self._present(_Attempt())
            self.analyse()

    def _leave_rest_out(self) -> None:
        self.given.give("mapping", {OTHER_COLUMNS: ""})

    def analyse(self) -> None:
        if not (paths := self.paths):
            self._choose_files()
            return
        texts = self.form.texts()
        register, options, forget = self.desk.register, self.given.options, self.given.forgets

        def work(progress: Progress) -> _Attempt:
            findings = quality.Findings()
            try:
                given = forms.parse(_FIELDS, texts)
                study = quality.study(
                    register, given["ppe"], paths, given["nominal"], options, progress, findings, forget=forget
                )
            except Refusal as refusal:
                return _Attempt(None, findings.previews, refusal.problems, findings.notes)
            return _Attempt(study, findings.previews, (), study.notes)

        self._attempt = self._attempt._replace(study=None)  # The reading may be cancelled.
        self._show_study()
        busy(self, work, self._present)

    def _refused(self, refusal: Refusal) -> None:
        self.notice.say_lines(self.form.show_problems(refusal.problems)[:5])

    def _show_problems(self, problems: Sequence[Problem]) -> None:
        """Each beside its field or on its card; the rest in the notice."""
        rest = [problem for problem in problems if not is_on_a_card(problem)]
        self.notice.say_lines(self.form.show_problems(rest, focus=False)[:3])
        self._leave_rest.setVisible(
            OTHER_COLUMNS not in self.given.options.mapping
            and sum(problem.question == "mapping" for problem in problems) > 1
        )
        caption = history_tables.import_findings(len(problems), len(self._attempt.notes))
        self.tabs.setTabText(_PROBLEMS_TAB, caption)
        self.problems.refresh(fresh=True)

    def _show_study(self) -> None:
        study = self.study
        self.report_button.setEnabled(study is not None)
        self.record_button.setEnabled(bool(study and study.analysis.days) and self.desk.can(Role.CARE))
        self.results.present(study)
        self._left_out.present(study)

    def _present(self, attempt: _Attempt) -> None:
        had_problems = bool(self._attempt.problems)
        self._attempt = attempt
        previews, problems = attempt.previews, attempt.problems
        self._show_study()
        self._show_problems(problems)
        self.sheets.present(previews, ANALYSER.fields, problems)
        self.side.present(ANALYSER, previews, problems)
        if any(problem.file and not problem.question for problem in problems):
            self.tabs.setCurrentIndex(_PROBLEMS_TAB)
        elif any(problem.question for problem in problems):
            self.tabs.setCurrentIndex(_PREVIEW_TAB)
        elif had_problems or not previews:
            self.tabs.setCurrentIndex(_VERDICTS_TAB)

    def _remember(self) -> None:
        """Only the answers that the user ends with, so that one withdrawn on the way is not kept."""
        if (study := self.study) and study.new_answers:
            register = self.desk.register
            loader = tasks.Loader(self.parentWidget() or self, lambda refusal: self.desk.done(str(refusal)))
            loader.load(lambda _progress: quality.remember(register, study), lambda _nothing: None)

    def done(self, result: int) -> None:
        self._remember()
        super().done(result)

    def show_report(self) -> None:
        if study := self.study:
            busy(
                self,
                lambda _progress: quality.report(self.desk.register, study),
                lambda data: Viewer(self, self.desk, _("Supply quality"), data).open(),
            )

    def record_days(self) -> None:
        days = self.results.days.selected()
        reason = self.form.text("reason")

        def recorded(count: int) -> None:
            self.file.setText(n_("Recorded {count} day.", "Recorded {count} days.", count))
            self.desk.done(self.file.text())

        if study := self.study:
            busy(
                self,
                lambda _progress: quality.record_days(self.desk.register, study, days, reason),
                recorded,
                self._refused,
            )
