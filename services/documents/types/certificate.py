"""The certificate of a customer's interruptions in a period."""

from collections.abc import Sequence
from datetime import date
from functools import partial
from typing import Any

from models.document_types import DocumentType
from models.errors import Refusal
from models.inputs.shared_fields import FIRST_DAY, LAST_DAY
from models.results.points import PointYear
from models.rules.calendar import day_end, day_start
from models.rules.contracts import serves
from models.rules.interruptions import Interruption
from models.store.database import Connection
from presentation import formats, labels
from presentation.formats import day, duration, moment
from reports.layout import Pages
from reports.letter import Letter
from reports.stationery import Envelope, Stationery
from resources.i18n import N_, _
from services.documents.definition import Draft, Offer, Plan
from services.recording.timelines import of_customer_id
from services.register import legal_figures
from services.register.register import When
from services.settlement import dossiers


def _render(paper: Stationery, envelope: Envelope, first: date, last: date, cuts: Sequence[Interruption]) -> Pages:
    title = "Zaświadczenie o przerwach w dostarczaniu energii elektrycznej"
    letter = Letter(paper, envelope, title, title=title)
    pages = letter.pages
    finding = "Nie odnotowaliśmy przerw"
    if cuts:
        finding = f"Liczba przerw: {len(cuts)}, łącznie {duration(sum(cut.length for cut in cuts))}"
    pages.callout(finding, f"Okres: od {day(first)} r. do {day(last)} r.")
    rows = []
    for interruption in cuts:
        duration_class = labels.name(
            labels.CLASSES, paper.law.terms_at(interruption.start).classify(interruption.length)
        )
        end = "trwa" if interruption.ongoing else moment(interruption.end)
        kind = f"{labels.kind(interruption.planned)}, {duration_class}"
        rows.append(
            [
                moment(interruption.start),
                end,
                duration(interruption.length),
                kind,
                envelope.worded(interruption.cause) or "—",
            ]
        )
    header = ("Początek", "Koniec", "Czas trwania", "Rodzaj", "Przyczyna")
    pages.table(header, rows, shares=(19, 19, 15, 23, 25), right=(2,))
    pages.paragraph(
        "Godziny podano według czasu urzędowego. Zaświadczenie nie obejmuje braku zasilania z powodu usterki "
        "instalacji odbiorcy, zgodnego z prawem wstrzymania dostaw ani ograniczeń, za których przyczynę operator "
        "nie odpowiada.",
        size=9,
    )
    letter.sign()
    return pages


def plan(customer_id: int, first: date, last: date) -> Plan:
    def drafts(connection: Connection, when: When) -> list[Draft]:
        periods, contract = of_customer_id(connection, customer_id)
        if last < first:
            raise Refusal(_("This day is before {day}.", day=day(first)), "last_day")
        if last > when.today:
            raise Refusal(_("This day is in the future."), "last_day")
        for name, given in (("first_day", first), ("last_day", last)):
            if not serves(periods.contracts, customer_id, given):
                raise Refusal(_("This customer's contract did not run on that day."), name)
        law = legal_figures.law_in_use(connection)
        timeline = dossiers.timelines(connection, [contract.point_id], law, when.now)[contract.point_id]
        cuts = [
            interruption
            for interruption in timeline.interruptions
            if interruption.start < day_end(last) and interruption.end > day_start(first)
        ]
        spans = [[formats.iso_utc(interruption.start), formats.iso_utc(interruption.end)] for interruption in cuts]
        figures = {"from": str(first), "to": str(last), "interruptions": spans}
        render = partial(_render, first=first, last=last, cuts=cuts)
        causes = [interruption.cause for interruption in cuts if interruption.cause]
        return [Draft(DocumentType.CERTIFICATE, render, timeline.point, contract, figures=figures, quotes=causes)]

    return Plan(DocumentType.CERTIFICATE, drafts)


def _shown_year(shown: PointYear, today: date) -> dict[str, date]:
    contracts = [named.contract for named in shown.periods if named.contract.customer_id == shown.contract.customer_id]
    last = min(date(shown.year, 12, 31), today, contracts[-1].last_day or date.max)
    first = shown.since if shown.since and shown.since <= last else date(last.year, 1, 1)
    return {"first_day": max(first, contracts[0].first_day or date.min), "last_day": last}


OFFERS: Sequence[Offer[Any]] = [
    Offer(
        PointYear,
        N_("Certificate of interruptions"),
        plan=lambda shown, values: plan(shown.contract.customer_id, values["first_day"], values["last_day"]),
        fields=(FIRST_DAY, LAST_DAY),
        initial=_shown_year,
    )
]
