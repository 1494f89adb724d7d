"""Handing granted bonifications to billing."""

from dataclasses import replace
from datetime import date
from typing import NamedTuple

from PySide6.QtWidgets import QTabWidget, QWidget

from desktop import tasks
from desktop.desk import Desk
from desktop.widgets import ask
from desktop.widgets.basics import Label, button, choice, column, panel, row
from desktop.widgets.dialog import Dialog
from desktop.widgets.form import Form
from desktop.widgets.table import Table
from models.errors import FilesNotWritten, Progress, Refusal
from models.inputs.shared_fields import FIRST_DAY, LAST_DAY
from models.paging import Query
from models.results.handovers import Handed
from presentation.listing import Listing
from presentation.tables import handover_tables
from resources.i18n import N_, _
from services import files, forms
from services.documents import handover

_FIELDS = (replace(FIRST_DAY, required=False, label=N_("Letters from")), replace(LAST_DAY, required=False))


class _Filter(NamedTuple):
    """None is no restriction."""

    seller: str | None = None
    first: date | None = None
    last: date | None = None


class HandoverDialog(Dialog):
    def __init__(self, parent: QWidget, desk: Desk) -> None:
        super().__init__(parent, _("Hand-over to billing"))
        self.desk = desk
        self._wanted = _Filter()
        self.seller = choice(_("Seller"), [(None, _("All sellers"))], changed=self._narrow)
        self.dates = [Form([field]) for field in _FIELDS]
        self.table = Table(
            "handover",
            _("Bonifications"),
            source=self._waiting,
            empty=_("Nothing is waiting to be handed over."),
            compact=True,
        )
        self.past = Table(
            "handovers",
            _("Hand-overs"),
            source=lambda _query, _progress: handover_tables.past(handover.past(desk.register)),
            compact=True,
        )
        self.hand_button = button(_("Export and mark as handed over…"), self.submit, primary=True)
        self.table.export_button.hide()  # An export that marks nothing could be credited twice.
        self.table.bottom.addWidget(self.hand_button)
        self.table.loaded.connect(lambda: self.hand_button.setEnabled(bool(self.table.rows)))
        self.past.bottom.addWidget(button(_("Write its file again…"), self._write_again))
        tabs = QTabWidget()
        tabs.addTab(
            panel(
                column(row(Label(_("Seller"), wrap=False), (self.seller, 1), *self.dates), (self.table, 1), margin=6)
            ),
            _("Waiting"),
        )
        tabs.addTab(self.past, _("Hand-overs"))
        self.arrange(tabs, None, button(_("Close"), self.reject), width=1280, height=580)
        for form in self.dates:
            form.changed.connect(self._narrow)
        tasks.Loader(self, self.notice.say).load(
            lambda _progress: sorted({each.seller for each in handover.waiting(desk.register)}), self._offer_sellers
        )
        self._narrow()
        self.past.refresh()

    def _offer_sellers(self, sellers: list[str]) -> None:
        for name in sellers:
            self.seller.addItem(name or _("(not given)"), name)

    def _waiting(self, _query: Query, _progress: Progress) -> Listing:
        return handover_tables.waiting(handover.waiting(self.desk.register, *self._wanted))

    def _narrow(self) -> None:
        self.hand_button.setEnabled(False)
        problems = []
        try:
            days = forms.parse(_FIELDS, self.dates[0].texts() | self.dates[1].texts())
            self._wanted = _Filter(self.seller.currentData(), days["first_day"], days["last_day"])
            self.table.refresh(fresh=True)
        except Refusal as refusal:
            problems = refusal.problems
        for form in self.dates:
            form.show_problems(problems, focus=False)

    def submit(self) -> None:
        wanted = self._wanted
        name = files.safe_name(
            f"bonifikaty {wanted.seller or ''} {self.desk.register.when().today}".replace(".", ""), ""
        )
        if path := ask.save_path(self, name, ".xlsx", ".csv", confirm_overwrite=False):
            tasks.busy(
                self,
                lambda _progress: handover.hand_over(self.desk.register, path, *wanted),
                self._handed,
                self._failed,
            )

    def _handed(self, handed: Handed) -> None:
        self._recorded(_("Saved: {path}", path=handed.file))
        for path in handed.kept:
            ask.tell(self, _("The file that was there is kept as {path}", path=path))

    def _recorded(self, message: str) -> None:
        self.table.refresh()
        self.past.refresh()
        self.desk.done(message)

    def _failed(self, refusal: Refusal) -> None:
        if isinstance(refusal, FilesNotWritten):
            self._recorded(str(refusal))
        ask.tell(self, str(refusal), warning=True)

    def _write_again(self) -> None:
        number = self.past.current()
        if number and (path := ask.save_path(self, f"bonifikaty-{number}", ".xlsx", ".csv", confirm_overwrite=False)):
            tasks.busy(self, lambda _progress: handover.write_again(self.desk.register, number, path), self._handed)
