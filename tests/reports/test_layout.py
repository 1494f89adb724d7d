import io
from decimal import Decimal

import pytest
from pypdf import PdfReader

from presentation.listing import Column, Listing, Row
from reports.layout import Pages
from tests.reports.paper import assert_tidy, read_pages


def drawn(pages):
    found = read_pages(pages.pdf())
    assert_tidy(found)
    return found


def blank():
    return Pages("Tytuł", "Autor", "Stopka")


def test_a_long_table_repeats_its_header_and_loses_no_row():
    pages = blank()
    rows = [[f"wiersz {index}", str(index**2)] for index in range(300)]
    pages.table(("Nazwa", "Kwota"), rows, shares=(3, 1), right=(1,), total=True)
    found = drawn(pages)
    assert len(found) > 2 and all(page.lines[:2] == ["Nazwa", "Kwota"] for page in found)
    cells = [each for page in found for each in page.texts[2:-2]]
    assert [each.words for each in cells] == [cell for row in rows for cell in row]
    assert [each.words for each in cells if each.bold] == rows[-1]
    assert [each.box.right for each in cells[1::2]] == pytest.approx([cells[1].box.right] * 300, abs=0.11)


def test_a_long_cell_wraps_within_its_column_and_pushes_the_next_row_down():
    pages = blank()
    pages.table(("A", "B"), [["słowo " * 40 + "Ż" * 90, "obok"], ["niżej", ""]], shares=(1, 1))
    (page,) = drawn(pages)
    wrapped = [each for each in page.texts if each.words.startswith(("słowo", "Ż"))]
    assert "".join(each.words for each in wrapped).replace(" ", "") == "słowo" * 40 + "Ż" * 90
    assert max(each.box.right for each in wrapped) < page.find("obok").box.left
    assert wrapped[-1].box.bottom < page.find("niżej").box.top


def near_the_foot():
    """Pages filled to each height at which the next thing may or may not fit."""
    for y in range(700, 790, 5):
        pages = blank()
        pages.y = y
        yield pages


def page_with(found, start):
    return next(number for number, page in enumerate(found) if any(line.startswith(start) for line in page.lines))


def test_a_heading_and_a_tables_header_stay_with_the_first_row():
    for pages in near_the_foot():
        pages.heading("Nagłówek")
        pages.table(("Kolumna",), [["pierwszy"], ["drugi"]], shares=(1,))
        found = drawn(pages)
        assert page_with(found, "Nagłówek") == page_with(found, "Kolumna") == page_with(found, "pierwszy")


def test_a_paragraphs_first_line_is_never_left_alone():
    for pages in near_the_foot():
        pages.paragraph("pierwszy\ndrugi\ntrzeci", bullet="•")
        found = drawn(pages)
        assert page_with(found, "•") == page_with(found, "pierwszy") == page_with(found, "drugi")
        assert [line for page in found for line in page.lines].count("•") == 1


def test_a_callout_is_whole_and_its_shade_holds_its_text():
    for pages in near_the_foot():
        pages.callout("ważne " * 20, "szczegóły " * 20)
        page = drawn(pages)[-1]
        assert len(page.texts[:-2]) == 4 and all(page.shapes[0].box.holds(each.box) for each in page.texts[:-2])


def test_a_wide_listing_shrinks_so_that_no_figure_is_broken():
    pages = blank()
    columns = [Column(f"K{index}", type="money") for index in range(8)]
    pages.listing(Listing("", columns, [Row((Decimal("123456.78"),) * 8)]))
    assert drawn(pages)[0].lines.count("123 456.78 zł") == 8


def test_an_endless_cell_goes_on_over_pages():
    pages = blank()
    pages.listing(Listing("", [Column("Przyczyna"), Column("Ile", type="integer")], [Row(("x" * 20_000, 1))]))
    assert "".join(line for page in drawn(pages) for line in page.lines).count("x") == 20_000


def test_a_document_has_its_title_author_and_language():
    reader = PdfReader(io.BytesIO(blank().pdf()))
    assert (reader.metadata.title, reader.metadata.author, reader.root_object["/Lang"]) == ("Tytuł", "Autor", "pl-PL")


def test_a_cell_with_more_lines_than_a_page_goes_on_overleaf():
    pages = blank()
    lines = [f"wiersz{number}" for number in range(150)]
    pages.table(["Kto", "Notatka"], [["dyspozytor", "\n".join(lines)], ["następny", "koniec"]], [1, 3])
    words = [word for page in drawn(pages) for line in page.lines for word in line.split()]
    assert [word for word in words if word.startswith("wiersz")] == lines
    assert words.count("dyspozytor") == 1
