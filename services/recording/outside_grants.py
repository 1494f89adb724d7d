"""Amounts granted outside this register. They are ledger entries, so a mistaken one is reversed, not removed."""

from collections.abc import Mapping, Sequence
from typing import Any

from models.errors import Refusal
from models.inputs import validation
from models.inputs.datasets import DATASETS
from models.inputs.datasets.ledger import FOR_FILES
from models.results.lists import FactEntry, Origin
from models.results.points import NamedPoint
from models.results.questions import Question
from models.roles import Role
from models.rules.bonifications import Anchor
from models.rules.calendar import day_end, day_of, day_start
from models.rules.codes import OUTAGE_BASES, Basis, EntryType
from models.rules.contracts import nearest_contract, of_customer
from models.rules.ledger import Entry, reversal, standing
from models.rules.records import Contract, Point
from models.store import facts as stored_facts
from models.store import ledger, numbering
from presentation import formats
from resources.i18n import _
from services import forms
from services.recording import cases
from services.recording.fact_changes import Values
from services.register.change import Change
from services.register.register import Register

FORM_FIELDS = tuple(field for field in DATASETS["grants"].fields if field.name not in FOR_FILES)


def entry_of(change: Change, values: Values, contracts: Sequence[Contract]) -> Entry:
    """`contracts` are the point's."""
    today = day_of(change.at)
    if values["day"] > today:
        raise Refusal(_("This day is in the future."), "day")
    if values["event_day"] > today:
        raise Refusal(_("This day is in the future."), "event_day")
    theirs = of_customer(
        contracts, cases.named_customer(values.get("customer", ""), contracts, values["event_day"], "customer")
    )
    basis = values.get("basis") or Basis.UNSTATED
    is_waiver = values.get("waiver", False)
    code_key = basis
    if basis in OUTAGE_BASES:
        code_key = f"{'low' if nearest_contract(theirs, values['event_day']).low else 'higher'}_{basis}"
    return Entry(
        entry_type=EntryType.WAIVER if is_waiver else EntryType.OUTSIDE,
        point_id=theirs[0].point_id,
        customer_id=theirs[0].customer_id,
        anchor=Anchor(
            basis, day_start(values["event_day"]), max(day_end(values["event_day"]), values.get("event_end") or 0)
        ),
        difference=values["amount"],
        day=values["day"],
        number="" if is_waiver else values["number"],
        reason=values.get("note", ""),
        seller=nearest_contract(theirs, today).seller,
        code_key=code_key,
        for_billing=not (is_waiver or values.get("handed_over", True)),
        who=change.who,
        at=change.at,
        batch_id=change.batch_id,
    )


def _image(entry: Entry) -> dict[str, object]:
    return {"number": entry.number, "amount": entry.difference, "event_day": day_of(entry.anchor.start)}


def add(change: Change, entries: Sequence[Entry]) -> list[Entry]:
    """Gives them as stored. A number in this program's own form is never given again."""
    stored = ledger.add(change.connection, entries)
    for entry in stored:
        if change.batch_id is None:
            change.log("added", "ledger_entry", entry.id, after=_image(entry), point_id=entry.point_id)
    for year, serial in dict(sorted(filter(None, (numbering.parse(entry.number) for entry in entries)))).items():
        numbering.reserve(change.connection, year, serial, change.who, change.at)
    return stored


def reverse(change: Change, entry: Entry) -> None:
    opposite = reversal(entry, change.reason, change.who, change.at)
    ledger.add(change.connection, [opposite._replace(batch_id=change.batch_id)])
    change.log("removed", "ledger_entry", entry.id, before=_image(entry), point_id=entry.point_id)


def _values(entry: Entry, named: NamedPoint) -> dict[str, Any]:
    return {
        "id": entry.id,
        "ppe": named.point.ppe,
        "event_day": day_of(entry.anchor.start),
        "amount": entry.difference,
        "number": entry.number,
        "day": entry.day,
        "customer": named.contract.customer,
        "basis": entry.anchor.basis,
        "handed_over": not entry.for_billing,
        "waiver": False,
        "note": entry.reason,
    }


def listed(register: Register) -> list[FactEntry]:
    """The latest first."""
    with register.read() as connection:
        entries = standing(ledger.outside(connection))
        by_id = {
            point.id: point
            for point in stored_facts.having(connection, Point, "id", {entry.point_id for entry in entries})
        }
        contracts = stored_facts.having(connection, Contract, "customer_id", {entry.customer_id for entry in entries})
    by_customer = {contract.customer_id: contract for contract in contracts}
    named = (
        _values(entry, NamedPoint(by_id[entry.point_id], by_customer[entry.customer_id])) for entry in reversed(entries)
    )
    return [FactEntry(values, Origin.ENTERED, values["customer"]) for values in named]


def _reverse_seen(change: Change, original: Values) -> None:
    change.need_reason()
    entry = next(
        (stored for stored in standing(ledger.outside(change.connection)) if stored.id == original["id"]), None
    )
    if entry is None:
        raise Refusal(_("Someone else has changed this record in the meantime."))
    reverse(change, entry)


def save(register: Register, texts: Mapping[str, str], original: Values | None = None, reason: str = "") -> None:
    values = forms.parse(FORM_FIELDS, texts)
    with register.write(Role.CARE, reason) as change:
        point_id = forms.point_id(change.connection, values["ppe"])
        if original:
            _reverse_seen(change, original)
        contracts = stored_facts.by_point(change.connection, Contract, [point_id])[point_id]
        entry = entry_of(change, values, contracts)
        for other in standing(ledger.by_point(change.connection, [point_id]).get(point_id, ())):
            if other.number == entry.number and (other.letter_id or other.anchor == entry.anchor):
                raise Refusal(_("This is already recorded."), "number")
        contract = nearest_contract(of_customer(contracts, entry.customer_id), values["event_day"])
        if validation.is_large(abs(entry.difference), contract):
            text = _(
                "{amount} is an unusually large amount. It is set against what {customer} is owed.",
                amount=formats.money(entry.difference),
                customer=contract.customer,
            )
            change.ask(Question(text))
        add(change, [entry])


def remove(register: Register, original: Values, reason: str) -> None:
    with register.write(Role.CARE, reason) as change:
        _reverse_seen(change, original)
