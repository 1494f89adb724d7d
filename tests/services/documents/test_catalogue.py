import pkgutil

import pytest

from models.document_types import DocumentType
from models.rules.records import Outage
from presentation import wording
from services.documents import catalogue, types


def test_every_registered_type_has_its_file_and_every_file_is_registered():
    assert {each.name for each in pkgutil.iter_modules(types.__path__)} == set(catalogue.titles()) == set(DocumentType)


@pytest.mark.parametrize("document_type", DocumentType)
def test_a_types_own_wording_uses_only_its_placeholders(document_type):
    definition = catalogue.definition(document_type)
    filled = wording.fill(definition.opening + definition.closing, dict.fromkeys(definition.placeholders, "x"))
    assert "{" not in filled


def test_an_outage_is_offered_its_poster_before_the_letters():
    assert [document_type for document_type, _offer in catalogue.offers(Outage)] == [
        "poster",
        *["notice"] * 4,
        "cancellation",
    ]
