"""An account's statement with what can be done about it."""

from PySide6.QtWidgets import QWidget

from desktop.accounts.outside_grants import OutsideGrantsDialog
from desktop.accounts.statement import statement_page
from desktop.desk import CardBalance, Desk
from desktop.widgets.basics import MenuButton, button, column, row
from desktop.widgets.form_dialog import ask_for_reason
from desktop.widgets.history import show_history
from desktop.widgets.listing_dialog import ListingDialog
from desktop.widgets.page import Page, PageView
from models.roles import Role
from models.rules.accounts import Account
from models.rules.calendar import day_of
from presentation.formats import day, first_few, money
from presentation.tables import account_tables
from resources.i18n import _
from services.documents import decisions, granting
from services.settlement import manual_entries


class AccountPane(QWidget):
    def __init__(self, desk: Desk, *, on_card: bool = False) -> None:
        """On a point's card it leaves out what the card already has."""
        super().__init__()
        self.desk = desk
        self.account: Account | None = None
        self._on_card = on_card
        self.text = PageView(_("Balance"))
        self._issue = button(_("Preview and issue…"), self.act, primary=True)
        self._lower = button(_("Lower by letter…"), self._lower_by_letter)
        self._waive = button(_("Waive…"), self._waive_excess)
        self._unwaive = button(_("Take back the waiver…"), self._take_back_waiver)
        self._discard = button(_("Discard the entry…"), self._discard_strays)
        self._more = MenuButton(_("Statement") if on_card else _("More"))
        self._more.add(_("Statement as a table"), self._show_table)
        self._more.add(_("Granted outside this program"), lambda: OutsideGrantsDialog(self, desk).open())
        self._more.add(_("History"), self._show_history)
        self._more.add(_("Open the delivery point"), self._open_point, allowed=not on_card)
        buttons = row(self._issue, self._lower, self._waive, self._unwaive, self._discard, self._more, None)
        self.setLayout(column((self.text, 1), buttons))
        self.present(None)

    def present(self, account: Account | None) -> None:
        self.account = account
        self.text.present(statement_page(account, named=not self._on_card) if account else Page())
        self._more.setEnabled(account is not None)
        workable = account if self.desk.can(Role.CARE) else None
        self._issue.setVisible(bool(workable and workable.routine()))
        self._discard.setVisible(bool(workable and workable.stray_entries))
        self._unwaive.setVisible(bool(workable and workable.last_waiver))
        for each in (self._lower, self._waive):
            each.setVisible(bool(workable and workable.balance < 0 and not workable.stray_entries))

    def act(self) -> None:
        """A decision has no default."""
        from desktop.letters import grant_preview  # Loaded on use, so that the screen opens sooner.

        if self.account and not self._issue.isHidden():
            grant_preview.preview_settlements(self, self.desk, granting.due([self.account]))

    def _lower_by_letter(self) -> None:
        from desktop.letters import grant_preview  # Loaded on use, so that the screen opens sooner.

        if self.account:
            grant_preview.preview_settlements(self, self.desk, [decisions.whole(self.account)])

    def _waive_excess(self) -> None:
        if account := self.account:
            amount = money(account.to_waive)
            intro = _(
                "{customer} keeps {amount}. No letter is sent and nothing goes to billing. Whatever the same outages "
                "or days earn later is first set against it.",
                customer=account.contract.customer,
                amount=amount,
            )
            dialog = ask_for_reason(
                self,
                title=_("Waive"),
                intro=intro,
                action=_("Waive {amount}", amount=amount),
                work=lambda entry: decisions.waive_seen(self.desk.register, account, entry.reason),
                saved=lambda waived: self.desk.done(_("Waived {amount}.", amount=money(waived))),
            )
            dialog.save_button.setDefault(False)

    def _take_back_waiver(self) -> None:
        if account := self.account:
            ask_for_reason(
                self,
                title=_("Take back the waiver"),
                intro=_(
                    "The waiver of {day} for {customer} stops counting. What was granted too much waits for a decision "
                    "again.",
                    day=day(account.last_waiver[0].day),
                    customer=account.contract.customer,
                ),
                action=_("Take back the waiver"),
                work=lambda entry: decisions.take_back_seen(self.desk.register, account, entry.reason),
                saved=lambda amount: self.desk.done(_("The waiver of {amount} is taken back.", amount=money(amount))),
            )

    def _discard_strays(self) -> None:
        if account := self.account:
            ask_for_reason(
                self,
                title=_("Discard the entry"),
                intro=_(
                    "Discard what was entered by hand for {customer} about {days}? The calculation then counts again.",
                    customer=account.contract.customer,
                    days=first_few([day(day_of(each.start)) for each in account.stray_entries]),
                ),
                action=_("Discard the entry"),
                work=lambda entry: manual_entries.discard(self.desk.register, account.stray_entries, entry.reason),
                saved=lambda _none: self.desk.done(),
            )

    def _show_table(self) -> None:
        if account := self.account:
            title = f"{account.contract.customer}, PPE {account.point.ppe}"
            ListingDialog(self, title, lambda _query, _progress: account_tables.statement(account)).open()

    def _show_history(self) -> None:
        if self.account:
            show_history(self, self.desk, "point", self.account.point.id)

    def _open_point(self) -> None:
        if self.account:
            self.desk.go("points", CardBalance(self.account.customer_id))
