from PySide6.QtWidgets import QPushButton

from desktop.importing.question_pane import ConstantEdit, FieldPicker, Picker
from desktop.importing.wizard import ImportDialog
from tests.helpers import FIRM, at, ppe
from tests.importers import workbooks

LOG = "Stacja;Początek;Kolumna X\nHuta;2025-06-{} 08:00;2025-06-{} 14:00"


def importing(clerk, path, dataset="outages"):
    ImportDialog(clerk.window, clerk.window.desk, [path], dataset=dataset).open()
    return clerk.wait()


def pick(clerk, picker, value):
    assert picker.findData(value) >= 0
    picker.setCurrentIndex(picker.findData(value))
    return clerk.wait()


def in_grid(clerk, at, value):
    return pick(clerk, clerk.top.sheets.grid.cellWidget(0, at), value)


def on_card(clerk, kind):
    return next(each for each in clerk.top.side.cards.findChildren(kind) if each.isVisible())


def answer_the_log(clerk, local):
    importing(clerk, local.file(LOG.format(10, 11)))
    pick(clerk, on_card(clerk, ConstantEdit).editor, "nieplanowana").press("Set")
    assert "What is in the column “Kolumna X”? 2025-06-11 14:00" in clerk.text()
    return pick(clerk, on_card(clerk, FieldPicker), "end").press("Use")


def test_questions_are_answered_by_picking_and_the_meaning_follows(clerk, local):
    text = answer_the_log(clerk, local).text()
    assert "The longest lasted 30 h: Station Huta" in text and "15.00 zł after the import" in text
    clerk.save("Import all rows")
    assert local.cuts() == [(FIRM, at("2025-06-10 08:00"), at("2025-06-11 14:00"), False)]


def test_the_next_file_shows_the_remembered_answers_which_can_be_changed_or_forgotten(clerk, local):
    answer_the_log(clerk, local).save("Import all rows")
    text = importing(clerk, local.file(LOG.format(20, 21))).text()
    assert "Remembered answers were applied" in text and "in every row: nieplanowana" in text
    assert "Your answers" in clerk.press("Change them").text() and clerk.top.import_button.isEnabled()
    assert "1 question" in clerk.press("Withdraw").text()
    importing(clerk.press("Close"), local.file(LOG.format(20, 21))).press("Forget them")
    assert "Which column holds" in clerk.text() and not clerk.top.import_button.isEnabled()


def test_a_missing_field_is_picked_from_the_files_columns_with_their_values(clerk, local):
    importing(clerk, local.file(f"PPE;Kolumna X;Napięcie;Grupa\n{ppe(9)};Ewa Nowa;nN;V"), "points")
    picker = on_card(clerk, Picker)
    assert picker.itemText(0) == "Kolumna X:  Ewa Nowa"
    assert "1 record will be added" in pick(clerk, picker, "Kolumna X").press("Use").text()


def test_a_column_is_joined_with_another_or_takes_its_place(clerk, local):
    content = f"PPE;Odbiorca;Adres;Kolumna X;Napięcie;Grupa\n{ppe(9)};Ewa;Polna;7a;nN;V"
    importing(clerk, local.file(content), "points")
    assert "like this: Ewa Polna 7a" in in_grid(clerk, 3, "+address").text()
    assert "like this: Ewa 7a" in in_grid(clerk, 3, "address").text()


def test_each_sheet_is_shown_and_mapped_or_left_out(clerk, local):
    def sheet(place, start, day):
        return [["Rodzaj", place, start, "Koniec"], ["awaria", "Huta", f"2025-06-{day} 08:00", f"2025-06-{day} 09:00"]]

    book = {
        "A": sheet("Stacja", "Początek", 10),
        "B": sheet("Stacja", "Kolumna X", 11),
        "C": sheet("Stacja", "Kolumna Y", 12),
    }
    importing(clerk, workbooks.xlsx(local.folder / "log.xlsx", book))
    sheets = clerk.top.sheets
    assert sheets.tabs.count() == 3 and sheets.current.sheet == "B"
    in_grid(clerk, 2, "start")
    assert sheets.current.sheet == "C"
    assert "2 outages " in clerk.press("Leave this sheet out").text()


def test_a_doubtful_spelling_is_asked_about_once(clerk, local):
    rows = "".join(f"\nawaria;Huta;2025-06-{day};8,30;10,15" for day in (10, 11))
    importing(clerk, local.file("Rodzaj;Stacja;Data;Godzina od;Godzina do" + rows))
    assert "1 question" in clerk.text()
    assert "The longest lasted 1 h 45 min" in clerk.press("Hours and minutes: 8,30 is 8:30").text()


