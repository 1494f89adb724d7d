import pytest

from tests.importers import workbooks
from tests.importers.reading import lines, reading

MAY, JUNE = "2025-05-01;2025-05-31", "2025-06-01;2025-06-30"
NOT_DRAWN = [
    "Energia oddana",
    "Energia czynna oddana do sieci",
    "Oddanie",
    "Energia wprowadzona do sieci",
    "Energia bierna pobrana",
    "Energia bierna indukcyjna",
    "Energia zbilansowana",
    "Produkcja energii",
    "Exported energy",
    "A-",
    "2.8.0",
]


def may(kwh, **rest):
    return [reading("2025-05-01", "2025-06-01", kwh, **rest)]


def book(files, **sheets):
    rows = {name: [["Od", "Do", "Energia"], [*MAY.split(";"), kwh]] for name, kwh in sheets.items()}
    return workbooks.xlsx(files.folder / "a.xlsx", rows)


@pytest.mark.parametrize("name", NOT_DRAWN)
@pytest.mark.parametrize(
    "table",
    [
        "Od;Do;{0}\n{1};5",
        "Od;Do;Energia ({0})\n{1};5",
        "Od;Do;Energia;Kierunek\n{1};5;{0}",
        "Od;Do;Energia;Opis\n{1};5;{0}",
        "{0}\n\nOd;Do;Zużycie [kWh]\n{1};5",
    ],
)
def test_other_energy_is_refused_wherever_the_file_says_so(files, table, name):
    result = files.readings(table.format(name, MAY))
    assert "no active energy drawn" in result.problem.message and result.found == []


def test_mapping_does_not_make_it_drawn(files):
    result = files.readings(f"Od;Do;Energia oddana\n{MAY};5", mapping={"Energia oddana": "energy_kwh"})
    assert "no active energy drawn" in result.problem.message


@pytest.mark.parametrize("name", [*NOT_DRAWN, "Pobór po zbilansowaniu"])
def test_energy_drawn_is_taken_from_beside_it(files, name):
    assert files.readings(f"Od;Do;{name};Energia pobrana z sieci\n{MAY};5;1").records == may(1)
    assert files.readings(f"Od;Do;Typ;Energia\n{MAY};{name};5\n{MAY};pobór;1").records == may(1)
    assert files.readings(book(files, **{name[:31]: 5, "Pobór": 1})).records == may(1)


@pytest.mark.parametrize(
    "title",
    [
        "Eksport danych",
        "Zakład Produkcji Okien",
        "Oddział Tarnów",
        "Bilans energii za maj",
        "Energia pobrana i oddana",
        "Data generacji raportu energii",
        "Hala A-1",
        "Energia czynna i bierna",
    ],
)
def test_an_innocent_title_or_remark_changes_nothing(files, title):
    assert files.readings(f"{title}\nOd;Do;Energia;Obiekt\n{MAY};5;{title}").records == may(5)
    assert files.readings(book(files, **{title: 5})).records == may(5)


def test_a_sheet_that_may_be_generation_is_asked_about(files):
    assert files.readings(book(files, Produkcja=5)).problem.question == "sheet"
    assert files.readings(book(files, Produkcja=5), sheet="Produkcja").records == may(5)


def test_several_columns_may_speak_of_a_row(files):
    rows = [f"{MAY};pobór;bierna;-9", f"{MAY};oddanie;czynna;8", f"{MAY};pobór;czynna;1"]
    result = files.readings(lines("Od;Do;Kierunek;Rodzaj;Ilość energii", *rows))
    assert result.records == may(1)
    assert result.notes == ["Rows of energy fed in, reactive energy or a balance were left out."]


def test_an_unknown_direction_is_asked_about(files):
    content = f"Od;Do;Kierunek;Energia\n{MAY};X;1"
    problem = files.readings(content).problem
    assert (problem.question, problem.column, problem.value) == ("mapping", "Kierunek", "X")
    assert files.readings(content, mapping={"Kierunek": ""}).records == may(1)


def test_a_column_of_units(files):
    content = lines("Od;Do;Wartość;Jednostka", f"{MAY};2;MWh", f"{MAY};3;kvarh", f"{JUNE};2;kWh")
    assert [each.kwh for each in files.readings(content).records] == [2000, 2]


def test_a_column_of_statuses(files):
    content = lines("Od;Do;Energia;Status", f"{MAY};2;szacowany", f"{JUNE};0;brak odczytu")
    assert files.readings(content).records == may(2, estimated=True)
    assert files.readings(f"Od;Do;Energia;Status\n{MAY};2;brak uwag").records == may(2)


@pytest.mark.parametrize("name", ["eksport", "generacja", "do sieci"])
def test_a_word_of_two_meanings_is_a_direction_unless_it_describes_a_place(files, name):
    assert "no active energy drawn" in files.readings(f"Od;Do;Kanał;Energia\n{MAY};{name};1").problem.message
    assert files.readings(f"Od;Do;Obiekt;Energia\n{MAY};{name};1").records == may(1)


def test_a_title_that_contradicts_itself_is_asked_about(files):
    content = f"Zestawienie zużycia energii\nKierunek: oddanie\nOd;Do;Energia\n{MAY};1"
    assert (files.readings(content).problem.question, files.readings(content).problem.field) == ("mapping", "flow")
    assert files.readings(content, constants={"flow": "pobór"}).records == may(1)
    assert files.readings(f"Raport zużycia - energia oddana\nOd;Do;Energia\n{MAY};1").found == []


def test_a_column_that_says_kw_is_not_taken_for_energy(files):
    content = "Od;Do;Wartość;Jednostka\n2025-05-01 0:00;2025-05-01 0:15;4;kW"
    assert [each.kwh for each in files.readings(content).records] == [1]
