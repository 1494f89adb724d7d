"""Delivery points with their contracts."""

from models.inputs import choice_labels
from models.inputs.fields import YES_NO, Choice, Dataset, Field, arranged, fields_of
from models.inputs.shared_fields import GROUPS, VOLTAGES
from models.roles import Role
from models.rules.records import PLACE_FIELDS, Contract, Point
from resources.i18n import N_


def _part(name: str, header: str, label: str, aliases: str = "") -> Field:
    return Field(name, header, label, aliases=aliases, helper=True)


_PARTS = (
    _part("first_name", "Imię", N_("First name"), "imiona, imie odbiorcy, imie klienta"),
    _part("surname", "Nazwisko", N_("Surname"), "nazwisko odbiorcy, nazwisko klienta, last name"),
    _part("name_rest", "Nazwa cd.", N_("Rest of the name"), "nazwa 2, nazwa ciag dalszy"),
    _part(
        "house",
        "Nr domu",
        N_("House number"),
        "numer domu, nr budynku, numer budynku, dom, budynek, nr posesji, "
        "numer posesji, nr bud, nr d, nr domu lokalu, nr domu mieszkania, house no",
    ),
    _part(
        "flat",
        "Nr lokalu",
        N_("Flat number"),
        "numer lokalu, nr mieszkania, numer mieszkania, lokal, mieszkanie, nr lok, lok, nr m, nr mieszk, apartment",
    ),
    _part("post_office", "Poczta", N_("Post town"), "urzad pocztowy"),
    _part("mailing_house", "Nr domu do korespondencji", N_("Mailing address: house number")),
    _part("mailing_flat", "Nr lokalu do korespondencji", N_("Mailing address: flat number")),
    _part("mailing_postcode", "Kod pocztowy do korespondencji", N_("Mailing address: postcode")),
    _part("mailing_town", "Miejscowość do korespondencji", N_("Mailing address: town")),
    _part("mailing_post_office", "Poczta do korespondencji", N_("Mailing address: post town")),
)

_DEPENDENCE = (
    Choice("", "", N_("no"), "nie, no, brak"),
    Choice("medical", "medyczna", choice_labels.DEPENDENCE["medical"], "aparatura medyczna, respirator"),
    Choice("water", "woda", choice_labels.DEPENDENCE["water"], "wodociag, ujecie wody, hydrofornia"),
    Choice("other", "inna", choice_labels.DEPENDENCE["other"], "inne, tak, yes"),
)
_CONSUMER = (Choice(None, "", N_("at low voltage and without a NIP")), *YES_NO)
_BY_EMAIL = (Choice(None, "", N_("not recorded: on paper")), *YES_NO)
_FIELDS = fields_of(Point) | fields_of(
    Contract, voltage=VOLTAGES, connection_group=GROUPS, dependence=_DEPENDENCE, consumer=_CONSUMER, by_email=_BY_EMAIL
)
_FIRST = ("ppe", "customer", "address", "postcode", "town", "voltage", "connection_group", *PLACE_FIELDS)

POINTS = Dataset("points", N_("Delivery points"), Role.CARE, (*arranged(_FIELDS, *_FIRST), *_PARTS))
