"""The notice that an announced outage will not take place. It goes the way that the announcement went."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from models.document_types import DocumentType
from models.errors import Refusal
from models.roles import Role
from models.rules import plans
from models.rules.places import places_of
from models.rules.records import NO_NOTICE, Contract, Outage, Point, Stage
from models.store import facts as stored_facts
from models.store.database import Connection
from reports.fonts import BOLD
from reports.layout import ACCENT, Pages
from reports.letter import Letter
from reports.stationery import Envelope, Stationery
from resources.i18n import N_, _, in_polish
from services.dispatch import announcing
from services.documents.definition import Draft, Offer, Plan
from services.recording import notices, stage_points
from services.recording.outages import rewrite_parts, stored
from services.recording.stage_points import StagePoints
from services.register.register import Register

_SUBJECT = "odwołania planowanej przerwy w dostarczaniu energii elektrycznej"


def _announced(stage: Stage) -> str:
    return announcing.span(stage.announced_start or stage.start, stage.announced_end)


def _letter(paper: Stationery, envelope: Envelope, periods: Sequence[str]) -> Pages:
    letter = Letter(paper, envelope, _SUBJECT)
    for period in periods:
        letter.pages.callout(
            f"Nie będzie przerwy {period}", "O nowym terminie, jeżeli go ustalimy, zawiadomimy osobno."
        )
    letter.sign()
    return letter.pages


def _poster(paper: Stationery, envelope: Envelope, places: Mapping[str, Sequence[str]]) -> Pages:
    letter = Letter(paper, envelope, _SUBJECT)
    letter.pages.paragraph("Wyłączenie prądu odwołane", BOLD, 32, ACCENT)
    letter.pages.paragraph(letter.words("opening"), size=13)
    for period, lines in places.items():
        letter.pages.heading(f"Nie będzie przerwy {period}", size=18, keep=70)
        for line in lines:
            letter.pages.paragraph(line, size=13, bullet="•")
    letter.pages.paragraph(letter.words("closing"), size=11)
    return letter.pages


@in_polish()
def _drafts(connection: Connection, outage: Outage, now: int) -> list[Draft]:
    expected = notices.to_call_off(outage, now)
    if not expected:
        raise Refusal(_("No one expects this outage, so there is nothing to call off."))
    misled = notices.told_other_times(connection, outage)
    public: dict[str, list[Contract]] = {}
    individual: dict[Contract, list[str]] = {}
    parts = (part for part in stage_points.parts_of(connection, outage) if part.stage in expected)
    for stage, contracts in announcing.with_customers(connection, parts).items():
        if stage.public_notice not in (None, NO_NOTICE):
            public.setdefault(_announced(stage), []).extend(contracts)
        for contract in contracts:
            if stage.individual_notice not in (None, NO_NOTICE) or contract.point_id in misled:
                individual.setdefault(contract, []).append(_announced(stage))
    points = {
        point.id: point
        for point in stored_facts.having(connection, Point, "id", [contract.point_id for contract in individual])
    }
    draft = partial(Draft, DocumentType.CANCELLATION, outage_id=outage.id)
    figures = {"outage": outage.number, "awaits_sending": True}
    drafts = [
        draft(partial(_letter, periods=periods), points[contract.point_id], contract, figures=figures)
        for contract, periods in individual.items()
    ]
    if places := {period: places_of(contracts) for period, contracts in public.items()}:
        text = "\n\n".join("\n".join((f"Nie będzie przerwy {period}", *lines)) for period, lines in places.items())
        drafts.insert(0, draft(partial(_poster, places=places), figures=figures | {"text": text}))
    return drafts


def told_otherwise(register: Register, outage_id: int, reason: str) -> None:
    """If the outage is reinstated, it needs a new notice."""
    with register.write(Role.DISPATCHER, reason) as change:
        change.need_reason()
        outage = stored(change.connection, outage_id)
        expected = notices.to_call_off(outage, change.at)
        parts = [
            StagePoints(plans.without_notices(stage) if stage in expected else stage, point_ids)
            for stage, point_ids in stage_points.parts_of(change.connection, outage)
        ]
        rewrite_parts(change, outage, parts, "called_off")


def plan(outage_id: int) -> Plan:
    return Plan(
        DocumentType.CANCELLATION,
        drafts=lambda connection, when: _drafts(connection, stored(connection, outage_id), when.now),
    )


OFFERS: Sequence[Offer[Any]] = [
    Offer(
        Outage,
        N_("Notice that it is cancelled"),
        plan=lambda outage, _values: plan(outage.id),
        applies=lambda outage: outage.cancelled,
        position=1,
    )
]
