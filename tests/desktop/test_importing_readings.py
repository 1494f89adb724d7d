from desktop.importing.question_pane import ConstantEdit, FieldPicker
from tests.desktop.test_importing import importing, on_card, pick
from tests.helpers import FIRM

MAY = f"{FIRM};2025-05-01;2025-05-31"


def test_a_column_that_tells_rows_apart_is_picked_as_the_zone(clerk, local):
    importing(clerk, local.file(f"PPE;Od;Do;Energia;Licznik\n{MAY};150;A7\n{MAY};150;B9"), "consumption")
    assert "What is in the column “Licznik”?" in clerk.text()
    assert "Energy drawn: 300 kWh" in pick(clerk, on_card(clerk, FieldPicker), "zone").press("Use").text()


def test_the_direction_is_given_for_a_title_that_names_both(clerk, local):
    importing(clerk, local.file(f"Energia pobrana\nEnergia oddana\nPPE;Od;Do;Energia\n{MAY};150"), "consumption")
    on_card(clerk, ConstantEdit).editor.setText("pobór")
    assert "Energy drawn: 150 kWh" in clerk.press("Set").text()


def test_a_further_column_is_added_as_a_zone(clerk, local):
    importing(clerk, local.file(f"PPE;Od;Do;Energia;Strefa nocna\n{MAY};150;50"), "consumption")
    assert "Energy drawn: 200 kWh" in pick(clerk, on_card(clerk, FieldPicker), "+energy_kwh").press("Use").text()


def test_a_multiplier_in_the_title_is_answered(clerk, local):
    importing(clerk, local.file(f"Mnożna: 40\nPPE;Od;Do;Energia\n{MAY};15"), "consumption")
    assert "Energy drawn: 600 kWh" in clerk.press("The values must be multiplied by it").text()


def test_energy_far_from_the_yearly_use_is_asked_about_before_it_is_stored(clerk, local):
    importing(clerk, local.file(f"PPE;Od;Do;Energia\n{MAY};0,744"), "consumption")
    assert "where its yearly use gives 744 kWh" in clerk.press("Import all rows").text()
    clerk.press("Go back")
    assert local.energy("2025-05-01 00:00", "2025-05-02 00:00", FIRM) == (0, 86400)
