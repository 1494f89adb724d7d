from decimal import Decimal

import pytest

from services.transfer.imports.run import enter_reading
from tests.helpers import HOME, ppe, refused
from tests.services.helpers import fields_of

TYPED = {"ppe": HOME, "start": "2025-06-01 08:00", "end": "2025-06-01 09:00", "energy_kwh": "1.25"}


def test_a_typed_reading_is_replaced_only_with_a_reason(local):
    enter_reading(local.register, TYPED)
    assert local.energy("2025-06-01 08:00", "2025-06-01 09:00") == (Decimal("1.25"), 0)
    (problem,) = refused(enter_reading, local.register, TYPED | {"energy_kwh": "2"}).problems
    assert problem.field == "reason" and "--replace" not in problem.message
    enter_reading(local.register, TYPED | {"energy_kwh": "2"}, "pomyłka")
    assert local.energy("2025-06-01 08:00", "2025-06-01 09:00") == (2, 0)


@pytest.mark.parametrize(("field", "text"), [("end", "2025-06-01 08:00"), ("end", "2025-06-01 07:00"), ("ppe", ppe(9))])
def test_a_wrong_reading_names_its_field(local, field, text):
    assert fields_of(enter_reading, local.register, TYPED | {field: text}) == [field]
