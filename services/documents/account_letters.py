"""Writes the letters that settle accounts, with their entries in the ledger."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from datetime import date
from functools import partial
from pathlib import Path

from importers.cells.cell import tidy_lines
from models.document_types import DocumentType
from models.errors import Progress, Refusal, no_progress
from models.results.history import HistoryEntry
from models.results.letters import Figures, Held, Issued, Settlement
from models.results.questions import Question, require_yes
from models.roles import Role
from models.rules import identity
from models.rules.accounts import Account
from models.rules.bonifications import ZERO, Bonification, Grant, total
from models.rules.codes import Basis, EntryType, Topic
from models.rules.ledger import Entry, standing
from models.rules.pricing import voltage_formula
from models.rules.profiles import group_key
from models.rules.records import POINT_RECORDS, Claim, Contract, FormerPlace, Point, Profile
from models.searching import Query
from models.store import facts as stored_facts
from models.store import history, ledger, letters, outages, readings
from models.store.database import Connection
from presentation import explain, formats, json_output
from reports import answer_words, grant_letter
from resources.i18n import _, in_polish
from services.documents import answering, holding, issuing
from services.documents.definition import Draft
from services.recording import answered
from services.register.register import Register, When

_OF_THE_POINT = set(map(stored_facts.entity_of, {Point, FormerPlace, Contract, *POINT_RECORDS} - {Claim}))
"""A claim changes no amount."""


def _last_entry(account: Account, grant: Grant) -> Entry:
    """The last letter that stands, or a waiver if it has none."""
    entries = [entry for entry in standing(account.entries) if entry.root_id == grant.id]
    return max(entries, key=lambda entry: (entry.entry_type != EntryType.WAIVER, entry.id))


def _earlier_figures(connection: Connection, account: Account, grants: Iterable[Grant]) -> dict[int, Figures]:
    last = {grant.id: _last_entry(account, grant) for grant in grants}
    kept = letters.figures(connection, [entry.letter_id or 0 for entry in last.values()])
    by_entry = {}
    for grant_id, entry in last.items():
        if entry.letter_id:  # A letter keeps its bonifications in the order of its entries.
            position = [other.id for other in ledger.of_letter(connection, entry.letter_id)].index(entry.id)
            by_entry[grant_id] = Figures.of_json(kept[entry.letter_id]["bonifications"][position])
    return by_entry


def _profile_ids(connection: Connection, tariff_group: str) -> set[int]:
    """Retired ones too."""
    profiles = stored_facts.load(connection, Profile)
    return {profile.id for profile in profiles if group_key(profile.tariff_group) == group_key(tariff_group)}


def _bears_on(connection: Connection, settlement: Settlement) -> Callable[[HistoryEntry], bool]:
    point_id = settlement.account.point.id
    outage_ids = {stage.outage_id for stage in outages.stages_of_points(connection, [point_id]).get(point_id, ())}
    entities = set()
    batch_ids: set[int | None] = set()
    profile_ids: set[int] = set()
    for bonification in settlement.members:
        now = Figures.of_json(json_output.bonification(bonification))
        for grant in bonification.grants:
            if grant.anchor.basis.topic == Topic.OUTAGE or grant.anchor.basis in (Basis.SERVICE_4, Basis.SERVICE_5):
                outage_ids.add(grant.anchor.source_id)
            then = settlement.earlier.get(grant.id, now)
            if bonification.lines and then.prices != now.prices:
                entities.add("price")
            if bonification.lines and (then.wage != now.wage or bonification.basis == Basis.VOLTAGE):
                entities |= {"wage", "tariff"}
            if then.excess == now.excess and then.energy_kwh != now.energy_kwh:
                batch_ids = readings.batches_of(connection, point_id)
                profile_ids |= _profile_ids(connection, bonification.contract.tariff_group)

    def bears_on(entry: HistoryEntry) -> bool:
        if entry.entity == "outage":
            return entry.entity_id in outage_ids and entry.action != "joined"  # That is about other points.
        if entry.entity == "batch":
            return entry.entity_id in batch_ids
        if entry.entity == "profile":
            return entry.entity_id in profile_ids
        return entry.entity in entities or (entry.entity in _OF_THE_POINT and entry.point_id == point_id)

    return bears_on


def _has_new_terms(connection: Connection, settlement: Settlement, since: int) -> bool:
    """A change from a day needs no reason, but may reach back to an event."""
    dated = {
        bonification.contract.id
        for bonification in settlement.members
        if bonification.grants and bonification.contract.first_day
    }
    entries = (
        entry for contract_id in dated for entry in history.search(connection, Query(), "contract", contract_id).items
    )
    return any(entry.at > since and not entry.reason for entry in entries)


def _has_new_profile(connection: Connection, settlement: Settlement, since: int) -> bool:
    """So may a profile that holds from a day."""
    used = {
        line.profile
        for bonification in settlement.members
        if bonification.grants and bonification.difference
        for line in bonification.lines
    }
    ids = (profile_id for group in used if group for profile_id in _profile_ids(connection, group))
    entries = (
        entry for profile_id in ids for entry in history.search(connection, Query(), "profile", profile_id).items
    )
    return any(entry.at > since and not entry.reason for entry in entries)


def with_causes(connection: Connection, settlement: Settlement, reason: str = "") -> Settlement:
    """A clerk's own `reason` stands in place of those in the history."""
    grants = [grant for bonification in settlement.members for grant in bonification.grants]
    if not grants:
        return settlement
    settlement = settlement._replace(earlier=_earlier_figures(connection, settlement.account, grants))
    if reason := tidy_lines(reason):
        return settlement._replace(reasons=[reason])
    since = min(_last_entry(settlement.account, grant).at for grant in grants)
    given = filter(_bears_on(connection, settlement), history.reasons_since(connection, since))
    reasons = list(dict.fromkeys(entry.reason for entry in given))
    if _has_new_terms(connection, settlement, since):
        reasons.append("aktualizacja danych umowy")
    if _has_new_profile(connection, settlement, since):
        reasons.append("zastosowanie standardowego profilu zużycia")
    return settlement._replace(reasons=reasons)


