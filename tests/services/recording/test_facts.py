import pytest

from services.recording import facts
from tests.helpers import HOME, ppe, refused


@pytest.mark.parametrize(
    ("kind", "typed", "field"),
    [
        ("requests", {"ppe": HOME, "kind": "licznik", "received": "10.06.2025", "settled": "09.06.2025"}, "settled"),
        ("prices", {"first_day": "31.12.2026", "last_day": "31.03.2027", "price": "1"}, "first_day"),
        ("prices", {"first_day": "01.01.2027", "last_day": "31.03.2027", "price": "0"}, "price"),
        ("tariffs", {"first_day": "01.12.2025", "last_day": "31.03.2026", "approved": "01.11.2025"}, "first_day"),
        ("voltage", {"ppe": HOME, "day": "30.03.2025", "deviation": "15", "hours": "23,5"}, "hours"),
        ("breaches", {"ppe": HOME, "standard": "5", "day": "10.06.2025"}, "standard"),
        ("breaches", {"ppe": HOME, "standard": "11", "day": "10.06.2025"}, "standard"),
        ("claims", {"ppe": ppe(99), "received": "10.06.2025", "topic": "przerwy"}, "ppe"),
        ("claims", {"ppe": HOME, "received": "10.06.2035", "topic": "przerwy"}, "received"),
        ("wages", {"year": "2026", "wage": "9000,123"}, "wage"),
    ],
)
def test_bad_input_names_its_field_and_stores_nothing(local, kind, typed, field):
    before = local.register.revision()
    assert [each.field for each in refused(facts.save, local.register, kind, typed).problems] == [field]
    assert local.register.revision() == before
