"""Accounts, one account's statement, and what a change does to them."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from itertools import groupby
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


def _tone(account: Account) -> Tone:
    return Tone.WARN if account.needs_decision else Tone.PLAIN


def accounts(found: Sequence[Account]) -> Listing:
    columns = [
        Column(_("PPE"), "ppe"),
        Column(_("Customer")),
        Column(_("Owed"), "money"),
        Column(_("Granted"), "money"),
        Column(_("Waived"), "money"),
        Column(_("Balance"), "money"),
        Column(_("Handed over"), "money"),
        Column(_("State"), is_status=True),
    ]
    rows = []
    for each in found:
        state = labels.name(labels.URGENCIES, Urgency.DECISION) if each.needs_decision else ""
        cells = (
            each.point.ppe,
            each.contract.customer,
            each.owed,
            each.paid,
            each.waived,
            each.balance,
            each.handed_over,
            state,
        )
        rows.append(Row(cells, each, _tone(each)))
    return Listing(_("Balances"), columns, rows)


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
    return sorted(lines, key=lambda each: each.day)


def statement(account: Account) -> Listing:
    """A row's key is the number of its letter, if it has one."""
    columns = [
        Column(_("Date"), "day"),
        Column(_("Item")),
        Column(_("Owed"), "money"),
        Column(_("Granted"), "money"),
        Column(_("Waived"), "money"),
        Column(_("Balance"), "money"),
    ]
    rows = []
    balance = ZERO
    for line in statement_lines(account):
        balance += total([line.owed, line.waived]) - total([line.granted])
        amounts = ("" if each is None else each for each in (line.owed, line.granted, line.waived))
        rows.append(Row((line.day, line.text, *amounts, balance), line.number or None))
    if rows:
        sums = (account.owed, account.paid, account.waived, account.balance)
        rows.append(Row(("", _("Total"), *sums), tone=_tone(account)))
    return Listing(_("Balance"), columns, rows)


def effects(found: Sequence[Effect]) -> Listing:
    columns = [
        Column(_("Customer")),
        Column(_("Granted"), "money"),
        Column(_("Owed before"), "money"),
        Column(_("Owed after"), "money"),
        Column(_("Difference"), "money"),
        Column(_("Balance after"), "money"),
        Column(_("PPE"), "ppe"),
    ]
    rows = []
    for each in found:
        cells = (
            each.customer,
            each.granted,
            each.before,
            each.after,
            each.after - each.before,
            each.after + each.waived - each.granted,
            each.ppe,
        )
        rows.append(Row(cells, each, Tone.WARN if each.after + each.waived < each.granted else Tone.PLAIN))
    return Listing(_("Granted amounts that move"), columns, rows, footer=explain.effects(found))
