"""Accounts, one account's statement, and what a change does to them."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from itertools import accumulate, groupby
from typing import NamedTuple

from models.results.cases import Urgency
from models.results.questions import Effect
from models.rules.accounts import Account
from models.rules.bonifications import ZERO, total
from models.rules.calendar import day_of
from models.rules.codes import EntryType
from models.rules.ledger import Entry, standing
from presentation import explain, formats, labels
from presentation.colours import Tone
from presentation.listing import Column, Listing, Row
from resources.i18n import _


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
    return Listing.of(_("Balances"), columns, accounts, tone=_tone)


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
    for each in account.bonifications:
        if each.owed:
            text = labels.basis(each.basis).capitalize()
            if not each.is_known:
                text += f" ({_('as granted, until its amount is known')})"
            lines.append(StatementLine(each.day, text, owed=each.owed))
    for (day, text, letter_id), group in groupby(
        standing(account.entries), lambda each: (each.day, _entry_text(each), each.letter_id)
    ):
        entries = list(group)
        amount = total(each.difference for each in entries)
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