def code_key(bonification: Bonification) -> str:
    """Which of the data hub's codes applies. A withdrawn bonification keeps its earlier one."""
    if not bonification.lines:
        return bonification.grants[-1].code_key
    if bonification.basis == Basis.VOLTAGE:
        return voltage_formula(bonification.lines[0].delta_u or ZERO, bonification.terms)
    if bonification.topic == Topic.OUTAGE:
        return f"{'low' if bonification.contract.low else 'higher'}_{bonification.basis}"
    return bonification.basis


def _entries(settlement: Settlement, day: date, reason: str) -> list[Entry]:
    """One for each member."""
    account = settlement.account
    return [
        Entry(
            entry_type=EntryType.LETTER,
            point_id=account.point.id,
            customer_id=account.customer_id,
            anchor=member.anchor,
            difference=member.change,
            day=day,
            reason=tidy_lines(reason),
            seller=account.contract.seller,
            code_key=code_key(member),
            for_billing=True,
            root_id=member.grants[0].id if member.grants else None,
        )
        for member in settlement.members
    ]


def by_letter(settlements: Sequence[Settlement], per_firm: bool) -> list[list[Settlement]]:
    """With `per_firm`, customers with the same NIP and name share a letter. A decrease always has its own."""
    groups: dict[Hashable, list[Settlement]] = {}
    for position, settlement in enumerate(settlements):
        firm = identity.firm(settlement.account.contract) if per_firm and settlement.amount > 0 else None
        groups.setdefault(firm or position, []).append(settlement)
    return list(groups.values())


def _addressed(settlements: Sequence[Settlement]) -> Account:
    """A joint letter goes to a mailing address if there is one, and preferably to that of a running contract."""
    accounts = (settlement.account for settlement in settlements)
    return max(
        accounts, key=lambda account: (bool(account.contract.mailing_address), account.contract.last_day or date.max)
    )


def _draft(connection: Connection, settlements: Sequence[Settlement], day: date, reason: str) -> Draft:
    """One letter for all of them."""
    settlements = [with_causes(connection, settlement, reason) for settlement in settlements]
    account = _addressed(settlements)
    with in_polish():
        answers = [
            answered.as_figures(answer, answer_words.reason(answer))
            for settlement in settlements
            for answer in settlement.answers
        ]
    return Draft(
        DocumentType.CORRECTION if any(settlement.corrects for settlement in settlements) else DocumentType.GRANT,
        partial(grant_letter.render, settlements=settlements),
        point=account.point,
        contract=account.contract,
        amount=total(settlement.amount for settlement in settlements),
        figures={
            "bonifications": [
                json_output.bonification(bonification)
                for settlement in settlements
                for bonification in settlement.members
            ],
            answered.ANSWERS: answers,
        },
        point_count=len({settlement.account.point.id for settlement in settlements}),
        entries=[entry for settlement in settlements for entry in _entries(settlement, day, reason)],
    )


def drafts(
    connection: Connection,
    settlements: Sequence[Settlement],
    when: When,
    reason: str,
    *,
    per_firm: bool,
    rewording: Mapping[str, str] | None,
) -> list[Draft]:
    groups = by_letter(answering.with_answers(connection, settlements, when), per_firm)
    return [_draft(connection, group, when.today, reason)._replace(rewording=rewording or {}) for group in groups]


def check_order(account: Account, day: date) -> None:
    if (last := account.last_letter_day) and day < last:
        raise Refusal(
            _(
                "PPE {ppe} has a letter of {last}, so the next one cannot be dated {day}.",
                ppe=account.point.ppe,
                last=formats.day(last),
                day=formats.day(day),
            )
        )


def question(held: Held) -> Question:
    return Question(explain.held(held), action=_("Yes, issue"))


def issue(
    register: Register,
    find: Callable[[Connection], Sequence[Settlement]],
    when: When,
    *,
    reason: str = "",
    out: Path | None = None,
    progress: Progress = no_progress,
    per_firm: bool = False,
    rewording: Mapping[str, str] | None = None,
) -> list[Issued]:
    """Every letter that moves money is issued here, and one that waits for a person only after a yes."""

    def checked(connection: Connection) -> list[Draft]:
        settlements = find(connection)
        for settlement in settlements:
            check_order(settlement.account, when.today)
        require_yes(map(question, holding.held(connection, settlements, register.clock())))
        return drafts(connection, settlements, when, reason, per_firm=per_firm, rewording=rewording)

    return issuing.issue_found(register, Role.CARE, checked, when.today, reason=reason, out=out, progress=progress)
