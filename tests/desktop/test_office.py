from decimal import Decimal

import openpyxl
import pytest
from PySide6.QtWidgets import (
    QAbstractItemView,
    QAbstractSpinBox,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QMessageBox,
    QTabWidget,
)

from desktop import application, help
from desktop.desk import Section
from models.rules.records import Scope
from resources import i18n
from scripts import cluster as postgres
from services.administration import users
from services.demo import building as demo
from services.register import preferences, settings
from tests.desktop.clerk import Clerk
from tests.helpers import FLAT, HOME, Clock, pdf_text


def test_screen_json_pdf_and_workbook_give_the_same_figures(local, sit, command, choose, tmp_path):
    local.outage(Scope(line="L1"))
    local.outage(HOME, "2025-02-01 08:00", "2025-02-01 09:07")
    local.outage(FLAT, "2025-03-01 08:00", "2025-03-01 10:01", True)
    local.outage(FLAT, "2025-04-01 08:00", "2025-04-01 08:01")
    printed = command("--db", local.register.name, "summary", "--year", 2025, "--json").json
    figures = [
        *(value for name in ("saidi", "saifi", "caidi") for value in printed[name].values()),
        printed["maifi"],
        str(printed["customers"]),
    ]
    assert figures[:4] == ["30.25", "30.25", "16.75", "1366.75"]
    clerk = sit(local.register).go("reports", "Bonifications")
    assert f"Owed if claimed events: 2025 to 01.07 {printed['bonifications']['awaiting_claim']} zł" in clerk.text()
    assert [row[1] for row in clerk.tab("Tables").rows()] == figures
    path = choose(tmp_path / "summary.xlsx")
    clerk.press("Workbook (XLSX)…")
    book = openpyxl.load_workbook(path)
    rows = list(book.worksheets[0].values)[1:]
    assert [Decimal(str(row[1])) for row in rows] == list(map(Decimal, figures)) and any(
        sheet._charts for sheet in book
    )
    text = pdf_text(clerk.press("Report with charts (PDF)…").top.view.data)
    assert all(f"{row[0]} {figure.replace('.', ',')}" in text for row, figure in zip(rows, figures, strict=True))
    clerk.press("Close").table.activated.emit(clerk.table.rows[3].key, 1)
    assert [row[5] for row in clerk.wait().rows()] == ["3", "1"]


def test_closing_a_year_and_seeing_the_difference(local, sit):
    outage = local.outage(HOME, "2024-06-10 08:00", "2024-06-10 10:00")
    clerk = sit(local.register).go("reports", "Tables")
    clerk.window.screens["reports"].year.setCurrentIndex(1)
    clerk.wait().press("Close the year…").save("Close the year")
    local.correct(outage, end="2024-06-10 12:00")
    clerk.window.refresh()
    assert clerk.wait().rows()[2][1:] == ["60.00", "—", "30.00", "30.00"] and "have changed" in clerk.text()


def test_settings_and_wording(clerk, local):
    clerk.go("settings", "Rules").fill(whole_kwh=True).press("Save")
    assert (
        "Unknown placeholder {imie}"
        in clerk.tab("Wording").fill({"grant.opening": "Witamy {imie}"}).press("Save").text()
    )
    clerk.fill({"grant.opening": "Witamy {odbiorca}"}).press("Save")
    stored = settings.current(local.register)[1]
    assert (stored["whole_kwh"], stored["grant.opening"]) == ("tak", "Witamy {odbiorca}")
    clerk.tab("Prices").select("194.30").press("Edit…").save()
    assert [row[-1] for row in clerk.rows() if row[2] == "194.30"] == ["entered"]


def test_backup_check_and_restore(clerk, local, choose, tmp_path):
    choose(tmp_path / "copy.sqlite")
    assert "is sound" in clerk.go("settings", "Data").press("Back up…").press("Check").text()
    local.outage(HOME)
    assert "Restored" in clerk.press("OK").press("Restore a backup…").press("Restore").text()
    assert local.cuts() == []


def every_page(clerk):
    for screen in Section:
        tabs = clerk.go(screen).visible(QTabWidget)
        for at in range(tabs[0].count() if tabs else 1):
            yield screen
            if tabs and at + 1 < tabs[0].count():
                clerk.tab(tabs[0].tabText(at + 1))


