"""Carries letters, the ledger, hand-overs and e-mail from the present register into a backup being restored."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from models.chunks import chunks
from models.errors import Refusal
from models.rules.codes import OUTAGE_BASES
from models.rules.contracts import nearest_contract, of_customer
from models.rules.identity import is_same_customer
from models.rules.ledger import Entry
from models.rules.records import Contract
from models.store import customers, handovers, ledger, letters, messages, numbering, outages, points
from models.store import facts as stored_facts
from models.store.database import Connection
from resources.i18n import _
from services.recording import stored_timelines
from services.recording.point_timeline import PointTimeline, first_of
from services.register.change import Change


class Carried(NamedTuple):
    letters: int
    handovers: int


def _identity(entry: Entry) -> tuple[object, ...]:
    """What no correction or restore changes in an entry."""
    anchor = entry.anchor
    return entry.entry_type, entry.number, entry.at, entry.difference, anchor.basis, anchor.start, anchor.detail


class Carrier:
    def __init__(self, present: Connection, change: Change) -> None:
        """`change` is on the backup's copy."""
        self._present = present
        self._change = change
        self._copy = change.connection
        self._homes: dict[int, tuple[int, int]] = {}
        self._last_outage_id = outages.highest_id(self._copy)

    def _bring_point(self, timeline: PointTimeline) -> int:
        customer_ids = dict.fromkeys(each.customer_id for each in timeline.contracts)
        unnamed = {customer_id: -at for at, customer_id in enumerate(customer_ids, 1)}
        brought = PointTimeline(
            timeline.point._replace(id=0),
            (each._replace(id=0) for each in timeline.former),
            (each._replace(id=0, customer_id=unnamed[each.customer_id]) for each in timeline.contracts),
        )
        stored_timelines.add(self._change, [brought])
        return brought.point.id

    def _bring_customer(self, stored: PointTimeline, own: Sequence[Contract]) -> int:
        """If they would take the place of one who has letters, they are that customer under another name."""
        timeline = stored.copy()
        customer_id = timeline.new_customer_id()
        for contract in own:
            timeline.occupy(contract._replace(id=0, customer_id=customer_id))
        gone = {each.customer_id for each in stored.contracts} - {each.customer_id for each in timeline.contracts}
        homes = {customer for _point_id, customer in self._homes.values()}
        if replaced := customers.written_to(self._copy, gone) | (gone & homes):
            return min(replaced)
        stored_timelines.update(self._change, [(stored, timeline)])
        return nearest_contract(timeline.contracts, first_of(own[0])).customer_id

    def _home(self, customer_id: int) -> tuple[int, int]:
        """The ids of the same point and customer in the copy, which gets them if it lacks them."""
        if customer_id not in self._homes:
            timeline, last = stored_timelines.of_customer_id(self._present, customer_id)
            namesakes = stored_facts.having(self._copy, Contract, "customer_id", [customer_id])
            # The PPE itself may have been corrected since the backup.
            same_ids = [
                each.point_id
                for each in namesakes
                if each.point_id == last.point_id and is_same_customer(each, last.customer, last.nip)
            ]
            point_id = (
                points.id_of(self._copy, timeline.point.ppe)
                or next(iter(same_ids), None)
                or self._bring_point(timeline)
            )
            stored = stored_timelines.of_point_id(self._copy, point_id)
            same = of_customer(stored.contracts, customer_id) or [
                each for each in stored.contracts if is_same_customer(each, last.customer, last.nip)
            ]
            found = (
                same[-1].customer_id
                if same
                else self._bring_customer(stored, of_customer(timeline.contracts, customer_id))
            )
            self._homes[customer_id] = (point_id, found)
        return self._homes[customer_id]

    def _letters(self) -> tuple[dict[int, int], int]:
        """Gives each letter's id in the copy, and how many were carried."""
        there = letters.checksums(self._copy)
        ids = {}
        lacking = []
        for number, (letter_id, checksum) in letters.checksums(self._present).items():
            if number not in there:
                lacking.append(letter_id)
            elif there[number][1] == checksum:
                ids[letter_id] = there[number][0]
            else:
                raise Refusal(
                    _(
                        "Letter {number} is not the same in the backup and in this register, so they cannot be joined. "
                        "Restore the backup into a new register.",
                        number=number,
                    )
                )
        for part in chunks(lacking, 200):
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

    def _entries(self, found: Sequence[Entry], letter_ids: Mapping[int, int]) -> dict[int, int]:
        """Gives each entry's id in the copy."""
        there: dict[tuple[object, ...], list[Entry]] = {}
        for each in ledger.everything(self._copy):
            there.setdefault(_identity(each), []).append(each)
        ids: dict[int, int] = {}
        for entry in found:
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
        handed = {each.id for each in ledger.everything(self._copy) if each.handover_id}
        count = 0
        for each in reversed(handovers.past(self._present)):
            items = handovers.handed(self._present, each.id)
            codes = {
                entry_ids[item.entry_id]: item.csire_code for item in items if entry_ids[item.entry_id] not in handed
            }
            if codes:
                number = handovers.add(self._copy, codes, each.who, each.at, wanted_id=each.id)
                self._change.log("carried", "handover", number, after={"added": len(codes)})
                count += 1
        return count

    def _messages(self, letter_ids: Mapping[int, int]) -> None:
        """What was sent stays sent."""
        there = {each.token: each for each in messages.everything(self._copy)}
        lacking = []
        for message in messages.everything(self._present):
            known = there.get(message.token)
            moved = message._replace(letter_id=letter_ids[message.letter_id])
            if known:
                messages.put(self._copy, moved._replace(id=known.id, to_record=known.to_record))
            else:
                lacking.append(moved)
        messages.add(self._copy, lacking)

    def carry(self) -> Carried:
        customers.keep_ids(self._copy, {customers.highest_id(self._present)} - {0})
        letter_ids, letter_count = self._letters()
        handover_count = self._handovers(self._entries(ledger.everything(self._present), letter_ids))
        self._messages(letter_ids)
        there = numbering.marks(self._copy)
        for mark in numbering.marks(self._present):
            if mark not in there:
                numbering.add(self._copy, mark)
        return Carried(letter_count, handover_count)
