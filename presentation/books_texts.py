"""A reconciliation in words and tiles, and as JSON."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from models.results.books import RESERVED, Books, Lettered, Part, Reconciliation, Reserve, month_of
from models.rules.bonifications import total
from models.rules.books import SIGNS, Movement
from models.rules.codes import Move
from presentation import formats
from presentation.colours import Tone
from presentation.formats import NBSP, money, number
from presentation.pictures import Figure
from resources.i18n import N_, _, n_

OPENING, CLOSING = "opening", "closing"
"""With the moves, they name the figures of a period."""
MOVES = {
    Move.ISSUED: N_("Issued in letters"),
    Move.VOIDED: N_("Letters voided"),
    Move.OUTSIDE: N_("Entered from outside"),
    Move.HANDED_OVER: N_("Handed over"),
    Move.RETURNED: N_("Returned by the hub"),
    Move.MOVED: N_("Change of seller"),
    Move.WAIVED: N_("Waived"),
    Move.PAID_OUTSIDE: N_("Credited outside"),
}
DAYS = {
    Move.ISSUED: N_("by the day of the letter"),
    Move.VOIDED: N_("by the day of voiding"),
    Move.OUTSIDE: N_("by the day of entering"),
    Move.HANDED_OVER: N_("by the day of the hand-over"),
    Move.RETURNED: N_("by the day of the return"),
    Move.MOVED: N_("by the day of the hand-over"),
    Move.WAIVED: N_("by the day of the decision"),
    Move.PAID_OUTSIDE: N_("by the day of entering"),
}
PARTS = {
    Part.DUE: N_("Due"),
    Part.AWAITING_CLAIM: N_("Owed if claimed"),
    Part.ONGOING: N_("Ongoing"),
    Part.UNKNOWN: N_("Amount unknown"),
    Part.TIME_BARRED: N_("Lapsed"),
    Part.OVERPAID: N_("Overpaid"),
}
_USUAL = (Move.ISSUED, Move.VOIDED, Move.HANDED_OVER, Move.WAIVED)
_BALANCE = N_(
    "The balance is what was granted and billing has not had. Each movement goes by its own day, never by the "
    "event's, so a later voiding or hand-over changes no earlier period."
)
_BESIDE = N_(
    "Letters that lower an amount count with a minus. Waived amounts, and those credited outside this program, do "
    "not move the balance. An amount stands with the seller on record when it was granted, until it is handed over."
)
_RESERVE = N_(
    "The reserve is what the events up to that day had earned and no letter had granted by then. It follows the "
    "facts as they are known now, so a corrected fact changes it. Unknown, lapsed and overpaid amounts are not in it. "
    "It holds the events of all years as they stood on that day, so it differs from the yearly report, which has one "
    "year's events as of today."
)


def definitions() -> list[str]:
    return [_(_BALANCE), _(_BESIDE), _(_RESERVE)]


def shown_moves(books: Books) -> list[Move]:
    return [move for move in Move if move in _USUAL or books.has(move)]


def period(books: Books) -> str:
    if (books.first, books.last) == month_of(books.first):
        return f"{formats.month(books.first.month)} {books.first.year}"
    return f"{formats.day(books.first)} – {formats.day(books.last)}"


def title(figure: str) -> str:
    return {OPENING: _("Opening balance"), CLOSING: _("Closing balance")}.get(figure) or _(MOVES[Move(figure)])


def dating(books: Books, figure: str) -> str:
    """Which day a figure goes by."""
    if figure == OPENING:
        return _("at the start of {day}", day=formats.day(books.first))
    if figure == CLOSING and books.last < books.today:
        return _("at the end of {day}", day=formats.day(books.last))
    return _("as of {day}", day=formats.day(books.today)) if figure == CLOSING else _(DAYS[Move(figure)])


def equation(books: Books) -> str:
    terms = [
        f"{'+' if SIGNS[move] * (books.sum(move) or 1) > 0 else '−'} {title(move)}{NBSP}{money(abs(books.sum(move)))}"
        for move in shown_moves(books)
        if SIGNS[move] and move != Move.MOVED
    ]
    return f"{title(OPENING)}{NBSP}{money(books.opening)} {' '.join(terms)} = {money(books.closing)}"


def _letters(movements: Sequence[Movement]) -> dict[str, str]:
    numbers = list(dict.fromkeys(movement.number for movement in movements))
    return {"numbers": formats.first_few(numbers, 3), "amount": money(total(line.amount for line in movements))}


def cautions(books: Books) -> Iterator[str]:
    """Why its figures may differ from those of another statement of the same days."""
    if books.first > books.today:
        yield _("The period has not begun.")
    elif books.last >= books.today:
        yield _("The period has not ended, so its figures may still change.")
    if late := books.recorded_later:
        yield _("Letters for {amount} are dated in this period, but were issued after it: {numbers}.", **_letters(late))
    if early := books.dated_earlier:
        yield _(
            "Letters for {amount} are dated before this period, but were issued later, and so changed its opening "
            "balance: {numbers}.",
            **_letters(early),
        )


def unknown(reserve: Reserve) -> str:
    count = reserve.unknown
    return n_("and {count} with no amount yet", "and {count} with no amount yet", count) if count else ""


def reserve_line(reserve: Reserve) -> str:
    text = _(
        "Reserve at {day}, by the day of the event: {amount}", day=formats.day(reserve.day), amount=money(reserve.total)
    )
    text, year = f"{text} {unknown(reserve)}".strip(), reserve.day.year
    if earlier := total(line.amount for line in reserve.of(*RESERVED) if line.bonification.day.year < year):
        text += f"; {_('of which {amount} for events before {year}', amount=money(earlier), year=year)}"
    return text


def tiles(books: Books) -> list[Figure]:
    """Each one's key is its figure."""
    amounts: dict[str, Decimal] = {
        OPENING: books.opening,
        **{move: books.sum(move) for move in (Move.ISSUED, Move.VOIDED, Move.HANDED_OVER)},
        CLOSING: books.closing,
        Move.WAIVED: books.sum(Move.WAIVED),
    }
    remarks = {
        OPENING: _("granted, not handed over"),
        Move.ISSUED: _("decreases included"),
        CLOSING: _("granted, not handed over"),
        Move.WAIVED: _("does not move the balance"),
    }
    return [
        Figure(
            title(figure),
            number(amount, 2),
            "zł",
            note=dating(books, figure),
            remark=remarks.get(figure, ""),
            explanation=f"{_(_BALANCE)} {_(_BESIDE)}",
            key=figure,
            period=f"{formats.day(books.first)} – {formats.day(books.last)}",
        )
        for figure, amount in amounts.items()
    ]


