"""Bonifications, accounts and their statements, what a change does to them, and what billing is handed."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from itertools import accumulate, groupby
from typing import NamedTuple

from models.results.cases import Deadlines, Urgency
from models.results.handovers import BillingItem, Handed, HandoverEntry
from models.results.letters import Settlement
from models.results.questions import Effect
from models.rules.accounts import Account
from models.rules.bonifications import ZERO, Bonification, total
from models.rules.calendar import day_of
from models.rules.codes import Basis, EntryType, Status
from models.rules.ledger import Entry, standing
from presentation import explain, formats, labels
from presentation.colours import Tone
from presentation.listing import Column, Listing, Row
from resources.i18n import _, in_polish, n_


class StatementLine(NamedTuple):
    day: date
    text: str
    owed: Decimal | None = None
    granted: Decimal | None = None
    waived: Decimal | None = None
    number: str = ""
    """Of a letter that this register holds."""
    balance: Decimal = ZERO
    """After this line."""


def total_by(dating: str, amount: Decimal) -> str:
    """A sum of money, and which day it goes by."""
    return f"{_('Total: {amount}', amount=formats.money(amount))}, {dating}"


def _tone(account: Account) -> Tone:
    return Tone.WARN if account.needs_decision else Tone.PLAIN


def accounts(accounts: Sequence[Account]) -> Listing:
    undecided = labels.name(labels.URGENCIES, Urgency.DECISION)
    columns: list[Column[Account]] = [
        Column(_("PPE"), lambda account: account.point.ppe, "ppe"),
        Column(_("Customer"), lambda account: account.contract.customer),
        Column(_("Owed"), lambda account: account.owed, "money"),
        Column(_("Granted"), lambda account: account.paid, "money"),
        Column(_("Waived"), lambda account: account.waived, "money"),
        Column(_("Balance"), lambda account: account.balance, "money"),
        Column(_("Handed over"), lambda account: account.handed_over, "money"),
        Column(_("State"), lambda account: undecided if account.needs_decision else "", is_status=True),
    ]
    return Listing.of(_("Balances"), columns, accounts, tone=_tone, footer=_("over all years"))


def _about(settlement: Settlement) -> str:
    return formats.first_few([f"{formats.day(owed.day)} {labels.basis(owed.basis)}" for owed in settlement.members], 1)


def _deadline(settlement: Settlement, sooner: Deadlines) -> date | None:
    return min(
        filter(None, (deadline_of(owed, sooner) for owed in settlement.members if owed.change > 0)), default=None
    )


def to_issue(settlements: Sequence[Settlement], doubts: Mapping[int, str], sooner: Deadlines) -> Listing:
    """`doubts` say why customers are held back. Those come first, and then the most urgent."""

    def order(settlement: Settlement) -> tuple[bool, date]:
        return settlement.account.customer_id not in doubts, _deadline(settlement, sooner) or date.max

    columns: list[Column[Settlement]] = [
        Column(_("Customer"), lambda settlement: settlement.account.contract.customer),
        Column(_("PPE"), lambda settlement: settlement.account.point.ppe, "ppe"),
        Column(_("Amount"), lambda settlement: settlement.amount, "money"),
        Column(_("Deadline"), lambda settlement: _deadline(settlement, sooner), "day"),
        Column(_("Matter"), _about, is_wide=True),
        Column(_("Notes"), lambda settlement: doubts.get(settlement.account.customer_id, ""), is_wide=True),
    ]
    return Listing.of(_("Letters to issue"), columns, sorted(settlements, key=order))


def overpaid(settlements: Sequence[Settlement]) -> Listing:
    def why(settlement: Settlement) -> str:
        return explain.doubtful_entries(settlement.account) or "; ".join(settlement.reasons)

    columns: list[Column[Settlement]] = [
        Column(_("Customer"), lambda settlement: settlement.account.contract.customer),
        Column(_("PPE"), lambda settlement: settlement.account.point.ppe, "ppe"),
        Column(_("Overpayment"), lambda settlement: -settlement.amount, "money"),
        Column(_("Matter"), _about, is_wide=True),
        Column(_("Reason"), why, is_wide=True),
    ]
    return Listing.of(_("Overpayments"), columns, settlements)


def _entry_text(entry: Entry) -> str:
    if entry.entry_type == EntryType.WAIVER:
        return _("Waived: {reason}", reason=entry.reason)
    if entry.entry_type == EntryType.OUTSIDE:
        return _(
            "Letter {number}, outside this register, for {day}",
            number=entry.number,
            day=formats.day(day_of(entry.anchor.start)),
        )
    return _("Letter {number}", number=entry.number)


def statement_lines(account: Account) -> list[StatementLine]:
    """In time order. Each column adds up to the account's sum."""
    lines = []
    for bonification in account.bonifications:
        if bonification.owed:
            text = labels.basis(bonification.basis).capitalize()
            if not bonification.is_known:
                text += f" ({_('as granted, until its amount is known')})"
            lines.append(StatementLine(bonification.day, text, owed=bonification.owed))
    for (day, text, letter_id), group in groupby(
        standing(account.entries), lambda entry: (entry.day, _entry_text(entry), entry.letter_id)
    ):
        entries = list(group)
        amount = total(entry.difference for entry in entries)
        if entries[0].entry_type == EntryType.WAIVER:
            lines.append(StatementLine(day, text, waived=-amount))
        else:
            lines.append(StatementLine(day, text, granted=amount, number=entries[0].number if letter_id else ""))
    if moved := account.waived - total(line.waived for line in lines):
        text = _("The waived events have since earned more") if moved < 0 else _("The waived events now earn less")
        lines.append(StatementLine(max(line.day for line in lines), text, waived=moved))
    lines.sort(key=lambda line: line.day)
    balances = accumulate(total([line.owed, line.waived]) - total([line.granted]) for line in lines)
    return [line._replace(balance=balance) for line, balance in zip(lines, balances, strict=True)]


