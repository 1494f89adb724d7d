"""Every question about how a file is read, declared once, as a field of `Options`.

The field's name is the stored key and a `Problem`'s `question`. Its type is the shape of the answer: a word or a text,
a switch, several texts, or pairs. Flags, the wizard's controls and remembered answers all derive from here.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Annotated, Any, NamedTuple, get_args

from models.inputs.analyser import ANALYSER
from models.inputs.datasets import DATASETS
from models.text import words
from resources.i18n import N_

IMPORTS = tuple(DATASETS)
EVERY_KIND = (*IMPORTS, ANALYSER.name)
READINGS = ("consumption",)
YES, NO = "yes", "no"


class FileQuestion(NamedTuple):
    flag: str
    label: str
    help: str
    choices: Mapping[str, str] = {}
    """Each word that answers it, with its label."""
    metavar: str = ""
    kinds: tuple[str, ...] = IMPORTS
    """The kinds of file that it applies to."""
    is_remembered: bool = True
    """Only if the answer says how a layout is read, and not what one file holds."""
    is_habit: bool = False
    """Then it is not remembered for the clean header, which files from anywhere have."""
    settles: str = ""
    """Another `Problem.question` that it answers."""


@dataclass(frozen=True)
class Options:
    """The user's answers. Empty ones are worked out from the file, or asked for."""

    ppe: Annotated[
        str,
        FileQuestion(
            "--ppe",
            N_("PPE, if the file has none"),
            "The point, for files that name none.",
            metavar="CODE",
            kinds=READINGS,
            is_remembered=False,
        ),
    ] = ""
    mapping: Annotated[
        Mapping[str, str],
        FileQuestion(
            "--map",
            N_("Column"),
            "Map a header; HEADER= leaves it out.",
            metavar="HEADER=COLUMN",
            kinds=EVERY_KIND,
        ),
    ] = field(default_factory=dict)
    """From a header to a field's name. Columns that are given the same field are joined, in the order of the file."""
    constants: Annotated[
        Mapping[str, str],
        FileQuestion(
            "--set",
            N_("One value for every row"),
            "One value for a column that the file lacks.",
            metavar="COLUMN=VALUE",
        ),
    ] = field(default_factory=dict)
    counts: Annotated[
        Mapping[str, str],
        FileQuestion(
            "--counts",
            N_("Which of these rows count?"),
            "Whether the rows with this value in this column count.",
            {YES: N_("These count"), NO: N_("These are left out")},
            metavar="HEADER:VALUE=yes|no",
            kinds=EVERY_KIND,
        ),
    ] = field(default_factory=dict)
    """Ask with the `Problem`'s `column` and `choices`, its distinct values. Read with `does_count`."""
    harmless: Annotated[
        tuple[str, ...],
        FileQuestion(
            "--ignore",
            N_("It changes nothing"),
            "This word, title line or sheet name changes nothing.",
            metavar="TEXT",
            kinds=EVERY_KIND,
        ),
    ] = ()
    """Ask with the text as the `Problem`'s `value`. Read with `is_harmless`."""
    sheet: Annotated[
        str,
        FileQuestion(
            "--sheet",
            N_("The only sheet to read"),
            "Read only this sheet.",
            metavar="NAME",
            kinds=EVERY_KIND,
            is_remembered=False,
        ),
    ] = ""
    skipped_sheets: Annotated[
        tuple[str, ...],
        FileQuestion(
            "--skip-sheet",
            N_("Sheet left out"),
            "Leave this sheet out.",
            metavar="NAME",
            kinds=EVERY_KIND,
            settles="sheet",
        ),
    ] = ()
    groups_from_tariff: Annotated[
        bool,
        FileQuestion(
            "--groups-from-tariff",
            N_("Voltage and group follow from the tariff group"),
            "Work connection groups out from tariff groups.",
            kinds=("points",),
            settles="tariff",
        ),
    ] = False
    encoding: Annotated[
        str,
        FileQuestion(
            "--encoding",
            N_("Encoding"),
            "utf-8, utf-16, cp1250 or iso-8859-2.",
            {name: name for name in ("utf-8", "cp1250", "iso-8859-2", "utf-16")},
            metavar="NAME",
            kinds=EVERY_KIND,
            is_remembered=False,
        ),
    ] = ""
    decimal: Annotated[
        str,
        FileQuestion(
            "--decimal",
            N_("Decimal mark"),
            "The decimal mark.",
            {"comma": N_("comma"), "point": N_("full stop")},
            kinds=EVERY_KIND,
            is_habit=True,
        ),
    ] = ""
    stamps: Annotated[
        str,
        FileQuestion(
            "--stamps",
            N_("A stamp marks"),
            "What a row's one stamp marks.",
            {"start": N_("the start of a reading"), "end": N_("the end of a reading")},
            kinds=(*READINGS, ANALYSER.name),
        ),
    ] = ""
    values: Annotated[
        str,
        FileQuestion(
            "--values",
            N_("Values are"),
            "What readings' values are.",
            {"kwh": "kWh", "mwh": "MWh", "kw": N_("mean kW"), "total": N_("a running meter total")},
            kinds=READINGS,
        ),
    ] = ""
    multiplier: Annotated[
        str,
        FileQuestion(
            "--multiplier",
            N_("The multiplier in the title"),
            "Whether a title's multiplier is still to be applied.",
            {"apply": N_("The values must be multiplied by it"), "included": N_("The values hold it already")},
            kinds=READINGS,
        ),
    ] = ""
    days: Annotated[
        str,
        FileQuestion(
            "--days",
            N_("The last date"),
            "What a reading's last date means.",
            {"inclusive": N_("is included"), "midnight": N_("ends at its 00:00")},
            kinds=READINGS,
            is_habit=True,
        ),
    ] = ""
    time_zone: Annotated[
        str,
        FileQuestion(
            "--time-zone",
            N_("The file's times are in"),
            "The zone of times that state none.",
            {
                "local": N_("Warsaw time, with its clock changes"),
                "utc": "UTC",
                "winter": N_("winter time all year (UTC+1)"),
                "summer": N_("summer time all year (UTC+2)"),
            },
            kinds=("outages", "switching", *READINGS, ANALYSER.name),
            is_habit=True,
        ),
    ] = ""
    year: Annotated[
        str,
        FileQuestion(
            "--year",
            N_("The year of dates that have none"),
            "The year of dates that have none.",
            metavar="YEAR",
            kinds=("outages", "switching", *READINGS),
            is_remembered=False,
        ),
    ] = ""
    hours: Annotated[
        str,
        FileQuestion(
            "--hours",
            N_("Hours beside a range of days"),
            "What 8:00 to 15:00 means beside several days.",
            {"daily": N_("Hold on each of the days"), "unbroken": N_("Begin and end one long outage")},
            kinds=("outages",),
            is_remembered=False,
        ),
    ] = ""
    harmonics: Annotated[
        str,
        FileQuestion(
            "--harmonics",
            N_("Harmonics with no unit"),
            "What harmonics with no unit are.",
            {"percent": N_("Harmonics in percent"), "volts": N_("Harmonics in volts")},
            kinds=(ANALYSER.name,),
        ),
    ] = ""
    dashes: Annotated[
        str,
        FileQuestion(
            "--dashes",
            N_("A dash after a time"),
            "What the dash in 08:00-02:00 means.",
            {"range": N_("A range of hours, from–to"), "offset": N_("A time with its offset from UTC")},
        ),
    ] = ""
    fractions: Annotated[
        str,
        FileQuestion(
            "--fractions",
            N_("A fraction among times"),
            "What 8,30 or 0,3 is among times.",
            {
                "minutes": N_("Hours and minutes: 8,30 is 8:30"),
                "hours": N_("Decimal hours: 8,5 is 8:30"),
                "days": N_("A part of a day: 0,5 is 12:00"),
            },
        ),
    ] = ""
    one_is: Annotated[
        str,
        FileQuestion(
            "--one-is",
            N_("A switch's state 1"),
            "What a switch's state 1 means; 0 is the other.",
            {"closed": N_("1 is closed, 0 is open"), "open": N_("1 is open, 0 is closed")},
            kinds=("switching",),
            is_habit=True,
        ),
    ] = ""
    skip_unknown: Annotated[
        bool,
        FileQuestion(
            "--skip-unknown",
            N_("Leave out the rows that name no known switch"),
            "Leave out the rows that name no known switch.",
            kinds=("switching",),
            is_remembered=False,
        ),
    ] = False

    def does_count(self, column: str, value: str) -> bool | None:
        """Whether the rows with this value count; None while that is unanswered."""
        answers = {_spelling(name): word for name, word in self.counts.items()}
        word = answers.get(_spelling(counts_key(column, value)))
        return None if word is None else word == YES

    def is_harmless(self, text: str) -> bool:
        return _spelling(text) in map(_spelling, self.harmless)

    def given(self) -> dict[str, Any]:
        return {key: answer for key in QUESTIONS if (answer := getattr(self, key))}

    def over(self, earlier: Mapping[str, Any]) -> "Options":
        """With earlier answers filling in what these leave open."""
        merged: dict[str, Any] = {}
        for key in earlier.keys() & QUESTIONS.keys():
            given, answer = getattr(self, key), earlier[key]
            if isinstance(given, Mapping):
                same = words if key == "mapping" else _spelling
                overridden = set(map(same, given))
                merged[key] = {**{name: text for name, text in answer.items() if same(name) not in overridden}, **given}
            else:
                merged[key] = tuple(dict.fromkeys((*answer, *given))) if isinstance(given, tuple) else given or answer
        return replace(self, **merged)

    def without(self, other: "Options") -> "Options":
        """Less each column, text or word that `other` speaks of."""
        rest: dict[str, Any] = {}
        for key, dropped in other.given().items():
            answer = getattr(self, key)
            if isinstance(answer, Mapping):
                rest[key] = {name: text for name, text in answer.items() if name not in dropped}
            elif isinstance(answer, tuple):
                rest[key] = tuple(text for text in answer if text not in dropped)
            else:
                rest[key] = getattr(UNANSWERED, key)
        return replace(self, **rest)


QUESTIONS: Mapping[str, FileQuestion] = {option.name: get_args(option.type)[1] for option in fields(Options)}
REMEMBERED = tuple(key for key, question in QUESTIONS.items() if question.is_remembered)
UNANSWERED = Options()


def counts_key(column: str, value: str) -> str:
    return f"{column}:{value}"


def _spelling(text: str) -> str:
    """Case and spacing aside. Signs stay, since “+” and “-” are different statuses."""
    return "".join(text.casefold().split())


def asked_of(*kinds: str) -> dict[str, FileQuestion]:
    return {key: question for key, question in QUESTIONS.items() if set(kinds) & set(question.kinds)}


def settling(asked: str) -> dict[str, FileQuestion]:
    """Those that answer a `Problem.question`."""
    return {key: question for key, question in QUESTIONS.items() if asked and asked in (key, question.settles)}
