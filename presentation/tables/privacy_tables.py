"""What is held on one customer, as tables that they can read, and what an administrator is told of anonymising."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from operator import itemgetter

from models.inputs.datasets import DATASETS
from models.results.administration import Anonymised, Holdings, Prospect, Record
from models.rules.calendar import day_of
from models.rules.codes import Basis
from models.rules.records import POINT_RECORDS
from models.searching import Paged
from presentation import field_text, labels
from presentation.listing import Column, Listing
from presentation.tables import history_tables, hub_tables
from presentation.tables.letter_tables import DELIVERIES, EVENTS
from resources.i18n import _, n_

_DATASETS = {"contract": DATASETS["points"]} | {
    dataset.entity: dataset for dataset in DATASETS.values() if dataset.record in POINT_RECORDS
}


def _facts(held: Holdings, table: str) -> Listing:
    dataset = _DATASETS[table]
    records = held.records[table]
    if table == "manual_entry":
        records = [{**record, "basis": labels.basis(Basis(record["basis"]))} for record in records]
    fields = [field for field in dataset.fields if any(record.get(field.name) not in (None, "") for record in records)]
    title = _("Contracts") if table == "contract" else _(dataset.label)
    return Listing.of(title, [field_text.column(field) for field in fields], records)


def _case_files(held: Holdings) -> Listing:
    claims, requests = (
        {case["id"]: case["received"] for case in held.records[table]} for table in ("claim", "request")
    )
    columns: list[Column[Record]] = [
        Column(_("Case received on"), lambda item: claims.get(item["claim_id"]) or requests[item["request_id"]], "day"),
        Column(_("When"), itemgetter("at"), "time"),
        Column(_("Note"), itemgetter("text")),
        Column(_("File"), itemgetter("file")),
    ]
    items = [item for item in held.records["case_item"] if item["text"] or item["file"]]
    return Listing.of(_("Notes and scans"), columns, items)


def _interruptions(held: Holdings) -> Listing:
    columns: list[Column[Record]] = [
        Column(_("Start"), itemgetter("start"), "time"),
        Column(_("End"), itemgetter("end"), "time"),
        Column(_("Kind"), lambda cut: labels.kind(cut["planned"])),
    ]
    return Listing.of(_("Interruptions"), columns, held.records["interruption"])


def _consumption(held: Holdings) -> Listing:
    months: dict[str, Decimal] = defaultdict(Decimal)
    for reading in held.records["reading"]:
        months[f"{day_of(reading['start']):%m.%Y}"] += reading["energy_kwh"]
    columns: list[Column[str]] = [Column(_("Month")), Column("kWh", lambda month: months[month].normalize(), "number")]
    footer = _("Summed by the month in which a reading begins. Each reading is in dane.json.")
    return Listing.of(_("Consumption"), columns, months, footer=footer)


def _calls(held: Holdings) -> Listing:
    columns: list[Column[Record]] = [
        Column(_("When"), itemgetter("at"), "time"),
        Column(_("Phone"), itemgetter("phone")),
        Column(_("Place"), itemgetter("place")),
        Column(_("What the caller says"), itemgetter("note")),
        Column(_("What was done"), itemgetter("outcome")),
    ]
    return Listing.of(_("Calls"), columns, held.records["phone_call"])


def _letters(held: Holdings) -> list[Listing]:
    def listed(title: str, table: str, *columns: Column[Record]) -> Listing:
        return Listing.of(title, columns, held.records[table])

    numbers = {letter["id"]: letter["number"] for letter in held.records["letter"]}
    of_letter: Column[Record] = Column(_("Letter"), lambda record: numbers[record["letter_id"]])
    number: Column[Record] = Column(_("Letter"), itemgetter("number"))
    day: Column[Record] = Column(_("Day"), itemgetter("day"), "day")
    amount: Column[Record] = Column(_("Amount"), itemgetter("amount"), "money")
    return [
        listed(_("Letters"), "letter", number, day, amount, Column(_("File"), itemgetter("file"))),
        listed(
            _("What became of letters"),
            "letter_event",
            of_letter,
            day,
            Column(_("What"), lambda event: labels.name(EVENTS, event["event"])),
            Column(_("Note"), itemgetter("text")),
        ),
        listed(
            _("E-mail"),
            "message",
            of_letter,
            Column(_("When"), itemgetter("at"), "time"),
            Column(_("E-mail"), itemgetter("recipient")),
            Column(_("State"), lambda message: labels.name(DELIVERIES, message["state"])),
        ),
        listed(
            _("Balance"),
            "ledger_entry",
            number,
            day,
            Column(_("Basis"), lambda entry: labels.basis(entry["basis"])),
            Column(_("Amount"), itemgetter("difference"), "money"),
            Column(_("Reason"), itemgetter("reason")),
        ),
    ]


def sections(held: Holdings) -> list[Listing]:
    """Those that have anything in them."""
    listings = [
        *(_facts(held, table) for table in _DATASETS),
        _case_files(held),
        _interruptions(held),
        _consumption(held),
        _calls(held),
        *_letters(held),
        *hub_tables.of_customer(held.records),
        history_tables.history(Paged(list(held.history), len(held.history))),
    ]
    return [listing for listing in listings if listing.rows]


def _kept(numbers: Sequence[str]) -> list[str]:
    text = _(
        "These letters also cover other customers, and stay whole until those are anonymised too: {numbers}.",
        numbers=", ".join(numbers),
    )
    return [text] if numbers else []


def backups_warning(folders: Sequence[str], on_server: bool) -> str:
    text = _(
        "Backups made until now still hold the data, those in {path} too, and so do files saved and e-mail sent. "
        "Restoring a backup into this register does not bring the data back; restoring it into a new register, or "
        "over a damaged one, does.",
        path=", ".join(folders),
    )
    if on_server:
        text += " " + _("The server's own files, logs and backups may hold it until they are overwritten.")
    return text


def what_goes(prospect: Prospect) -> list[str]:
    goes = _(
        "This cannot be undone. {customer} loses their name, addresses, NIP, contacts, notes, reasons, "
        "{scans}, {letters} and {calls}, in the history too. The PPE, dates, numbers, amounts and indices "
        "stay.",
        customer=prospect.contract.customer,
        scans=n_("{count} scan", "{count} scans", prospect.scans),
        letters=n_("the PDF of {count} letter", "the PDFs of {count} letters", prospect.letters),
        calls=n_("the details of {count} call", "the details of {count} calls", prospect.calls),
    )
    return [goes, *_kept(prospect.kept_letters)]


def anonymising_outcome(done: Anonymised) -> list[str]:
    texts = [_("Anonymised. The customer is now “{name}”.", name=done.name), *_kept(done.kept_letters)]
    if done.quoting_letters:
        texts.append(
            _(
                "These documents were issued to others and stay as they were sent, so their PDFs may still mention the "
                "customer: {numbers}.",
                numbers=", ".join(done.quoting_letters),
            )
        )
    if not done.compacted:
        texts.append(
            _(
                "The database was busy or short of room, so its unused space may still hold the data. Close other "
                "windows and anonymise this customer again."
            )
        )
    return texts