def statement(account: Account) -> Listing:
    """A row's key is the number of its letter, if it has one."""
    columns: list[Column[StatementLine]] = [
        Column(_("Date"), lambda line: line.day, "day"),
        Column(_("Item"), lambda line: line.text),
        Column(_("Owed"), lambda line: "" if line.owed is None else line.owed, "money"),
        Column(_("Granted"), lambda line: "" if line.granted is None else line.granted, "money"),
        Column(_("Waived"), lambda line: "" if line.waived is None else line.waived, "money"),
        Column(_("Balance"), lambda line: line.balance, "money"),
    ]
    listing = Listing.of(_("Balance"), columns, statement_lines(account), key=lambda line: line.number or None)
    sums = Row(("", _("Total"), account.owed, account.paid, account.waived, account.balance), tone=_tone(account))
    return listing.followed_by([sums]) if listing.rows else listing


def effects(effects: Sequence[Effect]) -> Listing:
    def tone(effect: Effect) -> Tone:
        return Tone.WARN if effect.after + effect.waived < effect.granted else Tone.PLAIN

    columns: list[Column[Effect]] = [
        Column(_("Customer"), lambda effect: effect.customer),
        Column(_("Granted"), lambda effect: effect.granted, "money"),
        Column(_("Owed before"), lambda effect: effect.before, "money"),
        Column(_("Owed after"), lambda effect: effect.after, "money"),
        Column(_("Difference"), lambda effect: effect.after - effect.before, "money"),
        Column(_("Balance after"), lambda effect: effect.after + effect.waived - effect.granted, "money"),
        Column(_("PPE"), lambda effect: effect.ppe, "ppe"),
    ]
    return Listing.of(_("Granted amounts that move"), columns, effects, tone=tone, footer=explain.effects(effects))


_TONES = {
    Status.DUE: Tone.INFO,
    Status.BLOCKED: Tone.BAD,
    Status.GRANTED: Tone.GOOD,
    Status.CORRECTION: Tone.WARN,
    Status.AWAITING_CLAIM: Tone.MUTED,
}


def tone_of(bonification: Bonification) -> Tone:
    return _TONES.get(bonification.status, Tone.PLAIN)


def deadline_of(owed: Bonification, sooner: Deadlines | None) -> date | None:
    """The one that a clerk must keep: a consumer's claim needs its answer before the term for granting ends."""
    if owed.deadline is None or owed.grants or not sooner:
        return owed.deadline
    return min(owed.deadline, sooner.get(owed.claim_key, date.max))


