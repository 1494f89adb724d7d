"""An account's statement with what can be done about it."""

from PySide6.QtWidgets import QWidget

from desktop.accounts import bulk
from desktop.accounts.outside_grants import OutsideGrantsDialog, edit_outside_grant
from desktop.desk import CardBalance, Desk, Section
from desktop.letters import grant_preview
from desktop.widgets.actions import Action, Controls
from desktop.widgets.basics import column, row
from desktop.widgets.form_dialog import ask_for_reason
from desktop.widgets.history import show_history
from desktop.widgets.page import Page, PageView, SumRow
from desktop.widgets.questions import busy
from desktop.widgets.table import ListingDialog
from models.results.lists import FactEntry
from models.roles import Role
from models.rules.accounts import Account
from models.rules.bonifications import total
from models.rules.calendar import day_of
from models.rules.records import ManualEntry
from presentation import explain, formats, labels
from presentation.colours import Tone
from presentation.formats import day, first_few, money
from presentation.tables import account_tables
from resources.i18n import _, n_
from services.documents import decisions, granting
from services.recording import outside_grants
from services.settlement import manual_entries


def _state_text(account: Account) -> str:
    if account.balance > 0:
        return _("{amount} to be granted", amount=money(account.balance))
    if account.balance < 0:
        return _("{amount} granted too much", amount=money(-account.balance))
    if waiting := account.awaiting_claim:
        return _("{amount} awaits a claim", amount=money(total(owed.amount for owed in waiting)))
    return _("Nothing to be granted")


def _stray_text(entry: ManualEntry) -> str:
    entered = money(entry.amount) if entry.energy_kwh is None else f"{formats.number(entry.energy_kwh, 3)} kWh"
    return f"• {formats.moment(entry.start)}: {entered} ({entry.note})"


def statement_page(account: Account, *, named: bool) -> Page:
    page = Page().title(_state_text(account))
    if named:
        page.text(f"{account.contract.customer}\nPPE {account.point.ppe}", Tone.MUTED)
    page.text(explain.decision(account), Tone.WARN, bold=True)
    page.text("\n".join(map(_stray_text, account.stray_entries)))
    changed = [owed for owed in account.unsettled if owed.grants] if account.balance else []
    if changed:
        page.heading(_("What has changed"))
    for bonification in changed:
        amounts = _(
            "Granted {granted}, owed {owed}.", granted=money(bonification.granted), owed=money(bonification.owed)
        )
        page.text(f"{amounts} {explain.subject(bonification)}")
    if account.awaiting_claim:
        page.heading(_("Awaiting a claim"))
        page.sums(
            SumRow(labels.basis(owed.basis).capitalize(), day(owed.day), money(owed.amount))
            for owed in account.awaiting_claim
        )
    lines = account_tables.statement_lines(account)
    if lines:
        page.heading(_("Owed: {amount}", amount=money(account.owed)))
        page.sums(SumRow(line.text, formats.day(line.day), money(line.owed)) for line in lines if line.owed is not None)
        page.heading(_("Granted: {amount}", amount=money(account.paid)))
        page.sums(
            SumRow(line.text, formats.day(line.day), money(line.granted)) for line in lines if line.granted is not None
        )
        if waivers := [line for line in lines if line.waived is not None]:
            page.heading(_("Waived: {amount}", amount=money(account.waived)))
            page.sums(SumRow(line.text, formats.day(line.day), money(line.waived)) for line in waivers)
        page.text(_("Handed over to billing: {amount}", amount=money(account.handed_over)), Tone.MUTED)
    if outside := sum(not owed.in_account for owed in account.bonifications):
        text = n_(
            "The balance leaves out {count} bonification that awaits a claim, a missing fact or its end.",
            "The balance leaves out {count} bonifications that await a claim, a missing fact or their end.",
            outside,
        )
        page.text(text, Tone.MUTED)
    return page


def _is_overpaid(account: Account) -> bool:
    return account.balance < 0 and not account.stray_entries


