from models.results.summary import Selection
from services.yearly import publishing, summary


def test_the_web_page_needs_no_other_file_and_escapes_text(local):
    local.load("operator", "Nazwa;Adres;Kod pocztowy;Miejscowość\n<script>x</script>;a;b;c", replace="nazwa")
    page = publishing.rendered(local.register, summary.summary(local.register, Selection(2025)), ".html").decode()
    assert "<script>" not in page and "src=" not in page and "href=" not in page
    assert all(part in page for part in ("SAIDI", "SAIFI", "MAIFI", "§ 48", "Liczba obsługiwanych odbiorców"))
