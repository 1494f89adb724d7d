"""Recorded hand-overs as messages for the national data hub.

Identifiers are derived from what neither a correction nor a restore changes. Changing how they are derived would
break the link from every later correction to what the hub already holds.
"""

import io
import json
import re
import warnings
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date
from itertools import groupby
from pathlib import Path
from typing import NamedTuple
from uuid import UUID, uuid5
from xml.etree.ElementTree import ParseError

from more_itertools import chunked, map_reduce

from models import paths
from models.errors import Problem, Refusal
from models.inputs import validation
from models.results.handovers import BillingItem, Corrected, HandedFacts, HubBatch, HubRecord
from models.results.hub import HubMessage, HubState, SentRecord
from models.rules import hub
from models.rules.calendar import day_of
from models.rules.codes import Basis
from models.rules.hub import Figure
from models.rules.ledger import Entry, WholeAmount, whole_amounts
from models.rules.records import Seller
from models.store import facts as stored_facts
from models.store import handovers, ledger
from models.store import hub as stored_hub
from models.store.database import Connection
from models.text import fold
from presentation import hub_words
from reports.hub import MOST_RECORDS
from resources.i18n import _
from services.documents.hub_figures import Calculations, Kept
from services.register import preferences, settings
from services.register.change import Change
from services.register.register import Register, When

_NAMESPACE = UUID("6f1d3c52-8a47-4b09-9e35-c2b7a0d4e618")


def derived_id(*marks: object) -> UUID:
    return uuid5(_NAMESPACE, "|".join(map(str, marks)))


def _transaction_id(amount: WholeAmount, facts: Mapping[int, HandedFacts]) -> UUID:
    """The hub takes no identifier twice, so a record that goes again gets another."""
    entry, handed = amount.entry, facts[amount.entry.id]
    marks = (entry.number, entry.at, f"{entry.difference:.2f}", entry.anchor.basis.value, entry.anchor.start)
    return derived_id(*marks, handed.ordinal, amount.part, *[handed.attempt] * bool(handed.attempt))


def _identifier(amount: WholeAmount, facts: Mapping[int, HandedFacts]) -> str:
    """At most 50 characters, beginning with the letter's number, by which the seller can ask about it."""
    number = re.sub(r"[^\w/.-]+", "_", amount.entry.number)[:33]
    return f"{number}-{_transaction_id(amount, facts).hex[-16:]}"


def _described_by(amount: WholeAmount) -> WholeAmount:
    """A correction to zero repeats the code, period and figures of the record that it corrects."""
    while not amount.value and amount.corrects:
        amount = amount.corrects
    return amount


def _in_order(entries: Sequence[Entry], times: Mapping[int, int]) -> list[Entry]:
    """Hand-overs made together, one for each seller, count as one: a customer may have changed sellers."""
    together = groupby(sorted(times), times.__getitem__)
    rounds = {number: index for index, (_at, numbers) in enumerate(together) for number in numbers}
    handed = (entry for entry in entries if entry.handover_id)
    return sorted(handed, key=lambda entry: (rounds[entry.handover_id or 0], entry.id))


class _Replay:
    """What some hand-overs told the hub, or will."""

    def __init__(self, connection: Connection, numbers: Collection[int], when: When) -> None:
        self.times = handovers.times(connection)
        point_ids = handovers.point_ids(connection, numbers)
        self._facts = handovers.facts(connection, settings.csire_codes(connection), point_ids)
        entries = [entry for at_point in ledger.by_point(connection, point_ids).values() for entry in at_point]
        amounts = whole_amounts(_in_order(entries, self.times))
        self.amounts = [amount for amount in amounts if amount.entry.handover_id in numbers]
        self._calculations = Calculations(connection, [_described_by(amount).subject for amount in self.amounts], when)
        written = stored_facts.having(connection, SentRecord, "entry_id", self._facts)
        self.written = {record.token: record for record in written}

    def in_letter(self, amount: WholeAmount) -> Kept | None:
        return self._calculations.in_letter(amount.subject, self._facts[amount.subject.id].ppe, amount.value)

    def _figures(self, amount: WholeAmount, described: WholeAmount) -> Mapping[str, str]:
        for source in (amount, described):
            written = self.written.get(str(_transaction_id(source, self._facts)))
            if written and written.figures:
                return dict(json.loads(written.figures))
        code = self._facts[described.subject.id].code
        return self._calculations.figures(described.subject, code, self.in_letter(described))

    def record(self, amount: WholeAmount, *, with_figures: bool = True) -> HubRecord:
        facts, described, earlier = self._facts, _described_by(amount), amount.corrects
        subject = described.subject
        lines = (self.in_letter(described) or {}).get("lines", ())
        first_day = day_of(subject.anchor.start)
        return HubRecord(
            transaction_id=_transaction_id(amount, facts),
            identifier=_identifier(amount, facts),
            letter_number=amount.entry.number,
            ppe=facts[subject.id].ppe,
            at=amount.entry.at,
            code=facts[subject.id].code,
            first_day=first_day,
            last_day=max(
                first_day, day_of(subject.anchor.end - 1), *(date.fromisoformat(line["day"]) for line in lines)
            ),
            value=amount.value,
            figures=self._figures(amount, described) if with_figures else {},
            corrects=Corrected(_identifier(earlier, facts), earlier.value) if earlier else None,
            entry_id=amount.entry.id,
        )


