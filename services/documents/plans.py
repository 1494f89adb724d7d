"""Refusals, certificates, claim forms and outage notices: each can be previewed, then issued with a number."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from typing import NamedTuple

from models.document_types import DocumentType
from models.errors import Progress, Refusal, no_progress
from models.results.letters import Issued
from models.roles import Role
from models.rules.bonifications import Bonification, total
from models.rules.calendar import day_end, day_of, day_start
from models.rules.codes import Status, Topic
from models.rules.contracts import contract_on, nearest_contract
from models.rules.records import NO_NOTICE, Claim, Contract, Outage, Point, Stage
from models.store import facts as stored_facts
from models.store import outages
from models.store.database import Connection
from models.text import sort_key
from presentation import formats, json_output
from reports import documents, merging
from reports.stationery import Envelope
from resources.i18n import _
from services.documents import granting, issuing
from services.documents.issuing import Draft, Issuer
from services.recording import facts
from services.recording.outages import rewrite, stored
from services.register import legal_figures
from services.register.change import Change
from services.register.register import Register, When
from services.settlement import dossiers, settling


class Plan(NamedTuple):
    """How to make some documents, and what issuing them records."""

    role: Role
    drafts: Callable[[Connection, When], list[Draft]]
    record: Callable[[Change, date], None] | None = None


def preview(register: Register, plan: Plan) -> tuple[int, bytes]:
    """How many documents there would be, and the first of them."""
    with register.read() as connection:
        drafts = plan.drafts(connection, register.when())
        return len(drafts), merging.merged(
            issuing.preview(connection, drafts[: granting.PREVIEWED], register.when().today)
        )


def issue(register: Register, plan: Plan, progress: Progress = no_progress, as_of: date | None = None) -> list[Issued]:
    with register.write(plan.role) as change:
        when = register.when(as_of)
        drafts, issuer, issued = plan.drafts(change.connection, when), Issuer(change, when.today), []
        for done, draft in enumerate(drafts):
            progress(done, len(drafts))
            issued.append(issuer.issue(draft))
        issuer.flush()
        if plan.record:
            plan.record(change, when.today)
        return issued


def refusal(claim_id: int, first: date | None = None, note: str = "") -> Plan:
    """It speaks of the days from `first`, by default the start of the year before the claim."""

    def drafts(connection: Connection, when: When) -> list[Draft]:
        claim, law = facts.existing(connection, Claim, claim_id), legal_figures.law_in_use(connection)
        if claim.settled:
            raise Refusal(_("This claim is already settled."))
        dossier = dossiers.load(connection, [claim.point_id], law, when.now)[0]
        contract = nearest_contract(dossier.contracts, claim.received)
        covered = [
            each
            for each in settling.of_dossiers(connection, [dossier], law, when)
            if each.day <= claim.received and each.contract == contract and each.topic == claim.topic
        ]
        if any(each.status != Status.GRANTED and each.lines for each in covered) or any(
            each.ongoing and day_of(each.start) <= claim.received
            for each in dossier.interruptions
            if claim.topic == Topic.OUTAGE
        ):
            raise Refusal(
                _(
                    "This claim covers a bonification that is not yet granted, or an interruption that is "
                    "still running, so it cannot be refused."
                )
            )
        since = max(first or date(claim.received.year - 1, 1, 1), contract.first_day or date.min)
        if since > claim.received:
            raise Refusal(_("This day is after the claim's receipt."), "first_day")
        render = partial(
            documents.refusal,
            claim=claim,
            first=since,
            history=[each for each in dossier.interruptions if day_of(each.start) <= claim.received],
            voltage_days=[each for each in dossier.voltage_days if since <= each.day <= claim.received],
            granted=list(
                dict.fromkeys(
                    number
                    for each in covered
                    if each.day >= since and each.amount
                    for grant in each.grants
                    for number in grant.letters
                )
            ),
            note=note,
        )
        return [
            Draft(
                DocumentType.REFUSAL,
                render,
                dossier.point,
                contract,
                figures={"claim": str(claim.received), "from": str(since)},
            )
        ]

    def record(change: Change, day: date) -> None:
        claim = facts.existing(change.connection, Claim, claim_id)
        facts.store(change, claim, replace(claim, settled=max(day, claim.received)))

    return Plan(Role.CARE, drafts, record)


def certificate(contract_id: int, first: date, last: date) -> Plan:
    def drafts(connection: Connection, when: When) -> list[Draft]:
        contract = facts.existing(connection, Contract, contract_id)
        if last < first:
            raise Refusal(_("This day is before {day}.", day=formats.day(first)), "last_day")
        if last > when.today:
            raise Refusal(_("This day is in the future."), "last_day")
        for name, day in (("first_day", first), ("last_day", last)):
            if not contract.runs_on(day):
                raise Refusal(_("This customer's contract did not run on that day."), name)
        timeline = dossiers.timelines(connection, [contract.point_id], legal_figures.law_in_use(connection), when.now)[
            contract.point_id
        ]
        cuts = [each for each in timeline.interruptions if each.start < day_end(last) and each.end > day_start(first)]
        figures = {
            "from": str(first),
            "to": str(last),
            "interruptions": [[formats.iso_utc(each.start), formats.iso_utc(each.end)] for each in cuts],
        }
        return [
            Draft(
                DocumentType.CERTIFICATE,
                partial(documents.certificate, first=first, last=last, cuts=cuts),
                timeline.point,
                contract,
                figures=figures,
            )
        ]

    return Plan(Role.CARE, drafts)


def claim_forms(chosen: Sequence[Bonification]) -> Plan:
    def drafts(connection: Connection, when: When) -> list[Draft]:
        waiting = [each for each in granting.current(connection, chosen, when) if each.status == Status.AWAITING_CLAIM]
        if not waiting:
            raise Refusal(_("None of these bonifications is awaiting a claim."))
        return [
            Draft(
                DocumentType.CLAIM_FORM,
                partial(documents.claim_form, members=members),
                members[0].point,
                members[0].contract,
                figures={
                    "owed": str(total(each.amount for each in members)),
                    "bonifications": [json_output.bonification(each) for each in members],
                },
            )
            for members in granting.by_customer(waiting)
        ]

    return Plan(Role.CARE, drafts)


def _coming(connection: Connection, outage_id: int, today: date) -> tuple[Outage, list[tuple[Stage, list[Contract]]]]:
    """The planned stages that can still be announced, each with its customers."""
    outage = stored(connection, outage_id)
    stages = [each for each in outage.stages if each.planned and day_of(each.start) >= today and not outage.cancelled]
    if not stages:
        raise Refusal(_("A notice can be issued only for a planned outage that is still to come."))
    found = []
    for stage, ids in zip(stages, outages.members(connection, stages), strict=True):
        running = (
            contract_on(each, day_of(stage.start)) for each in stored_facts.by_point(connection, Contract, ids).values()
        )
        found.append((stage, [each for each in running if each]))
    return outage, found


def _record_notice(outage_id: int, name: str, only_higher: bool, change: Change, day: date) -> None:
    outage, coming = _coming(change.connection, outage_id, day)
    # An individual notice counts for every point of a stage, so it is recorded only where all were told,
    # or where the others have a public notice to rely on.
    told = [
        stage
        for stage, contracts in coming
        if not only_higher or stage.public_notice not in (None, NO_NOTICE) or not any(each.low for each in contracts)
    ]
    if len(told) < len(coming):
        raise Refusal(_("Issue the poster first, or write to every customer."))
    stages = tuple(
        stored_facts.changed(each, **{name: min(day, getattr(each, name) or day)}) if each in told else each
        for each in outage.stages
    )
    if stages != outage.stages:
        rewrite(
            change,
            outage,
            replace(outage, stages=stages),
            outages.members(change.connection, outage.stages),
            "notified",
        )


def _house_order(address: str) -> list[tuple[str, int]]:
    return [(sort_key(text), int(digits[:9] or 0)) for text, digits in re.findall(r"([^0-9]*)([0-9]*)", address)]


def _by_street(addresses: Iterable[str]) -> list[str]:
    streets: dict[str, list[str]] = {}
    for address in sorted(addresses, key=_house_order):
        match = re.fullmatch(r"(.+) (\d\S*)", address)
        streets.setdefault(match[1] if match else address, []).extend([match[2]] if match else [])
    return [f"{street} {', '.join(houses)}".strip() for street, houses in streets.items()]


def poster(outage_id: int) -> Plan:
    def drafts(connection: Connection, when: When) -> list[Draft]:
        outage, coming = _coming(connection, outage_id, when.today)
        places = []
        for stage, contracts in coming:
            towns: dict[str, set[str]] = {}
            for contract in contracts:
                towns.setdefault(contract.town, set()).update(
                    filter(None, [re.sub(r"(?<=\d)(/| m\.? ?| lok\.? ?)\d+$", "", contract.address)])
                )
            places.append((stage, {town: _by_street(towns[town]) for town in sorted(towns, key=sort_key)}))
        figures = {
            "outage": outage.number,
            "text": documents.poster(issuing.stationery(connection), Envelope("", when.today), places)[1],
        }
        return [
            Draft(
                DocumentType.POSTER,
                lambda paper, envelope: documents.poster(paper, envelope, places)[0],
                figures=figures,
                outage_id=outage_id,
            )
        ]

    return Plan(Role.DISPATCHER, drafts, partial(_record_notice, outage_id, "public_notice", False))


def notices(outage_id: int, only_higher: bool) -> Plan:
    """Individual letters, to every customer or only to those above 1 kV."""

    def drafts(connection: Connection, when: When) -> list[Draft]:
        outage, coming = _coming(connection, outage_id, when.today)
        stages: dict[Contract, list[Stage]] = {}
        for stage, contracts in coming:
            for contract in (each for each in contracts if not (only_higher and each.low)):
                stages.setdefault(contract, []).append(stage)
        if not stages:
            raise Refusal(_("This outage affects no such customers."))
        found = {
            each.id: each for each in stored_facts.having(connection, Point, "id", [each.point_id for each in stages])
        }
        return [
            Draft(
                DocumentType.NOTICE,
                partial(documents.notice, stages=own),
                found[contract.point_id],
                contract,
                figures={"outage": outage.number},
                outage_id=outage_id,
            )
            for contract, own in stages.items()
        ]

    return Plan(Role.DISPATCHER, drafts, partial(_record_notice, outage_id, "individual_notice", only_higher))