def lettered_tile(lettered: Lettered) -> Figure:
    """Beside the year's total, which goes by the day of the event."""
    remarks = [_("today: {amount}", amount=money(lettered.today))]
    if lettered.voided:
        remarks.append(_("the total includes {amount} since voided", amount=money(lettered.voided)))
    return Figure(
        _("Letters: {month}", month=formats.month(lettered.day.month)),
        number(lettered.month, 2),
        "zł",
        note=_(DAYS[Move.ISSUED]),
        remark="; ".join(remarks),
        tone=Tone.MUTED,
        explanation=_("What this month's letters granted, whenever their events were. It opens the reconciliation."),
        key=lettered,
        period=f"{lettered.day:01.%m}–{lettered.day:%d.%m.%Y}",
    )


def _figures(books: Books) -> dict[str, str]:
    moves = {move.value: str(books.sum(move)) for move in Move}
    return {"opening": str(books.opening), **moves, "to_hand_over": str(books.closing)}


def _reserved(reserve: Reserve) -> dict[str, object]:
    sums = {part.value: str(reserve.sum(part)) for part in Part if part != Part.UNKNOWN}
    return {"total": None if reserve.total is None else str(reserve.total), **sums, "unknown": reserve.unknown}


def _line(books: Books, movement: Movement) -> dict[str, object]:
    return {
        "number": movement.number,
        "letter_date": movement.dated.isoformat(),
        "ppe": books.ppes[movement.point_id],
        "seller": movement.seller,
        "amount": str(movement.amount),
    }


def as_json(reconciliation: Reconciliation) -> dict[str, Any]:
    books, reserve = reconciliation
    return {
        "from": books.first.isoformat(),
        "to": books.last.isoformat(),
        **_figures(books),
        "sellers": [{"seller": seller, **_figures(its_books)} for seller, its_books in books.by_seller.items()],
        "months": [{"month": f"{month.first:%Y-%m}", **_figures(month)} for month in books.by_month],
        "movements": [
            {
                "date": movement.day.isoformat(),
                "kind": movement.move.value,
                **_line(books, movement),
                "handover": movement.handover_id,
                "recorded": movement.recorded.isoformat(),
            }
            for movement in books.by_letter()
        ],
        "waiting": [_line(books, movement) for movement in books.waiting()],
        "reserve": {
            "date": reserve.day.isoformat(),
            **_reserved(reserve),
            "sellers": [{"seller": seller, **_reserved(part)} for seller, part in reserve.by_seller.items()],
        },
    }
