"""Which service standards apply where. Their shares of the wage are in the tariff regulation's figures."""

from models.rules.codes import RequestType

LOW_ONLY = (4, 7)
HIGHER_ONLY = (5, 6, 8)
PER_DAY = (11, 12)
REQUEST_STANDARDS = {RequestType.BILLING: 11, RequestType.METER: 12, RequestType.LABORATORY: 12}


def standard_fits(standard: int, low: bool) -> bool:
    return standard not in (HIGHER_ONLY if low else LOW_ONLY)
