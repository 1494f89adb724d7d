"""The labels of the values that fields offer."""

from models.rules.codes import Basis, Kind, Parameter, RequestType, Topic
from resources.i18n import N_

KINDS = {Kind.PLANNED: N_("planned"), Kind.UNPLANNED: N_("unplanned")}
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
    RequestType.GENERAL: N_("general complaint"),
    RequestType.DISPUTE: N_("dispute of a decision"),
    RequestType.QUALITY: N_("quality check"),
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


PARAMETERS = {
    Parameter.VOLTAGE: N_("Voltage"),
    Parameter.FREQUENCY: N_("Frequency"),
    Parameter.FLICKER: N_("Flicker"),
    Parameter.UNBALANCE: N_("Unbalance"),
    Parameter.THD: N_("THD"),
    Parameter.HARMONICS: N_("Harmonics"),
}


BASES = {
    Basis.SINGLE_PLANNED: N_("single planned interruption"),
    Basis.SINGLE_UNPLANNED: N_("single unplanned interruption"),
    Basis.YEARLY_PLANNED: N_("yearly sum of planned interruptions"),
    Basis.YEARLY_UNPLANNED: N_("yearly sum of unplanned interruptions"),
    Basis.VOLTAGE: N_("voltage deviation"),
    Basis.QUALITY: N_("other quality parameter"),
    Basis.UNSTATED: N_("basis not stated"),
}


DEPENDENCE = {"medical": N_("medical equipment"), "water": N_("water supply"), "other": N_("other need")}


WORK_STATES = {
    "sent": N_("crew sent"),
    "searching": N_("looking for the fault"),
    "repairing": N_("under repair"),
    "waiting": N_("waiting for parts or access"),
    "done": N_("work finished"),
}
