"""Readings of energy drawn."""

from dataclasses import replace

from models.inputs.fields import YES_NO, Dataset, Field
from models.inputs.shared_fields import END, ENERGY, PPE, SPLIT_TIMES, START
from models.roles import Role
from resources.i18n import N_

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
    ),
)
