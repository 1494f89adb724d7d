from decimal import Decimal

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QScrollArea, QTableView

from desktop import theme
from desktop.reports.marked_chart import MarkedChart, on_screen
from desktop.widgets.tiles import Tile
from models.results.summary import Selection
from models.roles import Role
from models.rules.records import Scope
from presentation.tables.summary_tables import TITLES
from resources import i18n
from services.documents import granting
from services.yearly import closing, summary, year_end
from tests.helpers import FAR, FIRM, FLAT, HOME


@pytest.fixture
def year(local):
    local.outage(HOME, "2024-03-01 08:00", "2024-03-01 12:00")
    closing.close_year(local.register, 2024)
    year_end.record_publication(local.register, 2024)
    local.outage(Scope(line="L1"), "2025-02-01 08:00", "2025-02-01 12:00", cause="wichura")
    local.outage(FAR, "2025-02-20 08:00", "2025-02-20 09:00", cause="<b>kabel</b>")
    local.outage(FLAT, "2025-03-18 08:00", "2025-03-18 10:00", True, cause="remont")
    local.outage(FIRM, cause="wichura")
    local.outage(HOME, "2025-06-30 06:00", None, cause="wichura")
    return local


def tile(clerk, caption):
    return next(each for each in clerk.visible(Tile) if each.text() == caption)


def click(clerk, chart, place):
    clerk.qtbot.mouseClick(chart, Qt.MouseButton.LeftButton, pos=on_screen(chart.marks()[place].box).center().toPoint())
    return clerk.wait()


def test_the_dashboard_and_the_reports_give_one_total_which_includes_what_is_growing(year, sit):
    clerk = sit(year.register)
    shown = {name: tile(clerk, name).figure.value for name in ("Bonifications for 2025", "SAIDI unplanned")}
    assert shown == {"Bonifications for 2025": "45.00", "SAIDI unplanned": "1095.00"}
    assert (
        "SAIDI unplanned 2025 to 01.07 1095.00 min/customer" in clerk.go("reports").text()
        and "as of 2025-07-01" in clerk.text()
    )
    values = [each.figure.value for each in clerk.tab("Bonifications").visible(Tile)]
    assert values == ["45.00", "0.00", "15.00", "0.00", "30.00", "0.00"]
    assert "Total: 45.00 zł" in clerk.press("Bonifications for 2025").text()
    assert clerk.press("Show the bonification").window.current == "bonifications"


def test_saidi_opens_by_outage_with_its_formula_and_what_it_leaves_out(year, sit):
    clerk = sit(year.register).press("SAIDI unplanned")
    assert [(row[4], row[5], row[7]) for row in clerk.rows()] == [
        ("wichura", "1", "450.00"),
        ("wichura", "1", "450.00"),
        ("wichura", "3", "180.00"),
        ("<b>kabel</b>", "1", "15.00"),
    ]
    assert "SAIDI = 4380.00 min ÷ 4 customers in the area = 1095.00 min" in clerk.text()
    assert "longer than 3 minutes" in clerk.text() and "Planned ones are left out" in clerk.text()
    assert {row[0] for row in clerk.select("180.00").keys(Qt.Key.Key_Return).rows()} == {HOME, FLAT, FIRM}
    assert "Total: 720.00 min" in clerk.text()
    clerk.press("Close").press("Show in the log")
    assert clerk.window.current == "outages" and clerk.table.current() == 2


def test_every_tile_opens_rows_that_work_out_to_its_figure(year, sit):
    clerk = sit(year.register).go("reports")
    worked_out = {
        "SAIFI unplanned": ("1.50", "= 1.50"),
        "Network outages": ("5", "5 rows"),
        "Availability (ASAI)": ("99.5695", "= 99.5695 %"),
        "Mean repair time": ("11 h 40 min", "35 h ÷ 3 network outages = 11 h 40 min"),
        "Undelivered energy": ("74.0", "Total: 74.000 kWh, without 1 point of unknown use"),
    }
    for caption, (value, sum_line) in worked_out.items():
        assert tile(clerk, caption).figure.value.replace("\u00a0", " ") == value
        assert sum_line in clerk.press(caption).text()
        clerk.press("Close")


def test_every_chart_opens_its_rows_by_a_click(year, sit):
    clerk = sit(year.register).go("reports")
    clerk.window.resize(1366, 728)
    page = clerk.wait().window.screens["reports"].overview
    for chart, place, expected in (
        (page.years, 0, "= 60.00 min"),
        (page.cumulative, 1, "= 195.00 min"),
        (page.calendar, 1, "= 15.00 min"),
        (page.causes, 0, "= 1080.00 min"),
        (page.stations, 2, "= 15.00 min"),
        (page.months, 5, "Total: 45.00 zł"),
    ):
        assert expected in click(clerk, chart, place).text(), chart.accessibleName()
        clerk.press("Close")


