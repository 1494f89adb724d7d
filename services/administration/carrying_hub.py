"""Carries the exchange with the hub into a backup, with the cases and suspensions that it is about.

What came is not lost and what went stays sent, so nothing is answered twice.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import date

from models.results.hub import HubMessage, SentRecord
from models.results.suspensions import Suspension, SuspensionEntry
from models.rules.calendar import day_of
from models.rules.contracts import nearest_contract, of_customer
from models.rules.records import Claim, Contract, Request
from models.store import case_items, handovers, outages
from models.store import facts as stored_facts
from models.store.database import Connection
from services import suspensions
from services.hub import receiving
from services.register.change import Change

Home = Callable[[int], tuple[int, int]]
"""A customer's point and id in the copy, by their present id."""


class HubCarrier:
    def __init__(self, present: Connection, change: Change, home: Home, letter_ids: Mapping[int, int]) -> None:
        self._present = present
        self._change = change
        self._copy = change.connection
        self._home = home
        self._letter_ids = letter_ids
        self._cases: dict[Claim | Request, Claim | Request] = {}

    def _home_at(self, point_id: int, customer_id: int | None, at: date) -> tuple[int, int]:
        contracts = stored_facts.by_point(self._present, Contract, [point_id])[point_id]
        return self._home(nearest_contract(of_customer(contracts, customer_id or 0) or contracts, at).customer_id)

    def _outage_id(self, entry: SuspensionEntry, there: SuspensionEntry | None, point_id: int) -> int | None:
        outage_id = there.order.outage_id if there else None
        outage = outages.get(self._present, entry.order.outage_id or 0)
        if outage is None:
            return outage_id
        members = [[point_id] for _stage in outage.stages]
        if there and there.order.outage_id and (there.outage is None or there.outage.number == outage.number):
            outages.put(self._copy, [(replace(outage, id=there.order.outage_id), members)])
            return outage_id
        if there and there.outage:  # It was cancelled since, and the order carried out anew.
            outages.put(self._copy, [(replace(there.outage, cancelled=True), [[point_id]] * len(there.outage.stages))])
        return outages.add(self._copy, [(outage, members)], None)[0]

    def _suspensions(self, messages: list[HubMessage]) -> dict[int | None, int]:
        """Gives each one's id in the copy."""
        named = {message.suspension_id for message in messages if message.suspension_id}
        orders = stored_facts.having(self._present, Suspension, "id", named)
        known = stored_facts.having(self._copy, Suspension, "token", [order.token for order in orders])
        in_copy = {entry.order.token: entry for entry in suspensions.entries_of(self._copy, known)}
        ids: dict[int | None, int] = {}
        for entry in suspensions.entries_of(self._present, orders):
            there = in_copy.get(entry.order.token)
            point_id = there.point.id if there else self._home(entry.contract.customer_id)[0]
            moved = entry.order._replace(point_id=point_id, outage_id=self._outage_id(entry, there, point_id))
            if there:
                stored_facts.put(self._copy, moved._replace(id=there.order.id))
                ids[entry.order.id] = there.order.id
            else:
                (ids[entry.order.id],) = stored_facts.add(self._copy, [moved])
                self._change.log("carried", "suspension", ids[entry.order.id], point_id=point_id)
        return ids

    def _bring_case(self, case: Claim | Request) -> Claim | Request:
        """Under its own id if that is free, since a letter names the claims that it answers by theirs."""
        point_id, customer_id = self._home_at(case.point_id, case.customer_id, case.received)
        moved = replace(case, point_id=point_id, customer_id=customer_id)
        if isinstance(moved, Claim):
            moved = replace(moved, sources="")
        if stored_facts.get(self._copy, type(case), case.id):
            moved = replace(moved, id=stored_facts.add(self._copy, [moved])[0])
        else:
            stored_facts.add_as_it_is(self._copy, moved)
        self._change.log("carried", stored_facts.entity_of(type(case)), moved.id, point_id=point_id)
        return moved

    def _case(self, message: HubMessage, known: HubMessage | None) -> Claim | Request | None:
        if (case := receiving.case_of(self._present, message)) is None:
            return None
        if case not in self._cases:
            there = receiving.case_of(self._copy, known) if known else None
            moved = replace(there, settled=case.settled) if there else self._bring_case(case)
            stored_facts.put(self._copy, moved)
            case_items.carry(self._present, self._copy, case, moved, self._letter_ids)
            self._cases[case] = moved
        return self._cases[case]

    def messages(self) -> None:
        messages = stored_facts.load(self._present, HubMessage)
        in_copy = {message.token: message for message in stored_facts.load(self._copy, HubMessage)}
        suspension_ids = self._suspensions(messages)
        lacking = []
        for message in messages:
            known = in_copy.get(message.token)
            case = self._case(message, known)
            point_id, customer_id = (known.point_id, known.customer_id) if known else (None, None)
            if message.point_id and not (known and known.point_id and known.state == message.state):
                point_id, customer_id = self._home_at(message.point_id, message.customer_id, day_of(message.at))
            moved = message._replace(
                point_id=point_id,
                customer_id=customer_id,
                claim_id=case.id if isinstance(case, Claim) else None,
                request_id=case.id if isinstance(case, Request) else None,
                suspension_id=suspension_ids.get(message.suspension_id),
            )
            if known:
                stored_facts.put(self._copy, moved._replace(id=known.id))
            else:
                lacking.append(moved)
        stored_facts.add(self._copy, lacking)

    def records(self, entry_ids: Mapping[int, int]) -> None:
        """Call it once the hand-overs are carried."""
        here, there = handovers.of_entries(self._present), handovers.of_entries(self._copy)
        ids = {record.token: record.id for record in stored_facts.load(self._copy, SentRecord)}
        moved = [
            record._replace(
                id=ids.get(record.token, 0),
                entry_id=entry_ids[record.entry_id],
                handover_id=there[entry_ids[record.entry_id]][here[record.entry_id].index(record.handover_id)],
            )
            for record in stored_facts.load(self._present, SentRecord)
        ]
        stored_facts.put_all(self._copy, [record for record in moved if record.id])
        stored_facts.add(self._copy, [record for record in moved if not record.id])
