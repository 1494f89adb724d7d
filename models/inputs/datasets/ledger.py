"""What was granted, and which letter numbers were used, outside this register."""

from dataclasses import replace

from models.inputs import choice_labels
from models.inputs.choice_labels import BASES
from models.inputs.fields import YES_NO, Choice, Dataset, Field
from models.inputs.shared_fields import AMOUNT, NOTE, PPE, YEAR
from models.roles import Role
from models.rules.codes import Basis
from resources.i18n import N_

FOR_FILES = ("waiver", "reversal", "event_end")
"""The fields of a grant that only carry a ledger from one register to another."""

_SYNONYMS = {
    Basis.SINGLE_PLANNED: "jednorazowa przerwa planowana",
    Basis.SINGLE_UNPLANNED: "jednorazowa przerwa nieplanowana",
    Basis.YEARLY_PLANNED: "roczna suma przerw planowanych",
    Basis.YEARLY_UNPLANNED: "roczna suma przerw nieplanowanych",
    Basis.VOLTAGE: "napiecie, odchylenie napiecia",
    Basis.QUALITY: "jakosc, inny parametr jakosciowy",
}
_BASES = (
    Choice(Basis.UNSTATED, "", BASES[Basis.UNSTATED]),
    *(Choice(basis, basis.value, BASES[basis], synonyms) for basis, synonyms in _SYNONYMS.items()),
    *(
        Choice(Basis.service(number), f"service_{number}", label, f"pkt {number}, standard obslugi pkt {number}")
        for number, label in choice_labels.STANDARDS.items()
    ),
)

GRANTS = Dataset(
    "grants",
    N_("Granted outside this register"),
    Role.CARE,
    fields=(
        PPE,
        Field(
            "event_day",
            "Data zdarzenia",
            N_("Day of the event"),
            "day",
            required=True,
            aliases="data przerwy, dzien zdarzenia, data awarii, event date",
        ),
        replace(AMOUNT, required=True, signed=True, aliases="kwota netto, bonifikata, kwota bonifikaty"),
        Field(
            "number",
            "Pismo",
            N_("Letter"),
            required=True,
            hint=N_("the number of the letter or credit note"),
            aliases="nr pisma, numer pisma, znak pisma, znak, letter number",
            longest=60,
        ),
        Field(
            "day",
            "Data pisma",
            N_("Day of the letter"),
            "day",
            required=True,
            aliases="data udzielenia, data przyznania, letter date",
        ),
        Field(
            "customer",
            "Odbiorca",
            N_("Customer"),
            hint=N_("empty: the customer of that day"),
            aliases="klient, nazwa odbiorcy",
        ),
        Field(
            "basis",
            "Podstawa",
            N_("Basis"),
            "choice",
            default=Basis.UNSTATED,
            choices=_BASES,
        ),
        Field(
            "handed_over",
            "Przekazano",
            N_("Billing has it"),
            "choice",
            choices=YES_NO,
            default=True,
            aliases="rozliczono, wyplacono",
        ),
        Field("waiver", "Umorzenie", N_("Waiver"), "choice", choices=YES_NO, default=False),
        NOTE,
        Field("reversal", "Storno", N_("Reversal"), "choice", choices=YES_NO, default=False),
        Field("event_end", "Koniec zdarzenia", N_("End of the event"), "time"),
    ),
)

LETTER_NUMBERS = Dataset(
    "letter-numbers",
    N_("Letter numbers used elsewhere"),
    Role.CARE,
    fields=(YEAR, Field("serial", "Ostatni numer", N_("Last number"), "integer", required=True)),
)
