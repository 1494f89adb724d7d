"""Recorded hand-overs as messages for the national data hub.

Identifiers are derived from what neither a correction nor a restore changes, so they need no storing. Changing how
they are derived would break the link from every later correction to what the hub already holds.
"""

import io
import re
import warnings
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from itertools import groupby
from pathlib import Path
from typing import Any
from uuid import UUID, uuid5
from xml.etree.ElementTree import ParseError

from more_itertools import chunked

from models import paths
from models.errors import Problem, Refusal
from models.inputs import validation
from models.results.handovers import Corrected, HandedFacts, HubFigures, HubMessage, HubRecord
from models.rules.calendar import day_of
from models.rules.codes import OUTAGE_BASES, Basis
from models.rules.ledger import Entry, WholeAmount, whole_amounts
from models.store import handovers, ledger, letters
from models.store.database import Connection
from reports import billing
from resources.i18n import _
from services.register import preferences, settings

_NAMESPACE = UUID("6f1d3c52-8a47-4b09-9e35-c2b7a0d4e618")

_Kept = Mapping[str, Any]
"""A bonification, or one of its lines, as a letter keeps it."""


def _transaction_id(amount: WholeAmount, facts: Mapping[int, HandedFacts]) -> UUID:
    entry = amount.entry
    marks = (entry.number, entry.at, f"{entry.difference:.2f}", entry.anchor.basis.value, entry.anchor.start)
    return uuid5(_NAMESPACE, "|".join(map(str, (*marks, facts[entry.id].ordinal, amount.part))))


def _identifier(amount: WholeAmount, facts: Mapping[int, HandedFacts]) -> str:
    """At most 50 characters, beginning with the letter's number, by which the seller can ask about it."""
    number = re.sub(r"[^\w/.-]+", "_", amount.entry.number)[:33]
    return f"{number}-{_transaction_id(amount, facts).hex[-16:]}"


def _calculation(amount: WholeAmount, kept: Sequence[_Kept], ppe: str) -> _Kept | None:
    """The letter's calculation, if it arrives at this very amount."""
    anchor = amount.subject.anchor
    is_one_point = len({figures["ppe"] for figures in kept}) == 1
    wanted = (anchor.basis, day_of(anchor.start).isoformat(), f"{amount.value:.2f}")
    same = (figures for figures in kept if (figures["basis"], figures["date"], figures["amount"]) == wanted)
    return next((figures for figures in same if is_one_point or figures["ppe"] == ppe), None)


def _figures(calculation: _Kept) -> HubFigures:
    def sole(name: str) -> Decimal | None:
        values = {Decimal(line[name]) for line in calculation["lines"] if name in line}
        return values.pop() if len(values) == 1 else None

    price = sole("price")
    energy = None if calculation["energy_kwh"] is None else Decimal(calculation["energy_kwh"])
    return HubFigures(
        days=sole("days"),
        price_per_kwh=None if price is None else price / 1000,
        delivered_kwh=sole("energy_kwh") if calculation["basis"] == Basis.VOLTAGE else None,
        delta_u=sole("delta_u"),
        hourly_rate=sole("rate"),
        hours=sole("hours"),
        multiplier=sole("multiplier"),
        undelivered_kwh=energy if calculation["basis"] in OUTAGE_BASES else None,
        wage=sole("wage"),
    )


def _record(amount: WholeAmount, facts: Mapping[int, HandedFacts], figures: Mapping[int, Any]) -> HubRecord:
    subject, earlier = amount.subject, amount.corrects
    ppe = facts[subject.id].ppe
    calculation = _calculation(amount, figures.get(subject.letter_id or 0, {}).get("bonifications", ()), ppe)
    line_days = [date.fromisoformat(line["day"]) for line in calculation["lines"]] if calculation else []
    first_day = day_of(subject.anchor.start)
    return HubRecord(
        transaction_id=_transaction_id(amount, facts),
        identifier=_identifier(amount, facts),
        letter_number=amount.entry.number,
        ppe=ppe,
        at=amount.entry.at,
        code=facts[subject.id].code,
        first_day=first_day,
        last_day=max(first_day, day_of(subject.anchor.end - 1), *line_days),
        value=amount.value,
        figures=_figures(calculation) if calculation else HubFigures(),
        corrects=Corrected(_identifier(earlier, facts), earlier.value) if earlier else None,
    )


def _in_order(entries: Sequence[Entry], times: Mapping[int, int]) -> list[Entry]:
    """Hand-overs made together, one for each seller, count as one: a customer may have changed sellers."""
    together = groupby(sorted(times), times.__getitem__)
    rounds = {number: index for index, (_at, numbers) in enumerate(together) for number in numbers}
    handed = (entry for entry in entries if entry.handover_id)
    return sorted(handed, key=lambda entry: (rounds[entry.handover_id or 0], entry.id))


def _records(connection: Connection, times: Mapping[int, int], numbers: Collection[int]) -> dict[int, list[HubRecord]]:
    point_ids = handovers.point_ids(connection, numbers)
    facts = handovers.facts(connection, settings.csire_codes(connection), point_ids)
    entries = [entry for at_point in ledger.by_point(connection, point_ids).values() for entry in at_point]
    amounts = [amount for amount in whole_amounts(_in_order(entries, times)) if amount.entry.handover_id in numbers]
    figures = letters.figures(connection, {amount.subject.letter_id or 0 for amount in amounts})
    by_number: dict[int, list[HubRecord]] = {number: [] for number in numbers}
    for whole_amount in amounts:
        by_number[whole_amount.entry.handover_id or 0].append(_record(whole_amount, facts, figures))
    return by_number


def _sender_problems(eic: str) -> Iterator[str]:
    if not eic:
        yield _("A CSIRE message needs the operator's EIC code. Enter it in Settings, with the operator's details.")
    else:
        yield from (f"{eic}: {problem}" for problem in validation.eic_problems(eic))


def _record_problems(record: HubRecord) -> Iterator[str]:
    if not re.fullmatch("[0-9]{18}", record.ppe):
        yield _("{ppe} is an old-style PPE. CSIRE takes only codes of 18 digits; correct the point.", ppe=record.ppe)
    if not record.code:
        yield _(
            "Letter {number} for {ppe} has no CSIRE code. Enter one in Settings under CSIRE, or hand this PPE over "
            "by itself as XLSX or CSV.",
            number=record.letter_number,
            ppe=record.ppe,
        )
    if record.value < 0:
        yield _(
            "Letter {number} for {ppe} takes back more than this register has handed over, so the message cannot "
            "name what it corrects. Hand the earlier letter over first, or this PPE by itself as XLSX or CSV.",
            number=record.letter_number,
            ppe=record.ppe,
        )


def of_handovers(connection: Connection, numbers: Collection[int]) -> dict[int, list[HubMessage]]:
    """Each hand-over's messages. A refusal names everything that the hub could not take."""
    operator = settings.operator(connection)
    eic = operator.eic if operator else ""
    times = handovers.times(connection)
    records = _records(connection, times, numbers)
    of_records = (
        problem
        for hub_records in records.values()
        for hub_record in hub_records
        for problem in _record_problems(hub_record)
    )
    if problems := dict.fromkeys((*_sender_problems(eic), *of_records)):
        raise Refusal([Problem(problem) for problem in problems])
    return {
        number: [
            HubMessage(uuid5(part[0].transaction_id, "message"), times[number], eic, part)
            for part in chunked(hub_records, billing.MOST_RECORDS)
        ]
        for number, hub_records in records.items()
    }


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

    def problems(self, message: HubMessage, xml: bytes) -> Iterator[Problem]:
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
