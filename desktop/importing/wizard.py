"""The import wizard: what a file was taken for, what it would do, and every problem. Then all or nothing."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QTabWidget, QWidget

from desktop import tasks
from desktop.desk import Desk
from desktop.importing.preview_grid import Sheets, problems_table
from desktop.importing.question_pane import Answers, QuestionPane, is_on_a_card
from desktop.widgets import ask
from desktop.widgets.basics import Label, MenuButton, Notice, button, card, choice, column, dropped_paths, row
from desktop.widgets.dialog import REASON, Dialog
from desktop.widgets.form import TICKED, Form
from desktop.widgets.questions import busy
from models.errors import Problem, Progress, Refusal
from models.inputs.datasets import DATASETS
from models.inputs.fields import YES_NO, Field
from models.inputs.file_questions import QUESTIONS
from models.inputs.shared_fields import PPE
from models.searching import Query
from presentation import explain, import_meaning
from presentation.listing import Listing
from presentation.tables import history_tables
from resources.i18n import N_, _
from services import forms
from services.files import refuse_input
from services.register.register import Register
from services.transfer import exports
from services.transfer.imports import run
from services.transfer.imports.job import Intent
from services.transfer.imports.run import Report

_FIELDS = (
    replace(PPE, required=False, label=QUESTIONS["ppe"].label),
    Field("since", "", N_("Changed from the day"), "day"),
    Field("replace", "", N_("It was wrong: replace what is stored"), "choice", choices=YES_NO),
    REASON,
    Field("covers_first", "", N_("The whole log from"), "day", hint=N_("optional")),
    Field("covers_last", "", N_("The whole log to"), "day", hint=N_("outages that it lacks are cancelled")),
    Field("join_outages", "", N_("Join the area's past outages"), "choice", choices=YES_NO),
)
_PROMPTS = {
    "since": N_("The file differs from what is stored. Give the day on which it changed, or tick that it was wrong."),
    "replace": N_("The file differs from what is stored. To correct that, tick this and give the reason."),
}
_DATED = ("points", "network", "prices", "tariffs", "profiles", "settings", "all")
_WIDEST_LABEL = 110


class IntentForm(Form):
    def __init__(self, register: Register) -> None:
        super().__init__(_FIELDS, register, headings={"ppe": _("Import options")})
        self._dataset = ""
        self.limit_labels(_WIDEST_LABEL)
        self.changed.connect(self._show_fitting_fields)

    def present(self, dataset: str, problems: Sequence[Problem] = ()) -> None:
        asked = {problem.question: problem.message for problem in problems if problem.question in self.fields}
        self._dataset = dataset
        self.show_problems((Problem(_(_PROMPTS.get(name, text)), name) for name, text in asked.items()), focus=False)
        self._show_fitting_fields()

    def fitting(self) -> dict[str, str]:
        """The texts of the fields that this kind of file has."""
        dataset, replaces = self._dataset, self.text("replace") == TICKED
        fits = {
            "ppe": dataset in QUESTIONS["ppe"].kinds,
            "since": dataset in _DATED and (not replaces or dataset == "all"),
            "covers_first": dataset in ("outages", "switching") and replaces,
            "covers_last": dataset in ("outages", "switching") and replaces,
            "join_outages": dataset == "points",
        }
        return {name: text for name, text in self.texts().items() if fits.get(name, True)}

    def _show_fitting_fields(self) -> None:
        fitting = self.fitting()
        for name in self.fields:
            self.show_field(name, name in fitting)


def _intent_of(texts: dict[str, str]) -> Intent:
    days = forms.parse([field for field in _FIELDS if field.type == "day"], texts)
    first, last = days["covers_first"], days["covers_last"]
    if (first is None) != (last is None):
        raise Refusal(_("Give both days, or neither."), "covers_last" if first else "covers_first")
    return Intent(
        replace=texts["reason"] if texts["replace"] == TICKED else None,
        since=days["since"],
        covers=(first, last) if first else None,
        join_outages=texts.get("join_outages") == TICKED,
        reason=texts["reason"],
    )


_SHOWN_NOTES = 2
_NAMED_ACCOUNTS = 5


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
        warnings = [*report.questions, *(sentence.text for sentence in sentences if sentence.is_warning)]
        self._meaning.say_lines(sentence.text for sentence in sentences if not sentence.is_warning)
        if report.effects:
            warnings.append(explain.named_effects(report.effects, _NAMED_ACCOUNTS))
            if not report.replaced and any(sheet.dataset in ("outages", "switching") for sheet in report.previews):
                warnings.append(_("An added outage can move a later one's reference day, or its yearly excess."))
        self._warnings.say_lines(warnings)
        notes = [note for note in report.notes if not any(note.message in text for text in report.questions)]
        self._notes.say_lines(f"{_('Note')}: {note}" for note in notes[:_SHOWN_NOTES])


_EVERY_DATASET = "all"
_NAMED_FILES = 4
_PREVIEW_TAB, _PROBLEMS_TAB = range(2)


class ImportDialog(Dialog):
    def __init__(
        self, parent: QWidget, desk: Desk, paths: Sequence[Path] = (), *, dataset: str = "", ppe: str = ""
    ) -> None:
        super().__init__(parent, _("Import"))
        self.desk = desk
        self.paths: list[Path] = []
        self.given = Answers()
        self.given.changed.connect(self.check)
        self.report: run.Report | None = None
        self._loader = tasks.Loader(self, self._refused, slow=True)
        datasets = [(name, _(kind.label)) for name, kind in DATASETS.items() if desk.can(kind.role)]
        self.dataset = choice(
            _("Kind of file"),
            [("", _("Kind of file…")), *datasets, (_EVERY_DATASET, _("A folder with every kind"))],
            changed=self._dataset_chosen,
            current=dataset,
        )
        self.files = Notice("heading")
        self.taken_for = Notice("muted")
        self.taken_for.setWordWrap(False)
        self.outcome = Outcome()
        self._meter = tasks.Meter()
        self._meter.cancel_button.clicked.connect(lambda: self.outcome.say(_("Nothing was stored.")))
        self.sheets = Sheets(self.given)
        self.form = IntentForm(desk.register)
        self.form.set_text("ppe", ppe)
        self.form.changed.connect(self._answered)
        self.side = QuestionPane(self.given, self.form, self.outcome)
        self.problems = problems_table(self._problem_listing)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.sheets, _("Preview and columns"))
        self.tabs.addTab(self.problems, _("Problems"))
        self.import_button = button(_("Import all rows"), self.submit, primary=True)
        self._problem_rows = button(_("Save the problem rows…"), self._save_problems)
        self._lay_out(datasets)
        self.setAcceptDrops(True)
        self.finished.connect(lambda: self._loader.stop())
        self._present(None)
        if paths:
            self.take(paths)

    def _lay_out(self, datasets: Sequence[tuple[str, str]]) -> None:
        templates = MenuButton(_("Blank template"))
        for name, label in datasets:
            templates.add(label, partial(self._save_template, name))
        top = row(
            button(_("Choose files…"), self._choose_files, icon="upload"),
            button(_("Choose a folder…"), self._choose_folder),
            self.dataset,
            button(_("Check again"), self.check),
            None,
        )
        body = column(top, row((self.files, 1), self.taken_for), (row((self.tabs, 1), self.side), 1), self._meter)
        self.arrange(
            body,
            templates,
            self._problem_rows,
            None,
            self.import_button,
            button(_("Close"), self.reject),
            width=1340,
            height=680,
        )

    def _problem_listing(self, _query: Query, _progress: Progress) -> Listing:
        return history_tables.import_problems(*((self.report.problems, self.report.notes) if self.report else ((), ())))

    def _choose_files(self) -> None:
        if paths := ask.open_paths(self, " ".join(f"*{suffix}" for suffix in run.SUFFIXES), many=True):
            self.take(paths)

    def _choose_folder(self) -> None:
        if folder := ask.folder(self):
            self.take([folder])

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if dropped_paths(event):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.take(dropped_paths(event))

    def take(self, paths: Sequence[Path]) -> None:
        self.paths = list(paths)
        self.given.clear()
        names = ", ".join(path.name for path in paths[:_NAMED_FILES])
        if len(paths) > _NAMED_FILES:
            names += f" (+{len(paths) - _NAMED_FILES})"
        self.files.say(names)
        self._present(None, _("Checking…"))
        self._loader.load(lambda _progress: run.guess_dataset(self.desk.register, paths), self._guessed)

    def _guessed(self, dataset: str | None) -> None:
        if dataset and self.dataset.findData(dataset) < 0:
            self._refused(Refusal(_("Your role does not allow this. Ask an administrator.")))
        elif dataset and dataset != self.dataset.currentData():
            self.dataset.setCurrentIndex(self.dataset.findData(dataset))
        else:
            self.check()

    def _dataset_chosen(self) -> None:
        self.given.clear()
        self.form.present(self.dataset.currentData())
        self.check()

    def _answered(self) -> None:
        focused = self.focusWidget()
        if focused is not self.form.editors["reason"] or not self.import_button.isEnabled():
            self.check()

    def _import_work(self, *, dry_run: bool) -> Callable[[Progress], run.Report]:
        dataset = self.dataset.currentData()
        paths = self.paths
        texts = self.form.fitting()
        options, forget = replace(self.given.options, ppe=texts.get("ppe", "")), self.given.forgets

        def work(progress: Progress) -> run.Report:
            files = run.in_folder(paths[0]) if dataset == _EVERY_DATASET else {dataset: paths}
            intent = _intent_of(texts)
            return run.run(
                self.desk.register, files, options, intent, dry_run=dry_run, forget=forget, progress=progress
            )

        return work

    def check(self) -> None:
        if self.paths and self.dataset.currentData():
            self.import_button.setEnabled(False)
            self.outcome.wait()
            self._loader.load(self._import_work(dry_run=True), self._present)
            self._meter.follow(self._loader.task)
        else:
            self._present(None, _("Choose the kind of file.") if self.paths else "")

    def _refused(self, refusal: Refusal) -> None:
        self.outcome.say(_("Nothing was stored."))
        self.notice.say_lines(self.form.show_problems(refusal.problems, focus=False))

    def _present(self, report: run.Report | None, waiting: str = "") -> None:
        self.report = report
        problems = report.problems if report else ()
        notes = report.notes if report else ()
        self.notice.say()
        self.import_button.setEnabled(report is not None and not problems)
        self._show_problems(problems, notes)
        previews = report.previews if report else ()
        dataset = DATASETS.get(self.dataset.currentData())  # None for a folder with every kind.
        self.sheets.present(
            previews, dataset.fields if dataset else (), problems, report.first_rows if report else None
        )
        self.sheets.grid.invitation.setVisible(not self.paths)
        self.side.present(dataset, [*previews, *(report.skipped if report else ())], problems)
        self.form.present(self.dataset.currentData(), problems)
        kinds = (_(DATASETS[sheet.dataset].label), sheet.layout, sheet.form) if (sheet := self.sheets.current) else ()
        self.taken_for.say(_("Read as: {what}", what=", ".join(filter(None, kinds))) if kinds else "")
        if report:
            self.outcome.present(report, is_listed=self.tabs.currentIndex() == _PROBLEMS_TAB)
        else:
            self.outcome.say(waiting)

    def _show_problems(self, problems: Sequence[Problem], notes: Sequence[Problem]) -> None:
        self._problem_rows.setEnabled(bool(problems))
        self.problems.refresh(fresh=True)
        caption = history_tables.import_findings(len(problems), len(notes))
        self.tabs.setTabText(_PROBLEMS_TAB, caption)
        answerable = all(is_on_a_card(problem) or problem.question in self.form.fields for problem in problems)
        self.tabs.setCurrentIndex(_PREVIEW_TAB if answerable else _PROBLEMS_TAB)

    def _save_problems(self) -> None:
        problems = self.report.problems if self.report else ()
        inputs = self.paths

        def save(path: Path) -> Path:
            refuse_input(path, run.expand(inputs))
            return exports.table(history_tables.import_problems(problems, with_cells=True), path)

        if chosen := ask.save_path(self, _("Problems"), ".xlsx", ".csv"):
            busy(self, lambda _progress: save(chosen), self.desk.wrote)

    def _save_template(self, dataset: str) -> None:
        if path := ask.save_path(self, dataset, ".xlsx", ".csv"):
            busy(self, lambda _progress: exports.template(dataset, path), self.desk.wrote)

    def submit(self) -> None:
        busy(self, self._import_work(dry_run=False), self._imported, self._refused)

    def _imported(self, report: run.Report) -> None:
        if report.problems:
            self._present(report)
            return
        self.accept()
        self.desk.done(import_meaning.done(report.added, report.replaced, report.unchanged))
