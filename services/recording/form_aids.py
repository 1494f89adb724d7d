"""What the law says about values while they are being typed."""

from datetime import date
from decimal import Decimal

from models import law_files
from models.inputs.choice_labels import STANDARDS
from models.rules import pricing
from models.rules.standards import PER_DAY, standard_fits
from models.store import points
from services import forms
from services.register.register import Register


def recordable_standards(register: Register | None = None, ppe: str = "") -> list[int]:
    """The service standards that a clerk may record: at the point's voltage, or with no register at any."""
    standards = [each for each in STANDARDS if each not in PER_DAY]
    if register is None:
        return standards
    with register.read() as connection:
        point_id = forms.point_id(connection, ppe)
        contract = points.named(connection, [point_id], register.when().today)[point_id].contract
    return [each for each in standards if standard_fits(each, contract.low)]


def deviation_percent(volts: Decimal, nominal: Decimal) -> Decimal:
    return pricing.deviation_percent(volts, nominal)


def voltage_band(day: date) -> Decimal:
    return law_files.shipped().law.terms_on(day).voltage_band
