import io

import pytest
from pypdf import PdfReader

from reports.drawing import merged
from reports.layout import Pages


def document(length):
    pages = Pages("", "", "Stopka")
    for _more in range(length - 1):
        pages.new_page()
    return pages.pdf()


@pytest.mark.parametrize(("duplex", "printed"), [(False, "xxxxxx"), (True, "x-xxxxx-")])
def test_on_both_sides_each_document_starts_its_own_sheet(duplex, printed):
    pages = PdfReader(io.BytesIO(merged(map(document, (1, 2, 3)), duplex))).pages
    assert "".join("x" if page.extract_text() else "-" for page in pages) == printed
