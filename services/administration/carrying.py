"""Carries what only goes forward into a backup: letters, the ledger, hand-overs, closings, e-mail, anonymisations."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import NamedTuple

from more_itertools import chunked, map_reduce

from models.errors import Refusal
from models.results.letters import Message
from models.rules.anonymity import is_anonymous
from models.rules.codes import OUTAGE_BASES
from models.rules.contracts import nearest_contract, of_customer
from models.rules.identity import is_same_customer
from models.rules.ledger import Entry
from models.rules.records import Contract
from models.store import copying, customers, handovers, ledger, letters, messages, outages, points
from models.store import facts as stored_facts
from models.store.database import Connection
from resources.i18n import _
from services.administration import backup_folder
from services.administration.carrying_hub import HubCarrier
from services.privacy import anonymising
from services.recording import timelines
from services.recording.timelines import PointTimeline, first_of, last_of
from services.register.change import Change


class Carried(NamedTuple):
    letters: int
    handovers: int


def _identity(entry: Entry) -> tuple[object, ...]:
    """What no correction or restore changes in an entry."""
    anchor = entry.anchor
    return entry.entry_type, entry.number, entry.at, entry.difference, anchor.basis, anchor.start, anchor.detail


def _is_same(contract: Contract, contracts: Sequence[Contract]) -> bool:
    """Whether a contract in the copy is of the customer who has `own`. With no name to go by, its first day decides."""
    if is_anonymous(contract) or is_anonymous(contracts[-1]):
        return contract.first_day == contracts[0].first_day
    return is_same_customer(contract, contracts[-1].customer, contracts[-1].nip)


def anonymise(change: Change, last_days: Mapping[int, date]) -> None:
    """By customer id, in a copy that may be from before they left."""
    if not last_days:
        return
    for customer_id, last_day in last_days.items():
        stored, last = timelines.of_customer_id(change.connection, customer_id)
        if first_of(stored.stay_of(last)[0]) <= last_day < last_of(last):
            timeline = stored.copy()
            timeline.end_stay(last, last_day)
            timelines.update(change, [(stored, timeline)])
    with copying.unprotected(change.connection):
        for customer_id in sorted(last_days):
            anonymising.erase(change, customer_id)


class Carrier:
    def __init__(self, present: Connection, change: Change) -> None:
        """`change` is on the backup's copy."""
        self._present = present
        self._change = change
        self._copy = change.connection
        self._homes: dict[int, tuple[int, int]] = {}
        self._last_outage_id = outages.highest_id(self._copy)

    def _bring_point(self, timeline: PointTimeline) -> int:
        customer_ids = dict.fromkeys(contract.customer_id for contract in timeline.contracts)
        unnamed = {customer_id: -at for at, customer_id in enumerate(customer_ids, 1)}
        brought = PointTimeline(
            timeline.point._replace(id=0),
            (former._replace(id=0) for former in timeline.former),
            (contract._replace(id=0, customer_id=unnamed[contract.customer_id]) for contract in timeline.contracts),
        )
        timelines.add(self._change, [brought])
        return brought.point.id

    def _bring_customer(self, stored: PointTimeline, contracts: Sequence[Contract]) -> int:
        """If they would take the place of one who has letters, they are that customer under another name."""
        timeline = stored.copy()
        customer_id = timeline.new_customer_id()
        for contract in contracts:
            timeline.occupy(contract._replace(id=0, customer_id=customer_id))
        gone = {contract.customer_id for contract in stored.contracts} - {
            contract.customer_id for contract in timeline.contracts
        }
        homes = {customer for _point_id, customer in self._homes.values()}
        if replaced := customers.written_to(self._copy, gone) | (gone & homes):
            return min(replaced)
        timelines.update(self._change, [(stored, timeline)])
        return nearest_contract(timeline.contracts, first_of(contracts[0])).customer_id

    def _find_point(self, ppe: str, contracts: Sequence[Contract]) -> int | None:
        """The PPE itself may have been corrected since the backup."""
        namesakes = stored_facts.having(self._copy, Contract, "customer_id", [contracts[0].customer_id])
        same_ids = (
            contract.point_id
            for contract in namesakes
            if contract.point_id == contracts[0].point_id and _is_same(contract, contracts)
        )
        return points.id_of(self._copy, ppe) or next(same_ids, None)

    def _find_customer(self, point_id: int, theirs: Sequence[Contract]) -> int | None:
        contracts = timelines.of_point_id(self._copy, point_id).contracts
        if is_anonymous(theirs[-1]):  # A first day that matches must not get one who is known to be another erased.
            present = timelines.of_point_id(self._present, theirs[0].point_id).contracts
            others = {contract.customer_id for contract in present} - {theirs[0].customer_id}
            contracts = [contract for contract in contracts if contract.customer_id not in others]
        same = of_customer(contracts, theirs[0].customer_id) or [
            contract for contract in contracts if _is_same(contract, theirs)
        ]
        return same[-1].customer_id if same else None

    def _home(self, customer_id: int) -> tuple[int, int]:
        """The ids of the same point and customer in the copy, which gets them if it lacks them."""
        if customer_id not in self._homes:
            timeline, _last = timelines.of_customer_id(self._present, customer_id)
            contracts = of_customer(timeline.contracts, customer_id)
            point_id = self._find_point(timeline.point.ppe, contracts) or self._bring_point(timeline)
            in_copy = self._find_customer(point_id, contracts) or self._bring_customer(
                timelines.of_point_id(self._copy, point_id), contracts
            )
            self._homes[customer_id] = (point_id, in_copy)
        return self._homes[customer_id]

    def _letters(self) -> tuple[dict[int, int], int]:
        """Gives each letter's id in the copy, and how many were carried."""
        there = letters.checksums(self._copy)
        ids = {}
        lacking = []
        for number, (letter_id, checksum) in letters.checksums(self._present).items():
            if number not in there:
                lacking.append(letter_id)
            elif there[number][1] == checksum or letters.differ_by_erasure(
                self._present, letter_id, self._copy, there[number][0]
            ):
                ids[letter_id] = there[number][0]
            else:
                raise Refusal(
                    _(
                        "Letter {number} is not the same in the backup and in this register, so they cannot be joined. "
                        "Restore the backup into a new register.",
                        number=number,
                    )
                )
        for part in chunked(lacking, 200):
            moved = []
            for new_id, letter in enumerate(letters.load(self._present, part), letters.last_id(self._copy) + 1):
                point_id, customer_id = self._home(letter.customer_id) if letter.customer_id else (None, None)
                outage_id = letter.outage_id if outages.get(self._copy, letter.outage_id or 0) else None
                moved.append(
                    letter._replace(id=new_id, point_id=point_id, customer_id=customer_id, outage_id=outage_id)
                )
                ids[letter.id] = new_id
                image = {"number": letter.number, "amount": letter.amount}
                self._change.log("carried", "letter", new_id, after=image, point_id=point_id)
            letters.add(self._copy, moved)
        return ids, len(lacking)

    def _entries(self, entries: Sequence[Entry], letter_ids: Mapping[int, int]) -> dict[int, int]:
        """Gives each entry's id in the copy."""
        there = map_reduce(ledger.everything(self._copy), _identity)
        ids: dict[int, int] = {}
        for entry in entries:
            if same := there.get(_identity(entry)):
                ids[entry.id] = same.pop(0).id
                continue
            point_id, customer_id = self._home(entry.customer_id)
            anchor = entry.anchor
            if anchor.basis not in OUTAGE_BASES or anchor.source_id > self._last_outage_id:
                anchor = anchor._replace(source_id=anchor.source_id and -1)  # The copy may give that id to another.
            moved = entry._replace(
                point_id=point_id,
                customer_id=customer_id,
                anchor=anchor,
                letter_id=letter_ids.get(entry.letter_id or 0),
                root_id=ids.get(entry.root_id or 0),
                reverses_id=ids.get(entry.reverses_id or 0),
                batch_id=None,
            )
            ids[entry.id] = ledger.add(self._copy, [moved])[0].id
        return ids

    def _handovers(self, entry_ids: Mapping[int, int]) -> int:
        """An entry that the hub returned may have several."""
        here, there = handovers.of_entries(self._present), handovers.of_entries(self._copy)
        count = 0
        for entry in reversed(handovers.past(self._present)):
            lacking = [
                item._replace(entry_id=entry_ids[item.entry_id])
                for item in handovers.handed(self._present, entry.id, with_returned=True)
                if here[item.entry_id].index(entry.id) >= len(there.get(entry_ids[item.entry_id], ()))
            ]
            if lacking:
                number = handovers.add(self._copy, lacking, entry.who, entry.at, wanted_id=entry.id)
                self._change.log("carried", "handover", number, after={"added": len(lacking)})
                count += 1
        return count

    def _messages(self, letter_ids: Mapping[int, int]) -> None:
        """What was sent stays sent."""
        there = {stored.token: stored for stored in stored_facts.load(self._copy, Message)}
        lacking = []
        for message in stored_facts.load(self._present, Message):
            known = there.get(message.token)
            moved = message._replace(letter_id=letter_ids[message.letter_id])
            if known:
                stored_facts.put(self._copy, moved._replace(id=known.id, to_record=known.to_record))
            else:
                lacking.append(moved)
        messages.add(self._copy, lacking)

    def _anonymous(self) -> dict[int, date]:
        """The copy's customers who are anonymised in either register, with their last days."""
        last_days = dict.fromkeys(customers.anonymous_customers(self._copy), date.max)
        for customer_id in customers.anonymous_customers(self._present):
            timeline, last = timelines.of_customer_id(self._present, customer_id)
            contracts = of_customer(timeline.contracts, customer_id)
            if customer_id in self._homes:
                there: int | None = self._homes[customer_id][1]
            else:
                point_id = self._find_point(timeline.point.ppe, contracts)
                there = self._find_customer(point_id, contracts) if point_id else None
            if there:
                last_days[there] = last_of(last)
        return last_days

    def carry(self) -> Carried:
        customers.keep_ids(self._copy, {customers.highest_id(self._present)} - {0})
        letter_ids, letter_count = self._letters()
        entry_ids = self._entries(ledger.everything(self._present), letter_ids)
        handover_count = self._handovers(entry_ids)
        exchange = HubCarrier(self._present, self._change, self._home, letter_ids)
        exchange.messages()
        exchange.records(entry_ids)
        self._messages(letter_ids)
        copying.carry(self._present, self._copy, letter_ids)
        anonymise(self._change, self._anonymous())
        backup_folder.keep_through_restore(self._present, self._change)
        return Carried(letter_count, handover_count)
