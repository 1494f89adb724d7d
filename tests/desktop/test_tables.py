"""What every table does: it fits its room, remembers its sorting, and has a menu."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QTabWidget

from desktop.desk import Section
from desktop.widgets.table import Table
from desktop.widgets.table_view import Need, fitted_widths
from presentation.listing import Column
from resources import i18n
from scripts.screenshots import NOW
from services.demo import building

COLUMNS = (Column("PPE", type="ppe"), Column("Name"), Column("Town", spare=1), Column("Phone", spare=2))
NEEDS = {0: Need(150), 1: Need(300), 2: Need(100), 3: Need(100)}


@pytest.mark.parametrize(("room", "shown"), [(700, [0, 1, 2, 3]), (520, [0, 1, 2, 3]), (420, [0, 1, 2]), (250, [0, 1])])
def test_spare_columns_give_way_last_first_and_a_ppe_stays_whole(room, shown):
    widths = fitted_widths(COLUMNS, NEEDS, room)
    assert list(widths) == shown
    assert widths[0] == 150
    assert room - len(widths) < sum(widths.values()) <= room


def test_a_text_column_that_holds_a_ppe_overflows_rather_than_cut_it():
    assert fitted_widths(COLUMNS[:2], {0: Need(150), 1: Need(300, least=160)}, 250) == {0: 150, 1: 160}


@pytest.fixture(scope="module")
def demo():
    with building.build(clock=lambda: NOW) as register:
        yield register


def faults(clerk):
    for table in clerk.visible(Table):
        view = table.view
        if view.horizontalScrollBar().maximum():
            yield f"{table.name} scrolls"
        for down, cells in enumerate(clerk.rows(table)):
            for at, text in enumerate(cells):
                is_ppe = len(text) == 18 and text.isdecimal() and not view.isColumnHidden(at)
                if is_ppe and view.sizeHintForIndex(table.model.index(down, at)).width() > view.columnWidth(at):
                    yield f"{table.name} cuts a PPE"


@pytest.mark.parametrize("screen", Section)
@pytest.mark.heavy
def test_on_a_small_laptop_no_table_scrolls_sideways_or_cuts_a_ppe(sit, demo, screen):
    i18n.set_language("pl")
    clerk = sit(demo)
    clerk.window.showNormal()
    clerk.window.resize(1366, 728)
    found = set(faults(clerk.go(screen)))
    for tabs in clerk.visible(QTabWidget)[:1]:
        for at in range(tabs.count()):
            tabs.setCurrentIndex(at)
            found |= set(faults(clerk.wait()))
    assert found == set()
    assert clerk.window.size().toTuple() == (1366, 728)


def test_sorting_is_still_there_in_the_next_window(sit, demo):
    clerk = sit(demo).go("points")
    usual = clerk.rows()
    clerk.table.view.horizontalHeader().setSortIndicator(1, Qt.SortOrder.DescendingOrder)
    by_name = clerk.wait().rows()
    assert by_name != usual
    clerk = sit(demo).go("points")
    assert clerk.rows() == by_name
    assert clerk.table.view.horizontalHeader().sortIndicatorSection() == 1


def menu_of(clerk, table):
    table.view.customContextMenuRequested.emit(table.view.rect().center())
    clerk.qtbot.waitUntil(lambda: QApplication.activePopupWidget() is not None)
    menu = QApplication.activePopupWidget()
    menu.hide()
    return {action.text(): action for action in menu.actions()}


def test_a_rows_menu_offers_what_its_pane_does(sit, demo):
    clerk = sit(demo).go("outages").select("ongoing")
    actions = menu_of(clerk, clerk.table)
    assert {"Restore supply… (F7)", "Edit…", "More", "Columns"} <= set(actions)
    actions["Edit…"].trigger()
    assert clerk.wait().top is not clerk.window


def test_a_column_hidden_from_the_menu_stays_hidden_until_the_columns_are_fitted_again(sit, demo):
    def choose(clerk, caption):
        columns = menu_of(clerk, clerk.table)["Columns"].menu()
        next(each for each in columns.actions() if each.text() == caption).trigger()

    choose(sit(demo).go("points"), "Address")
    clerk = sit(demo).go("points")
    assert clerk.table.view.isColumnHidden(2)
    choose(clerk, "Fit the columns to the window")
    assert not clerk.table.view.isColumnHidden(2)


def test_the_sidebar_counts_the_outages_under_way_and_the_pane_names_the_state(sit, demo):
    clerk = sit(demo).go("outages")
    running = [cells for cells in clerk.rows() if "ongoing" in cells]
    assert clerk.window.sidebar.currentItem().toolTip() == f"{len(running)} outages under way"
    assert f"{running[0][0]} · ongoing" in clerk.select("ongoing").text()


def test_an_empty_list_has_no_detail_pane_but_a_search_without_matches_keeps_it(sit, local, demo):
    assert not sit(local.register).go("outages").window.screens["outages"].pane.isVisible()
    clerk = sit(demo).go("outages")
    clerk.type(clerk.table.search, "no such place")
    assert clerk.rows() == []
    assert clerk.window.screens["outages"].pane.isVisible()


def test_a_wide_text_displaces_a_spare_column_but_not_another_text():
    columns = (Column("Name"), Column("Matter", is_wide=True), Column("PPE", type="ppe", spare=1))
    needs = {0: Need(140), 1: Need(400), 2: Need(150)}
    assert fitted_widths(columns, needs, 500) == {0: 140, 1: 360}
    assert fitted_widths(columns, needs, 300) == {0: 140, 1: 160}
