"""Punkty poboru: the register of points and customers, and each point's year."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QSpinBox, QWidget

from desktop import tasks
from desktop.accounts.outside_grants import edit_outside_grant
from desktop.accounts.pane import AccountPane
from desktop.desk import CardBalance, Desk, ImportTarget
from desktop.facts import fact_form
from desktop.letters.offers import Offers
from desktop.points import personal_data, point_forms, reading_form
from desktop.points.correspondence import Correspondence
from desktop.points.joining import offer_to_join
from desktop.points.limits_chart import LimitsChart
from desktop.widgets.basics import Label, MenuButton, button, card, column, panel, row, scrolled
from desktop.widgets.form_dialog import ask_for_reason
from desktop.widgets.history import show_history
from desktop.widgets.page import Page, PageView
from desktop.widgets.screen import Screen, Tabs, split
from desktop.widgets.table import Table
from models.errors import Progress
from models.inputs.datasets import DATASETS
from models.paging import Query
from models.results.points import PointYear
from models.roles import Role
from models.rules.records import Contract, Reading, Scope
from presentation import field_text, formats, labels
from presentation.listing import Listing
from presentation.tables import bonification_tables, history_tables, interruption_tables, point_tables
from resources.i18n import _
from services.recording import point_removal, points, readings
from services.register import history
from services.settlement import point_year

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
        self.year = QSpinBox(minimum=2000, maximum=2199, value=self.register.when().today.year)
        self.year.setKeyboardTracking(False)
        self.year.setAccessibleName(_("Year"))
        self.year.valueChanged.connect(lambda _year: self._load())
        self.table.chosen.connect(self._load)
        self.table.activated.connect(lambda _key, _column: self.edit())
        self.add_button = button(_("New point…"), lambda: point_forms.edit_point(self, desk), primary=True, icon="plus")
        import_button = button(_("Import…"), lambda: desk.go("import", ImportTarget("points")), icon="upload")
        self.detail = self._detail()
        self.arrange(
            _("Delivery points"),
            split("points", self.table, self.detail, shares=(5800, 5800)),
            self.add_button,
            import_button,
        )
        self.only_for(Role.CARE, self.add_button, import_button, self.edit_button, self.record)
        self.detail.setEnabled(False)

    def _detail(self) -> QWidget:
        desk = self.desk
        care = desk.can(Role.CARE)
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
        self.edit_button = button(_("Edit…"), self.edit, icon="pencil")
        self.record = MenuButton(_("Record"))
        self.more = MenuButton(_("More"))
        for dataset_name in ("claims", "requests", "breaches", "voltage"):
            self.record.add(f"{_(fact_form.TITLES[dataset_name])}…", partial(self._record, dataset_name))
        self.record.add(f"{_('Reading')}…", lambda: reading_form.add_reading(self, desk, self._ppe()))
        self.record.add(_("Readings from a file…"), lambda: desk.go("import", ImportTarget("consumption", self._ppe())))
        self.record.add(f"{_('Amount granted outside this program')}…", self._record_outside_grant)
        self.more.add(
            _("Log an outage here…"),
            lambda: desk.go("new_outage", Scope(self._ppe())),
            allowed=desk.can(Role.DISPATCHER),
        )
        self.more.add(
            f"{_('Join past outages')}…",
            lambda: offer_to_join(self, desk, self.table.current()),
            allowed=desk.can(Role.DISPATCHER),
        )
        self._offers = Offers(self, desk, PointYear)
        self._offers.add_to(self.more)
        self.more.add(_("Letters"), lambda: desk.go("letters", self._ppe()))
        self.more.add(
            f"{_('End the contract')}…", lambda: point_forms.end_contract(self, desk, self.values() or {}), allowed=care
        )
        self.more.add(
            f"{_('Next customer')}…",
            lambda: point_forms.edit_point(self, desk, self.values(), next_customer=True),
            allowed=care,
        )
        self.more.add(f"{_('Export personal data')}…", lambda: personal_data.export(self, desk, self.table.current()))
        self.more.add(
            f"{_('Anonymise the customer')}…",
            lambda: personal_data.anonymise(self, desk, self.table.current()),
            allowed=desk.can(Role.ADMINISTRATOR),
        )
        self.more.add(_("Remove…"), self._remove, allowed=care)
        head = card(row((self.name, 1), self.year), self.about, self.limits)
        body = scrolled(column(head, (self.tabs, 1)))
        return panel(column((body, 1), row(self.edit_button, self.record, self.more, None)))

    def _year_table(self, name: str, title: str, listing_of: Callable[[PointYear], Listing]) -> Table:
        return Table(
            name,
            title,
            source=lambda _query, _progress: listing_of(shown) if (shown := self.shown) else _NOTHING,
            empty=_("Nothing in this year."),
            compact=True,
        )

    def _interruptions_table(self) -> Table:
        table = self._year_table("interruptions", _("Interruptions"), interruption_tables.of_point)
        table.activated.connect(lambda key, _column: self.desk.go("outages", key))
        return table

    def _bonifications_table(self) -> Table:
        def listing_of(year: PointYear) -> Listing:
            today = self.register.when().today
            return bonification_tables.bonifications(year.bonifications, today, of_one_customer=True)

        table = self._year_table("owed", _("Bonifications"), listing_of)
        table.activated.connect(lambda key, _column: self.desk.go("bonifications", key))
        return table

    def _periods_table(self) -> Table:
        table = self._year_table("periods", _("Periods"), lambda year: point_tables.periods(year.periods))
        edit = button(_("Edit this period…"), lambda: self._edit_period(table.current()))
        table.bottom.insertWidget(1, edit)
        table.activated.connect(lambda key, _column: self._edit_period(key))
        self.only_for(Role.CARE, edit)
        return table

    def _edit_period(self, contract: Contract | None) -> None:
        if contract and self.desk.can(Role.CARE):
            tasks.busy(
                self,
                lambda _progress: points.form_values(self.register, contract.customer_id, contract.id),
                lambda values: point_forms.edit_point(self, self.desk, values),
            )

    def _readings_table(self) -> Table:
        def listing_of(year: PointYear) -> Listing:
            return point_tables.readings(readings.of_year(self.register, year.point.id, year.year))

        def act(form: Callable[[QWidget, Desk, str, Reading], object]) -> None:
            if (reading := table.current()) and self.desk.can(Role.CARE):
                form(self, self.desk, self._ppe(), reading)

        table = self._year_table("readings", _("Consumption"), listing_of)
        edit = button(_("Edit reading…"), lambda: act(reading_form.edit_reading))
        remove = button(_("Remove reading…"), lambda: act(reading_form.remove_reading))
        table.bottom.insertWidget(1, edit)
        table.bottom.insertWidget(2, remove)
        table.activated.connect(lambda _key, _column: act(reading_form.edit_reading))
        self.only_for(Role.CARE, edit, remove)
        return table

    def _history_table(self) -> Table:
        def listing_of(year: PointYear) -> Listing:
            entries = history.search(self.register, Query(), "point", year.point.id)
            return replace(history_tables.history(entries), total=None)

        table = self._year_table("history", _("History"), listing_of)
        table.activated.connect(
            lambda _key, _column: show_history(self, self.desk, "point", self.shown.point.id if self.shown else 0)
        )
        return table

    def _record(self, dataset_name: str) -> None:
        fact_form.edit_fact(self, self.desk, dataset_name, values={"ppe": self._ppe()})

    def _record_outside_grant(self) -> None:
        if self.shown:
            edit_outside_grant(self, self.desk, values={"ppe": self._ppe(), "customer": self.shown.contract.customer})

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
        year = self.year.value()
        if customer_id is None:
            self._loader.stop()
            self._show(None)
            return

        def read(_progress: Progress) -> tuple[PointYear, dict[str, Any]]:
            return point_year.year_of(self.register, customer_id, year), points.form_values(self.register, customer_id)

        self._loader.load(read, lambda found: self._show(*found))

    def _show(self, year: PointYear | None, values: dict[str, Any] | None = None) -> None:
        self.shown = year
        self._values = values
        self._offers.present(year)
        self.detail.setEnabled(year is not None)
        self.name.setText(labels.customer(year.contract) if year else "")
        self.about.setText(_about_text(year) if year else "")
        self.limits.present(year)
        self.tabs.refresh()

    def edit(self) -> None:
        if self.shown and self.desk.can(Role.CARE):
            point_forms.edit_point(self, self.desk, self.values())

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
                work=lambda entry: point_removal.remove(self.register, original, entry.reason),
                saved=lambda _none: self.desk.done(),
            )
            dialog.save_button.setDefault(False)

        tasks.busy(self, lambda _progress: point_removal.what_goes(self.register, original), confirm)
