"""The rows behind a figure, with what it counts and the sum that gives it."""

from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QWidget

from desktop.desk import Desk, Section
from desktop.widgets.actions import Action, row_buttons
from desktop.widgets.basics import Label, button, column
from desktop.widgets.dialog import Dialog
from desktop.widgets.table import Table
from models.errors import Progress
from models.results.review import Review
from models.results.summary import Breakdown, Overview
from models.searching import Query
from presentation import formats, labels, year_texts
from presentation.listing import Listing
from presentation.tables import case_tables, figure_rows, point_tables
from resources.i18n import _
from services.yearly import breakdown

_SCREENS = {"bonifications": Section.BONIFICATIONS, "cases": Section.CASES}


class RowsDialog(Dialog):
    def __init__(self, parent: QWidget, desk: Desk, figures: Overview, wanted: Breakdown, name: str) -> None:
        super().__init__(parent, _("Rows behind the figure"))
        self._desk, self._found, self._wanted = desk, figures, wanted
        self.table = Table("", self.windowTitle(), source=self._listing, slow=True)
        self.table.footer.setProperty("look", "info")
        self.table.activated.connect(lambda key, _column: self._open_row(key))
        has_outages = wanted.rows in ("outages", "repairs")
        captions = {
            "bonifications": _("Show the bonification"),
            "energy": _("Show the interruptions"),
            "cases": _("Show the case"),
        }
        caption = _("Show the interruptions") if has_outages else captions.get(wanted.rows)
        actions: list[Action[Any]] = [Action(caption, self._open_row)] if caption else []
        if has_outages:
            actions.append(Action(_("Show in the log"), self._show_outage))
        earlier = figures.selection._replace(year=figures.selection.year - wanted.years_back)
        period = labels.period(earlier) if wanted.years_back else year_texts.period(figures)
        is_cut_short = wanted.years_back and figures.is_unfinished and wanted.rows in ("bonifications", "cases")
        if until := figures.same_day(earlier.year) if is_cut_short else wanted.until:
            period += f" · {_('up to {day}', day=formats.day(until))}"
        about = Label(f"{period}. {figure_rows.explanation(wanted)}", "muted")
        body = column(Label(name, "heading"), about, (self.table, 1))
        self.arrange(
            body,
            *row_buttons(desk, self.table, *actions),
            None,
            button(_("Close"), self.reject),
            width=1140,
            height=620,
        )
        self.table.view.setFocus()
        self.table.refresh()

    def _listing(self, _query: Query, progress: Progress) -> Listing:
        register, summary, wanted = self._desk.register, self._found, self._wanted
        match wanted.rows:
            case "bonifications":
                return figure_rows.bonifications(summary, wanted, breakdown.bonifications(summary, wanted))
            case "cases" if isinstance(summary, Review):
                return case_tables.cases(breakdown.cases(summary, wanted), summary.today)
            case "customers":
                return point_tables.customers(breakdown.customers(register, summary, wanted))
            case "outages" | "repairs":
                return figure_rows.outages(summary, wanted, breakdown.outages(register, summary, wanted, progress))
            case "energy":
                return figure_rows.energy(wanted, breakdown.energy(register, summary, wanted, progress))
        return figure_rows.interruptions(breakdown.interruptions(register, summary, wanted, progress))

    def _open_row(self, key: object) -> None:
        if isinstance(key, Breakdown) and self.table.listing:
            name = figure_rows.row_name(replace(self.table.listing, rows=self.table.rows), key)
            RowsDialog(self, self._desk, self._found, key, name).open()
        elif key is not None and self._wanted.rows in _SCREENS:
            self._leave_for(_SCREENS[self._wanted.rows], key)

    def _show_outage(self, key: Breakdown) -> None:
        self._leave_for(Section.OUTAGES, key.outage_id)

    def _leave_for(self, section: Section, target: object) -> None:
        self.accept()
        self._desk.go(section, target)
