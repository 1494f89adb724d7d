"""Outages, a stage to a row."""

from dataclasses import replace

from models.inputs import choice_labels
from models.inputs.fields import YES_NO, Choice, Dataset, Field
from models.inputs.shared_fields import CIRCUIT, END, LINE, PPE, SPLIT_TIMES, START, STATION
from models.roles import Role
from models.rules.codes import Kind
from resources.i18n import N_

OUTAGES = Dataset(
    "outages",
    N_("Outages"),
    Role.DISPATCHER,
    fields=(
        Field(
            "number",
            "Numer",
            N_("Number"),
            aliases=(
                "nr zdarzenia, numer zdarzenia, nr przerwy, numer przerwy, nr awarii, numer awarii, nr "
                "wylaczenia, numer wylaczenia, id zdarzenia, sygnatura, outage number, outage id, event id"
            ),
            longest=60,
        ),
        Field(
            "planned",
            "Rodzaj",
            N_("Kind"),
            "choice",
            required=True,
            aliases="rodzaj przerwy, typ, typ przerwy, rodzaj zdarzenia, typ zdarzenia, rodzaj wylaczenia, typ "
            "wylaczenia, charakter, charakter przerwy, charakter wylaczenia, tryb, tryb wylaczenia, type, outage type",
            choices=(
                Choice(
                    False,
                    "nieplanowana",
                    choice_labels.KINDS[Kind.UNPLANNED],
                    "nieplanowane, nieplanowany, nieplanowa, nieplanowe, nie planowana, awaria, awaryjna, "
                    "awaryjne, przerwa nieplanowana, przerwa awaryjna, wylaczenie awaryjne, np, fault, "
                    "failure, unscheduled, awarie, awaryjny, awaryjnie, wylaczenia awaryjne, przerwy nieplanowane, "
                    "a, aw, awar, n, npl, niepl, nieplan, u",
                ),
                Choice(
                    True,
                    "planowana",
                    choice_labels.KINDS[Kind.PLANNED],
                    "planowane, planowany, planowa, planowe, plan, przerwa planowana, wylaczenie planowe, "
                    "wylaczenie planowane, prace planowe, prace planowane, planowy, planowo, wylaczenia planowe, "
                    "wylaczenia planowane, przerwy planowane, scheduled, p, pl",
                ),
            ),
        ),
        replace(PPE, required=False),
        *(replace(field, longest=2000) for field in (LINE, STATION, CIRCUIT)),  # A cell may list several.
        START,
        END,
        Field(
            "public_notice",
            "Powiadomiono",
            N_("Notified"),
            "notice",
            aliases=(
                "data powiadomienia, powiadomienie, data zawiadomienia, zawiadomiono, data ogloszenia, notice, "
                "notice date, notified on, notification date"
            ),
        ),
        Field(
            "exclusion",
            "Nie wlicza się",
            N_("Not counted"),
            "choice",
            aliases="wykluczenie, powod niewliczania, wylaczenie z limitow, niewliczana, excluded",
            default="",
            choices=(
                Choice("", "", N_("no, it counts"), "nie, no, brak"),
                Choice(
                    "installation",
                    "instalacja odbiorcy",
                    choice_labels.EXCLUSIONS["installation"],
                    "instalacja, instalacja klienta, instalacja wewnetrzna, customer installation",
                ),
                Choice(
                    "suspension",
                    "wstrzymanie",
                    choice_labels.EXCLUSIONS["suspension"],
                    "wstrzymanie dostaw, wstrzymanie dostarczania",
                ),
                Choice(
                    "restriction",
                    "ograniczenie",
                    choice_labels.EXCLUSIONS["restriction"],
                    "ograniczenia, ograniczenie dostaw",
                ),
            ),
        ),
        Field(
            "cause",
            "Przyczyna",
            N_("Cause"),
            aliases="przyczyna przerwy, przyczyna awarii, powod, reason",
            longest=2000,
        ),
        Field("individual_notice", "Powiadomiono indywidualnie", N_("Notified individually"), "notice"),
        Field(
            "plan_start", "Planowany początek", N_("Planned start"), "time", aliases="plan od, planowane rozpoczecie"
        ),
        Field("plan_end", "Planowany koniec", N_("Planned end"), "time", aliases="plan do, planowane zakonczenie"),
        Field(
            "expected_end",
            "Przewidywany koniec",
            N_("Expected return"),
            "time",
            aliases="przewidywane zakonczenie, przewidywany powrot zasilania, expected end",
        ),
        Field("by_plan", "Według planu", N_("Unconfirmed"), "choice", choices=YES_NO, default=False),
        Field(
            "length",
            "Czas trwania",
            N_("Duration"),
            "length",
            aliases="czas przerwy, dlugosc",
            helper=True,
        ),
        Field("length_hours", "Liczba godzin", N_("Duration in hours"), "length", aliases="ilosc godzin", helper=True),
        Field(
            "length_minutes", "Liczba minut", N_("Duration in minutes"), "length", aliases="ilosc minut", helper=True
        ),
        Field("planned_mark", "Planowana", N_("Marked as planned"), helper=True),
        Field("unplanned_mark", "Awaryjna", N_("Marked as unplanned"), helper=True),
        *SPLIT_TIMES,
        Field(
            "period",
            "Godziny",
            N_("Hours from–to"),
            "clock",
            aliases="od do, w godzinach, w godz, godz od do, godziny od do, godzina od do, czas od do, termin, okres, "
            "przedzial czasu, przedzial czasowy, zakres godzin, hours",
            helper=True,
        ),
        Field(
            "area",
            "Obiekt",
            N_("PPE, station or line"),
            aliases="obszar, element sieci, urzadzenie, zakres, zakres wylaczenia, linia stacja, stacja linia",
            longest=2000,
            helper=True,
        ),
    ),
)
