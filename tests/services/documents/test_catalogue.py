import pytest

from models.document_types import DocumentType
from models.rules.records import Outage
from presentation import wording
from services.documents import catalogue


def test_every_type_has_its_wording():
    assert list(wording.TITLES) == list(DocumentType)


@pytest.mark.parametrize(("key", "text"), wording.DEFAULTS.items())
def test_a_types_own_wording_uses_only_its_placeholders(key, text):
    wording.check(key, text)
    assert "{" not in wording.fill(text, dict.fromkeys(wording.PLACEHOLDERS, "x"))


def test_an_outage_is_offered_its_poster_before_the_letters():
    assert [document_type for document_type, _offer in catalogue.offers(Outage)] == [
        "poster",
        *["notice"] * 5,
        "cancellation",
    ]
