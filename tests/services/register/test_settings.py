import pytest

from models.errors import Conflict
from models.searching import Query
from services import search
from services.register import settings
from tests.helpers import refused


@pytest.mark.parametrize("wording", ["{kwotaa}", "{odbiorca.__class__}", "{ppe", "{}"])
def test_wording_with_a_wrong_placeholder_is_refused(local, wording):
    assert (
        refused(settings.save, local.register, {"grant.closing": wording}, settings.defaults()).problems[0].field
        == "grant.closing"
    )


def test_two_people_may_change_different_settings_but_not_the_same(local):
    _operator, seen = settings.current(local.register)
    settings.save(local.register, seen | {"grant.opening": "Pierwszy"}, seen)
    settings.save(local.register, seen | {"whole_kwh": "tak"}, seen)
    assert isinstance(refused(settings.save, local.register, seen | {"grant.opening": "Drugi"}, seen), Conflict)
    assert settings.current(local.register)[1] == seen | {"grant.opening": "Pierwszy", "whole_kwh": "tak"}
    entry = search.search_history(local.register, Query()).items[0]
    assert (entry.before, entry.after) == ({"whole_kwh": "nie"}, {"whole_kwh": "tak"})


@pytest.mark.parametrize(
    ("key", "value"),
    [("colour", "red"), ("whole_kwh", "yes"), ("poster.opening", "{odbiorca}"), ("grant.closing", "x" * 2001)],
    ids=["unknown", "switch", "placeholder", "long"],
)
def test_a_wrong_setting_is_refused_from_the_form_and_from_a_file(local, key, value):
    refused(settings.save, local.register, {key: value}, settings.defaults())
    assert local.problem("settings", f"Ustawienie;Wartość\n{key};{value}").row == 2


def test_the_history_keeps_a_logos_size_and_not_its_bytes(local):
    settings.save(local.register, {"logo": "QUJD" * 100}, settings.defaults())
    entry = search.search_history(local.register, Query()).items[0]
    assert (entry.before, entry.after) == ({"logo": ""}, {"logo": "JPEG, 300 B"})
