"""The individual notice of a planned outage."""

from collections.abc import Callable, Mapping, Sequence
from enum import Enum, auto
from functools import partial
from typing import Any

from importers.cells.values import is_email
from models.document_types import DocumentType
from models.errors import Refusal
from models.rules.records import Contract, Outage, Point, Stage
from models.store import facts as stored_facts
from models.store import letters
from models.store.database import Connection
from presentation.formats import duration
from reports.fonts import BOLD
from reports.layout import Pages
from reports.letter import Letter
from reports.stationery import Envelope, Stationery
from resources.i18n import N_, _, in_polish
from services.dispatch import announcing
from services.documents.definition import Draft, Offer, Plan
from services.mail import account, outbox
from services.recording import notices
from services.recording.outages import stored
from services.register import legal_figures
from services.register.register import When

_REPLACES = "To pismo zastępuje nasze wcześniejsze zawiadomienie o tej przerwie."


@in_polish()
def _changes(stages: Sequence[Stage], replaces: bool) -> dict[str, object]:
    """What its e-mail must say of an earlier notice."""
    changes = [*dict.fromkeys(filter(None, map(announcing.replaced, stages))), *[_REPLACES] * replaces]
    return {"changes": changes} if changes else {}


def _render(
    paper: Stationery, envelope: Envelope, stages: Sequence[Stage], causes: Mapping[str, str], replaces: bool
) -> Pages:
    letter = Letter(paper, envelope, "planowanej przerwy w dostarczaniu energii elektrycznej")
    for stage in sorted(stages, key=lambda stage: stage.start):
        length = f"Przewidywany czas: {duration(stage.end - stage.start)}. " if stage.end else ""
        letter.pages.callout(f"Przerwa {announcing.period(stage)}", length + causes[stage.cause])
        letter.pages.paragraph(announcing.replaced(stage), BOLD)
    if replaces:
        letter.pages.paragraph(_REPLACES, BOLD)
    letter.pages.paragraph(announcing.SAFETY_WARNING)
    letter.sign()
    return letter.pages


class Audience(Enum):
    ALL = auto()
    HIGHER = auto()
    """Those above 1 kV."""
    NOT_NOTIFIED = auto()
    WITHOUT_OWN = auto()
    """Those with no individual notice, sent or waiting to be, even if a public one is enough."""
    BY_EMAIL = auto()
    """Those who have an address and no individual notice, and have not asked for paper."""


def _is_addressed(connection: Connection, outage_id: int, audience: Audience) -> Callable[[Stage, Contract], bool]:
    law = legal_figures.law_in_use(connection)
    on_the_way = outbox.notices_on_the_way(connection, outage_id)

    outage = stored(connection, outage_id)
    misled = notices.told_other_times(connection, outage)
    unsent = set(notices.unsent(connection, outage))
    printed = {letter.point_id for letter in letters.announcements(connection, outage_id) if letter.id in unsent}

    def is_addressed(stage: Stage, contract: Contract) -> bool:
        is_misled = contract.point_id in misled
        lacks_own = (is_misled or not notices.has_had_notice(stage, False, law)) and contract.point_id not in on_the_way
        match audience:
            case Audience.HIGHER:
                return not contract.low
            case Audience.NOT_NOTIFIED:
                return is_misled or not notices.has_had_notice(stage, contract.low, law)
            case Audience.WITHOUT_OWN:
                return lacks_own and contract.point_id not in printed
            case Audience.BY_EMAIL:
                return lacks_own and is_email(contract.email) and contract.by_email is not False
        return True

    return is_addressed


def plan(outage_id: int, audience: Audience) -> Plan:
    def drafts(connection: Connection, when: When) -> list[Draft]:
        if audience == Audience.BY_EMAIL:
            account.required(connection)
        outage = stored(connection, outage_id)
        is_addressed = _is_addressed(connection, outage_id, audience)
        stages: dict[Contract, list[Stage]] = {}
        misled = notices.told_other_times(connection, outage)
        addressed = set()
        for stage, contracts in announcing.coming_stages(connection, outage, when.today).items():
            for contract in contracts:
                stages.setdefault(contract, []).append(stage)
                if is_addressed(stage, contract):
                    addressed.add(contract)
        if not addressed:
            raise Refusal(_("This outage affects no such customers."))
        causes = announcing.public_causes(outage.stages, stages)
        addressed_points = stored_facts.having(connection, Point, "id", [contract.point_id for contract in addressed])
        points = {point.id: point for point in addressed_points}
        return [
            Draft(
                DocumentType.NOTICE,
                partial(_render, stages=stages[contract], causes=causes, replaces=contract.point_id in misled),
                points[contract.point_id],
                contract,
                figures=announcing.figures(outage, stages[contract])
                | _changes(stages[contract], contract.point_id in misled),
                outage_id=outage_id,
                by_email=audience == Audience.BY_EMAIL,
            )
            for contract in sorted(
                addressed, key=lambda contract: (not contract.dependence, contract.point_id, contract.id)
            )
        ]

    return Plan(DocumentType.NOTICE, drafts, by_email=audience == Audience.BY_EMAIL)


def _offer(caption: str, audience: Audience) -> Offer[Outage]:
    return Offer(
        Outage, caption, lambda outage, _values: plan(outage.id, audience), applies=announcing.can_be_announced
    )


OFFERS: Sequence[Offer[Any]] = [
    _offer(N_("E-mail to customers who gave an address"), Audience.BY_EMAIL),
    _offer(N_("Letters to those not yet notified"), Audience.NOT_NOTIFIED),
    _offer(N_("Letters to those with no letter or e-mail"), Audience.WITHOUT_OWN),
    _offer(N_("Letters to customers above 1 kV"), Audience.HIGHER),
    _offer(N_("Letters to all customers"), Audience.ALL),
]
