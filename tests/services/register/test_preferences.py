import pytest

from services import files
from services.register import preferences


def test_the_register_is_the_one_given_then_the_variables_then_the_last_used(monkeypatch):
    assert preferences.is_first_start(None) and not preferences.is_first_start("given")
    preferences.put(database="last")
    preferences.put(language="pl")
    assert preferences.location() == "last" and not preferences.is_first_start(None)
    monkeypatch.setenv("BONIFIKATA_DB", "variable")
    assert (preferences.location(), preferences.location("given")) == ("variable", "given")


@pytest.mark.parametrize("content", ["{", "[1]"])
def test_damaged_preferences_are_as_none(content):
    (files.folder(preferences.home()) / "preferences.json").write_text(content)
    assert preferences.get("language") == ""
