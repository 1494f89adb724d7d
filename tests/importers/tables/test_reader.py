import json
from decimal import Decimal

import pytest

from importers.tables import reader, table
from importers.tables.reader import checked_answers
from models.errors import Refusal
from models.inputs.datasets import DATASETS
from models.inputs.file_questions import Options
from tests.helpers import HOME
from tests.importers import workbooks
from tests.importers.reading import lines

YEAR = "2025-01-01;2025-12-31"


def test_the_preview_shows_what_was_understood(files):
    result = files.rows("prices", lines("Ceny", "Lp.;Od;Do;Cena;Kolor", "", *[f"1;{YEAR};500;a"] * 60))
    (preview,) = result.findings.previews
    assert preview[:5] == ("file.csv", "prices", "", "CSV, UTF-8", ("Lp.", "Od", "Do", "Cena", "Kolor"))
    assert preview.mapping == {"Od": "first_day", "Do": "last_day", "Cena": "price"}
    assert preview.sample == (("1", "2025-01-01", "2025-12-31", "500", "a"),) * 49
    assert (len(result.records), result.notes) == (60, ["Columns left out: Kolor."])


@pytest.mark.parametrize(
    ("dataset", "titles", "field", "question", "message"),
    [
        ("prices", "Od;;Do", "price", "mapping", "“Cena [zł/MWh]” was not found among: Od, Kolumna B, Do."),
        (
            "prices",
            "Od;Do;Cena URE;Cena energii",
            "price",
            "mapping",
            "could be “Cena [zł/MWh]”: Cena URE, Cena energii.",
        ),
        ("consumption", "Od;Do;Energia", "ppe", "ppe", "names no delivery point"),
        ("consumption", "PPE;Od;Do", "energy_kwh", "mapping", "was not found"),
        ("claims", "Data wpływu;Dotyczy", "ppe", "mapping", "was not found"),
    ],
)
def test_a_header_that_does_not_fit_is_asked_about(files, dataset, titles, field, question, message):
    result = files.rows(dataset, lines("Tytuł", "", "", titles, "1", "1;1;1", "1;1;1;", "1;1;1;2025-06-10"))
    assert (result.problem.field, result.problem.row, result.problem.question) == (field, 4, question)
    assert message in result.problem.message and len(result.findings.previews) == 1


@pytest.mark.parametrize(
    ("title", "cell", "mapping"),
    [("Inne", "", {}), ("Inne", "a", {}), ("Inne", "2025-06-11", {"inne": ""})],
)
def test_a_spare_column_that_cannot_be_the_end_is_left_out(files, title, cell, mapping):
    content = f"Linia;Rodzaj;Początek;{title}\nL1;awaria;2025-06-10 8:00;{cell}"
    assert files.rows("outages", content, mapping=mapping).records[0]["end"] is None


def test_saved_answers_fill_in_what_the_user_leaves_open(files):
    content = f"Ceny\nOd;Do;Ile\n{YEAR};1.234"
    signature = files.rows("prices", content).findings.previews[0].signature
    saved = {signature: json.dumps({"mapping": {"Ile": "price"}, "decimal": "comma"})}
    assert files.rows("prices", content, saved).records[0]["price"] == 1234
    assert files.rows("prices", content, saved, decimal="point").records[0]["price"] == Decimal("1.234")
    assert reader.guess_dataset(files.path(content), Options(), saved) == "prices"


@pytest.mark.parametrize(("day", "noted"), [("12/01/2025", ["12/01/2025"]), ("13/01/2025", []), ("12.01.2025", [])])
def test_slashed_dates_get_a_note_unless_they_show_their_order(files, day, noted):
    notes = files.rows("prices", f"Od;Cena;Do;Źródło\n{day};500;2025-12-31").findings.notes
    assert [each.value for each in notes] == noted