@pytest.mark.parametrize(("language", "filled"), [("pl", True), ("en", False)])
@pytest.mark.heavy
def test_every_screen_fits_a_small_display_names_its_controls_and_has_help(
    sit, make_office, tmp_path, language, filled
):
    i18n.set_language(language)
    with demo.build(tmp_path / "demo", Clock()) if filled else make_office(filled=False).register as register:
        clerk = sit(register)
        for screen in every_page(clerk):
            controls = [
                each
                for kind in (QLineEdit, QComboBox, QAbstractItemView, QAbstractSpinBox)
                for each in clerk.visible(kind)
            ]
            assert [
                each
                for each in controls
                if not (
                    each.accessibleName()
                    or isinstance(each, QHeaderView)
                    or isinstance(each.parent(), QAbstractSpinBox)
                )
            ] == []
            smallest = clerk.window.minimumSizeHint()
            assert smallest.width() <= 910 and smallest.height() <= 480, screen  # 1366 × 768 at 150 %
            assert not clerk.window.grab().isNull() and help.TOPICS[screen]
        clerk.window.close()


def test_language_geometry_and_columns_are_remembered(qtbot, qapp, local):
    controller = application.Controller(qapp)
    controller.open(local.register)
    clerk = Clerk(qtbot, controller.window).go("points")
    clerk.table.view.setColumnWidth(1, 333)
    clerk.table.remember_widths()
    clerk.window.showNormal()
    clerk.window.resize(700, 500)
    size = clerk.window.size()
    page = clerk.go("settings", "Program").window.screens["settings"].tabs.page()
    page.theme.setCurrentIndex(2)
    clerk.press("Apply")
    clerk = Clerk(qtbot, controller.window).go("points")
    assert (clerk.table.view.columnWidth(1), clerk.window.height()) == (333, size.height())
    assert qapp.palette().window().color().lightness() < 80
    clerk.go("settings", "Program").window.screens["settings"].tabs.page().language.setCurrentIndex(1)
    clerk.press("Apply")
    assert controller.window.sidebar.item(0).text() == "Pulpit" and preferences.get("language") == "pl"
    controller.dress("en")


def test_an_unexpected_error_gives_a_dialog_and_a_log(clerk, qtbot, monkeypatch):
    monkeypatch.setattr(QMessageBox, "exec", QMessageBox.show)
    shown = []
    monkeypatch.setattr(QMessageBox, "setText", lambda _box, text: shown.append(text))
    application.report_error(ValueError, ValueError("usterka"), None)
    assert "bonifikata.log" in shown[0] and "usterka" in (preferences.home() / "bonifikata.log").read_text("utf-8")


def test_a_file_that_cannot_be_opened_is_explained(qtbot, qapp, local):
    controller = application.Controller(qapp)
    controller.start(str(local.file("not a register " * 99, "bad.sqlite")), demo=False)
    assert controller.window is None and "damaged" in Clerk(qtbot, controller.opening).text()


def test_moving_to_a_server_adding_an_account_and_signing_in_with_it(qtbot, qapp, local, cluster):
    name, controller = cluster.new_name(), application.Controller(qapp)
    controller.open(local.register)
    server = {"host": "127.0.0.1", "port": str(cluster.port), "database": name}
    clerk = Clerk(qtbot, controller.window).go("settings", "Program").press("Set up a PostgreSQL server…")
    clerk.fill(server, password=postgres.PASSWORD, name=f"{name}.a", new_password="tajne-haslo-1")
    assert "The two passwords differ." in clerk.fill(again="tajne-haslo").press("Set up").text()
    clerk.fill(again="tajne-haslo-1").press("Set up")
    clerk = Clerk(qtbot, controller.window).go("settings", "Accounts").press("Add…")
    clerk.fill(name=f"{name}.k", password="tajne-haslo-2", manager=True).save()
    assert [each.roles for each in users.all_users(controller.window.register)] == [
        ("administrator",),
        ("manager",),
    ]
    clerk.tab("Program").press("Connect to PostgreSQL…").fill(user=f"{name}.k", password="złe-hasło")
    assert "did not accept" in clerk.press("Connect").text()
    clerk.fill(password="tajne-haslo-2").press("Connect")
    clerk = Clerk(qtbot, controller.window)
    assert len(clerk.go("points").rows()) == 4
    offered = {caption for _screen in every_page(clerk) for caption in clerk.captions()}
    assert "Close the year…" in offered
    assert not offered & {
        "New outage (Ctrl+N)",
        "New point…",
        "Edit…",
        "Add…",
        "Save",
        "Import…",
        "Issue everything due…",
        "New claim…",
        "Restore a backup…",
        "Undo the import…",
    }
    assert "tajne" not in (preferences.home() / "preferences.json").read_text("utf-8")
    controller.window.close()
    controller.window.register.close()


def test_a_manager_sets_the_number_of_customers(clerk):
    clerk.go("reports", "Tables").press("Set the number of customers…").fill(customers="10", note="sprawozdanie").save()
    assert clerk.rows()[-1][1] == "10"
    clerk.press("Go back to the counted number…").fill(reason="pomyłka").save("Remove")
    assert clerk.rows()[-1][1] == "4"
