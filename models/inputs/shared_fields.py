"""Fields and lists of choices that several kinds of file and form have in common."""

from dataclasses import replace

from models.inputs import choice_labels
from models.inputs.fields import ALIASES, Choice, Field, fields_of
from models.rules.records import Breach, Claim, ManualEntry, Point, Price, VoltageDay, Wage
from resources.i18n import N_

PPE = fields_of(Point)["ppe"]
LINE = fields_of(Point)["line"]
STATION = fields_of(Point)["station"]
CIRCUIT = fields_of(Point)["circuit"]
FIRST_DAY = fields_of(Price)["first_day"]
LAST_DAY = fields_of(Price)["last_day"]
SOURCE = fields_of(Price)["source"]
SETTLED = fields_of(Claim)["settled"]
NOTE = fields_of(Claim)["note"]
DAY = fields_of(Breach)["day"]
YEAR = fields_of(Wage)["year"]
ENERGY = replace(fields_of(VoltageDay)["energy_kwh"], hint="")
AMOUNT = fields_of(ManualEntry)["amount"]
START = Field("start", "Początek", N_("Start"), "time", required=True, aliases=ALIASES["Początek"])
END = Field("end", "Koniec", N_("End"), "time", aliases=ALIASES["Koniec"])
SPLIT_TIMES = (
    Field("date", "Data", N_("Date"), "day", aliases="dzien, doba, data przerwy, data zdarzenia, day", helper=True),
    Field(
        "start_clock",
        "Godzina od",
        N_("Start time"),
        "clock",
        aliases=(
            "godz od, od godz, od godziny, godzina rozpoczecia, godz rozpoczecia, godzina poczatku, godzina "
            "wylaczenia, godz wylaczenia, poczatek godzina, od godzina, time from"
        ),
        helper=True,
    ),
    Field(
        "end_clock",
        "Godzina do",
        N_("End time"),
        "clock",
        aliases=(
            "godz do, do godz, do godziny, godzina zakonczenia, godz zakonczenia, godzina konca, godzina "
            "zalaczenia, godz zalaczenia, koniec godzina, do godzina, time to"
        ),
        helper=True,
    ),
)
GROUPS = tuple(
    Choice(name, name, name, f"{number}, grupa {name}, gr {name}, grupa {number}")
    for number, name in enumerate(("I", "II", "III", "IV", "V", "VI"), 1)
)
# In a file "NN" may mean low voltage, so extra-high voltage is written in full.
VOLTAGES = tuple(
    Choice(code, "najwyższe" if code == "NN" else code, label) for code, label in choice_labels.VOLTAGES.items()
)
STANDARDS = tuple(
    Choice(number, str(number), label, f"pkt {number}, punkt {number}")
    for number, label in choice_labels.STANDARDS.items()
)
