import zipfile

import openpyxl
import xlwt

from importers.containers import error_cells


def places(path, sheet):
    return sorted(set(error_cells.of_sheet(str(path), sheet)))


def test_xlsx(tmp_path):
    book = openpyxl.Workbook()
    for name, cells in {"A": ["C9"], "B": ["A1", "Z2", "AA5", "ABC12"], "C": []}.items():
        sheet = book.create_sheet(name)
        sheet["B1"] = "fine"
        for cell in cells:
            sheet[cell] = "#N/A"
    book.save(path := tmp_path / "a.xlsx")
    assert [places(path, name) for name in "ABC"] == [[(8, 2)], [(0, 0), (1, 25), (4, 26), (11, 730)], []]


def test_xls(tmp_path):
    book = xlwt.Workbook()
    row = book.add_sheet("A").row(2)
    row.write(0, "fine")
    row.set_cell_error(3, "#N/A!")
    row.set_cell_blank(4)
    book.save(str(path := tmp_path / "a.xls"))
    assert places(path, "A") == [(2, 3)]


def test_ods_with_repeated_rows_and_columns(tmp_path):
    error = '<t:table-cell c:value-type="error"/>'
    content = f"""<a xmlns:t="urn:oasis:names:tc:opendocument:xmlns:table:1.0"
        xmlns:c="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0">
    <t:table t:name="A"><t:table-row>{error}</t:table-row></t:table>
    <t:table t:name="B">
        <t:table-column/>
        <t:table-row t:number-rows-repeated="3"><t:table-cell c:value-type="float"/></t:table-row>
        <t:table-row t:number-rows-repeated="2">
            <t:table-cell c:value-type="date" t:number-columns-repeated="3"/>
            <t:table-cell c:value-type="error" t:number-columns-repeated="2"/>
        </t:table-row>
        <t:table-row><t:table-cell/>{error}</t:table-row>
    </t:table></a>"""
    with zipfile.ZipFile(path := tmp_path / "a.ods", "w") as archive:
        archive.writestr("content.xml", content)
    assert places(path, "A") == [(0, 0)]
    assert places(path, "B") == [(3, 3), (3, 4), (4, 3), (4, 4), (5, 1)]


def test_an_error_across_two_blocks_of_a_large_sheet(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "a.xlsx", "w") as archive:
        archive.writestr("xl/workbook.xml", '<a xmlns:r="r"><sheet name="A" r:id="1"/></a>')
        archive.writestr("xl/_rels/workbook.xml.rels", '<a><b Id="1" Target="sheet.xml"/></a>')
        archive.writestr("xl/sheet.xml", " " * (2**22 - 10) + '<c r="B3" t="e"/>')
    assert places(path, "A") == [(2, 1)]
