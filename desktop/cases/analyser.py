"""Weekly verdicts from an analyser's file, with the days that can be recorded."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from desktop import tasks
from desktop.cases.deviations_chart import DeviationsChart
from desktop.desk import Desk
from desktop.letters.viewer import Viewer
from desktop.widgets import ask
from desktop.widgets.basics import Label, button, column, row, scrolled
from desktop.widgets.dialog import REASON, Dialog
from desktop.widgets.form import Form
from desktop.widgets.table import Table
from models.errors import Refusal
from models.inputs.fields import Choice, Field
from models.inputs.shared_fields import PPE
from models.results.quality import Study
from models.roles import Role
from presentation.listing import Listing
from presentation.tables import quality_tables
from resources.i18n import N_, _
from services import forms
from services.settlement import quality

_FIELDS = (
    PPE,
    Field("nominal", "", N_("Nominal voltage"), "number", required=True, unit="V"),
    Field(
        "stamps",
        "",
        N_("A stamp marks"),
        "choice",
        choices=(
            Choice("start", "start", N_("the start of a reading")),
            Choice("end", "end", N_("the end of a reading")),
        ),
    ),
    Field(
        "decimal",
        "",
        N_("Decimal mark"),
        "choice",
        default="",
        choices=(
            Choice("", "", N_("from the file")),
            Choice("comma", "comma", N_("comma")),
            Choice("point", "point", N_("point")),
        ),
    ),
)


class AnalyserDialog(Dialog):
    def __init__(self, parent: QWidget, desk: Desk, ppe: str = "") -> None:
        super().__init__(parent, _("Analyser's file"))
        self.desk = desk
        self.path: Path | None = None
        self.study: Study | None = None
        self.form = Form((*_FIELDS, REASON), desk.register)
        self.chart = DeviationsChart()
        self.file = Label(_("A table of 10-minute means."), "muted")
        self.form.fill({"ppe": ppe, "nominal": 230})
        self.form.show_field("reason", False)
        self.form.changed.connect(self._outdated)
        nothing = Listing("", (), ())
        self.verdicts = Table(
            "verdicts",
            _("Weekly verdicts"),
            source=lambda _query, _progress: quality_tables.verdicts(self.study.analysis) if self.study else nothing,
            empty=_("Choose the point and the file."),
            compact=True,
        )
        self.days = Table(
            "days",
            _("Days outside the band in failed weeks"),
            source=lambda _query, _progress: quality_tables.days(self.study.analysis) if self.study else nothing,
            empty=_("Days outside the band in failed weeks"),
            compact=True,
        )
        self.days.loaded.connect(self.days.view.selectAll)
        self.record_button = button(_("Record the selected days"), self.record_days, primary=True)
        self.report_button = button(_("PDF report…"), self.show_report)
        left = column(
            self.form,
            row(button(_("Choose the file…"), self._choose_file), button(_("Analyse"), self.analyse), None),
            self.file,
            None,
        )
        body = column(row((left, 2), (self.chart, 3)), (row((self.verdicts, 3), (self.days, 2)), 1))
        self.arrange(
            scrolled(body),
            None,
            self.record_button,
            self.report_button,
            button(_("Close"), self.reject),
            width=1180,
            height=680,
        )
        self._present(None)

    def _outdated(self) -> None:
        if self.study and self.focusWidget() is not self.form.editors["reason"]:
            self._present(None)

    def _choose_file(self) -> None:
        if paths := ask.open_paths(self):
            self.path = paths[0]
            self.file.setText(self.path.name)
            self.analyse()

    def analyse(self) -> None:
        if (path := self.path) is None:
            self._choose_file()
            return
        try:
            values = forms.parse(_FIELDS, self.form.texts())
        except Refusal as refusal:
            self._refused(refusal)
            return
        options = quality.Options(stamps=values["stamps"], decimal=values["decimal"])
        tasks.busy(
            self,
            lambda progress: quality.study(
                self.desk.register, values["ppe"], path, nominal=values["nominal"], options=options, progress=progress
            ),
            self._present,
            self._refused,
        )

    def _refused(self, refusal: Refusal) -> None:
        self.notice.say_lines(self.form.show_problems(refusal.problems)[:5])

    def _present(self, study: Study | None) -> None:
        self.study = study
        self.form.show_problems(())
        self.notice.say()
        self.chart.curve = study.analysis.curve if study else ()
        self.chart.band = float(study.analysis.limits.voltage_band) if study else 0
        self.chart.update()
        if study:
            self.file.setText("\n".join((study.file, *(each.message for each in study.notes[:2]))))
        self.report_button.setEnabled(study is not None)
        self.record_button.setEnabled(bool(study and study.analysis.days) and self.desk.can(Role.CARE))
        for table in (self.verdicts, self.days):
            table.refresh(fresh=True)

    def show_report(self) -> None:
        if study := self.study:
            tasks.busy(
                self,
                lambda _progress: quality.report(self.desk.register, study),
                lambda data: Viewer(self, self.desk, _("Supply quality"), data).open(),
            )

    def record_days(self) -> None:
        days = self.days.selected()
        reason = self.form.text("reason")

        def recorded(count: int) -> None:
            self.file.setText(_("Days recorded: {count}.", count=count))
            self.desk.done(self.file.text())

        if study := self.study:
            tasks.busy(
                self,
                lambda _progress: quality.record_days(self.desk.register, study, days, reason),
                recorded,
                self._refused,
            )
