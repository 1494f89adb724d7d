"""The operator and its settings."""

from dataclasses import replace

from models.inputs.fields import Dataset, Field
from models.inputs.shared_fields import ADDRESS, EMAIL, FIRST_DAY, NIP, POSTCODE, TOWN
from models.roles import Role
from models.rules.records import (
    Operator,
    Setting,
)
from resources.i18n import N_

OPERATOR = Dataset(
    "operator",
    N_("Operator"),
    Role.ADMINISTRATOR,
    fields=(
        Field(
            "name",
            "Nazwa",
            N_("Name"),
            required=True,
            aliases="nazwa operatora, operator, osd, firma, nazwa firmy, company",
        ),
        replace(ADDRESS, required=True),
        replace(POSTCODE, required=True),
        replace(TOWN, required=True),
        NIP,
        Field("phone", "Telefon", N_("Phone"), aliases="tel, nr telefonu", longest=60),
        EMAIL,
        Field("signatory", "Podpisujący", N_("Signatory"), longest=100),
        Field("signatory_title", "Stanowisko", N_("Signatory's position"), longest=100),
        Field("eic", "Kod EIC", N_("EIC code"), aliases="eic", longest=16),
    ),
    record=Operator,
)

SETTINGS = Dataset(
    "settings",
    N_("Settings"),
    Role.ADMINISTRATOR,
    fields=(
        Field("key", "Ustawienie", N_("Setting"), required=True),
        Field("value", "Wartość", N_("Value"), longest=2000),
        replace(FIRST_DAY, required=False),
    ),
    record=Setting,
    key=("key", "first_day"),
)
