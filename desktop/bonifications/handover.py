"""Handing granted bonifications to billing."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import NamedTuple

from PySide6.QtWidgets import QCheckBox, QTabWidget, QWidget

from desktop import tasks
from desktop.desk import Desk
from desktop.widgets import ask
from desktop.widgets.basics import Label, Notice, button, choice, column, panel, row
from desktop.widgets.dialog import Dialog
from desktop.widgets.form import Form
from desktop.widgets.questions import busy
from desktop.widgets.table import Table
from models.errors import FilesNotWritten, Progress, Refusal
from models.inputs.shared_fields import FIRST_DAY, LAST_DAY, PPE
from models.results.handovers import BillingItem, Handed, HandedBySeller
from models.results.letters import Held
from models.searching import Query
from presentation import explain
from presentation.listing import Listing
from presentation.tables import account_tables
from resources.i18n import N_, _, n_
from services import files, forms
from services.documents import handover, hub_messages
from services.register import preferences

_FIELDS = (
    replace(FIRST_DAY, required=False, label=N_("Letters from")),
    replace(LAST_DAY, required=False),
    replace(PPE, required=False),
)


class _Filter(NamedTuple):
    """None is no restriction."""

    seller: str | None = None
    first: date | None = None
    last: date | None = None
    ppe: str | None = None


class HandoverDialog(Dialog):
    def __init__(self, parent: QWidget, desk: Desk) -> None:
        super().__init__(parent, _("Hand-over to billing"))
        self.desk = desk
        self._wanted = _Filter()
        self._items: Sequence[BillingItem] = ()
        self.seller = choice(_("Seller"), [(None, _("All sellers"))], changed=self._narrow)
        self.filters = [Form([field]) for field in _FIELDS]
        self.filters[-1].editors["ppe"].setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 22))
        self.each_seller = QCheckBox(_("A file for each seller"))
        self.each_seller.setChecked(True)
        self.each_seller.toggled.connect(self._warn_of_sharing)
        self.format = choice(
            _("Format"),
            [(".xlsx", "XLSX"), (".csv", "CSV"), (handover.HUB, _("CSIRE message (XML)"))],
            changed=self._format_chosen,
            current=preferences.get("handover_format"),
        )
        self.schemas = Label(look="muted")
        self.schemas_button = button(_("Folder of schemas…"), self._choose_schemas)
        self.no_schemas_button = button(_("Stop validating"), lambda: self._use_schemas(None))
        self.table = Table(
            "handover",
            _("Bonifications"),
            source=self._waiting,
            compact=True,
        )
        self.past = Table(
            "handovers",
            _("Hand-overs"),
            source=lambda _query, _progress: account_tables.past_handovers(handover.past(desk.register)),
            compact=True,
        )
        self.hand_button = button(_("Export and mark as handed over…"), self.submit, primary=True)
        self.table.export_button.hide()  # An export that marks nothing could be credited twice.
        self.table.bottom.addWidget(self.each_seller)
        self.table.loaded.connect(lambda: self.hand_button.setEnabled(bool(self.table.rows)))
        self.table.loaded.connect(self._warn_of_sharing)
        self.past.bottom.addWidget(button(_("Write its file again…"), self._write_again))
        tabs = QTabWidget()
        tabs.addTab(
            panel(
                column(row(Label(_("Seller"), wrap=False), (self.seller, 1), *self.filters), (self.table, 1), margin=6)
            ),
            _("Waiting"),
        )
        tabs.addTab(self.past, _("Hand-overs"))
        tabs.currentChanged.connect(lambda at: self.hand_button.setVisible(at == 0))
        self.sharing = Notice("warn")
        self._held = Notice("warn")
        self._joining = Notice("warn")
        self._noter = tasks.Loader(self, self._joining.say)
        self._checker = tasks.Loader(self, self._held.say, slow=True)
        self.table.loaded.connect(self._look_for_held)
        options = row(
            Label(_("Format"), wrap=False), self.format, self.schemas_button, self.no_schemas_button, (self.schemas, 1)
        )
        self.arrange(
            column((tabs, 1), self._held, self._joining, self.sharing),
            (options, 1),
            self.hand_button,
            button(_("Close"), self.reject),
            width=1280,
            height=580,
        )
        self._show_schemas()
        for form in self.filters:
            form.changed.connect(self._narrow)
        tasks.Loader(self, self.notice.say).load(
            lambda _progress: sorted({item.seller for item in handover.waiting(desk.register)}), self._offer_sellers
        )
        self._narrow()
        self.past.refresh()

    def _offer_sellers(self, sellers: list[str]) -> None:
        for name in sellers:
            self.seller.addItem(account_tables.seller_name(name), name)

    def _waiting(self, _query: Query, _progress: Progress) -> Listing:
        self._items = items = handover.waiting(self.desk.register, *self._wanted)
        return account_tables.waiting_for_handover(items)

    def _narrow(self) -> None:
        self.hand_button.setEnabled(False)
        problems = []
        try:
            typed = forms.parse(_FIELDS, {name: text for form in self.filters for name, text in form.texts().items()})
            self._wanted = _Filter(
                self.seller.currentData(), typed["first_day"], typed["last_day"], typed["ppe"] or None
            )
            self.table.empty_text = (
                _("Nothing is waiting to be handed over. A missing file can be written again under Hand-overs.")
                if self._wanted == _Filter()
                else _("Nothing is waiting for this seller, these days or this PPE. Other amounts may be.")
            )
            self.table.refresh(fresh=True)
        except Refusal as refusal:
            problems = refusal.problems
        for form in self.filters:
            form.show_problems(problems, focus=False)

    def _look_for_held(self) -> None:
        self._checker.load(lambda _progress: handover.held(self.desk.register, self._items), self._say_what_is_held)

    def _say_what_is_held(self, accounts: Sequence[Held]) -> None:
        self._held.say(explain.held_back(accounts, listed=3))

    def _warn_of_sharing(self) -> None:
        is_shared = not (self.each_seller.isChecked() or self._wanted.ppe) and self._wanted.seller is None
        self.sharing.say(
            _("One file will hold every seller's customers. Do not send it to a seller.") if is_shared else ""
        )

    def _format_chosen(self) -> None:
        preferences.put(handover_format=self.format.currentData())
        self._show_schemas()

    def _show_schemas(self) -> None:
        is_hub = self.format.currentData() == handover.HUB
        folder = hub_messages.schemas_folder()
        self._noter.load(
            lambda _progress: hub_messages.joining_note(self.desk.register) if is_hub else "", self._joining.say
        )
        self.schemas_button.setVisible(is_hub)
        self.no_schemas_button.setVisible(is_hub and folder is not None)
        if not is_hub:
            self.schemas.clear()
        elif folder:
            self.schemas.setText(_("Each message is validated against the schemas in {folder}", folder=folder))
        else:
            self.schemas.setText(_("Messages are not validated until you point to the hub's schemas."))

    def _choose_schemas(self) -> None:
        if folder := ask.folder(self):
            self._use_schemas(folder)

    def _use_schemas(self, folder: Path | None) -> None:
        busy(self, lambda _progress: hub_messages.choose_schemas_folder(folder), lambda _none: self._show_schemas())

    def _ask_path(self, name: str) -> Path | None:
        chosen = self.format.currentData()
        others = (suffix for suffix in handover.SUFFIXES if suffix != chosen)
        return ask.save_path(self, name, chosen, *others, confirm_overwrite=False)

    def submit(self) -> None:
        if self.each_seller.isChecked():
            self._hand_by_seller()
        else:
            self._hand_in_one_file()

    def _hand_by_seller(self) -> None:
        register, wanted, suffix = self.desk.register, self._wanted, self.format.currentData()
        schemas = hub_messages.schemas_folder()
        if folder := ask.folder(self):
            busy(
                self,
                lambda _progress: handover.by_seller(register, folder, *wanted, suffix=suffix, schemas=schemas),
                self._handed_by_seller,
                self._failed,
            )

    def _hand_in_one_file(self) -> None:
        register, wanted, schemas = self.desk.register, self._wanted, hub_messages.schemas_folder()
        name = files.safe_name(f"bonifikaty {wanted.seller or ''} {register.when().today}".replace(".", ""), "")
        if path := self._ask_path(name):
            busy(
                self,
                lambda _progress: handover.hand_over(register, path, *wanted, schemas=schemas),
                self._handed,
                self._failed,
            )

    def _handed_by_seller(self, done: HandedBySeller) -> None:
        self._saved([path for handed in done.handovers for path in handed.files])

    def _handed(self, handed: Handed) -> None:
        self._saved(handed.files)

    def _saved(self, paths: Sequence[Path]) -> None:
        if len(paths) == 1:
            self._recorded(_("Saved: {path}", path=paths[0]))
        else:
            self._recorded(
                n_(
                    "Saved {count} file in {folder}",
                    "Saved {count} files in {folder}",
                    len(paths),
                    folder=paths[0].parent,
                )
            )

    def _recorded(self, message: str) -> None:
        self.table.refresh()
        self.past.refresh()
        self.desk.done(message)

    def _failed(self, refusal: Refusal) -> None:
        if isinstance(refusal, FilesNotWritten):
            self._recorded(str(refusal))
        ask.tell(self, str(refusal), warning=True)

    def _write_again(self) -> None:
        register, number, schemas = self.desk.register, self.past.current(), hub_messages.schemas_folder()
        if number and (path := self._ask_path(f"bonifikaty-{number}")):
            busy(self, lambda _progress: handover.write_again(register, number, path, schemas=schemas), self._handed)
