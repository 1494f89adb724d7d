"""Exact rounding."""

from decimal import Decimal
from fractions import Fraction


def round_half_up(value: Fraction | Decimal, places: int) -> Decimal:
    """Exact: nothing is rounded on the way."""
    numerator, denominator = value.as_integer_ratio()
    units = (2 * abs(numerator) * 10**places + denominator) // (2 * denominator)
    return Decimal(units if numerator >= 0 else -units).scaleb(-places)
