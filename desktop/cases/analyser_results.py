"""What an analyser's files show: the chart, the verdicts, the days, and interruptions that are not logged."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from desktop.cases.deviations_chart import DeviationsChart
from desktop.desk import Desk
from desktop.importing.question_pane import Renewed
from desktop.outages.form import OutageDialog
from desktop.widgets.basics import Label, Part, button, card, column, panel, row
from desktop.widgets.table import Table
from models.results.cases import Study
from models.roles import Role
from models.rules.records import Scope
from presentation.listing import Listing
from presentation.tables import quality_tables
from resources.i18n import _, n_

_SHOWN_BLACKOUTS = 10


class Results(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._study: Study | None = None
        self.chart = DeviationsChart()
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
        self.chart.curve = study.analysis.curve if study else ()
        self.chart.band = (float(study.analysis.band[0]), float(study.analysis.band[1])) if study else (0, 0)
        self.chart.update()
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
        for each in analysis.blackouts[:_SHOWN_BLACKOUTS]:
            log = button(_("Log the interruption…"), partial(self._log, study.point.ppe, each.start, each.end))
            log.setEnabled(may_log)
            why = [] if may_log else [Label(_("A dispatcher can log it."), "muted")]
            cards.append(card(Label(quality_tables.blackout(each)), row(log, *why, None)))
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
