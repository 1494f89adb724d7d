"""The public notice of a planned outage, and the same as text for a website. It names no one."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from functools import partial
from typing import Any, NamedTuple

from models.document_types import DocumentType
from models.rules.places import places_of
from models.rules.records import Contract, Outage, Stage
from models.store.database import Connection
from reports.fonts import BOLD
from reports.layout import ACCENT, GREY, Pages
from reports.letter import Letter
from reports.stationery import Envelope, Stationery
from resources.i18n import N_, in_polish
from services.dispatch import announcing
from services.documents.definition import Draft, Offer, Plan
from services.recording.outages import stored
from services.register.register import When
from services.register.settings import stationery

_SUBJECT = "Planowana przerwa w dostarczaniu energii elektrycznej"


class _Section(NamedTuple):
    heading: str
    places: list[str]
    cause: str


def _by_period(coming: Mapping[Stage, list[Contract]]) -> Iterable[tuple[Stage, list[Contract]]]:
    """Stages that differ only in who was told are one section."""
    by_period: dict[tuple[object, ...], tuple[Stage, list[Contract]]] = {}
    for stage, contracts in sorted(coming.items(), key=lambda pair: (pair[0].start, not announcing.replaced(pair[0]))):
        by_period.setdefault((stage.scope, stage.start, stage.end, stage.cause), (stage, []))[1].extend(contracts)
    return by_period.values()


def _section(stage: Stage, contracts: Sequence[Contract]) -> _Section:
    remarks = (announcing.public_causes([stage], contracts)[stage.cause], announcing.replaced(stage))
    return _Section(announcing.period(stage).capitalize(), places_of(contracts), "\n".join(filter(None, remarks)))


def _render(paper: Stationery, envelope: Envelope, sections: Sequence[_Section]) -> Pages:
    letter = Letter(paper, envelope, _SUBJECT)
    pages = letter.pages
    pages.paragraph("Planowane wyłączenie prądu", BOLD, 32, ACCENT)
    pages.paragraph(letter.words("opening"), size=13)
    for section in sections:
        pages.heading(section.heading, size=20, keep=70)
        for place in section.places:
            pages.paragraph(place, size=13, bullet="•")
        pages.paragraph(section.cause, size=11, colour=GREY)
    pages.y += 10
    pages.paragraph(announcing.SAFETY_WARNING, BOLD, 11)
    pages.paragraph(letter.words("closing"), size=11)
    return pages


def _web_text(paper: Stationery, today: date, sections: Sequence[_Section]) -> str:
    letter = Letter(paper, Envelope(DocumentType.POSTER, "", today), _SUBJECT)
    texts = ["\n".join(filter(None, (section.heading, *section.places, section.cause))) for section in sections]
    return "\n\n".join((letter.words("opening"), *texts, announcing.SAFETY_WARNING, letter.words("closing")))


def plan(outage_id: int) -> Plan:
    def drafts(connection: Connection, when: When) -> list[Draft]:
        outage = stored(connection, outage_id)
        coming = announcing.coming_stages(connection, outage, when.today)
        paper = stationery(connection)
        with in_polish():
            sections = [_section(stage, contracts) for stage, contracts in _by_period(coming)]
            text = _web_text(paper, when.today, sections)
        figures = announcing.figures(outage, coming) | {
            "areas": sorted({stage.scope for stage in coming}),
            "text": text,
        }
        return [Draft(DocumentType.POSTER, partial(_render, sections=sections), figures=figures, outage_id=outage_id)]

    return Plan(DocumentType.POSTER, drafts)


OFFERS: Sequence[Offer[Any]] = [
    Offer(
        Outage,
        N_("Poster and website text"),
        lambda outage, _values: plan(outage.id),
        applies=announcing.can_be_announced,
        position=-1,
    )
]