class AccountPane(QWidget):
    def __init__(self, desk: Desk, *, on_card: bool = False) -> None:
        """On a point's card it leaves out what the card already has."""
        super().__init__()
        self.desk = desk
        self._on_card = on_card
        self.text = PageView(_("Balance"))
        self._controls: Controls[Account] = Controls(desk)
        steps = self._controls.buttons(
            Action(
                _("Preview and issue…"),
                self._issue,
                Role.CARE,
                lambda account: account.routine(),
                hides=True,
                primary=True,
            ),
            Action(
                _("Correct the entry…"),
                self._correct_entry,
                Role.CARE,
                lambda account: account.doubtful_entries,
                hides=True,
                primary=True,
            ),
            Action(_("Lower by letter…"), self._lower_by_letter, Role.CARE, _is_overpaid, hides=True),
            Action(_("Waive…"), self._waive_excess, Role.CARE, _is_overpaid, hides=True),
            Action(
                _("Take back the waiver…"),
                self._take_back_waiver,
                Role.CARE,
                lambda account: account.last_waiver,
                hides=True,
            ),
            Action(
                _("Discard the entry…"),
                self._discard_strays,
                Role.CARE,
                lambda account: account.stray_entries,
                hides=True,
            ),
        )
        more = self._controls.menu(
            _("Statement") if on_card else _("More"),
            Action(_("Statement as a table"), self._show_table),
            Action(
                _("Decide overpayments together…"),
                lambda _account: bulk.decide_overpayments(self, desk),
                Role.CARE,
                _is_overpaid,
                hides=True,
            ),
            Action(_("Granted outside this program"), lambda _account: OutsideGrantsDialog(self, desk).open()),
            Action(_("History"), lambda account: show_history(self, desk, "point", account.point.id)),
            Action(_("Open the delivery point"), self._open_point, applies=lambda _account: not on_card, hides=True),
        )
        buttons = row(*steps, more, None)
        self.setLayout(column((self.text, 1), buttons))
        self.present(None)

    def present(self, account: Account | None) -> None:
        self.text.present(statement_page(account, named=not self._on_card) if account else Page())
        self._controls.present(account)

    def _issue(self, account: Account) -> None:
        grant_preview.preview_settlements(self, self.desk, granting.due([account]))

    def _correct_entry(self, account: Account) -> None:
        """Of several, the clerk picks one from the list."""
        ids = [entry.id for entry in account.doubtful_entries]

        def show(listed: list[FactEntry]) -> None:
            doubtful = [entry.values for entry in listed if entry.values["id"] in ids]
            if len(doubtful) == 1:
                edit_outside_grant(self, self.desk, original=doubtful[0])
            else:
                dialog = OutsideGrantsDialog(self, self.desk)
                dialog.table.search.setText(account.point.ppe)
                dialog.open()

        busy(self, lambda _progress: outside_grants.listed(self.desk.register), show)

    def _lower_by_letter(self, account: Account) -> None:
        grant_preview.preview_settlements(self, self.desk, [decisions.whole(account)])

    def _waive_excess(self, account: Account) -> None:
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
            work=lambda entry: decisions.waive_seen(self.desk.register, [account], entry.reason),
            saved=lambda waived: self.desk.done(_("Waived {amount}.", amount=money(waived))),
        )
        dialog.save_button.setDefault(False)

    def _take_back_waiver(self, account: Account) -> None:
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

    def _discard_strays(self, account: Account) -> None:
        ask_for_reason(
            self,
            title=_("Discard the entry"),
            intro=_(
                "Discard what was entered by hand for {customer} about {days}? The calculation then counts again.",
                customer=account.contract.customer,
                days=first_few([day(day_of(entry.start)) for entry in account.stray_entries]),
            ),
            action=_("Discard the entry"),
            work=lambda entry: manual_entries.discard(self.desk.register, account.stray_entries, entry.reason),
            saved=lambda _none: self.desk.done(),
        )

    def _show_table(self, account: Account) -> None:
        title = f"{account.contract.customer}, PPE {account.point.ppe}"
        ListingDialog(self, title, lambda _query, _progress: account_tables.statement(account)).open()

    def _open_point(self, account: Account) -> None:
        self.desk.go(Section.POINTS, CardBalance(account.customer_id))
