import json

import pytest

from models.document_types import DocumentType
from models.store import letters
from services.demo import building
from services.documents import granting
from tests.helpers import Clock
from tests.reports.paper import assert_tidy, read_pages
from tests.services.demo.transcripts import NOW


@pytest.mark.heavy
def test_every_grant_and_correction_is_signed_on_page_one_and_a_single_events_is_one_sheet(tmp_path):
    register = building.build(tmp_path, Clock(NOW))
    granting.issue_due(register, None)
    with register, register.read() as connection:
        found = letters.load(connection, range(1, letters.last_id(connection) + 1))
    single = 0
    for letter in (each for each in found if each.document_type in (DocumentType.GRANT, DocumentType.CORRECTION)):
        pages = read_pages(letter.pdf)
        assert_tidy(pages)
        assert "Z poważaniem" in pages[0].lines, letter.number
        if len(json.loads(letter.figures)["bonifications"]) == 1:
            assert len(pages) == 2, letter.number
            single += 1
    assert single >= 10
