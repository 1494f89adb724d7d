"""Punkty poboru: the register of points and customers, and each point's year."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QPushButton, QWidget

from desktop import commands, tasks
from desktop.accounts.outside_grants import edit_outside_grant
from desktop.accounts.pane import AccountPane
from desktop.desk import CardBalance, Desk, Section
from desktop.facts import fact_form
from desktop.letters.offers import offers
from desktop.points import channels, point_forms
from desktop.points.limits_chart import LimitsChart
from desktop.points.point_forms import offer_to_join
from desktop.widgets import ask
from desktop.widgets.actions import Action, Controls, desk_buttons, row_buttons
from desktop.widgets.basics import Label, Notice, card, choice, column, panel, row, scrolled
from desktop.widgets.form_dialog import ask_for_reason
from desktop.widgets.history import show_history
from desktop.widgets.page import Page, PageView
from desktop.widgets.questions import busy
from desktop.widgets.screen import Screen, Tabs, split
from desktop.widgets.table import Table
from models.errors import Progress
from models.inputs.datasets import DATASETS
from models.results.administration import Anonymised, Prospect
from models.results.cases import Case
from models.results.points import PointYear
from models.roles import Role
from models.rules.records import Contract, Reading, Scope
from models.searching import Query
from presentation import explain, field_text, formats, labels, wording
from presentation.listing import Listing
from presentation.tables import account_tables, case_tables, history_tables, outage_tables, point_tables, privacy_tables
from resources.i18n import _
from services import search
from services.administration import auto_backups
from services.documents import archive
from services.privacy import anonymising, customers
from services.recording import cases, energy, points
from services.settlement import settling, work_list


class Correspondence(QWidget):
    def __init__(self, desk: Desk, shown: Callable[[], PointYear | None]) -> None:
        super().__init__()
        self._desk = desk
        self._shown = shown
        self.sums = Label("", "muted")
        self.table = Table(
            "correspondence",
            _("Cases and letters"),
            source=lambda _query, _progress: self._listing(),
            empty=_("No cases and no letters."),
            compact=True,
            identity=lambda key: (key.dataset_name, key.record.id) if isinstance(key, Case) else key,
        )
        self.table.activated.connect(
            lambda key, _column: desk.go(Section.CASES if isinstance(key, Case) else Section.LETTERS, key)
        )
        self.setLayout(column(self.sums, (self.table, 1)))

    def _listing(self) -> Listing:
        register = self._desk.register
        if (year := self._shown()) is None:
            return Listing("", (), ())
        letters = archive.of_customer(register, year.contract.customer_id)
        return case_tables.of_customer(
            cases.at_customer(register, year.contract), letters, wording.TITLES, register.when().today
        )

    def refresh(self) -> None:
        year = self._shown()
        account = year.account if year else None
        self.sums.setVisible(account is not None)
        if account:
            self.sums.setText(
                _(
                    "Owed {owed}, granted {granted}, balance {balance}",
                    owed=formats.money(account.owed),
                    granted=formats.money(account.paid),
                    balance=formats.money(account.balance),
                )
            )
        self.table.refresh()


def export_personal_data(parent: QWidget, desk: Desk, customer_id: int) -> None:
    """Into a folder of its own, inside the chosen one."""
    if (chosen := ask.folder(parent)) is None:
        return

    def write(progress: Progress) -> Path:
        folder = chosen / customers.folder_name(desk.register, customer_id)
        customers.export(desk.register, customer_id, folder, progress)
        return folder

    busy(parent, write, desk.wrote)


def anonymise(parent: QWidget, desk: Desk, customer_id: int) -> None:
    register = desk.register
    in_backups = ""

    def examine(_progress: Progress) -> Prospect:
        nonlocal in_backups
        in_backups = privacy_tables.backups_warning(auto_backups.folders_with_copies(register), register.on_server)
        anonymising.require_free(prospect := anonymising.prospect(register, customer_id))
        return prospect

    def finish(done: Anonymised) -> None:
        desk.done()
        ask.tell(
            parent, "\n\n".join((*privacy_tables.anonymising_outcome(done), in_backups)), warning=not done.compacted
        )

    def confirm(prospect: Prospect) -> None:
        dialog = ask_for_reason(
            parent,
            title=_("Anonymise the customer"),
            intro="\n\n".join((*privacy_tables.what_goes(prospect), in_backups)),
            action=_("Anonymise for good"),
            work=lambda entry: anonymising.anonymise(register, customer_id, entry.reason),
            saved=finish,
        )
        for control in dialog.findChildren(QPushButton):
            control.setAutoDefault(False)
            control.setDefault(False)

    busy(parent, examine, confirm)


_NOTHING = Listing("", (), ())
_BALANCE_TAB = 2


def _about_text(year: PointYear) -> str:
    contract = year.contract
    about = f"{year.point.ppe} · {labels.address(contract)} · {contract.voltage}, {contract.connection_group}"
    return f"{about} · {_('contract until {day}', day=formats.day(contract.last_day))}" if contract.last_day else about


class _Details(PageView):
    def __init__(self, screen: "Points") -> None:
        super().__init__(_("Details"))
        self._screen = screen

    def refresh(self) -> None:
        values = self._screen.values() or {}
        fields = DATASETS["points"].columns
        self.present(
            Page().facts((field.title, field_text.shown(field, values.get(field.name))) for field in fields if values)
        )


class _Balance(AccountPane):
    def __init__(self, screen: "Points") -> None:
        super().__init__(screen.desk, on_card=True)
        self._screen = screen

    def refresh(self) -> None:
        shown = self._screen.shown
        self.present(shown.account if shown else None)


class Points(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.shown: PointYear | None = None
        self._values: dict[str, Any] | None = None
        views = (
            ("", _("All")),
            ("running", _("Under contract")),
            ("ended", _("Contract ended")),
            ("dependent", _("Depend on supply")),
            ("higher", _("Above 1 kV")),
            ("by_email", _("Letters by e-mail")),
            ("no_channel", _("No choice of e-mail or paper")),
        )
        self.table = Table(
            "points",
            _("Delivery points"),
            source=lambda query, _progress: point_tables.points(
                points.search(self.register, query), self.register.when().today
            ),
            empty=_("No delivery points yet. Add one, or import your register."),
            views=views,
        )
        self.name = Label("", "heading")
        self.about = Label("", "muted")
        self.limits = LimitsChart()
        self._loader = tasks.Loader(self, lambda refusal: self.about.setText(str(refusal)))
        years = ((year, str(year)) for year in range(self.register.when().today.year, 1999, -1))
        self.year = choice(_("Year"), [(None, _("Last 12 months")), *years], changed=self._load)
        self.awaiting = Notice("warn")
        self.table.chosen.connect(self._load)
        self.detail = self._detail()
        buttons = desk_buttons(desk, commands.NEW_POINT, commands.importing("points", Role.CARE))
        self.arrange(
            _("Delivery points"),
            split("points", self.table, self.detail, shares=(5800, 5800)),
            *buttons,
            channels.menu(self, desk, self.table),
        )
        self.detail.setEnabled(False)

    def _detail(self) -> QWidget:
        desk = self.desk
        pages = (
            (_("Interruptions"), self._interruptions_table),
            (_("Bonifications"), self._bonifications_table),
            (_("Balance"), lambda: _Balance(self)),
            (_("Cases and letters"), lambda: Correspondence(desk, lambda: self.shown)),
            (_("Periods"), self._periods_table),
            (_("Consumption"), self._readings_table),
            (_("Details"), lambda: _Details(self)),
            (_("History"), self._history_table),
        )
        self.tabs = Tabs(_("Delivery point"), pages)
        self.tabs.setMinimumHeight(190)
        self._controls: Controls[PointYear] = Controls(desk)
        edit: Action[PointYear] = Action(
            _("Edit…"), lambda _year: point_forms.edit_point(self, desk, self._values), Role.CARE, icon="pencil"
        )
        self.table.activated.connect(lambda _key, _column: self._controls.run(edit))
        record = self._controls.menu(_("Record"), *self._recording())
        more = self._controls.menu(_("More"), *self._more_actions())
        claim: Action[PointYear] = Action(
            _("Record the claim…"),
            lambda year: fact_form.record_claim(self, desk, year.account.awaiting_claim),
            Role.CARE,
            lambda year: year.account.awaiting_claim,
            hides=True,
        )
        awaiting = row((self.awaiting, 1), self._controls.button(claim))
        head = card(row((self.name, 1), self.year), self.about, awaiting, self.limits)
        body = scrolled(column(head, (self.tabs, 1)))
        return panel(column((body, 1), row(self._controls.button(edit), record, more, None)))

    def _recording(self) -> list[Action[PointYear]]:
        desk = self.desk
        facts = ("claims", "requests", "breaches", "voltage")
        return [
            *(Action(f"{_(fact_form.TITLES[name])}…", partial(self._record, name), Role.CARE) for name in facts),
            Action(f"{_('Reading')}…", lambda year: point_forms.add_reading(self, desk, year.point.ppe), Role.CARE),
            Action(
                _("Readings from a file…"),
                lambda year: commands.open_import(desk, "consumption", year.point.ppe),
                Role.CARE,
            ),
            Action(f"{_('Amount granted outside this program')}…", self._record_outside_grant, Role.CARE),
        ]

    def _more_actions(self) -> list[Action[PointYear]]:
        desk = self.desk

        def of_customer(form: Callable[[QWidget, Desk, int], object]) -> Callable[[PointYear], object]:
            return lambda _year: form(self, desk, self.table.current())

        return [
            Action(
                _("Log an outage here…"),
                lambda year: commands.open_outage_form(desk, Scope(year.point.ppe)),
                Role.DISPATCHER,
            ),
            Action(f"{_('Join past outages')}…", of_customer(offer_to_join), Role.DISPATCHER),
            *offers(self, desk, PointYear),
            Action(_("Letters"), lambda year: desk.go(Section.LETTERS, year.point.ppe)),
            Action(
                f"{_('End the contract')}…",
                lambda _year: point_forms.end_contract(self, desk, self._values or {}),
                Role.CARE,
            ),
            Action(
                f"{_('Next customer')}…",
                lambda _year: point_forms.edit_point(self, desk, self._values, next_customer=True),
                Role.CARE,
            ),
            Action(f"{_('Export personal data')}…", of_customer(export_personal_data)),
            Action(f"{_('Anonymise the customer')}…", of_customer(anonymise), Role.ADMINISTRATOR),
            Action(_("Remove…"), lambda _year: self._remove(), Role.CARE),
        ]

    def _year_table(self, name: str, title: str, listing_of: Callable[[PointYear], Listing]) -> Table:
        return Table(
            name,
            title,
            source=lambda _query, _progress: listing_of(shown) if (shown := self.shown) else _NOTHING,
            empty=_("Nothing in this period."),
            compact=True,
        )

    def _interruptions_table(self) -> Table:
        table = self._year_table("interruptions", _("Interruptions"), outage_tables.interruptions_of_point)
        table.activated.connect(lambda key, _column: self.desk.go(Section.OUTAGES, key))
        return table

    def _bonifications_table(self) -> Table:
        def listing_of(year: PointYear) -> Listing:
            today = self.register.when().today
            sooner = work_list.answer_days(self.register)
            return account_tables.bonifications(year.bonifications, today, of_one_customer=True, sooner=sooner)

        table = self._year_table("owed", _("Bonifications"), listing_of)
        table.activated.connect(lambda key, _column: self.desk.go(Section.BONIFICATIONS, key))
        return table

    def _periods_table(self) -> Table:
        table = self._year_table("periods", _("Periods"), lambda year: point_tables.periods(year.periods))
        edit = Action(_("Edit this period…"), self._edit_period, Role.CARE)
        table.bottom.insertWidget(1, row_buttons(self.desk, table, edit, on_enter=edit)[0])
        return table

    def _edit_period(self, contract: Contract) -> None:
        busy(
            self,
            lambda _progress: points.form_values(self.register, contract.customer_id, contract.id),
            lambda values: point_forms.edit_point(self, self.desk, values),
        )

    def _readings_table(self) -> Table:
        def listing_of(year: PointYear) -> Listing:
            return point_tables.readings(energy.readings_of_year(self.register, year.point.id, year.year, year.since))

        def action(label: str, form: Callable[[QWidget, Desk, str, Reading], object]) -> Action[Reading]:
            return Action(label, lambda reading: form(self, self.desk, self._ppe(), reading), Role.CARE)

        table = self._year_table("readings", _("Consumption"), listing_of)
        edit = action(_("Edit reading…"), point_forms.edit_reading)
        remove = action(_("Remove reading…"), point_forms.remove_reading)
        table.bottom.insertLayout(1, row(*row_buttons(self.desk, table, edit, remove, on_enter=edit)))
        return table

    def _history_table(self) -> Table:
        def listing_of(year: PointYear) -> Listing:
            entries = search.search_history(self.register, Query(), "point", year.point.id)
            return replace(history_tables.history(entries), total=None)

        table = self._year_table("history", _("History"), listing_of)
        table.activated.connect(
            lambda _key, _column: show_history(self, self.desk, "point", self.shown.point.id if self.shown else 0)
        )
        return table

    def _record(self, dataset_name: str, year: PointYear) -> None:
        fact_form.edit_fact(self, self.desk, dataset_name, values={"ppe": year.point.ppe})

    def _record_outside_grant(self, year: PointYear) -> None:
        edit_outside_grant(self, self.desk, values={"ppe": year.point.ppe, "customer": year.contract.customer})

    def _ppe(self) -> str:
        return self.shown.point.ppe if self.shown else ""

    def values(self) -> dict[str, Any] | None:
        return self._values

    def refresh(self) -> None:
        self.table.refresh()

    def reveal(self, target: int | CardBalance) -> None:
        """`target` is a customer's id."""
        customer_id = target.customer_id if isinstance(target, CardBalance) else target
        if isinstance(target, CardBalance):
            self.tabs.setCurrentIndex(_BALANCE_TAB)
        self.table.reveal(customer_id, lambda: points.form_values(self.register, customer_id)["ppe"])

    def _load(self) -> None:
        customer_id = self.table.current()
        year = self.year.currentData()
        if customer_id is None:
            self._loader.stop()
            self._show(None)
            return

        def read(_progress: Progress) -> tuple[PointYear, dict[str, Any]]:
            return settling.point_year(self.register, customer_id, year), points.form_values(self.register, customer_id)

        self._loader.load(read, lambda loaded: self._show(*loaded))

    def _show(self, year: PointYear | None, values: dict[str, Any] | None = None) -> None:
        self.shown = year
        self._values = values
        self._controls.present(year)
        self.detail.setEnabled(year is not None)
        self.name.setText(labels.customer(year.contract) if year else "")
        self.about.setText(_about_text(year) if year else "")
        self.awaiting.say(explain.awaiting_claim(year.account) if year else "")
        self.limits.present(year)
        self.tabs.refresh()

    def _remove(self) -> None:
        if not (original := self.values()):
            return
        question = _("Remove {customer} at PPE {ppe}?", customer=original["customer"], ppe=original["ppe"])
        intro = _("Only for a record entered by mistake. When a customer leaves, end the contract.")

        def confirm(what_goes: str) -> None:
            dialog = ask_for_reason(
                self,
                title=_("Remove from the register"),
                intro=f"{question}\n{intro} {what_goes}".strip(),
                action=_("Remove"),
                work=lambda entry: points.remove(self.register, original, entry.reason),
                saved=lambda _none: self.desk.done(),
            )
            dialog.save_button.setDefault(False)

        busy(self, lambda _progress: points.what_goes_with_removal(self.register, original), confirm)