def sender_problems(eic: str) -> Iterator[str]:
    if not eic:
        yield _("A CSIRE message needs the operator's EIC code. Enter it in Settings, with the operator's details.")
    else:
        yield from (f"{eic}: {problem}" for problem in validation.eic_problems(eic))


def _record_problems(record: HubRecord) -> Iterator[str]:
    if not hub.is_point_code(record.ppe):
        yield _("{ppe} is an old-style PPE. CSIRE takes only codes of 18 digits; correct the point.", ppe=record.ppe)
    if not record.code:
        yield _(
            "Letter {number} for {ppe} has no CSIRE code. Enter one in Settings under CSIRE, or hand this PPE over "
            "by itself as XLSX or CSV.",
            number=record.letter_number,
            ppe=record.ppe,
        )
    elif record.code not in hub.MATRIX:
        yield _(
            "Letter {number} for {ppe} has the code {code}, which the hub does not know. Correct it in Settings under "
            "CSIRE, or hand this PPE over by itself as XLSX or CSV.",
            number=record.letter_number,
            ppe=record.ppe,
            code=record.code,
        )
    elif record.value >= 0 and (wrong := hub.against_matrix(record.code, record.figures)):
        yield _(
            "Letter {number} for {ppe}: the hub demands figures for {code} that are not known or do not fit its "
            "fields ({figures}). Enter the facts, or hand this PPE over by itself as XLSX or CSV.",
            number=record.letter_number,
            ppe=record.ppe,
            code=record.code,
            figures=", ".join(_(hub_words.FIGURES[figure]) for figure in wrong),
        )
    if record.value < 0:
        yield _(
            "Letter {number} for {ppe} takes back more than this register has handed over, so the message cannot "
            "name what it corrects. Hand the earlier letter over first, or this PPE by itself as XLSX or CSV.",
            number=record.letter_number,
            ppe=record.ppe,
        )


class _Route(NamedTuple):
    """Which message a record goes in."""

    is_earlier: bool
    seller: str
    message: str
    """The token of the one that it has gone in."""


def _routes(
    connection: Connection, number: int, records: Sequence[HubRecord], written: Mapping[str, SentRecord]
) -> dict[_Route, list[HubRecord]]:
    operator = settings.operator(connection)
    joined = (operator and operator.hub_since) or date.min
    sellers = {item.entry_id: item.seller for item in handovers.handed(connection, number)}
    tokens = {record.message for record in written.values() if record.handover_id == number}
    sent = {message.token: message.number for message in stored_facts.having(connection, HubMessage, "token", tokens)}

    def route(record: HubRecord) -> _Route:
        before = written.get(str(record.transaction_id))
        is_earlier = sent[before.message] == hub.EARLIER_BONIFICATIONS if before else record.last_day < joined
        return _Route(is_earlier, sellers[record.entry_id] if is_earlier else "", before.message if before else "")

    return dict(sorted(map_reduce(records, route).items(), key=lambda group: group[0][:2]))


def _no_seller_code(seller: str, record: HubRecord) -> str:
    if seller:
        return _(
            "An amount from before the operator joined CSIRE needs its seller's EIC code. Enter that of “{seller}” "
            "under CSIRE, Sellers, or import sellers.csv.",
            seller=seller,
        )
    return _(
        "Letter {number} for {ppe} is for a time before the operator joined CSIRE, and has no seller. Enter the "
        "seller, or hand this PPE over by itself as XLSX or CSV.",
        number=record.letter_number,
        ppe=record.ppe,
    )


def _message_id(records: Sequence[HubRecord]) -> UUID:
    return uuid5(records[0].transaction_id, "message")


