"""What is held on one customer, as tables that they can read."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from models.inputs.datasets import DATASETS
from models.paging import Paged
from models.results.privacy import Holdings, Record
from models.rules.calendar import day_of
from models.rules.codes import Basis
from models.rules.records import POINT_RECORDS
from presentation import field_text, labels
from presentation.listing import Column, Listing, Row
from presentation.tables import history_tables
from presentation.tables.letter_tables import EVENTS
from presentation.tables.message_tables import DELIVERIES
from resources.i18n import _

_DATASETS = {"contract": DATASETS["points"]} | {
    dataset.entity: dataset for dataset in DATASETS.values() if dataset.record in POINT_RECORDS
}


def _listing(title: str, records: Sequence[Record], columns: Mapping[str, Column]) -> Listing:
    return Listing(title, list(columns.values()), [Row(tuple(each[name] for name in columns)) for each in records])


def _facts(held: Holdings, table: str) -> Listing:
    dataset = _DATASETS[table]
    records = held.records[table]
    if table == "manual_entry":
        records = [{**each, "basis": labels.basis(Basis(each["basis"]))} for each in records]
    fields = [field for field in dataset.fields if any(each.get(field.name) not in (None, "") for each in records)]
    rows = [Row(tuple(field_text.shown(field, each[field.name]) for field in fields)) for each in records]
    title = _("Contracts") if table == "contract" else _(dataset.label)
    return Listing(title, [Column(field.title) for field in fields], rows)


def _case_files(held: Holdings) -> Listing:
    received = {(table, each["id"]): each["received"] for table in ("claim", "request") for each in held.records[table]}
    records = [
        {**each, "case": received.get(("claim", each["claim_id"])) or received["request", each["request_id"]]}
        for each in held.records["case_item"]
        if each["text"] or each["file"]
    ]
    columns = {
        "case": Column(_("Case received on"), "day"),
        "at": Column(_("When"), "time"),
        "text": Column(_("Note")),
        "file": Column(_("File")),
    }
    return _listing(_("Notes and scans"), records, columns)


def _supply(held: Holdings) -> list[Listing]:
    cuts = [{**each, "kind": labels.kind(each["planned"])} for each in held.records["interruption"]]
    months: dict[str, Decimal] = {}
    for each in held.records["reading"]:
        month = f"{day_of(each['start']):%m.%Y}"
        months[month] = months.get(month, Decimal(0)) + each["energy_kwh"]
    times = {"start": Column(_("Start"), "time"), "end": Column(_("End"), "time")}
    return [
        _listing(_("Interruptions"), cuts, times | {"kind": Column(_("Kind"))}),
        Listing(
            _("Consumption"),
            [Column(_("Month")), Column("kWh", "number")],
            [Row((month, energy.normalize())) for month, energy in months.items()],
            footer=_("Summed by the month in which a reading begins. Each reading is in dane.json."),
        ),
    ]


def _calls(held: Holdings) -> Listing:
    columns = {
        "at": Column(_("When"), "time"),
        "phone": Column(_("Phone")),
        "place": Column(_("Place")),
        "note": Column(_("What the caller says")),
        "outcome": Column(_("What was done")),
    }
    return _listing(_("Calls"), held.records["phone_call"], columns)


def _letters(held: Holdings) -> list[Listing]:
    numbers = {each["id"]: each["number"] for each in held.records["letter"]}
    events = [
        {**each, "number": numbers[each["letter_id"]], "event": labels.name(EVENTS, each["event"])}
        for each in held.records["letter_event"]
    ]
    messages = [
        {**each, "number": numbers[each["letter_id"]], "state": labels.name(DELIVERIES, each["state"])}
        for each in held.records["message"]
    ]
    entries = [{**each, "basis": labels.basis(each["basis"])} for each in held.records["ledger_entry"]]
    number = {"number": Column(_("Letter"))}
    dated = number | {"day": Column(_("Day"), "day")}
    amount = Column(_("Amount"), "money")
    sent = {"at": Column(_("When"), "time"), "recipient": Column(_("E-mail")), "state": Column(_("State"))}
    granted = {"basis": Column(_("Basis")), "difference": amount, "reason": Column(_("Reason"))}
    return [
        _listing(_("Letters"), held.records["letter"], dated | {"amount": amount, "file": Column(_("File"))}),
        _listing(_("What became of letters"), events, dated | {"event": Column(_("What")), "text": Column(_("Note"))}),
        _listing(_("E-mail"), messages, number | sent),
        _listing(_("Balance"), entries, dated | granted),
    ]


def sections(held: Holdings) -> list[Listing]:
    """Those that have anything in them."""
    found = [
        *(_facts(held, table) for table in _DATASETS),
        _case_files(held),
        *_supply(held),
        _calls(held),
        *_letters(held),
        history_tables.history(Paged(list(held.history), len(held.history))),
    ]
    return [each for each in found if each.rows]
