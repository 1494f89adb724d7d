import pytest

from importers.cells.cell import Unreadable
from importers.containers import sheets
from models.errors import no_progress
from models.inputs.file_questions import Options

TEXT = "Przyczyna;Miejscowość\nZerwany przewód, gałąź;Świętochłowice\n"


def read(path, progress=no_progress, **options):
    """The sheet, and its rows by their numbers."""
    for sheet in sheets.text_sheets(path, Options(**options), progress):
        return sheet, {number: row for first, rows in sheet.chunks_after(-1) for number, row in enumerate(rows, first)}
    pytest.fail("There is no sheet.")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1250"])
def test_the_encoding_is_found(files, encoding):
    sheet, rows = read(files.path(TEXT.encode(encoding)))
    assert list(rows.values()) == [line.split(";") for line in TEXT.splitlines()]
    assert (sheet.label, sheet.hidden) == ("file.csv", False)
    assert sheet.form == f"CSV, {encoding.removesuffix('-sig').upper()}"


@pytest.mark.parametrize("encoding", ["cp1250", "iso-8859-2"])
@pytest.mark.parametrize("before", [1, 5000])
@pytest.mark.parametrize("word", ["Początek", "są", "Śląsk", "źródło", "Źrebce", "ŚLĄSK", "wieś", "Łódź"])
def test_a_polish_word_is_read_right_or_asked_about(files, encoding, before, word):
    path = files.path(("Rodzaj;Stacja;Przyczyna\n" * before + f"awaria;ST-1;{word}\n").encode(encoding))
    try:
        rows = read(path)[1]
    except Unreadable as error:
        assert error.question == "encoding"
        rows = read(path, encoding=encoding)[1]
    assert rows[before + 1][2] == word


@pytest.mark.parametrize(("encoding", "answer"), [("utf-8", ""), ("cp1250", "cp1250")])
def test_a_line_break_sign_is_kept_where_the_encoding_is_sure(files, encoding, answer):
    assert read(files.path(f"{TEXT}a;jeden¶dwa".encode(encoding)), encoding=answer)[1][3] == ["a", "jeden¶dwa"]


def test_a_file_of_two_encodings_is_not_garbled(files):
    with pytest.raises(Unreadable) as caught:
        read(files.path(TEXT.encode() + TEXT.encode("cp1250")))
    assert caught.value.question == "encoding"


def test_an_unknown_encoding_is_refused(files):
    with pytest.raises(Unreadable, match="one of: utf-8, cp1250"):
        read(files.path(TEXT), encoding="morse")


@pytest.mark.parametrize(
    ("text", "separator", "first_row"),
    [
        ("a,b\n1,2", ",", ["a", "b"]),
        ("a|b\n1|2", "|", ["a", "b"]),
        ("a\tb\n1\t2", "\t", ["a", "b"]),
        ("alone\nalone", ";", ["alone"]),
        ("1,5;2,5\n1,5;2,5", ";", ["1,5", "2,5"]),
        ("1,5|2\n1,5|2", "|", ["1,5", "2"]),
        ("a,b,c,d;e\n1,2,3,4;5", ",", ["a", "b", "c", "d;e"]),
        ("a;b;c\n" + "1,2\n" * 5, ",", ["a;b;c"]),
        ('a; "b;c"\n1; "2;3"', ";", ["a", "b;c"]),
        ('a;"b,c,d,e,f"\n1;"2,3,4,5,6"', ";", ["a", "b,c,d,e,f"]),
        ('a,"b;c;d"\n1,"2;3;4"', ",", ["a", "b;c;d"]),
        ("a;b\n" + "1;2, 3, 4, 5, 6\n" * 5, ";", ["a", "b"]),
        ("sep=,\na;b,c", ",", ["a;b", "c"]),
        ('\ufeff\ufeff"SEP=:"\na:b', ":", ["a", "b"]),
        ("sep= \na;b", ";", ["sep= "]),
        ("Rodzaj\0;Stacja;Koniec", ";", ["Rodzaj", "Stacja", "Koniec"]),
        ('"a\nb";"c;d;e"\n1;2', ";", ["a\nb", "c;d;e"]),
        ('"a\nb;c";d\n1;2', ";", ["a\nb;c", "d"]),
    ],
)
def test_the_separator_is_found(files, text, separator, first_row):
    sheet, rows = read(files.path(text))
    assert (sheet.separator, rows[1]) == (separator, first_row)


@pytest.mark.parametrize("ending", ["\n", "\r", "\r\n"], ids=repr)
def test_rows_keep_their_numbers_in_a_long_file(files, ending):
    path = files.path("".join(f"{number};x{ending}" for number in range(1, 4501)))
    told = []
    sheet, rows = read(path, lambda done, total: told.append((done, total)))
    assert rows == {number: [str(number), "x"] for number in range(1, 4501)}
    assert len(sheet.head) == 2000
    assert told[-1] == (path.stat().st_size,) * 2


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-16-le", "utf-16-be", "cp1250"])
def test_a_long_file_is_told_by_some_of_its_lines(files, encoding):
    assert read(files.path((TEXT * 500).encode(encoding)))[1][1000] == TEXT.splitlines()[1].split(";")


@pytest.mark.parametrize("before", [3, 2003])
def test_an_open_quotation_mark_names_its_row(files, before):
    with pytest.raises(Unreadable, match=f"in row {before + 1} is"):
        read(files.path("a;b;c\n" * before + 'a;b;"c\na;b;c'))


def test_only_filled_columns_count_towards_the_limit(files):
    assert len(read(files.path("a;" * 5000 + ";;"))[1][1]) == 5003
    with pytest.raises(Unreadable, match="more than 5000 columns"):
        read(files.path("a;" * 5000 + "a"))


def test_a_row_may_be_longer_than_a_cell(files):
    assert len(read(files.path("\t".join(["Voltage L1N Avg"] * 5000)))[1][1]) == 5000


def test_an_endless_line_is_refused(files):
    with pytest.raises(Unreadable, match="longer than 32767"):
        read(files.path("a" * 2**21))
