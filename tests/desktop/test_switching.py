from PySide6.QtCore import Qt

from tests.services.switching.grid import NETWORK, off

ENTER, CONFIRM = Qt.Key.Key_Return, (Qt.Key.Key_Return, Qt.KeyboardModifier.ControlModifier)


def test_a_switch_is_operated_from_the_keyboard_and_a_doubled_enter_records_nothing(local, sit):
    local.load("network", NETWORK)
    clerk = sit(local.register).go("network")
    page = clerk.window.screens["network"].tabs.page()
    page.search.setFocus()
    clerk.keys("q1", ENTER, ENTER, "11:00", ENTER)
    assert "3 points lose supply" in clerk.text() and "press Ctrl+Enter" in clerk.text() and off(local) == []
    clerk.keys(CONFIRM)
    assert off(local) == [(number, "11:00", "12:00") for number in (1, 2, 3)]
    clerk.go("outages").press("Switch in Network… (F7)")
    clerk.press("Close Q1…").fill(start="11:30").save("Close Q1: 3 points regain supply")
    clerk.tab("Operations").select("11:30").press("Correct…").fill(start="11:40", reason="pomyłka").keys(CONFIRM)
    assert off(local)[0] == (1, "11:00", "11:40")


def test_a_network_is_started_and_a_sheet_is_written_and_ticked_off(clerk, local):
    clerk.go("network", "Diagram").press("Start from the lines and stations")
    clerk.tab("Switching sheets").press("New sheet…").fill(title="słup", start="12:00", switch="L9").press(
        "Add the step"
    )
    assert "no such switch" in clerk.text()
    clerk.fill(switch="l2").press("Add the step").press("Add the way back…").fill(start="14:00").save("OK")
    assert "No notice in time" in clerk.text()
    clerk.save("Save the sheet")
    clerk.press("Done: Open L2… (F7)").fill(start="11:55").press("Open L2: 1 point loses supply")
    assert "No notice is recorded" in clerk.text()
    clerk.press("Yes, save it")
    assert off(local) == [(4, "11:55", "12:00")] and "Done: Close L2… (F7)" in clerk.captions()
