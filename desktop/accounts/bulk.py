"""Settling many accounts at once, from a list with tick boxes."""

from collections.abc import Sequence

from PySide6.QtWidgets import QPushButton, QWidget

from desktop.desk import Desk
from desktop.letters import grant_preview
from desktop.widgets import ask
from desktop.widgets.basics import Label, Notice, button, column, row
from desktop.widgets.dialog import Dialog
from desktop.widgets.form_dialog import ask_for_reason
from desktop.widgets.questions import busy
from desktop.widgets.ticks import TickList
from models.errors import Progress
from models.results.cases import Deadlines
from models.results.letters import Held, Settlement
from models.rules.bonifications import total
from presentation import explain
from presentation.formats import money
from presentation.tables import account_tables
from resources.i18n import _, n_
from services.documents import decisions, granting
from services.settlement import settling, work_list


class _Choice(Dialog):
    def __init__(self, parent: QWidget, desk: Desk, title: str, intro: str) -> None:
        super().__init__(parent, title)
        self.desk = desk
        self.list = TickList()
        self._intro = Label(intro, "muted")
        self._sum = Label(wrap=False)
        self._remark = Notice("warn")
        self._actions: Sequence[QPushButton] = ()
        self.list.changed.connect(self._show_ticked)
        self.list.currentItemChanged.connect(
            lambda item, _previous: self._remark.say(item.text(self.list.columnCount() - 1) if item else "")
        )

    def offer(self, *actions: QPushButton) -> None:
        self._actions = actions
        ticks = (
            button(_("Tick all"), lambda: self.list.tick_all(True), quiet=True),
            button(_("Untick all"), lambda: self.list.tick_all(False), quiet=True),
        )
        body = column(self._intro, (self.list, 1), self._remark, row(*ticks, None, self._sum))
        self.arrange(body, None, *actions, button(_("Close"), self.reject), width=1100, height=600)
        self.list.setFocus()

    def _show_ticked(self) -> None:
        ticked: list[Settlement] = self.list.ticked()
        amount = money(abs(total(settlement.amount for settlement in ticked)))
        self._sum.setText(
            n_("{count} is ticked, for {amount}", "{count} are ticked, for {amount}", len(ticked), amount=amount)
        )
        for action in self._actions:
            action.setEnabled(bool(ticked))

    def preview(self) -> None:
        grant_preview.preview_settlements(self, self.desk, self.list.ticked(), issued=self.accept)


def issue_due(parent: QWidget, desk: Desk, year: int | None) -> None:
    """Those that are held back for a person start unticked."""

    def find(progress: Progress) -> tuple[list[Settlement], list[Held], Deadlines, str]:
        accounts = settling.all_accounts(desk.register, progress)
        left = explain.left_unissued(
            sum(account.needs_decision for account in accounts), granting.left_for_other_years(accounts, year)
        )
        due = granting.due(accounts, year)
        return due, granting.held_among(desk.register, due), work_list.answer_days(desk.register), left

    def show(due: list[Settlement], held: list[Held], sooner: Deadlines, left: str) -> None:
        if not due:
            ask.tell(parent, f"{_('Nothing is due now.')} {left}".strip())
            return
        doubts = {account.customer_id: account.why for account in held}
        unticked = n_(
            "{count} account is left unticked: read its remark first.",
            "{count} accounts are left unticked: read their remarks first.",
            len(held),
        )
        intro = (_("What you untick stays on the work list."), unticked if held else "", left)
        dialog = _Choice(parent, desk, _("Letters to issue"), " ".join(filter(None, intro)))
        dialog.offer(button(_("Preview the ticked…"), dialog.preview, primary=True))
        dialog.list.present(
            account_tables.to_issue(due, doubts, sooner),
            lambda settlement: settlement.account.customer_id not in doubts,
        )
        dialog.open()

    busy(parent, find, lambda found: show(*found))


def _waive(dialog: _Choice) -> None:
    accounts = [settlement.account for settlement in dialog.list.ticked()]
    amount = money(total(account.to_waive for account in accounts))

    def finish(waived: str) -> None:
        dialog.accept()
        dialog.desk.done(_("Waived {amount}.", amount=waived))

    form = ask_for_reason(
        dialog,
        title=_("Waive"),
        intro=n_(
            "{count} customer keeps {amount}. No letter is sent and nothing goes to billing.",
            "{count} customers keep {amount} in all. No letter is sent and nothing goes to billing.",
            len(accounts),
            amount=amount,
        ),
        action=_("Waive {amount}", amount=amount),
        work=lambda entry: money(decisions.waive_seen(dialog.desk.register, accounts, entry.reason)),
        saved=finish,
    )
    form.save_button.setDefault(False)


def decide_overpayments(parent: QWidget, desk: Desk) -> None:
    def show(overpaid: list[Settlement]) -> None:
        if not overpaid:
            ask.tell(parent, _("No customer was granted more than is owed."))
            return
        intro = _("Tick those that get the same decision, for the same reason.")
        dialog = _Choice(parent, desk, _("Overpayments"), intro)
        dialog.offer(button(_("Lower by letter…"), dialog.preview), button(_("Waive…"), lambda: _waive(dialog)))
        dialog.list.present(account_tables.overpaid(overpaid), lambda _settlement: False)
        dialog.open()

    busy(parent, lambda progress: decisions.overpaid(desk.register, progress), show)
