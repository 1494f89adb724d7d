"""The letters that wait for a person. Routine issuing leaves them out; every other way of issuing asks."""

from collections.abc import Iterator, Sequence

from models.inputs import validation
from models.results.letters import Held, Settlement
from models.rules.accounts import Account
from models.rules.bonifications import Bonification
from models.rules.calendar import DAY, FOREVER
from models.rules.matching import is_of_outage
from models.rules.records import Stage
from models.store import history, numbering, outages
from models.store.database import Connection
from presentation import formats
from resources.i18n import _
from services.documents import letter_numbers

LONGEST_LIKELY = 14 * DAY


def _rests_on(bonification: Bonification, stage: Stage) -> bool:
    """A yearly excess also rests on the earlier interruptions in its sum."""
    if not is_of_outage(bonification.anchor):
        return False
    spans = [(span.start, span.end) for span in bonification.counted]
    spans.append((bonification.anchor.start, bonification.anchor.end))
    return any(stage.start < end and (stage.end or FOREVER) > start for start, end in spans)


def _waived_without_outage(account: Account, growing: Sequence[Bonification]) -> list[str]:
    """The numbers of waived outside grants whose day has lost its outage, which may be one of those now due.

    Such a grant names only a day, so it cannot follow an outage that is moved to another.
    """
    new_days = [member.day for member in growing if is_of_outage(member.anchor) and not member.grants]
    return [
        number
        for member in account.bonifications
        if member.waived > 0 and not any(isinstance(origin, int) for origin in member.origins)
        for grant in member.grants
        if grant.anchor.source_id == 0 and any(day <= grant.last_day for day in new_days)
        for number in grant.letters
    ]


class _Grounds:
    """What the register knows against these settlements."""

    def __init__(self, connection: Connection, settlements: Sequence[Settlement], now: int) -> None:
        point_ids = {settlement.account.point.id for settlement in settlements}
        self._plan_ids = {
            stage.id for outage in outages.unconfirmed(connection) for stage in outage.stages if stage.by_plan
        }
        self._stages = outages.stages_of_points(connection, point_ids) if self._plan_ids else {}
        self._lost = letter_numbers.unaccounted(connection, now)
        confirmations = (mark.at for mark in numbering.marks(connection) if mark.event == numbering.CONFIRMED)
        self._lost_until = max(confirmations, default=0)
        self._carried_ids = {entry.entity_id for entry in history.of_action(connection, "letter", "carried")}
        self._undone = history.spans_undone(connection)

    def _is_restored(self, account: Account, growing: Sequence[Bonification]) -> bool:
        """Whether its last letter, or the voiding of one, came after the backup that the facts went back to.

        An event that began after that letter is none of its business.
        """
        last = next((entry for entry in reversed(account.entries) if entry.letter_id), None)
        if last is None or all(member.day > last.day and not member.grants for member in growing):
            return False
        is_carried = last.letter_id in self._carried_ids and last.reverses_id is None
        return is_carried or any(start < last.at <= end for start, end in self._undone)

    def against(self, settlement: Settlement) -> Iterator[str]:
        account = settlement.account
        growing = [member for member in settlement.members if member.change > 0]
        if validation.is_large(settlement.amount, account.contract):
            yield _("The amount is unusually large: check the readings and the price.")
        longest = max((member.excess.interruption.length for member in growing if member.excess), default=0)
        if longest > LONGEST_LIKELY:
            yield _("It rests on an interruption of {length}: check its dates.", length=formats.duration(longest))
        plans = (stage for stage in self._stages.get(account.point.id, ()) if stage.id in self._plan_ids)
        if any(_rests_on(member, stage) for stage in plans for member in growing):
            yield _("It rests on planned work whose real times nobody has confirmed.")
        if self._lost and any(member.anchor.start < self._lost_until for member in growing):
            yield _(
                "It may have been granted already, in a letter that this register lacks ({numbers}).",
                numbers=" – ".join(dict.fromkeys((self._lost[0], self._lost[-1]))),
            )
        if numbers := _waived_without_outage(account, growing):
            yield _(
                "It may have been paid already: {numbers} was granted elsewhere for a day that has no outage now.",
                numbers=", ".join(numbers),
            )
        if self._is_restored(account, growing):
            yield _("A restore took the facts back to before this customer's last letter: check that they are right.")


def held(connection: Connection, settlements: Sequence[Settlement], now: int) -> list[Held]:
    """A decrease is a clerk's decision already, so only letters that pay are held."""
    paying = [settlement for settlement in settlements if settlement.amount > 0]
    if not paying:
        return []
    grounds = _Grounds(connection, paying, now)
    return [
        Held(account.customer_id, account.point.ppe, account.contract.customer, settlement.amount, why)
        for settlement in paying
        if (why := " ".join(grounds.against(settlement)))
        for account in [settlement.account]
    ]


def without(settlements: Sequence[Settlement], held_back: Sequence[Held]) -> list[Settlement]:
    customer_ids = {account.customer_id for account in held_back}
    return [settlement for settlement in settlements if settlement.account.customer_id not in customer_ids]
