import pytest

from services.register import settings
from tests.helpers import refused


@pytest.mark.parametrize("wording", ["{kwotaa}", "{odbiorca.__class__}", "{ppe", "{}"])
def test_wording_with_a_wrong_placeholder_is_refused(local, wording):
    assert (
        refused(settings.save, local.register, {"grant.closing": wording}, settings.defaults()).problems[0].field
        == "grant.closing"
    )