def bonifications(
    listed: Sequence[Bonification],
    today: date,
    *more: Column[Bonification],
    of_one_customer: bool = False,
    sooner: Deadlines | None = None,
    basis: Callable[[Basis], str] = labels.basis,
) -> Listing:
    def is_overdue(owed: Bonification) -> bool:
        waits = owed.status != Status.GRANTED and (owed.change > 0 or not owed.grants)
        return waits and (deadline_of(owed, sooner) or date.max) < today

    def status(owed: Bonification) -> str:
        return f"{explain.status(owed)}, {_('overdue')}" if is_overdue(owed) else explain.status(owed)

    def tone(owed: Bonification) -> Tone:
        return Tone.BAD if is_overdue(owed) else tone_of(owed)

    known = 3 if of_one_customer else 0
    columns: list[Column[Bonification]] = [
        Column(_("Date"), lambda owed: owed.day, "day", spare=1),
        Column(_("Customer"), lambda owed: owed.contract.customer, spare=known),
        Column(_("Amount"), lambda owed: owed.amount, "money"),
        Column(_("Status"), status, is_status=True),
        Column(_("Deadline"), lambda owed: deadline_of(owed, sooner), "day"),
        Column(_("Basis"), lambda owed: basis(owed.basis)),
        Column(_("PPE"), lambda owed: owed.point.ppe, "ppe", spare=known or 2),
        *more,
    ]
    footer = total_by(_("by the day of the event"), total(owed.amount for owed in listed))
    if blocked := sum(owed.amount is None for owed in listed):
        footer += " · " + n_("{count} is blocked and has no amount", "{count} are blocked and have no amount", blocked)
    return Listing.of(_("Bonifications"), columns, listed, tone=tone, footer=footer)


def _billed(items: Sequence[BillingItem], heading: Callable[[str, str], str]) -> Listing:
    """`heading` chooses between a column's name in the file and on the screen."""
    with in_polish():
        bases = {basis: labels.basis(basis) for basis in Basis}
    columns: list[Column[BillingItem]] = [
        Column(heading("Sprzedawca", _("Seller")), lambda item: item.seller),
        Column(heading("PPE", _("PPE")), lambda item: item.ppe, "ppe"),
        Column(heading("Odbiorca", _("Customer")), lambda item: item.recipient),
        Column(heading("Pismo", _("Letter")), lambda item: item.letter_number),
        Column(heading("Data pisma", _("Date")), lambda item: item.letter_day, "day"),
        Column(heading("Kod CSIRE", _("CSIRE code")), lambda item: item.csire_code),
        Column(heading("Podstawa", _("Basis")), lambda item: bases[item.basis]),
        Column(heading("Data zdarzenia", _("Event")), lambda item: item.event_day, "day"),
        Column(heading("Kwota netto", _("Amount")), lambda item: item.amount, "money"),
    ]
    footer = total_by(_("by the day of the letter"), total(item.amount for item in items))
    return Listing.of("Bonifikaty", columns, items, key=lambda item: item.entry_id, footer=footer)


def billing_file(items: Sequence[BillingItem]) -> Listing:
    """Billing systems rely on its columns and words, so they do not change with the language."""
    return _billed(items, lambda in_file, _on_screen: in_file)


def waiting_for_handover(items: Sequence[BillingItem]) -> Listing:
    """The file's rows under headings in the user's language."""
    return _billed(items, lambda _in_file, on_screen: on_screen)


def seller_name(seller: str | None) -> str:
    return _("Several sellers") if seller is None else seller or _("(not given)")


def by_seller(handed: Sequence[Handed]) -> Listing:
    columns: list[Column[Handed]] = [
        Column(_("Number"), lambda handover: handover.number, "integer"),
        Column(_("Seller"), lambda handover: seller_name(handover.items[0].seller)),
        Column(_("Count"), lambda handover: len(handover.items), "integer"),
        Column(_("Amount"), lambda handover: handover.amount, "money"),
        Column(_("Files"), lambda handover: ", ".join(path.name for path in handover.files)),
    ]
    footer = _("Total: {amount}", amount=formats.money(total(handover.amount for handover in handed)))
    return Listing.of(_("Hand-overs"), columns, handed, key=lambda handover: handover.number, footer=footer)


def _route(handover: HandoverEntry) -> str:
    return ", ".join([_("spreadsheet")] * handover.by_spreadsheet + ["CSIRE"] * handover.by_hub)


def past_handovers(handovers: Iterable[HandoverEntry]) -> Listing:
    columns: list[Column[HandoverEntry]] = [
        Column(_("Number"), lambda handover: handover.id, "integer"),
        Column(_("When"), lambda handover: formats.to_second(handover.at), "time"),
        Column(_("Who"), lambda handover: handover.who),
        Column(_("Count"), lambda handover: handover.items, "integer"),
        Column(_("Amount"), lambda handover: handover.amount, "money"),
        Column(_("Seller"), lambda handover: seller_name(handover.seller)),
        Column(_("Went by"), _route),
        Column(_("Files"), lambda handover: handover.files, spare=1),
    ]
    return Listing.of(_("Hand-overs"), columns, handovers, key=lambda handover: handover.id)
