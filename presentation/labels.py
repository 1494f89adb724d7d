"""The names of codes, in the trade's words."""

from collections.abc import Mapping

from models.rules.records import Scope
from resources.i18n import N_, _

KINDS = {"planned": N_("planned"), "unplanned": N_("unplanned")}
CLASSES = {
    "micro": N_("transient"),
    "short": N_("short"),
    "long": N_("long"),
    "very_long": N_("very long"),
    "catastrophic": N_("catastrophic"),
}
EXCLUSIONS = {
    "installation": N_("fault in the customer's installation"),
    "suspension": N_("lawful suspension of supply"),
    "restriction": N_("imposed restriction, not caused by the operator"),
}
VOLTAGES = {"nN": N_("nN (low)"), "SN": N_("SN (medium)"), "WN": N_("WN (high)"), "NN": N_("NN (extra-high)")}
TOPICS = {"outage": N_("interruptions"), "voltage": N_("voltage")}
REQUESTS = {"billing": N_("billing complaint"), "meter": N_("meter check"), "laboratory": N_("laboratory test")}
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
    "single_planned": N_("single planned interruption"),
    "single_unplanned": N_("single unplanned interruption"),
    "yearly_planned": N_("yearly sum of planned interruptions"),
    "yearly_unplanned": N_("yearly sum of unplanned interruptions"),
    "voltage": N_("voltage deviation"),
    "quality": N_("other quality parameter"),
}
STATUSES = {
    "due": N_("due"),
    "blocked": N_("blocked"),
    "correction": N_("correction"),
    "ongoing": N_("ongoing"),
    "awaiting_claim": N_("awaiting a claim"),
    "granted": N_("granted"),
}
MISSING = {
    "law": N_("no provision"),
    "price": N_("no price"),
    "consumption": N_("no consumption"),
    "tariff": N_("no tariff"),
    "wage": N_("no wage"),
}
SOURCES = {
    "interval": N_("interval readings"),
    "daily": N_("daily reading"),
    "period": N_("estimate from a period's reading"),
    "annual": N_("estimate from yearly consumption"),
    "entered": N_("entered by the operator"),
}
PARAMETERS = {
    "voltage": N_("Voltage"),
    "frequency": N_("Frequency"),
    "flicker": N_("Flicker"),
    "unbalance": N_("Unbalance"),
    "thd": N_("THD"),
    "harmonics": N_("Harmonics"),
}
OUTCOMES = {
    "passed": N_("passed"),
    "failed": N_("failed"),
    "incomplete": N_("too few measurements"),
    "not_measured": N_("not measured"),
}
DOCUMENTS = {
    "grant": N_("Grant"),
    "correction": N_("Correction"),
    "refusal": N_("Refusal"),
    "notice": N_("Outage notice"),
    "poster": N_("Outage poster"),
    "certificate": N_("Certificate of interruptions"),
    "claim_form": N_("Claim form"),
}
ROLES = {
    "dispatcher": N_("dispatcher"),
    "care": N_("customer care"),
    "manager": N_("manager"),
    "administrator": N_("administrator"),
}
VARIANTS = {
    "planned": N_("planned, without catastrophic"),
    "planned_with_catastrophic": N_("planned, with catastrophic"),
    "unplanned": N_("unplanned, without catastrophic"),
    "unplanned_with_catastrophic": N_("unplanned, with catastrophic"),
}


def name(names: Mapping[str, str], code: str | None) -> str:
    return _(names.get(code, code)) if code else ""


def basis(code: str) -> str:
    if code.startswith("service_"):
        return _("service standard {number}", number=code.removeprefix("service_"))
    return name(BASES, code)


def kind(planned: bool) -> str:
    return name(KINDS, "planned" if planned else "unplanned")


def scope(area: Scope) -> str:
    if area.ppe:
        return f"PPE {area.ppe}"
    if area.circuit:
        return _("Station {station}, circuit {circuit}", station=area.station, circuit=area.circuit)
    if area.station:
        return _("Station {station}", station=area.station)
    return _("Line {line}", line=area.line) if area.line else _("Whole network")
