from models.results.summary import Selection
from presentation import explain
from services.yearly import publishing, summary
from tests.helpers import pdf_text


def test_no_data_and_no_customers_give_a_report_that_says_so(make_office):
    register = make_office(filled=False).register
    found = summary.summary(register, Selection(2025))
    assert found.indices.maifi is None and "no customers" in explain.summary_notice(found)
    assert "nie ma przerw ani bonifikat" in pdf_text(publishing.rendered(register, found, ".pdf"))
    assert all(publishing.rendered(register, found, suffix) for suffix in (".xlsx", ".csv", ".html"))
