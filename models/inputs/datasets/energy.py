"""Readings of energy drawn, and standard profiles."""

from dataclasses import replace

from models.inputs.fields import YES_NO, Dataset, Field
from models.inputs.shared_fields import END, ENERGY, PPE, SOURCE, SPLIT_TIMES, START
from models.roles import Role
from resources.i18n import N_

# Readings of energy drawn.


CONSUMPTION = Dataset(
    "consumption",
    N_("Consumption"),
    Role.CARE,
    fields=(
        PPE,
        replace(START, header="Od", label=N_("From"), aliases=f"poczatek, {START.aliases}"),
        replace(END, header="Do", label=N_("To"), required=True, aliases=f"koniec, {END.aliases}"),
        replace(ENERGY, required=True),
        Field(
            "estimated",
            "Szacowana",
            N_("Estimated"),
            "choice",
            choices=YES_NO,
            default=False,
            aliases="szacunek, szacowane",
        ),
        Field(
            "stamp",
            "Znacznik czasu",
            N_("Time stamp"),
            "time",
            aliases=(
                "data i godzina, data i czas, data godzina, czas, data odczytu, timestamp, datetime, date time, time"
            ),
            helper=True,
        ),
        Field("stamp_clock", "Godzina", N_("Time of day"), "clock", aliases="godz, hour", helper=True),
        *SPLIT_TIMES,
        Field("month", "Miesiąc", N_("Month"), aliases="okres, okres rozliczeniowy", helper=True),
        Field(
            "zone",
            "Strefa",
            N_("Tariff zone"),
            aliases="strefa taryfowa, strefa doby, nr strefy, numer strefy, nazwa strefy, kod strefy",
            helper=True,
        ),
        Field(
            "flow",
            "Kierunek",
            N_("Direction of energy"),
            aliases="rodzaj energii, typ energii, kierunek energii, kierunek przeplywu, kierunek przeplywu energii, "
            "obis, kod obis, direction, energy type",
            helper=True,
        ),
        Field("multiplier", "Mnożna do zastosowania", N_("Multiplier to apply"), "number", helper=True),
        Field("unit", "Jednostka miary", N_("Unit of energy"), aliases="jm, j m", helper=True),
        Field(
            "status",
            "Status odczytu",
            N_("Status of the reading"),
            aliases="status danych, status pomiaru, jakosc, jakosc danych, rodzaj odczytu, typ odczytu",
            helper=True,
        ),
    ),
)


# Standard profiles. After these columns come the hours of the day.


GROUP = Field(
    "tariff_group",
    "Grupa taryfowa",
    N_("Tariff group"),
    required=True,
    aliases="grupa, gr taryfowa, grupy taryfowe, taryfa, profil, tariff",
)

PROFILES = Dataset(
    "profiles",
    N_("Standard profiles"),
    Role.CARE,
    fields=(
        GROUP,
        Field("date", "Data", N_("Day"), "day", required=True),
        Field("since", "Dla zdarzeń od", N_("For events from"), "day"),
        replace(SOURCE, aliases=""),
    ),
)
