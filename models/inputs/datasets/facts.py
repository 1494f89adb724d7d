"""The files that hold one record to a row. Their fields are those of the record."""

from dataclasses import replace

from models.inputs import choice_labels
from models.inputs.fields import Choice, Dataset, Field, arranged, fields_of
from models.inputs.shared_fields import PPE, STANDARDS
from models.roles import Role
from models.rules import records
from models.rules.codes import Parameter, RequestType, Topic
from models.rules.declaring import DECLARED
from resources.i18n import N_

_CLAIMANT = Field("claimant", "Wnioskodawca", N_("Claimant"), hint=N_("only if not the customer on the day of receipt"))
_FOR_IDS = {"point_id": PPE, "customer_id": _CLAIMANT}
_TOPICS = tuple(
    Choice(topic, word, choice_labels.TOPICS[topic], synonyms)
    for topic, word, synonyms in (
        (
            Topic.OUTAGE,
            "przerwy",
            "przerwa, przerw, przerwy w dostawie, przerwa w dostawie, awaria, outages, interruption",
        ),
        (Topic.VOLTAGE, "napięcie", "napiecia, odchylenie napiecia, jakosc"),
    )
)
_REQUEST_TYPES = tuple(
    Choice(request_type, word, choice_labels.REQUESTS[request_type], synonyms)
    for request_type, word, synonyms in (
        (RequestType.BILLING, "rozliczenia", "rozliczenie, reklamacja, reklamacja rozliczen, faktura"),
        (RequestType.METER, "licznik", "sprawdzenie licznika, uklad pomiarowy"),
        (RequestType.LABORATORY, "laboratorium", "badanie laboratoryjne, lab"),
        (RequestType.GENERAL, "skarga", "reklamacja ogolna"),
        (RequestType.DISPUTE, "odwołanie", "odwolanie od decyzji"),
        (RequestType.QUALITY, "jakość", "sprawdzenie jakosci, pomiar jakosci"),
    )
)
_PARAMETERS = tuple(
    Choice(parameter, word, choice_labels.PARAMETERS[parameter])
    for parameter, word in (
        (Parameter.FREQUENCY, "częstotliwość"),
        (Parameter.FLICKER, "migotanie"),
        (Parameter.UNBALANCE, "asymetria"),
        (Parameter.THD, "THD"),
        (Parameter.HARMONICS, "harmoniczne"),
    )
)


def _dataset(record: type, name: str, label: str, *key: str, **choices: tuple[Choice, ...]) -> Dataset:
    stored = DECLARED[record]
    asked = _FOR_IDS | fields_of(record, **choices)
    fields = tuple(asked[field] for field in stored.fields if field in asked)
    return Dataset(name, label, next(iter(stored.edited_by), Role.ADMINISTRATOR), fields, record, key)


OPERATOR = _dataset(records.Operator, "operator", N_("Operator"))
SELLERS = _dataset(records.Seller, "sellers", N_("Sellers"), "name")
SETTINGS = _dataset(records.Setting, "settings", N_("Settings"), "key", "first_day")
PRICES = _dataset(records.Price, "prices", N_("Prices"), "first_day")
TARIFFS = _dataset(records.Tariff, "tariffs", N_("Tariffs"), "first_day")
WAGES = _dataset(records.Wage, "wages", N_("Average wages"), "year")
CUSTOMER_COUNTS = _dataset(records.CustomerCount, "customer-counts", N_("Numbers of customers"), "year")
CAUSE_CODES = _dataset(records.CauseCode, "cause-codes", N_("Cause codes"), "code")
CLAIMS = _dataset(records.Claim, "claims", N_("Claims"), "point_id", "received", "topic", "reference", topic=_TOPICS)
REQUESTS = _dataset(
    records.Request,
    "requests",
    N_("Complaints and checks"),
    "point_id",
    "kind",
    "received",
    "reference",
    kind=_REQUEST_TYPES,
)
BREACHES = _dataset(
    records.Breach,
    "breaches",
    N_("Breaches of service standards"),
    "point_id",
    "standard",
    "day",
    "reference",
    standard=STANDARDS,
)
VOLTAGE_DAYS = _dataset(records.VoltageDay, "voltage", N_("Voltage deviations"), "point_id", "day")
QUALITY_AMOUNTS = _dataset(
    records.QualityAmount,
    "quality-amounts",
    N_("Amounts for other quality parameters"),
    "point_id",
    "day",
    "parameter",
    parameter=_PARAMETERS,
)
_MANUAL = _dataset(records.ManualEntry, "manual-entries", N_("Manual entries"), "point_id", "basis", "start", "detail")
_MANUAL_ORDER = ("ppe", "basis", "start", "end", "detail", "energy_kwh", "amount")
MANUAL_ENTRIES = replace(_MANUAL, fields=arranged(_MANUAL.by_name, *_MANUAL_ORDER))
