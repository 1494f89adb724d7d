"""Prices, tariffs and the other yearly figures."""

from models.inputs.fields import Dataset, Field
from models.inputs.shared_fields import FIRST_DAY, LAST_DAY, REASON, SOURCE, YEAR
from models.roles import Role
from models.rules.records import CustomerCount, Price, Tariff, Wage
from resources.i18n import N_

PRICES = Dataset(
    "prices",
    N_("Prices"),
    Role.CARE,
    fields=(
        FIRST_DAY,
        LAST_DAY,
        Field(
            "price",
            "Cena [zł/MWh]",
            N_("Price"),
            "number",
            required=True,
            aliases="cena energii, cena ure, srednia cena, cena netto",
            unit="zł/MWh",
        ),
        SOURCE,
    ),
    record=Price,
    key=("first_day",),
)

TARIFFS = Dataset(
    "tariffs",
    N_("Tariffs"),
    Role.CARE,
    fields=(
        FIRST_DAY,
        LAST_DAY,
        Field(
            "approved",
            "Data zatwierdzenia",
            N_("Approved on"),
            "day",
            required=True,
            aliases="zatwierdzono, zatwierdzona, zatwierdzenie, data decyzji, data zatwierdzenia taryfy, approval date",
        ),
        Field(
            "voltage_rate",
            "Stawka napięciowa [zł/h]",
            N_("Voltage rate"),
            "number",
            unit="zł/h",
            aliases="stawka, brt, stawka brt, rate",
        ),
    ),
    record=Tariff,
    key=("first_day",),
)

WAGES = Dataset(
    "wages",
    N_("Average wages"),
    Role.CARE,
    fields=(
        YEAR,
        Field(
            "wage",
            "Wynagrodzenie [zł]",
            N_("Average wage"),
            "number",
            required=True,
            aliases="przecietne wynagrodzenie",
            unit="zł",
            places=2,
        ),
        SOURCE,
    ),
    record=Wage,
    key=("year",),
)

CUSTOMER_COUNTS = Dataset(
    "customer-counts",
    N_("Numbers of customers"),
    Role.MANAGER,
    fields=(
        YEAR,
        Field("customers", "Liczba odbiorców", N_("Number of customers"), "integer", required=True),
        REASON,
    ),
    record=CustomerCount,
    key=("year",),
)
