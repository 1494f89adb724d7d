"""The documents that the window offers beside what it shows."""

from models.document_types import DocumentType
from services.documents.definition import Offer, Subject
from services.documents.types import (
    advance_notice,
    answer,
    cancellation,
    certificate,
    claim_form,
    consent,
    notice,
    poster,
    refusal,
)

_OFFERS = {
    DocumentType.REFUSAL: refusal.OFFERS,
    DocumentType.ANSWER: answer.OFFERS,
    DocumentType.NOTICE: notice.OFFERS,
    DocumentType.POSTER: poster.OFFERS,
    DocumentType.CANCELLATION: cancellation.OFFERS,
    DocumentType.ADVANCE_NOTICE: advance_notice.OFFERS,
    DocumentType.CERTIFICATE: certificate.OFFERS,
    DocumentType.CLAIM_FORM: claim_form.OFFERS,
    DocumentType.CONSENT: consent.OFFERS,
}


def offers(subject_type: type[Subject]) -> list[tuple[DocumentType, Offer[Subject]]]:
    fitting = [
        (document_type, offer)
        for document_type, of_type in _OFFERS.items()
        for offer in of_type
        if offer.subject_type is subject_type
    ]
    return sorted(fitting, key=lambda pair: pair[1].position)
