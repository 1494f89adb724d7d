"""Bonifikaty: what is owed, with its status, deadline and calculation."""

from desktop import commands
from desktop.accounts import bulk
from desktop.accounts.outside_grants import OutsideGrantsDialog
from desktop.bonifications.pane import BonificationPane, identity
from desktop.desk import CardBalance, Desk, EverythingDue, Section
from desktop.widgets.actions import desk_buttons
from desktop.widgets.basics import MenuButton, choice
from desktop.widgets.screen import Screen, split
from desktop.widgets.table import ListingDialog, Table
from models.errors import Progress
from models.roles import Role
from models.rules.accounts import Account
from models.rules.bonifications import Bonification
from models.searching import Query
from presentation import labels
from presentation.listing import Listing
from presentation.tables import account_tables
from resources.i18n import _
from services.settlement import settling, work_list

_ORDER = {status: rank for rank, status in enumerate(labels.STATUSES)}


class Bonifications(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._year: int | None = None
        views = [("", _("All")), *((name, _(label).capitalize()) for name, label in labels.STATUSES.items())]
        empty = _("No bonifications. They arise by themselves from outages, cases and voltage deviations.")
        self.table = Table(
            "bonifications",
            _("Bonifications"),
            source=self._listing,
            empty=empty,
            views=views,
            slow=True,
            identity=identity,
        )
        self.pane = BonificationPane(desk)
        this_year = self.register.when().today.year
        self.year = choice(
            _("Year"),
            [(None, _("All years")), *((year, str(year)) for year in range(this_year, 2018, -1))],
            changed=self._year_chosen,
        )
        self.table.tools.addWidget(self.year)
        self.table.chosen.connect(lambda: self.pane.present(self.table.selected()))
        self.table.activated.connect(lambda _key, _column: self.pane.act())
        buttons = desk_buttons(desk, commands.ISSUE_DUE, commands.HAND_OVER, commands.RECONCILE._replace(icon=""))
        more = MenuButton(_("Balances"))
        more.add(_("Balances of all customers"), self._list_accounts)
        if desk.can(Role.CARE):
            more.add(_("Decide overpayments together…"), lambda: bulk.decide_overpayments(self, desk))
        more.add(_("Granted outside this program"), lambda: OutsideGrantsDialog(self, desk).open())
        self.arrange(_("Bonifications"), split("bonifications", self.table, self.pane), *buttons, more)

    def _of_year(self, progress: Progress) -> list[Bonification]:
        return [
            bonification
            for bonification in settling.of_all_years(self.register, progress)
            if self._year in (None, bonification.day.year)
        ]

    def _listing(self, query: Query, progress: Progress) -> Listing:
        bonifications = [
            bonification for bonification in self._of_year(progress) if query.view in ("", bonification.status)
        ]
        return account_tables.bonifications(
            sorted(bonifications, key=lambda bonification: (_ORDER[bonification.status], -bonification.anchor.start)),
            self.register.when().today,
            sooner=work_list.answer_days(self.register),
        )

    def _year_chosen(self) -> None:
        self._year = self.year.currentData()
        self.table.refresh(fresh=True)

    def refresh(self) -> None:
        self.table.refresh()

    def reveal(self, target: Bonification | EverythingDue) -> None:
        if isinstance(target, EverythingDue):
            bulk.issue_due(self, self.desk, self._year)
            return
        self.year.setCurrentIndex(0)
        self.table.reveal(identity(target), lambda: target.point.ppe)

    def _list_accounts(self) -> None:
        def listing(_query: Query, progress: Progress) -> Listing:
            accounts = settling.all_accounts(self.register, progress)
            return account_tables.accounts([account for account in accounts if not account.is_empty])

        def open_card(account: Account) -> None:
            dialog.accept()
            self.desk.go(Section.POINTS, CardBalance(account.customer_id))

        dialog = ListingDialog(self, _("Balances"), listing)
        dialog.table.activated.connect(lambda key, _column: open_card(key))
        dialog.open()
