"""The individual notice of a planned outage."""

from collections.abc import Sequence
from functools import partial

from models.document_types import DocumentType
from models.errors import Refusal
from models.rules.records import Contract, Outage, Point, Stage
from models.store import facts as stored_facts
from models.store.database import Connection
from presentation.formats import duration
from reports.letter import Letter
from reports.stationery import Envelope, Stationery
from resources.i18n import N_, _
from services.documents import announcing
from services.documents.definition import Definition, Draft, Offer, Plan
from services.recording.outages import stored
from services.register.register import When


def _render(paper: Stationery, envelope: Envelope, stages: Sequence[Stage]) -> bytes:
    letter = Letter(paper, envelope, "planowanej przerwy w dostarczaniu energii elektrycznej")
    for stage in sorted(stages, key=lambda each: each.start):
        length = f"Przewidywany czas: {duration(stage.end - stage.start)}. " if stage.end else ""
        cause = f"Powód: {stage.cause}" if stage.cause else ""
        letter.pages.callout(f"Przerwa {announcing.period(stage)}", length + cause)
    letter.pages.paragraph(announcing.SAFETY_WARNING)
    letter.sign()
    return letter.pages.pdf()


def plan(outage_id: int, only_higher: bool) -> Plan:
    """To every customer, or only to those above 1 kV."""

    def drafts(connection: Connection, when: When) -> list[Draft]:
        outage = stored(connection, outage_id)
        stages: dict[Contract, list[Stage]] = {}
        for stage, contracts in announcing.coming_stages(connection, outage, when.today).items():
            for contract in contracts:
                if not (only_higher and contract.low):
                    stages.setdefault(contract, []).append(stage)
        if not stages:
            raise Refusal(_("This outage affects no such customers."))
        found = stored_facts.having(connection, Point, "id", [each.point_id for each in stages])
        points = {each.id: each for each in found}
        return [
            Draft(
                DocumentType.NOTICE,
                partial(_render, stages=own),
                points[contract.point_id],
                contract,
                figures={"outage": outage.number},
                outage_id=outage_id,
            )
            for contract, own in stages.items()
        ]

    record = partial(announcing.record_notice, outage_id=outage_id, field="individual_notice", only_higher=only_higher)
    return Plan(DocumentType.NOTICE, drafts, record)


DEFINITION = Definition(
    title=N_("Outage notice"),
    opening="Szanowni Państwo,\nzawiadamiamy o planowanej przerwie w dostarczaniu energii elektrycznej do punktu "
    "poboru {ppe}.",
    closing="Przepraszamy za niedogodności.",
    offers=[
        Offer(Outage, N_("Letters to customers above 1 kV"), lambda outage, _values: plan(outage.id, only_higher=True)),
        Offer(Outage, N_("Letters to all customers"), lambda outage, _values: plan(outage.id, only_higher=False)),
    ],
)
