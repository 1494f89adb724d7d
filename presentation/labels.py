"""The names of codes, in the trade's words."""

from collections.abc import Mapping
from typing import TypeVar

from models.document_types import DocumentType
from models.roles import Role
from models.rules.codes import (
    Basis,
    DurationClass,
    EnergySource,
    Kind,
    Missing,
    Outcome,
    Parameter,
    RequestType,
    Status,
    Topic,
)
from models.rules.records import Scope
from resources.i18n import N_, _

Code = TypeVar("Code", bound=str)

KINDS = {Kind.PLANNED: N_("planned"), Kind.UNPLANNED: N_("unplanned")}
CLASSES = {
    DurationClass.MICRO: N_("transient"),
    DurationClass.SHORT: N_("short"),
    DurationClass.LONG: N_("long"),
    DurationClass.VERY_LONG: N_("very long"),
    DurationClass.CATASTROPHIC: N_("catastrophic"),
}
EXCLUSIONS = {
    "installation": N_("fault in the customer's installation"),
    "suspension": N_("lawful suspension of supply"),
    "restriction": N_("imposed restriction, not caused by the operator"),
}
VOLTAGES = {"nN": N_("nN (low)"), "SN": N_("SN (medium)"), "WN": N_("WN (high)"), "NN": N_("NN (extra-high)")}
TOPICS = {Topic.OUTAGE: N_("interruptions"), Topic.VOLTAGE: N_("voltage")}
REQUESTS = {
    RequestType.BILLING: N_("billing complaint"),
    RequestType.METER: N_("meter check"),
    RequestType.LABORATORY: N_("laboratory test"),
}
STANDARDS = {
    1: N_("A report or complaint was not accepted"),
    2: N_("Unjustified delay in clearing a fault"),
    3: N_("Refusal to say when supply will return"),
    4: N_("No five days' notice of a planned outage"),
    5: N_("No individual five days' notice of a planned outage"),
    6: N_("No week's written notice of changed protection settings"),
    7: N_("No year's written notice to adapt the installation"),
    8: N_("No three years' written notice to adapt the installation"),
    9: N_("Unjustified refusal of paid work that makes works near the network safe"),
    10: N_("No information on billing rules or tariffs when asked"),
    11: N_("A billing request or complaint answered late"),
    12: N_("A meter check or laboratory test done late"),
    13: N_("An extra expert test of the meter was prevented"),
}
BASES = {
    Basis.SINGLE_PLANNED: N_("single planned interruption"),
    Basis.SINGLE_UNPLANNED: N_("single unplanned interruption"),
    Basis.YEARLY_PLANNED: N_("yearly sum of planned interruptions"),
    Basis.YEARLY_UNPLANNED: N_("yearly sum of unplanned interruptions"),
    Basis.VOLTAGE: N_("voltage deviation"),
    Basis.QUALITY: N_("other quality parameter"),
}
STATUSES = {
    Status.DUE: N_("due"),
    Status.BLOCKED: N_("blocked"),
    Status.CORRECTION: N_("correction"),
    Status.ONGOING: N_("ongoing"),
    Status.AWAITING_CLAIM: N_("awaiting a claim"),
    Status.GRANTED: N_("granted"),
}
MISSING = {
    Missing.LAW: N_("no provision"),
    Missing.PRICE: N_("no price"),
    Missing.CONSUMPTION: N_("no consumption"),
    Missing.TARIFF: N_("no tariff"),
    Missing.WAGE: N_("no wage"),
}
SOURCES = {
    EnergySource.INTERVAL: N_("interval readings"),
    EnergySource.DAILY: N_("daily reading"),
    EnergySource.PERIOD: N_("estimate from a period's reading"),
    EnergySource.ANNUAL: N_("estimate from yearly consumption"),
    EnergySource.ENTERED: N_("entered by the operator"),
}
PARAMETERS = {
    Parameter.VOLTAGE: N_("Voltage"),
    Parameter.FREQUENCY: N_("Frequency"),
    Parameter.FLICKER: N_("Flicker"),
    Parameter.UNBALANCE: N_("Unbalance"),
    Parameter.THD: N_("THD"),
    Parameter.HARMONICS: N_("Harmonics"),
}
OUTCOMES = {
    Outcome.PASSED: N_("passed"),
    Outcome.FAILED: N_("failed"),
    Outcome.INCOMPLETE: N_("too few measurements"),
    Outcome.NOT_MEASURED: N_("not measured"),
}
DOCUMENTS = {
    DocumentType.GRANT: N_("Grant"),
    DocumentType.CORRECTION: N_("Correction"),
    DocumentType.REFUSAL: N_("Refusal"),
    DocumentType.NOTICE: N_("Outage notice"),
    DocumentType.POSTER: N_("Outage poster"),
    DocumentType.CERTIFICATE: N_("Certificate of interruptions"),
    DocumentType.CLAIM_FORM: N_("Claim form"),
}
ROLES = {
    Role.DISPATCHER: N_("dispatcher"),
    Role.CARE: N_("customer care"),
    Role.MANAGER: N_("manager"),
    Role.ADMINISTRATOR: N_("administrator"),
}
VARIANTS = {
    "planned": N_("planned, without catastrophic"),
    "planned_with_catastrophic": N_("planned, with catastrophic"),
    "unplanned": N_("unplanned, without catastrophic"),
    "unplanned_with_catastrophic": N_("unplanned, with catastrophic"),
}


def name(names: Mapping[Code, str], code: Code | None) -> str:
    return _(names.get(code, code)) if code else ""


def basis(code: Basis) -> str:
    if code.topic == Topic.SERVICE:
        return _("service standard {number}", number=code.standard)
    return name(BASES, code)


def kind(planned: bool) -> str:
    return name(KINDS, Kind.of(planned))


def scope(area: Scope) -> str:
    if area.ppe:
        return f"PPE {area.ppe}"
    if area.circuit:
        return _("Station {station}, circuit {circuit}", station=area.station, circuit=area.circuit)
    if area.station:
        return _("Station {station}", station=area.station)
    return _("Line {line}", line=area.line) if area.line else _("Whole network")
