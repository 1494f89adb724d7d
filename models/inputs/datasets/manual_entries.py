"""Energies and amounts that a clerk entered by hand."""

from dataclasses import replace

from models.inputs.fields import Dataset, Field
from models.inputs.shared_fields import AMOUNT, END, ENERGY, PPE, REASON, START
from models.roles import Role
from models.rules.records import (
    ManualEntry,
)
from resources.i18n import N_

MANUAL_ENTRIES = Dataset(
    "manual-entries",
    N_("Manual entries"),
    Role.CARE,
    fields=(
        PPE,
        Field("basis", "Podstawa", N_("Basis"), required=True),
        replace(START, aliases=""),
        replace(END, required=True, aliases=""),
        Field("detail", "Szczegół", N_("Detail"), longest=400),
        replace(ENERGY, places=3),
        AMOUNT,
        REASON,
    ),
    record=ManualEntry,
    key=("point_id", "basis", "start", "detail"),
)
