"""An account as a page of text that anyone can add up."""

from desktop.widgets.page import Page, SumRow
from models.rules.accounts import Account
from models.rules.records import ManualEntry
from presentation import explain, formats
from presentation.colours import Tone
from presentation.formats import money
from presentation.tables import account_tables
from resources.i18n import _, n_


def _state_text(account: Account) -> str:
    if account.balance > 0:
        return _("{amount} to be granted", amount=money(account.balance))
    if account.balance < 0:
        return _("{amount} granted too much", amount=money(-account.balance))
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
    changed = [each for each in account.unsettled if each.grants] if account.balance else []
    if changed:
        page.heading(_("What has changed"))
    for each in changed:
        amounts = _("Granted {granted}, owed {owed}.", granted=money(each.granted), owed=money(each.owed))
        page.text(f"{amounts} {explain.subject(each)}")
    lines = account_tables.statement_lines(account)
    if lines:
        page.heading(_("Owed: {amount}", amount=money(account.owed)))
        page.sums(SumRow(each.text, formats.day(each.day), money(each.owed)) for each in lines if each.owed is not None)
        page.heading(_("Granted: {amount}", amount=money(account.paid)))
        page.sums(
            SumRow(each.text, formats.day(each.day), money(each.granted)) for each in lines if each.granted is not None
        )
        if waivers := [line for line in lines if line.waived is not None]:
            page.heading(_("Waived: {amount}", amount=money(account.waived)))
            page.sums(SumRow(line.text, formats.day(line.day), money(line.waived)) for line in waivers)
        page.text(_("Handed over to billing: {amount}", amount=money(account.handed_over)), Tone.MUTED)
    if outside := sum(not each.in_account for each in account.bonifications):
        text = n_(
            "The balance leaves out {count} bonification that awaits a claim, a missing fact or its end.",
            "The balance leaves out {count} bonifications that await a claim, a missing fact or their end.",
            outside,
        )
        page.text(text, Tone.MUTED)
    return page
