"""The network, a connection to a row, and its switching, an operation to a row."""

from dataclasses import replace

from models.inputs.datasets.outages import OUTAGES
from models.inputs.fields import Choice, Dataset, Field
from models.inputs.shared_fields import SPLIT_TIMES, START
from models.roles import Role
from resources.i18n import N_

_OPEN = "otwarta, otwarte, otw, otwarcie, wyl, wylaczony, wylaczona, wylaczone, wylaczenie, open, opened, off"
_CLOSED = (
    "zamknieta, zamkniete, zamk, zam, zamkniecie, zal, zalaczony, zalaczona, zalaczone, zalaczenie, wlaczony, closed, "
    "on"
)
STATES = (Choice(False, "otwarty", N_("open (off)"), _OPEN), Choice(True, "zamknięty", N_("closed (on)"), _CLOSED))
SWITCH = Field(
    "switch",
    "Łącznik",
    N_("Switch"),
    aliases="nazwa lacznika, nr lacznika, numer lacznika, wylacznik, rozlacznik, aparat",
    longest=200,
)
EDGE_FIELDS = (
    Field("from_node", "Od", N_("From the node"), aliases="wezel od, wezel 1, from", hint=N_("empty: a source")),
    Field("to_node", "Do", N_("To the node"), required=True, aliases="wezel do, wezel 2, to"),
    replace(SWITCH, hint=N_("empty: it cannot be opened")),
    Field(
        "normally_open",
        "Stan normalny",
        N_("Normal state"),
        "choice",
        aliases="stan, uklad normalny",
        choices=tuple(state._replace(value=not state.value) for state in reversed(STATES)),
        default=False,
    ),
)
NETWORK = Dataset(
    "network",
    N_("Network's connections"),
    Role.DISPATCHER,
    fields=(
        *EDGE_FIELDS,
        Field("first_day", "Obowiązuje od", N_("Holds from"), "day"),
        Field("last_day", "Obowiązuje do", N_("Holds to"), "day"),
    ),
)

STATE = Field("closed", "Stan", N_("State"), "choice", required=True, choices=STATES)
OPERATION_FIELDS = (
    replace(
        START,
        header="Czas",
        label=N_("Time"),
        aliases="data i czas, data i godzina, data czas, czas zdarzenia, znacznik czasu, timestamp, date time",
    ),
    replace(SWITCH, required=True, aliases=f"{SWITCH.aliases}, obiekt, urzadzenie, sygnal, nazwa sygnalu, element"),
    STATE,
    replace(OUTAGES.by_name["number"], aliases="numer przerwy, nr przerwy, numer awarii, nr awarii"),
    replace(OUTAGES.by_name["planned"], required=False, default=False, aliases="rodzaj przerwy, rodzaj wylaczenia"),
    replace(OUTAGES.by_name["public_notice"], name="notice"),
    OUTAGES.by_name["cause"],
)
_ANY_STATE = Field("state", "Stan", N_("State"), required=True, aliases="wartosc, nowy stan, polozenie, czynnosc")
"""A control system's other signals have states of their own."""
SWITCHING = Dataset(
    "switching",
    N_("Switching"),
    Role.DISPATCHER,
    fields=(
        *(_ANY_STATE if field is STATE else field for field in OPERATION_FIELDS),
        SPLIT_TIMES[0],
        replace(SPLIT_TIMES[1], header="Godzina", aliases="godz"),
    ),
)
