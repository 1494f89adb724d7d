from datetime import date

import pytest
from PIL import Image
from reportlab.lib.units import mm

from services.documents import issuing
from services.documents.types import certificate
from services.register import settings
from tests.helpers import FIRM
from tests.reports.paper import assert_tidy, in_window, read_pages
from tests.services.helpers import amend, issue, pages_of, text_of


def granted(office, **changes):
    amend(office, FIRM, **changes)
    office.outage(FIRM)
    pages = pages_of(office, issue(office)[0])
    assert_tidy(pages)
    return pages


@pytest.mark.parametrize(
    ("changes", "lines"),
    [
        ({}, ["ul. Długa 3", "90-001 Malbork"]),
        ({"address": ""}, ["90-001 Malbork"]),
        ({"mailing_address": "ul. Biurowa 7/2, 00-950 Warszawa"}, ["ul. Biurowa 7/2", "00-950 Warszawa"]),
        ({"mailing_address": "skr. poczt. 12 00-950 Warszawa"}, ["skr. poczt. 12", "00-950 Warszawa"]),
        ({"mailing_address": "Hauptstr. 1, 10115 Berlin"}, ["Hauptstr. 1, 10115 Berlin"]),
    ],
)
def test_the_envelopes_window_shows_the_mailing_address_or_else_the_points(local, changes, lines):
    assert in_window(granted(local, **changes)[0]) == ["Firma Testowa", *lines]


def test_a_letter_sent_elsewhere_still_says_where_the_point_is(local):
    first = granted(local, mailing_address="ul. Biurowa 7, 00-950 Warszawa")[0]
    assert {FIRM, "ul. Długa 3, 90-001 Malbork", "Napięcie SN, grupa przyłączeniowa III"} <= set(first.lines)


@pytest.mark.parametrize("words", [6, 9, 12, 15])
def test_a_long_addressee_shrinks_to_stay_in_the_window(local, words):
    name = " ".join(["Spółdzielnia"] * words)
    street = "al. " + "Bardzo Długa " * 8 + "1"
    seen = in_window(granted(local, customer=name, mailing_address=f"{street}, 00-950 Warszawa")[0])
    assert " ".join(seen) == f"{name} {street} 00-950 Warszawa"


def rename_operator(office, name, signatory=""):
    header = "Nazwa;Adres;Kod pocztowy;Miejscowość;NIP;Telefon;E-mail;Podpisujący;Stanowisko"
    row = f"{name};ul. Główna 1;90-000;Łódź;1234563218;42 000 00 00;biuro@osd.example;{signatory};Prezes"
    office.load("operator", f"{header}\n{row}", replace="nowe dane")


def test_the_letterhead_and_the_signature_are_the_operators(local):
    rename_operator(local, "Sieć S.A.", "Jan Próbny")
    pages = granted(local)
    assert pages[0].lines[:4] == [
        "Sieć S.A.",
        "ul. Główna 1, 90-000 Łódź · NIP 1234563218 · tel. 42 000 00 00 · biuro@osd.example",
        "Łódź, 01.07.2025 r.",
        "Nasz znak: BON/2025/00001",
    ]
    assert pages[0].lines[-6:-3] == ["Z poważaniem", "Jan Próbny", "Prezes"]


@pytest.mark.parametrize(("words", "size", "lines"), [(3, 14, 1), (5, 12, 1), (10, 10, 2), (15, 8, 2)])
def test_a_long_name_shrinks_and_keeps_clear_of_the_logo_and_the_window(local, words, size, lines):
    Image.new("RGB", (420, 180), "red").save(local.folder / "logo.png")
    settings.save(local.register, {"logo": settings.read_logo(local.folder / "logo.png")}, settings.defaults())
    rename_operator(local, " ".join(["Energetyka"] * words))
    first = granted(local)[0]
    logo, rule = first.shapes[:2]
    assert logo.style == "image" and [round(edge / mm) for edge in logo.box] == [148, 13, 190, 31]
    assert not any(logo.box.meets(each.box) for each in (*first.texts, rule))
    assert [each.size for each in first.texts if each.words.startswith("Energetyka")] == [size] * lines
    assert in_window(first) == ["Firma Testowa", "ul. Długa 3", "90-001 Malbork"]


def test_every_placeholder_is_filled(local):
    wording = "{odbiorca} | {ppe} | {adres} | {operator} | {numer} | {data} | {kwota}"
    settings.save(local.register, {"grant.closing": wording}, settings.defaults())
    local.outage(FIRM)
    assert (
        f"Firma Testowa | {FIRM} | ul. Długa 3, 90-001 Malbork | Operator Testowy | BON/2025/00001 | 01.07.2025 | "
        "15,00 zł Z poważaniem podpis osoby upoważnionej"
    ) in text_of(local, issue(local)[0])


def test_the_signature_never_stands_on_a_page_by_itself(local):
    page_counts = set()
    for lines in range(12, 24):
        opening = "\n".join(["Akapit."] * lines)
        settings.save(local.register, {"certificate.opening": opening}, settings.current(local.register)[1])
        _count, pdf, _quotes = issuing.preview(local.register, certificate.plan(1, date(2025, 1, 1), date(2025, 1, 2)))
        pages = read_pages(pdf)
        assert_tidy(pages)
        assert pages[-1].find("Zaświadczenie sporządzono").box.bottom < pages[-1].find("Z poważaniem").box.top
        page_counts.add(len(pages))
    assert page_counts == {1, 2}