def _drafted(
    connection: Connection, numbers: Collection[int], when: When
) -> tuple[dict[int, list[HubBatch]], list[tuple[int, str]]]:
    """Each hand-over's messages, and what the hub could not take, with its entry's id; 0 for the sender's own fault."""
    operator = settings.operator(connection)
    eic = operator.eic if operator else ""
    seller_codes = {fold(seller.name): seller.eic for seller in stored_facts.load(connection, Seller)}
    replay = _Replay(connection, numbers, when)
    problems = [(0, problem) for problem in sender_problems(eic)]
    batches: dict[int, list[HubBatch]] = {number: [] for number in numbers}
    for number, records in map_reduce(
        replay.amounts, lambda amount: amount.entry.handover_id or 0, replay.record
    ).items():
        problems += ((record.entry_id, problem) for record in records for problem in _record_problems(record))
        for route, routed in _routes(connection, number, records, replay.written).items():
            kind = hub.EARLIER_BONIFICATIONS if route.is_earlier else hub.BONIFICATIONS
            seller_eic = seller_codes.get(fold(route.seller), "")
            if route.is_earlier and not seller_eic:
                problems += ((record.entry_id, _no_seller_code(route.seller, record)) for record in routed)
            for part in chunked(routed, MOST_RECORDS):
                message_id = UUID(route.message) if route.message else _message_id(part)
                batches[number].append(HubBatch(message_id, kind, replay.times[number], eic, part, seller_eic))
    return batches, problems


def of_handovers(connection: Connection, numbers: Collection[int], when: When) -> dict[int, list[HubBatch]]:
    """Each hand-over's messages. A refusal names everything that the hub could not take."""
    batches, problems = _drafted(connection, numbers, when)
    if problems:
        raise Refusal([Problem(text) for text in dict.fromkeys(text for _entry_id, text in problems)])
    return batches


def fit_for_hub(change: Change, items: Sequence[BillingItem]) -> tuple[list[BillingItem], list[str]]:
    """Those that the hub can take, and why it cannot take the others. It tries the hand-over, and leaves no trace.

    An account with a decrease goes whole or not at all, since its amounts offset each other.
    """
    connection, going = change.connection, list(items)
    reasons: list[str] = []
    while going:
        with connection.begin_nested() as trial:
            number = handovers.add(connection, going, change.who, change.at)
            _batches, problems = _drafted(connection, [number], When(change.at, day_of(change.at)))
            trial.rollback()
        reasons = list(dict.fromkeys((*reasons, *(text for _entry_id, text in problems))))
        if not (unfit := {entry_id for entry_id, _text in problems}):
            break
        if 0 in unfit:
            return [], reasons
        lowered = {item.customer_id for item in going if item.amount < 0}
        stopped = lowered & {item.customer_id for item in going if item.entry_id in unfit}
        going = [item for item in going if item.entry_id not in unfit and item.customer_id not in stopped]
    return going, reasons


def joining_note(register: Register) -> str:
    """Empty once the day is entered."""
    operator = settings.current_operator(register)
    if operator is None or operator.hub_since:
        return ""
    return _(
        "The day on which the operator joined CSIRE (“W CSIRE od”) is not entered, so every amount goes as one for a "
        "later period. The hub will reject any for an earlier one. If there are such, enter that day first, with the "
        "operator's details."
    )


# What was written is kept, so that the hub's reply finds it.


class Written(NamedTuple):
    message: HubMessage
    records: list[SentRecord]


def _as_written(batch: HubBatch, number: int, *, is_copy: bool = False) -> Written:
    records = [
        SentRecord(
            token=str(record.transaction_id),
            message=str(batch.id),
            entry_id=record.entry_id,
            handover_id=number,
            number=record.identifier,
            corrects=record.corrects.identifier if record.corrects else "",
            ppe=record.ppe,
            value=record.value,
            figures=json.dumps(record.figures),
            is_copy=is_copy,
        )
        for record in batch.records
    ]
    return Written(HubMessage(str(batch.id), batch.number, batch.at, HubState.SENT, outgoing=True), records)


def _add(change: Change, written: Written) -> None:
    (message_id,) = stored_facts.add(change.connection, [written.message])
    stored_facts.add(change.connection, written.records)
    change.log("sent", "hub_message", message_id, after={"number": written.message.number})


def is_kept(connection: Connection, number: int) -> bool:
    records = stored_facts.having(connection, SentRecord, "handover_id", [number])
    return bool(records) and all(record.figures or record.returned for record in records)


def keep(change: Change, number: int, batches: Sequence[HubBatch], *, is_copy: bool) -> None:
    """A record that an earlier release wrote has now gone with its right figures."""
    before = {
        record.token: record for record in stored_facts.having(change.connection, SentRecord, "handover_id", [number])
    }
    for written in (_as_written(batch, number, is_copy=is_copy) for batch in batches):
        if written.records[0].token not in before:
            _add(change, written)
            continue
        for record in written.records:
            old = before[record.token]
            if old.state == HubState.FAULTY:
                old = old._replace(state=HubState.SENT, reply_code="")
            stored_facts.put(change.connection, old._replace(figures=record.figures))
        change.log("changed", "handover", number)


