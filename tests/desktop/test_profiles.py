from services.recording import energy as recording
from tests import profiles
from tests.helpers import FIRM
from tests.services.helpers import issue


def test_profiles_are_imported_listed_and_removed(clerk, local, choose):
    local.amend(FIRM, tariff_group="G11")
    local.outage(FIRM)
    issue(local)
    choose(local.file(profiles.text(profiles.days_of(2025))))
    clerk.go("settings", "Profiles").press("Import…").press("Choose files…")
    assert "already granted" in clerk.text()
    clerk.fill(since="2025-01-01").press("Import all rows").press("Save and change 1 balance")
    assert clerk.rows() == [["G11", "2025-01-01", "2025-12-31", "yes", "2025-01-01", "1", "file.csv"]]
    clerk.select("G11").press("Remove…").fill(reason="cudzy profil").press("Remove")
    clerk.press("Save and change 1 balance")
    assert recording.profiles_on_record(local.register) == []
