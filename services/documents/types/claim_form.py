"""Tells a customer what awaits their claim, and gives them the claim to sign."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from models.document_types import DocumentType
from models.errors import Refusal
from models.rules.bonifications import Bonification, total
from models.rules.codes import Status, Topic
from models.store.database import Connection
from presentation import explain, json_output
from presentation.formats import money
from reports.layout import Pages
from reports.letter import Letter
from reports.stationery import Envelope, Stationery, site
from resources.i18n import N_, _
from services.documents import granting
from services.documents.definition import Draft, Offer, Plan
from services.register.register import When

_GROUNDS = {
    Topic.OUTAGE: "przekroczenie dopuszczalnego czasu przerw",
    Topic.VOLTAGE: "niedotrzymanie parametrów jakościowych energii",
}


def _render(paper: Stationery, envelope: Envelope, members: Sequence[Bonification]) -> Pages:
    amount = total(bonification.amount for bonification in members)
    contract = members[0].contract
    ppe = members[0].point.ppe
    letter = Letter(paper, envelope, "bonifikaty przysługującej na wniosek", amount)
    pages = letter.pages
    days = max(bonification.terms.tariff.grant_term_days for bonification in members)
    pages.callout(
        f"Przysługuje Państwu {money(amount)} netto", f"Bonifikaty udzielimy w ciągu {days} dni od otrzymania wniosku."
    )
    rows = [[explain.subject(bonification), money(bonification.amount)] for bonification in members]
    pages.table(("Zdarzenie", "Kwota"), rows, shares=(85, 15), right=(1,))
    letter.sign()
    letter.reply_page(f"{contract.customer}\n{site(contract)}\nPPE {ppe}")
    pages.heading("Wniosek o udzielenie bonifikaty", 14)
    grounds = " oraz ".join(dict.fromkeys(_GROUNDS[bonification.topic] for bonification in members))
    pages.paragraph(f"Wnoszę o udzielenie bonifikaty za {grounds} w punkcie poboru {ppe}, w związku ze zdarzeniami:")
    pages.table(("Zdarzenie", "Kwota"), rows, shares=(85, 15), right=(1,))
    letter.customers_signature()
    return pages


def _draft(members: Sequence[Bonification]) -> Draft:
    figures = {
        "owed": str(total(bonification.amount for bonification in members)),
        "bonifications": [json_output.bonification(bonification) for bonification in members],
    }
    render = partial(_render, members=members)
    return Draft(DocumentType.CLAIM_FORM, render, members[0].point, members[0].contract, figures=figures)


def _unclaimed(chosen: Sequence[Bonification]) -> list[Bonification]:
    return [bonification for bonification in chosen if bonification.status == Status.AWAITING_CLAIM]


def plan(chosen: Sequence[Bonification]) -> Plan:
    def drafts(connection: Connection, when: When) -> list[Draft]:
        waiting = granting.current_selection(connection, _unclaimed(chosen), when)
        if not waiting:
            raise Refusal(_("None of these bonifications is awaiting a claim."))
        return [_draft(members) for members in granting.by_customer(waiting)]

    return Plan(DocumentType.CLAIM_FORM, drafts)


OFFERS: Sequence[Offer[Any]] = [
    Offer(
        list,
        N_("Claim form for the customer"),
        plan=lambda chosen, _values: plan(chosen),
        applies=lambda chosen: bool(_unclaimed(chosen)),
    )
]
