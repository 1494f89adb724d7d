"""Tells a customer who is served on paper that they may choose e-mail, and gives them the consent to sign."""

from collections.abc import Collection, Sequence
from datetime import date
from typing import Any

from more_itertools import map_reduce

from models.document_types import DocumentType
from models.errors import Refusal
from models.results.points import Customers
from models.rules.records import Contract, Point
from models.store import facts as stored_facts
from models.store import letters
from models.store.database import Connection
from presentation import formats
from reports.layout import Pages
from reports.letter import Letter
from reports.stationery import Envelope, Stationery, site
from resources.i18n import N_, _
from services.documents.definition import Draft, Offer, Plan
from services.register.register import When

_ELECTRONIC_FROM = date(2027, 6, 30)
_CONTRACTS_BEFORE = date(2026, 7, 21)
_LEGAL_BASIS = (
    "art. 3a ustawy – Prawo energetyczne, w brzmieniu nadanym ustawą zmieniającą (Dz.U. 2026 poz. 900)",
    "art. 10 tej ustawy zmieniającej",
)


def _render(paper: Stationery, envelope: Envelope) -> Pages:
    contract, point = envelope.contract, envelope.point
    assert contract and point
    letter = Letter(paper, envelope, "korespondencji w postaci elektronicznej")
    pages = letter.pages
    pages.paragraph(
        f"Od {formats.day(_ELECTRONIC_FROM)} r. przedsiębiorstwa energetyczne prowadzą korespondencję z odbiorcami "
        f"elektronicznie. Odbiorcy obsługiwani na papierze na podstawie umów zawartych przed "
        f"{formats.day(_CONTRACTS_BEFORE)} r. pozostają przy papierze, dopóki nie wyrażą zgody na zmianę."
    )
    pages.callout(
        "Wolą Państwo e-mail? Wystarczy odesłać formularz z następnej strony",
        "Jeżeli wolą Państwo papier, nie trzeba nic robić.",
    )
    pages.paragraph(
        "Po wyrażeniu zgody będziemy wysyłać e-mailem nasze pisma, w tym zawiadomienia o planowanych przerwach i "
        "pisma o bonifikatach. Mogą Państwo później zażądać powrotu do korespondencji papierowej."
    )
    letter.legal_basis(_LEGAL_BASIS)
    letter.sign("formularz zgody")
    letter.reply_page(f"{contract.customer}\n{site(contract)}\nPPE {point.ppe}")
    pages.heading("Zgoda na korespondencję w postaci elektronicznej", 14)
    pages.paragraph(
        f"W odpowiedzi na pismo nr {letter.number} zgadzam się otrzymywać korespondencję dotyczącą punktu poboru "
        f"{point.ppe}, w tym zawiadomienia, w postaci elektronicznej, na podany niżej adres."
    )
    pages.y += 10
    pages.paragraph("Adres e-mail (prosimy pisać drukowanymi literami):")
    pages.y += 14
    pages.paragraph("." * 120)
    letter.customers_signature()
    return pages


def _concerned(contracts: Collection[Contract], today: date) -> list[Contract]:
    """A contract with no first day is taken for an old one."""
    stays = map_reduce(contracts, lambda contract: contract.customer_id).values()
    old = (stay for stay in stays if min(contract.first_day or date.min for contract in stay) < _CONTRACTS_BEFORE)
    return [contract for stay in old for contract in stay if contract.runs_on(today) and contract.by_email is None]


def plan(customer_ids: Collection[int] | None) -> Plan:
    """None is everyone who has not had the letter."""

    def drafts(connection: Connection, when: When) -> list[Draft]:
        if customer_ids is None:
            told = letters.customers_sent(connection, DocumentType.CONSENT)
            contracts = [row for row in stored_facts.load(connection, Contract) if row.customer_id not in told]
        else:
            contracts = stored_facts.having(connection, Contract, "customer_id", customer_ids)
        if not (concerned := _concerned(contracts, when.today)):
            text = _(
                "No one needs this letter. It is for running contracts made before {day}, with no channel recorded.",
                day=formats.day(_CONTRACTS_BEFORE),
            )
            raise Refusal(text)
        found = stored_facts.having(connection, Point, "id", [contract.point_id for contract in concerned])
        points = {point.id: point for point in found}
        return [Draft(DocumentType.CONSENT, _render, points[contract.point_id], contract) for contract in concerned]

    return Plan(DocumentType.CONSENT, drafts)


OFFERS: Sequence[Offer[Any]] = [
    Offer(
        Customers,
        N_("Letter with a consent form, to the selected who have not chosen"),
        plan=lambda chosen, _values: plan(chosen.ids),
        applies=lambda chosen: bool(chosen.ids),
    ),
    Offer(Customers, N_("Letter with a consent form, to all not yet told"), plan=lambda _chosen, _values: plan(None)),
]