def test_the_bridge_the_costs_and_the_cases_open_their_rows(year, sit):
    year.load("claims", f"PPE;Data wpływu;Dotyczy\n{FIRM};2025-06-20;przerwy")
    clerk = sit(year.register).go("reports", "Why")
    clerk.window.resize(1366, 728)
    screen = clerk.wait().window.screens["reports"]
    assert "It rose most by: wichura (+1080.00 min)" in clerk.text()
    assert "= 1080.00 min" in click(clerk, screen.reasons.bridge, 1).text()
    assert "up to 2024-07-01" in click(clerk.press("Close"), screen.reasons.bridge, 3).text()
    assert "Total: 15.00 zł" in click(clerk.press("Close").tab("Bonifications"), screen.money.costs[2], 1).text()
    assert len(click(clerk.press("Close").tab("Cases and deadlines"), screen.cases.charts[0], 0).rows()) == 1
    assert clerk.press("Show the case").window.current == "cases"


def test_the_calendar_and_the_tiles_work_by_keyboard(year, sit):
    clerk = sit(year.register).go("reports")
    calendar = clerk.window.screens["reports"].overview.calendar
    calendar.setFocus()
    clerk.keys(Qt.Key.Key_End, Qt.Key.Key_Up, Qt.Key.Key_Left, Qt.Key.Key_Down)
    assert calendar.accessibleDescription().startswith("2025-06-10: SAIDI 450.00")
    assert len(clerk.keys(Qt.Key.Key_Return).rows()) == 1 and "2025-06-10" in clerk.text()
    tile(clerk.press("Close"), "Network outages").setFocus()
    assert len(clerk.keys(Qt.Key.Key_Return).rows()) == 5


def test_a_manager_sets_and_removes_the_target_and_bad_input_is_kept(year, sit):
    clerk = sit(year.register).go("reports").press("Target…")
    assert "in minutes" in clerk.fill(target="dużo").press("Save").text() and clerk.editor("target").text() == "dużo"
    assert "94.50 min over the target" in clerk.fill(target="1000,5").save().text()
    assert summary.summary(year.register, Selection(2025)).target == Decimal("1000.5")
    assert "the target" not in clerk.press("Target…").save().press("Target…").fill(target="").save().text()
    assert "Target…" not in clerk.press("Quarter 1").captions()


def test_only_a_manager_is_offered_the_target(year, sit):
    year.register.roles = frozenset([Role.CARE])
    assert "Target…" not in sit(year.register).go("reports").captions()


def test_what_the_work_list_shows_as_overdue_is_named_on_the_tile_of_timeliness(local, sit):
    local.outage(FIRM, "2025-06-01 08:00", "2025-06-02 14:00")
    granting.issue_due(local.register, 2025)
    local.outage(HOME)
    local.load("claims", f"PPE;Data wpływu;Dotyczy\n{HOME};2025-06-12;przerwy")
    clerk = sit(local.register)
    (line,) = clerk.rows(clerk.window.screens["dashboard"].deadlines)
    assert line[0] == "overdue" and line[4].startswith("answer: ")
    assert tile(clerk, "Deadlines this week").figure.remark == "1 overdue"
    figure = tile(clerk, "Bonifications in time").figure
    assert (figure.value, figure.remark) == ("1 of 2", "1 claim overdue for an answer")
    assert len(clerk.press("Bonifications in time").rows()) == 2


def test_the_dashboard_counts_who_is_without_supply_and_says_what_is_urgent(year, sit):
    clerk = sit(year.register)
    assert "Without supply right now 1 point in 1 outage under way" in clerk.text()
    assert clerk.rows(clerk.window.screens["dashboard"].running)[0][0] == "over a limit"
    assert clerk.press("Without supply").window.current == "outages"


@pytest.mark.parametrize(("width", "height", "colours"), [(1366, 728, "light"), (910, 480, "dark")])
def test_the_pictures_never_scroll_sideways_and_fit_a_laptop(year, sit, qapp, width, height, colours):
    theme.apply(qapp, colours)
    i18n.set_language("pl")
    clerk = sit(year.register)
    clerk.window.showNormal()
    clerk.window.resize(width, height)
    assert not any(each.horizontalScrollBar().maximum() for each in clerk.wait().visible(QTableView))
    for tab in ("Przegląd", "Dlaczego", "Bonifikaty", "Zgłoszenia i terminy"):
        (area,) = clerk.go("reports", tab).visible(QScrollArea)
        assert clerk.window.width() == width and not area.horizontalScrollBar().maximum()
        assert width < 1366 or not area.verticalScrollBar().maximum()
        assert all(chart.width() >= 260 and not chart.grab().isNull() for chart in clerk.visible(MarkedChart))


def test_each_table_keeps_its_own_sorting_and_its_cells_open_their_rows(year, sit):
    clerk = sit(year.register).go("reports", "Tables")
    clerk.table.view.horizontalHeader().setSortIndicator(0, Qt.SortOrder.DescendingOrder)
    clerk.window.screens["reports"].tables.sections.setCurrentRow(list(TITLES).index("months"))
    assert clerk.wait().rows()[0][0] == "January"
    clerk.table.activated.emit(clerk.table.rows[5].key, 5)
    assert "By month: June" in clerk.wait().text() and "Total: 45.00 zł" in clerk.text()
