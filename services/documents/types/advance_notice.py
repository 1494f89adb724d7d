"""Written notice of changed protection settings, or that an installation must be adapted: standards 6, 7 and 8."""

from collections.abc import Sequence
from datetime import date
from functools import partial
from typing import Any

from models.document_types import DocumentType
from models.errors import Refusal
from models.inputs.fields import YES_NO, Choice, Field
from models.results.letters import Issued
from models.results.points import PointYear
from models.rules.law import standard_fits
from models.rules.records import Breach, Scope
from models.store import points
from models.store.database import Connection
from presentation import formats
from reports.layout import Pages
from reports.letter import Letter
from reports.stationery import Envelope, Stationery
from resources.i18n import N_, _
from services.documents.definition import Draft, Offer, Plan, Values
from services.recording import fact_changes
from services.register import legal_figures
from services.register.change import Change
from services.register.register import When

_SUBJECTS = {
    6: "zamierzonej zmiany nastawień automatyki zabezpieczeniowej",
    7: "konieczności dostosowania instalacji do zmienionych warunków zasilania",
    8: "konieczności dostosowania urządzeń i instalacji do zmienionych warunków pracy sieci",
}
_FIELDS = (
    Field(
        "standard",
        "",
        N_("Concerns"),
        "choice",
        required=True,
        choices=(
            Choice(6, "6", N_("Changed protection settings, above 1 kV")),
            Choice(7, "7", N_("Adapting the installation, up to 1 kV")),
            Choice(8, "8", N_("Adapting the installation, above 1 kV")),
        ),
    ),
    Field("day", "", N_("Day of the change"), "day", required=True),
    Field("description", "", N_("What changes"), required=True, longest=3000, lines=6),
    Field("late", "", N_("Issue it late, and record the breach"), "choice", choices=YES_NO, default=False),
)


def _render(paper: Stationery, envelope: Envelope, values: Values) -> Pages:
    subject = _SUBJECTS[values["standard"]]
    letter = Letter(paper, envelope, subject)
    letter.pages.callout(f"Zmiana nastąpi {formats.day(values['day'])} r.", f"Zawiadomienie dotyczy {subject}.")
    for paragraph in values["description"].split("\n"):
        letter.pages.paragraph(paragraph)
    letter.sign()
    return letter.pages


def _earliest_day(connection: Connection, standard: int, today: date) -> date:
    return today + legal_figures.law_in_use(connection).terms_on(today).tariff.advance_notices[standard]


def plan(scope: Scope, values: Values) -> Plan:
    """To the customers on an area, or at a point, whose voltage the standard concerns."""
    standard = values["standard"]

    def drafts(connection: Connection, when: When) -> list[Draft]:
        if values["day"] < when.today:
            raise Refusal(_("This day has passed."), "day")
        earliest = _earliest_day(connection, standard, when.today)
        if values["day"] < earliest and not values["late"]:
            message = _("A notice given today is in time only for a change from {day} on.", day=formats.day(earliest))
            raise Refusal(message, "day")
        there = points.named(connection, points.in_scope(connection, scope, when.today), when.today).values()
        figures = {"standard": standard, "day": str(values["day"])}
        notices = [
            Draft(DocumentType.ADVANCE_NOTICE, partial(_render, values=values), point, contract, figures=figures)
            for point, contract in there
            if contract.runs_on(when.today) and standard_fits(standard, contract.low)
        ]
        if not notices:
            raise Refusal(_("No customer here is supplied at the voltage that this concerns."), "standard")
        return notices

    def record(change: Change, day: date, written: Sequence[Draft], issued: Sequence[Issued]) -> None:
        if values["day"] < _earliest_day(change.connection, standard, day):
            for draft, letter in zip(written, issued, strict=True):
                assert draft.point is not None
                fact_changes.store(change, None, Breach(draft.point.id, standard, day, reference=letter.number))

    return Plan(DocumentType.ADVANCE_NOTICE, drafts, record_drafts=record)


_CAPTION = N_("Advance notice of a change")
OFFERS: Sequence[Offer[Any]] = [
    Offer(PointYear, _CAPTION, lambda shown, values: plan(Scope(shown.point.ppe), values), _FIELDS, position=1),
    Offer(Scope, _CAPTION, plan, _FIELDS, applies=any),
]
