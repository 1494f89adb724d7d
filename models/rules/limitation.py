"""When a claim lapses (art. 118 k.c.)."""

from datetime import date

from models.rules.records import Contract

CONSUMER_YEARS = 6
BUSINESS_YEARS = 3


def last_day_to_claim(last_day: date, contract: Contract) -> date:
    """The term runs from `last_day`, that of the excess or the breach, and on to the end of its calendar year."""
    years = CONSUMER_YEARS if contract.is_consumer else BUSINESS_YEARS
    return date(min(last_day.year + years, date.max.year), 12, 31)
