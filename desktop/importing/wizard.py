"""The import wizard: what a file was taken for, its preview and mapping, and every problem. Then all or nothing."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QAbstractItemView, QComboBox, QTableWidget, QTableWidgetItem, QTabWidget, QWidget

from desktop import tasks
from desktop.desk import Desk
from desktop.importing.questions import FOR_READINGS, QUESTIONS
from desktop.widgets import ask
from desktop.widgets.basics import Label, MenuButton, button, choice, column, row, scrolled
from desktop.widgets.dialog import Dialog
from desktop.widgets.form import Form
from desktop.widgets.table import Table
from models.errors import Progress, Refusal
from models.inputs.datasets import DATASETS
from presentation.tables import import_tables
from resources.i18n import _
from services.transfer import exports
from services.transfer.imports import run, sources


class ImportDialog(Dialog):
    def __init__(
        self, parent: QWidget, desk: Desk, paths: Sequence[Path] = (), dataset: str = "", ppe: str = ""
    ) -> None:
        super().__init__(parent, _("Import"))
        self.desk, self.paths, self.mapping = desk, list[Path](), dict[str, str]()
        self.report: run.Report | None = None
        self._loader = tasks.Loader(self, self._refused, slow=True)
        datasets = [(name, _(each.label)) for name, each in DATASETS.items() if desk.can(each.role)]
        self.dataset = choice(
            _("Kind of file"),
            [("", _("Kind of file…")), *datasets, ("all", _("A folder with every kind"))],
            changed=self._dataset_chosen,
            current=dataset,
        )
        self.files, self.taken_for, self.outcome = (
            Label(_("Choose files, or drop them on the window."), "heading"),
            Label("", "muted"),
            Label(),
        )
        self._meter = tasks.Meter()
        self._meter.cancel_button.clicked.connect(lambda: self.outcome.setText(_("Nothing was stored.")))
        self.answers = Form(QUESTIONS, desk.register)
        self.answers.set_text("ppe", ppe)
        self.answers.changed.connect(self._answered)
        self.preview = QTableWidget()
        self.preview.setAccessibleName(_("Preview"))
        self.preview.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.preview.setTabKeyNavigation(False)
        self.preview.verticalHeader().hide()
        self.problems = Table(
            "problems",
            _("Problems"),
            source=lambda _query, _progress: import_tables.problems(
                *((self.report.problems, self.report.notes) if self.report else ((), ()))
            ),
            empty=_("No problems."),
            compact=True,
        )
        self.problem = Label("", "error")
        self.problems.chosen.connect(lambda: self.problem.setText(str(self.problems.current() or "")))
        self.tabs = QTabWidget()
        self.tabs.addTab(self.preview, _("Preview and columns"))
        self.tabs.addTab(self.problems, _("Problems"))
        self.problems.layout().addWidget(self.problem)  # type: ignore[union-attr]
        self.import_button, self._problem_rows = (
            button(_("Import all rows"), self.submit, primary=True),
            button(_("Save the problem rows…"), self._save_problems),
        )
        templates = MenuButton(_("Blank template"))
        for name, label in datasets:
            templates.add(label, partial(self._save_template, name))
        top = row(
            button(_("Choose files…"), self._choose_files),
            button(_("Choose a folder…"), self._choose_folder),
            self.dataset,
            button(_("Check again"), self.check),
            None,
        )
        body = column(
            top,
            self.files,
            self.taken_for,
            (row((self.tabs, 2), (scrolled(column(self.answers, None)), 1)), 1),
            self.outcome,
            self._meter,
        )
        self.arrange(
            body,
            templates,
            self._problem_rows,
            None,
            self.import_button,
            button(_("Close"), self.reject),
            width=1160,
            height=660,
        )
        self.finished.connect(lambda: self._loader.stop())
        self._present(None)
        if paths:
            self.take(paths)

    def _choose_files(self) -> None:
        if paths := ask.open_paths(self, " ".join(f"*{each}" for each in sources.SUFFIXES), many=True):
            self.take(paths)

    def _choose_folder(self) -> None:
        if folder := ask.folder(self):
            self.take([folder])

    def take(self, paths: Sequence[Path]) -> None:
        self.paths, self.mapping = list(paths), {}
        self.files.setText(
            ", ".join(each.name for each in paths[:4]) + (f" (+{len(paths) - 4})" if len(paths) > 4 else "")
        )
        self._present(None, _("Checking…"))
        self._loader.load(lambda _progress: sources.guess_dataset(self.desk.register, paths), self._guessed)

    def _guessed(self, dataset: str | None) -> None:
        if dataset and self.dataset.findData(dataset) < 0:
            self._refused(Refusal(_("Your role does not allow this. Ask an administrator.")))
        elif dataset and dataset != self.dataset.currentData():
            self.dataset.setCurrentIndex(self.dataset.findData(dataset))
        else:
            self.check()

    def _dataset_chosen(self) -> None:
        self.mapping = {}
        self.check()

    def _answered(self) -> None:
        focused = self.focusWidget()
        if focused is not self.answers.editors["reason"] or not self.import_button.isEnabled():
            self.check()

    def _work(self, dry_run: bool) -> tasks.Work[run.Report]:
        dataset, paths, texts = self.dataset.currentData(), self.paths, self.answers.texts()
        answers = {
            name: texts[name]
            for name in ("sheet", "encoding", "decimal", *(FOR_READINGS if dataset == "consumption" else ()))
        }
        options, reason = run.Options(mapping=dict(self.mapping), **answers), texts["reason"]

        def work(progress: Progress) -> run.Report:
            files = sources.in_folder(paths[0]) if dataset == "all" else {dataset: paths}
            return run.run(
                self.desk.register,
                files,
                options,
                reason if texts["replace"] == "tak" else None,
                reason,
                dry_run,
                progress,
            )

        return work

    def check(self) -> None:
        if self.paths and self.dataset.currentData():
            self.import_button.setEnabled(False)
            self.outcome.setText(_("Checking…"))
            self._loader.load(self._work(dry_run=True), self._present)
            self._meter.follow(self._loader.task)
        else:
            self._present(None, _("Choose the kind of file.") if self.paths else "")

    def _refused(self, refusal: Refusal) -> None:
        self.outcome.setText(_("Nothing was stored."))
        self.notice.say("\n".join(map(str, self.answers.show_problems(refusal.problems, focus=False))))

    def _present(self, report: run.Report | None, waiting: str = "") -> None:
        self.report, dataset = report, self.dataset.currentData()
        problems = report.problems if report else ()
        self.notice.say()
        for name in FOR_READINGS:
            self.answers.show_field(name, dataset == "consumption")
        asked = {
            each.question: each._replace(field=each.question, message=_("The file needs this answer."))
            for each in problems
            if each.question in self.answers.fields
        }
        self.answers.show_problems(asked.values(), focus=False)
        self.import_button.setEnabled(report is not None and not problems)
        self._problem_rows.setEnabled(bool(problems))
        self.problems.refresh(fresh=True)
        self.tabs.setTabText(
            1,
            _("Problems: {problems}, notes: {notes}", problems=len(problems), notes=len(report.notes) if report else 0),
        )
        self.tabs.setCurrentIndex(
            1 if any(each.question not in ("mapping", *self.answers.fields) for each in problems) else 0
        )
        preview = (
            next(
                (each for each in report.previews if problems and each.label == problems[0].file),
                next(iter(report.previews), None),
            )
            if report
            else None
        )
        self._show_preview(preview)
        self.taken_for.setText(
            _(
                "Taken for: {what}",
                what=", ".join(filter(None, (_(DATASETS[preview.dataset].label), preview.layout, preview.form))),
            )
            if preview
            else ""
        )
        if report is None:
            self.outcome.setText(waiting)
        elif problems:
            self.outcome.setText(f"{_('Nothing can be imported until the problems are solved.')} {problems[0]}")
        else:
            counts = _(
                "To add: {added}. To replace: {replaced}. Already stored: {unchanged}.",
                added=report.added,
                replaced=report.replaced,
                unchanged=report.unchanged,
            )
            self.outcome.setText("\n".join((counts, *(f"{_('Note')}: {each}" for each in report.notes[:2]))))

    def _show_preview(self, preview: run.Preview | None) -> None:
        """The first row chooses each column's field."""
        table, titles = self.preview, preview.titles if preview else ()
        table.clear()
        table.setColumnCount(len(titles))
        table.setRowCount(1 + len(preview.sample) if preview and titles else 0)
        table.setHorizontalHeaderLabels(list(titles))
        if preview is None:
            return
        options = [("", _("(left out)")), *((each.name, each.title) for each in DATASETS[preview.dataset].fields)]
        for at, title in enumerate(titles):
            if title and self.dataset.currentData() != "all":
                box = choice(title, options, current=preview.mapping.get(title, ""))
                box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
                box.setMinimumContentsLength(10)
                box.currentIndexChanged.connect(
                    lambda _index, title=title, box=box: self._mapped(preview, title, box.currentData())
                )
                table.setCellWidget(0, at, box)
            for number, cells in enumerate(preview.sample[:20], 1):
                table.setItem(number, at, QTableWidgetItem(cells[at][:60] if at < len(cells) else ""))
        table.setRowCount(min(table.rowCount(), 21))
        table.resizeColumnsToContents()

    def _mapped(self, preview: run.Preview, title: str, name: str) -> None:
        rivals = {other: "" for other, field in {**preview.mapping, **self.mapping}.items() if name and field == name}
        self.mapping |= rivals | {title: name}
        self.check()

    def _save_problems(self) -> None:
        problems = self.report.problems if self.report else ()
        if path := ask.save_path(self, _("Problems"), ".xlsx", ".csv"):
            tasks.busy(
                self,
                lambda _progress: exports.table(import_tables.problems(problems, with_cells=True), path),
                self.desk.wrote,
            )

    def _save_template(self, dataset: str) -> None:
        if path := ask.save_path(self, dataset, ".xlsx", ".csv"):
            tasks.busy(self, lambda _progress: exports.template(dataset, path), self.desk.wrote)

    def submit(self) -> None:
        tasks.busy(self, self._work(dry_run=False), self._imported, self._refused)

    def _imported(self, report: run.Report) -> None:
        if report.problems:
            self._present(report)
            return
        self.accept()
        self.desk.done(
            _(
                "Added: {added}. Replaced: {replaced}. Already stored: {unchanged}.",
                added=report.added,
                replaced=report.replaced,
                unchanged=report.unchanged,
            )
        )