def test_the_closest_sheet_is_asked_about_and_others_are_left_out(files):
    unfit = {"A": [["a", "Od"]], "B": [["Od", "Do"]], "C": [["b", "c"]]}
    assert files.rows("prices", workbooks.xlsx(files.folder / "a.xlsx", unfit)).problem.file == "a.xlsx [B]"
    result = files.rows("prices", workbooks.xlsx(files.folder / "a.xlsx", {**unfit, "B": [["Od", "Do", "Cena"]]}))
    assert (result.records, [each.file for each in result.findings.notes]) == ([], ["a.xlsx [A]", "a.xlsx [C]"])


def test_a_file_of_separators_is_empty(files):
    assert files.rows("prices", ";;\n;;").problem.message == "The file is empty."


def test_only_readings_may_pass_the_limit_on_records(files, monkeypatch):
    monkeypatch.setattr(table, "MOST_RECORDS", 2)
    assert len(files.rows("prices", f"Od;Do;Cena\n{YEAR};5\n").records) == 1
    for dataset, titles in (("prices", "Od;Do;Cena"), ("claims", "PPE;Data;Dotyczy")):
        assert "more than 2 rows" in files.rows(dataset, f"{titles}\n\n\n").problem.message
    assert files.readings("Od;Do;Energia\n\n\n").records == []


@pytest.mark.parametrize(
    ("name", "content", "dataset"),
    [
        ("a", "Od;Do;Cena", "prices"),
        ("a", "Od;Do;Energia", "consumption"),
        ("a", "Rok;Wynagrodzenie", "wages"),
        ("a", "Odbiorca;Napięcie;Grupa", "points"),
        ("a", "Data;Wartość;Rodzaj", "consumption"),
        ("a", "<a/>", "consumption"),
        ("a", "Rok;Kolor", None),
        ("wages", "Rok;Kolor", None),
        ("a", "PPE;Uwagi", None),
        ("Claims", "PPE;Uwagi", "claims"),
        ("a", "%PDF", None),
    ],
)
def test_the_dataset_is_guessed(tmp_path, name, content, dataset):
    (path := tmp_path / f"{name}.csv").write_text(content, "utf-8")
    assert reader.guess_dataset(path, Options(), {}) == dataset


def test_answers_take_their_normal_form():
    given = Options(ppe=f"PPE: {HOME}", mapping={"a": "Cena [zł/MWh]", "b": "last_day", "c": ""})
    expected = Options(ppe=HOME, mapping={"a": "price", "b": "last_day", "c": ""})
    assert checked_answers(given, DATASETS["prices"]) == expected
    assert checked_answers(Options(ppe=" "), None) == Options()


@pytest.mark.parametrize(
    ("options", "dataset", "question", "message"),
    [
        (Options(ppe="?"), None, "ppe", "consists of digits"),
        (Options(mapping={"a": "Kolor"}), DATASETS["prices"], "mapping", "one of: Od, Do, Cena"),
        (Options(mapping={"a": "price"}), None, "mapping", "one of"),
    ],
)
def test_a_wrong_answer_is_asked_again(options, dataset, question, message):
    with pytest.raises(Refusal, match=message) as caught:
        checked_answers(options, dataset)
    assert caught.value.problems[0].question == question


def test_a_meter_layout_is_used_only_for_readings_that_the_user_has_not_mapped(files):
    content = "Data;Wartość;Rodzaj\n2025-06-10 1:00;1;pobór"
    assert files.rows("prices", content).findings.previews[0].layout == ""
    assert files.readings(content, mapping={"Rodzaj": ""}).findings.previews[0].layout == ""


@pytest.mark.parametrize("titles", ["Data;Energia;Odchylenie;Czas [h]", "Data;Energia;Dotyczy;Uwagi"])
def test_only_readings_are_complete_without_a_ppe(files, titles):
    assert reader.guess_dataset(files.path(titles), Options(), {}) == "consumption"


def test_guessing_stops_at_the_first_complete_sheet(files):
    book = {"A": [["Od", "Do"]], "B": [["Rok", "Wynagrodzenie"]], "C": [["Od", "Do", "Cena"]]}
    assert reader.guess_dataset(workbooks.xlsx(files.folder / "a.xlsx", book), Options(), {}) == "wages"