def _earlier_fault(record: HubRecord, in_letter: Kept | None) -> str:
    """The code of the first rule of the matrix that the releases which did not know it broke; empty if none."""
    required = hub.MATRIX.get(record.code)
    if required is None:
        return hub.OTHER_ERROR
    given: set[str] = set()
    if in_letter and in_letter["lines"] and in_letter["amount"] == f"{record.value:.2f}":
        given = {figure for name, figure in _EARLIER_FIGURES.items() if name in in_letter["lines"][0]}
        if in_letter["basis"] == Basis.VOLTAGE:
            given.add(Figure.DELIVERED)
    return next((hub.FIGURE_ERRORS[figure] for figure in hub.against_matrix(record.code, given)), "")


_EARLIER_FIGURES = {
    "days": Figure.DAYS,
    "price": Figure.PRICE,
    "delta_u": Figure.DEVIATION,
    "hours": Figure.DURATION,
    "wage": Figure.WAGE,
}
"""By the keys of a letter's line, as far as they decide which rule was broken first."""


def of_earlier_releases(connection: Connection, when: When) -> list[Written]:
    """Those kept no record of their messages, but the history names each hand-over's files."""
    as_xml = {number for number, files in handovers.file_names(connection).items() if handovers.is_xml(files)}
    if not (numbers := as_xml - stored_hub.recorded_handovers(connection, as_xml)):
        return []
    replay = _Replay(connection, numbers, when)
    messages = []
    for number, amounts in map_reduce(replay.amounts, lambda amount: amount.entry.handover_id or 0).items():
        for part in chunked(amounts, MOST_RECORDS):
            records = [replay.record(amount, with_figures=False) for amount in part]
            batch = HubBatch(_message_id(records), hub.BONIFICATIONS, replay.times[number], "", records)
            message, written = _as_written(batch, number)
            faults = map(_earlier_fault, records, map(replay.in_letter, part))
            judged = [
                record._replace(figures="", state=HubState.FAULTY if fault else HubState.SENT, reply_code=fault)
                for record, fault in zip(written, faults, strict=True)
            ]
            messages.append(Written(message, judged))
    return messages


def adopt_earlier(change: Change) -> None:
    """Keep them from now on, before a reply or a clerk acts on one."""
    for written in of_earlier_releases(change.connection, When(change.at, day_of(change.at))):
        _add(change, written)


MAIN_FILE = "6_10_1_1.xsd"


class Schemas:
    """Reads nothing outside the folder, and nothing from the network."""

    def __init__(self, folder: Path) -> None:
        import xmlschema  # Slow to load, and few hand-overs need it.

        try:
            if not (folder / MAIN_FILE).is_file():
                raise Refusal(_("The folder of schemas, {folder}, has no file {name}.", folder=folder, name=MAIN_FILE))
            base = Path(paths.without_prefix(folder.resolve()))  # A URI cannot hold the prefix.
            with warnings.catch_warnings():
                warnings.simplefilter("error", xmlschema.XMLSchemaImportWarning)
                warnings.simplefilter("error", xmlschema.XMLSchemaIncludeWarning)
                self._schema = xmlschema.XMLSchema(
                    (base / MAIN_FILE).as_uri(),
                    base_url=base.as_uri(),
                    allow="sandbox",
                    defuse="always",
                    use_fallback=False,
                )
        except (xmlschema.XMLSchemaException, Warning, ParseError, OSError, ValueError, LookupError) as error:
            cause = str(error).strip().partition("\n")[0]
            raise Refusal(_("The schemas in {folder} cannot be read: {cause}", folder=folder, cause=cause)) from None

    def problems(self, message: HubBatch, xml: bytes) -> Iterator[Problem]:
        for error in self._schema.iter_errors(io.BytesIO(xml)):
            path = error.path or ""
            place = path.rpartition("/")[2]
            if match := re.search(r"\bAdditionalSettlement(?:\[(\d+)\])?(?:/|$)", path):
                record = message.records[int(match[1] or 1) - 1]
                place = f"{record.letter_number}, {record.ppe}, {place}"
            cause = (error.reason or error.message)[:200]
            yield Problem(_("The hub's schema rejects {place}: {cause}", place=place, cause=cause))


def schemas_folder() -> Path | None:
    """The one that this computer's user has pointed to."""
    name = preferences.get("hub_schemas")
    return Path(name) if name else None


def choose_schemas_folder(folder: Path | None) -> None:
    """A folder whose schemas cannot be read is refused. None ends the validation."""
    if folder:
        Schemas(folder)
    preferences.put(hub_schemas=str(folder.resolve()) if folder else "")
