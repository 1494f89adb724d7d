"""The closed sets of codes. Their values are stored and appear in JSON, so they never change."""

from enum import StrEnum


class Kind(StrEnum):
    """Of an outage or an interruption."""

    PLANNED = "planned"
    UNPLANNED = "unplanned"

    @classmethod
    def of(cls, planned: bool) -> "Kind":
        return cls.PLANNED if planned else cls.UNPLANNED


class DurationClass(StrEnum):
    """From the shortest to the longest."""

    MICRO = "micro"
    SHORT = "short"
    LONG = "long"
    VERY_LONG = "very_long"
    CATASTROPHIC = "catastrophic"


class Topic(StrEnum):
    """What a bonification is about. A claim is about one of the first two."""

    OUTAGE = "outage"
    VOLTAGE = "voltage"
    SERVICE = "service"


class Basis(StrEnum):
    """Why a bonification is owed. The first four are also the names of the limits."""

    SINGLE_PLANNED = "single_planned"
    SINGLE_UNPLANNED = "single_unplanned"
    YEARLY_PLANNED = "yearly_planned"
    YEARLY_UNPLANNED = "yearly_unplanned"
    VOLTAGE = "voltage"
    QUALITY = "quality"
    SERVICE_1 = "service_1"
    SERVICE_2 = "service_2"
    SERVICE_3 = "service_3"
    SERVICE_4 = "service_4"
    SERVICE_5 = "service_5"
    SERVICE_6 = "service_6"
    SERVICE_7 = "service_7"
    SERVICE_8 = "service_8"
    SERVICE_9 = "service_9"
    SERVICE_10 = "service_10"
    SERVICE_11 = "service_11"
    SERVICE_12 = "service_12"
    SERVICE_13 = "service_13"
    UNSTATED = "unstated"
    """Of an amount granted outside this register whose basis was not recorded."""

    @staticmethod
    def single(planned: bool) -> "Basis":
        return Basis.SINGLE_PLANNED if planned else Basis.SINGLE_UNPLANNED

    @staticmethod
    def yearly(planned: bool) -> "Basis":
        return Basis.YEARLY_PLANNED if planned else Basis.YEARLY_UNPLANNED

    @staticmethod
    def service(standard: int) -> "Basis":
        return Basis(f"service_{standard}")

    @property
    def is_single(self) -> bool:
        return self.startswith("single_")

    @property
    def is_planned(self) -> bool:
        return self.endswith("_planned")

    @property
    def standard(self) -> int:
        """The number of a service standard."""
        return int(self.removeprefix("service_"))

    @property
    def topic(self) -> Topic:
        if self.startswith("service_"):
            return Topic.SERVICE
        return Topic.VOLTAGE if self in (Basis.VOLTAGE, Basis.QUALITY) else Topic.OUTAGE


OUTAGE_BASES = (Basis.SINGLE_PLANNED, Basis.SINGLE_UNPLANNED, Basis.YEARLY_PLANNED, Basis.YEARLY_UNPLANNED)


class Status(StrEnum):
    """A bonification has the first that applies."""

    GRANTED = "granted"
    CORRECTION = "correction"
    ONGOING = "ongoing"
    BLOCKED = "blocked"
    AWAITING_CLAIM = "awaiting_claim"
    DUE = "due"


class Missing(StrEnum):
    """A blocked bonification names the first that it lacks."""

    LAW = "law"
    PRICE = "price"
    CONSUMPTION = "consumption"
    TARIFF = "tariff"
    WAGE = "wage"


class Formula(StrEnum):
    ENERGY = "energy"
    VOLTAGE_SMALL = "voltage_within_10"
    VOLTAGE_LARGE = "voltage_above_10"
    SHARE = "share"
    MANUAL = "manual"


class EnergySource(StrEnum):
    INTERVAL = "interval"
    DAILY = "daily"
    PERIOD = "period"
    ANNUAL = "annual"
    ENTERED = "entered"


class RequestType(StrEnum):
    BILLING = "billing"
    METER = "meter"
    LABORATORY = "laboratory"
    GENERAL = "general"
    DISPUTE = "dispute"
    QUALITY = "quality"


class Verdict(StrEnum):
    """Of a case's answer."""

    UPHELD = "upheld"
    PARTLY = "partly"
    REFUSED = "rejected"


class Parameter(StrEnum):
    """Of supply quality."""

    VOLTAGE = "voltage"
    FREQUENCY = "frequency"
    FLICKER = "flicker"
    UNBALANCE = "unbalance"
    THD = "thd"
    HARMONICS = "harmonics"


class Outcome(StrEnum):
    """Of one parameter in one week, from the worst to the best, and then none."""

    FAILED = "failed"
    INCOMPLETE = "incomplete"
    PASSED = "passed"
    NOT_MEASURED = "not_measured"


class EntryType(StrEnum):
    """Of an entry in the ledger."""

    LETTER = "letter"
    OUTSIDE = "outside"
    """Granted before this register, or by a letter that it has lost."""
    WAIVER = "waiver"


class Move(StrEnum):
    """Of a movement in the books."""

    ISSUED = "issued"
    VOIDED = "voided"
    OUTSIDE = "outside"
    """Granted outside this register, and left for it to hand over."""
    HANDED_OVER = "handed_over"
    RETURNED = "returned"
    """The hub rejected its record, so it waits for a hand-over again."""
    MOVED = "moved"
    """Between sellers: it was handed to another than the one on record when it was granted."""
    WAIVED = "waived"
    PAID_OUTSIDE = "paid_outside"
    """Both granted and credited outside this register."""


class Fate(StrEnum):
    """What became of a letter after it was issued."""

    POSTED = "posted"
    RETURNED = "returned"
    VOIDED = "voided"
    POSTING_UNDONE = "posting_undone"
    """It cancels the posting before it, and is never a letter's state."""
