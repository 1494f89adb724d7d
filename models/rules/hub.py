"""What the national data hub's messages and codes mean, and which figures it demands with each bonification."""

import re
from collections.abc import Collection
from enum import StrEnum

from models.rules.codes import RequestType, Topic
from models.rules.suspensions import Cause

CASE, ANSWER, REMINDER = "9.1.1.5", "9.1.1.7", "9.1.1.11"
SUSPEND, CANNOT_SUSPEND, SUSPENDED = "8.1.1.5", "8.1.1.7", "8.1.1.11"
RESUME, CANNOT_RESUME, RESUMED = "8.2.1.6", "8.2.1.7", "8.2.1.11"
DANGER, DANGER_OVER = "8.3.1.1", "8.4.1.1"
BONIFICATIONS, EARLIER_BONIFICATIONS = "6.10.1.1", "11.4.1.1"
RESULT, BATCH_RESULT = "R_1", "R_9"
BATCHES = (BONIFICATIONS, EARLIER_BONIFICATIONS)

UPHELD, REFUSED, PARTLY_UPHELD, MORE_TIME = "CK0485", "CK0486", "CK0487", "CK0488"
LONGEST_ANSWER, LONGEST_EXCUSE = 1000, 250
HOUSEHOLD_COMPLAINED = "CK0196"
UNABLE = {SUSPEND: "CL009", RESUME: "CL010"}
BOTH_COLLECTING, OTHER_EXCUSE = "CL011", "CL014"
UNKNOWN_CORRECTED, OTHER_ERROR = "CE169", "CE999"
ALREADY_HELD = ("CE164", "CE434")
"""The hub has had a record with this identifier, so sending it anew might credit it twice."""
PER_HOUR, PER_DAY = "CK0051", "CK0052"

CAUSES = {"CK0344": Cause.DEBT, "CK0345": Cause.SWITCHING_OFF, "CK0346": Cause.PREPAYMENT}
CLAIMS = {
    **dict.fromkeys(("CC1405", "CC1602", "CC1603", "CC1604", "CC1605"), Topic.OUTAGE),
    **dict.fromkeys(("CC1401", "CC1601"), Topic.VOLTAGE),
}
REQUESTS = {
    "CC2101": RequestType.METER,
    "CC2102": RequestType.LABORATORY,
    **dict.fromkeys(("CC1201", "CC1202", "CC1203", "CC1204", "CC1205", "CC1301", "CC1302"), RequestType.BILLING),
}
"""Any other category is a general complaint."""
STANDARDS = {
    "CC1606": (4, 5),
    "CC1607": (7,),
    "CC1608": (10,),
    "CC1610": (1,),
    "CC1611": (3,),
    "CC1612": (2,),
    "CC1613": (9,),
    "CC1614": (12,),
    "CC1615": (13,),
    "CC1616": (6,),
    "CC1617": (8,),
    "CC1618": (11,),
}
"""The service standards that a category points to, by its wording."""


def is_acceptance(code: str) -> bool:
    return code.startswith("CA")


def is_point_code(ppe: str) -> bool:
    return bool(re.fullmatch("[0-9]{18}", ppe))


class Figure(StrEnum):
    """In the schema's order. Each value is its element's name."""

    DAYS = "StandardsViolationDaysCount"
    PRICE = "AverageCompetitorsElectricalEnergySalesRate"
    DELIVERED = "DailyRecipientEnergyDeliveryVolume"
    DEVIATION = "VoltageDeviation"
    RATE = "DiscountRate"
    RATE_UNIT = "DiscountRateUnit"
    DURATION = "EeqParamsViolationDuration"
    MULTIPLIER = "InterruptionDiscountCalculationCoefficient"
    UNDELIVERED = "DailyUndeliveredEnergyVolume"
    WAGE = "TypicalSalary"


FIGURE_ERRORS = {
    Figure.DAYS: "CE454",
    Figure.PRICE: "CE453",
    Figure.DELIVERED: "CE452",
    Figure.DEVIATION: "CE451",
    Figure.RATE: "CE450",
    Figure.RATE_UNIT: "CE449",
    Figure.DURATION: "CE447",
    Figure.MULTIPLIER: "CE446",
    Figure.UNDELIVERED: "CE789",
    Figure.WAGE: "CE790",
}
_ENERGY = {Figure.PRICE, Figure.DELIVERED}
_RATED = {Figure.DAYS, Figure.RATE, Figure.RATE_UNIT}
MATRIX: dict[str, set[Figure]] = {
    f"CK0{code}": figures
    for codes, figures in (
        ([500], {*_ENERGY, Figure.DEVIATION}),
        ([501], {*_ENERGY, *_RATED, Figure.DEVIATION, Figure.DURATION}),
        (range(502, 510), {*_ENERGY, Figure.DURATION, Figure.MULTIPLIER, Figure.UNDELIVERED}),
        ([*range(510, 520), 522], {Figure.WAGE}),
        ([520, 521], {*_RATED, Figure.WAGE}),
        ([523], set()),
    )
    for code in codes
}
"""The figures that each code requires. All others are forbidden with it."""


def against_matrix(code: str, given: Collection[str]) -> list[Figure]:
    """Those that are lacking or forbidden."""
    return [figure for figure in Figure if (figure in given) != (figure in MATRIX[code])]


_PESEL = re.compile(r"(?<![\d+])\d{11}(?!\d)")
_NAMED_PESEL = re.compile(r"(pesel\D{0,12})\d(?:[ .-]?\d){10}(?!\d)", re.IGNORECASE)


def without_pesel(text: str) -> str:
    """Any run of eleven digits may be one, mistyped or not."""
    return _PESEL.sub("[PESEL]", _NAMED_PESEL.sub(r"\1[…]", text))
