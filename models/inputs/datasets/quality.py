"""Days on which supply quality was not met."""

from dataclasses import replace

from models.inputs import choice_labels
from models.inputs.fields import Choice, Dataset, Field
from models.inputs.shared_fields import (
    AMOUNT,
    DAY,
    ENERGY,
    PPE,
    REASON,
)
from models.roles import Role
from models.rules.codes import Parameter
from models.rules.records import (
    QualityAmount,
    VoltageDay,
)
from resources.i18n import N_

VOLTAGE_DAYS = Dataset(
    "voltage",
    N_("Voltage deviations"),
    Role.CARE,
    fields=(
        PPE,
        DAY,
        Field(
            "deviation",
            "Odchylenie od znamionowego [%]",
            N_("Deviation from nominal"),
            "number",
            required=True,
            aliases="odchylenie, odchylenie napiecia, odchylka, voltage deviation",
            unit="%",
            signed=True,
        ),
        Field(
            "hours",
            "Czas [h]",
            N_("Time outside the band"),
            "number",
            required=True,
            aliases="czas trwania, czas przekroczenia, liczba godzin, godziny, time, duration",
            unit="h",
        ),
        replace(ENERGY, hint=N_("empty: from the readings")),
    ),
    record=VoltageDay,
    key=("point_id", "day"),
)

QUALITY_AMOUNTS = Dataset(
    "quality-amounts",
    N_("Amounts for other quality parameters"),
    Role.CARE,
    fields=(
        PPE,
        DAY,
        Field(
            "parameter",
            "Parametr",
            N_("Parameter"),
            "choice",
            required=True,
            choices=tuple(
                Choice(code, word, choice_labels.PARAMETERS[code])
                for code, word in {
                    Parameter.FREQUENCY: "częstotliwość",
                    Parameter.FLICKER: "migotanie",
                    Parameter.UNBALANCE: "asymetria",
                    Parameter.THD: "THD",
                    Parameter.HARMONICS: "harmoniczne",
                }.items()
            ),
        ),
        replace(AMOUNT, required=True),
        REASON,
    ),
    record=QualityAmount,
    key=("point_id", "day", "parameter"),
)