def test_groups_are_worked_out_from_the_tariff_on_request(clerk, local):
    importing(clerk, local.file(f"PPE;Odbiorca;Grupa taryfowa\n{ppe(9)};Ewa;G11"), "points")
    assert "By connection group: V – 1" in clerk.press("Voltage and group follow from the tariff group").text()


def test_the_hours_of_a_known_layout_are_not_shown_as_left_out(clerk, local):
    hours = ";".join(f"H{hour:02}" for hour in range(1, 25))
    content = f"KodPP;DataOdczytu;Kierunek;{hours}\n{FIRM};20250610;En.Czynna Pobrana{';1' * 24}"
    assert "Energy drawn: 24 kWh" in importing(clerk, local.file(content), "consumption").text()
    picker = clerk.top.sheets.grid.cellWidget(0, 4)
    assert (picker.currentText(), picker.placeholderText()) == ("", "(by the layout)")


def texts(grid, row):
    return [grid.item(row, at).text() for at in range(grid.columnCount()) if grid.item(row, at)]


TITLED = "Dziennik wyłączeń\n\nLp.;Rodzaj;Stacja;Data;Od;Do\n1;awaria;Huta;10.06.2025;22:10;1:40"


def test_the_file_is_shown_as_it_is_and_as_it_will_be_stored(clerk, local):
    sheets = importing(clerk, local.file(TITLED)).top.sheets
    marks = [sheets.grid.verticalHeaderItem(row).text() for row in range(1, sheets.grid.rowCount())]
    assert marks == ["1  title", "3  header", "4  ✓"] and texts(sheets.grid, 1) == ["Dziennik wyłączeń"]
    assert [sheets.grid.horizontalHeaderItem(at).text() for at in (0, 1)] == ["× not read", "✓"]
    assert list(sheets.stored.rows[0].cells) == ["4", "unplanned", "Huta", "2025-06-10 22:10", "2025-06-11 01:40"]


def test_a_dry_run_tells_the_same(local, command):
    said = command("--db", local.register.database.path, "import", "outages", local.file(TITLED), "--dry-run").out
    assert "1 title | Dziennik wyłączeń" in said and "Lp. → × not read" in said and "2025-06-11 01:40" in said


def test_readings_are_shown_with_their_rows(clerk, local):
    content = f"PPE;Od;Do;Energia [MWh]\n{FIRM};2025-06-10 08:00;2025-06-10 09:00;0,0015"
    stored = importing(clerk, local.file(content), "consumption").top.sheets.stored
    assert list(stored.rows[0].cells) == ["2", FIRM, "2025-06-10 08:00", "2025-06-10 09:00", "1.5"]


def test_which_statuses_count_is_answered_once_for_each_value(clerk, local, command):
    def log(day, *statuses):
        rows = (
            f"awaria;Huta;2025-06-{day} 0{hour}:00;2025-06-{day} 0{hour}:30;{status}"
            for hour, status in enumerate(statuses)
        )
        return local.file("\n".join(("Rodzaj;Stacja;Początek;Koniec;Status", *rows)))

    importing(clerk, log(10, "etap alfa", "odwołane")).press("Use")
    assert not clerk.top.import_button.isEnabled()
    for picker in filter(Picker.isVisible, clerk.top.side.cards.findChildren(Picker)):
        pick(clerk, picker, "no" if picker.accessibleName() == "Status:odwołane" else "yes")
    clerk.press("Use").save("Import all rows")
    assert [start for _ppe, start, *_rest in local.cuts()] == [at("2025-06-10 00:00")]
    assert "1 record will be added" in importing(clerk, log(11, "odwołane", "etap alfa")).text()
    clerk.press("Close")

    words = ("--db", local.register.database.path, "import", "outages", log(12, "odwołane", "etap alfa", "wycofane"))
    assert '(--counts "Status:wycofane=yes|no")' in command(*words).err
    assert "Added: 1." in command(*words, "--counts", "Status:wycofane=no").out


def test_an_answer_on_one_card_keeps_what_was_picked_on_another(clerk, local):
    rows = "".join(f"\nawaria;Huta;{day}.06.2025 8-9;{said}" for day, said in ((10, "sporne;"), (11, "ok;anulowano")))
    importing(clerk, local.file("Rodzaj;Stacja;Termin;Status;Uwagi" + rows))
    grid = clerk.top.sheets.grid
    assert [grid.verticalHeaderItem(at).text() for at in (2, 3)] == ["2  ? to settle", "3  ? to settle"]
    for picker in clerk.top.side.cards.findChildren(Picker):
        picker.setCurrentIndex(picker.findData("yes"))
    on_card(clerk, QPushButton).click()
    assert on_card(clerk.wait(), Picker).currentData() == "yes"
    assert "2 outages " in clerk.press("Use").text()
    assert grid.horizontalHeaderItem(3).text() == "✓ decides"
