"""The energy on record at a point."""

from decimal import Decimal

from models.errors import Refusal
from models.rules.calendar import year_start
from models.rules.energy import measure
from models.rules.records import Reading
from models.rules.rounding import round_half_up
from models.store import readings
from resources.i18n import _
from services import forms
from services.register.register import Register


def consumption(register: Register, ppe: str, start: int, end: int) -> tuple[Decimal, int]:
    """The kWh on record in a span, and the milliseconds that no reading covers."""
    if end <= start:
        raise Refusal(_("The end must be after the start."), "end")
    with register.read() as connection:
        kwh, missing, _estimated = measure(
            readings.between(connection, forms.point_id(connection, ppe), start, end), start, end
        )
    return round_half_up(kwh, 12).normalize() + Decimal("0.000"), missing


def of_year(register: Register, point_id: int, year: int) -> list[Reading]:
    with register.read() as connection:
        return readings.between(connection, point_id, year_start(year), year_start(year + 1))
