"""The definitions of all document types. They load reportlab, so each is imported only when first asked for."""

from importlib import import_module

from models.document_types import DocumentType
from services.documents.definition import Definition, Offer, Subject


def definition(document_type: DocumentType) -> Definition:
    found: Definition = import_module(f"services.documents.types.{document_type}").DEFINITION
    return found


def titles() -> dict[DocumentType, str]:
    """Untranslated."""
    return {each: definition(each).title for each in DocumentType}


def default_wording() -> dict[str, str]:
    """By the key of its setting."""
    texts = {}
    for each in DocumentType:
        texts[f"{each}.opening"] = definition(each).opening
        texts[f"{each}.closing"] = definition(each).closing
    return texts


def offers(subject_type: type[Subject]) -> list[tuple[DocumentType, Offer[Subject]]]:
    found = [(each, offer) for each in DocumentType for offer in definition(each).offers]
    fitting = [(each, offer) for each, offer in found if offer.subject_type is subject_type]
    return sorted(fitting, key=lambda pair: pair[1].position)
