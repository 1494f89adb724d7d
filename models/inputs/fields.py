"""One description of each recorded field, shared by files, forms and the history."""

from collections.abc import Mapping
from dataclasses import MISSING, dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from models.inputs.aliases import ALIASES
from models.roles import Role
from models.rules.declaring import DECLARED, Attribute, Is
from resources.i18n import N_, _

FieldType = Literal[
    "text",
    "password",
    "ppe",
    "nip",
    "email",
    "voltage",
    "day",
    "notice",
    "time",
    "clock",
    "length",
    "number",
    "integer",
    "choice",
]


class Choice(NamedTuple):
    value: Any
    word: str
    """As the clean file has it."""
    label: str
    synonyms: str = ""


@dataclass(frozen=True, eq=False)
class Field:
    name: str
    header: str
    label: str
    type: FieldType = "text"
    required: bool = False
    aliases: str = ""
    """Other headers, without accents or units, separated by commas."""
    unit: str = ""
    places: int = 6
    signed: bool = False
    choices: tuple[Choice, ...] = ()
    default: Any = None
    longest: int = 300
    lines: int = 1
    """The height of its input. A text with more than one keeps its line breaks."""
    hint: str = ""
    helper: bool = False
    """Only read from files that split a value over several columns."""

    @property
    def empty(self) -> Any:
        return "" if self.type in ("text", "ppe", "nip", "email") else self.default

    @property
    def title(self) -> str:
        return f"{_(self.label)} [{self.unit}]" if self.unit else _(self.label)


YES_NO = (
    Choice(True, "tak", N_("yes"), "t, yes, y, true, prawda, 1, x"),
    Choice(False, "nie", N_("no"), "n, no, false, falsz, 0"),
)


_TYPES: Mapping[type, FieldType] = {str: "text", date: "day", int: "integer", Decimal: "number"}


def _field(attribute: Attribute, wording: Mapping[str, Any], choices: tuple[Choice, ...]) -> Field:
    implied: dict[str, Any] = {
        "type": "time" if Is.INSTANT in attribute.marks else _TYPES.get(attribute.type, "choice"),
        "required": attribute.default is MISSING,
        "aliases": ALIASES.get(wording["header"], ""),
        "places": 2 if Is.MONEY in attribute.marks else 6,
    }
    if attribute.type is Decimal:
        implied["unit"] = wording["header"].partition("[")[2].removesuffix("]")
    if choices := choices or (YES_NO if attribute.type is bool else ()):
        implied |= {"type": "choice", "choices": choices, "default": None if implied["required"] else attribute.default}
    return Field(attribute.name, **implied | dict(wording))


def fields_of(record: type, **choices: tuple[Choice, ...]) -> dict[str, Field]:
    """Those that the record marks as `Asked`, in its order."""
    return {
        name: _field(attribute, attribute.asked.wording, choices.get(name, ()))
        for name, attribute in DECLARED[record].fields.items()
        if attribute.asked
    }


def arranged(fields: Mapping[str, Field], *first: str) -> tuple[Field, ...]:
    """Released files keep the order of their columns, and later fields follow."""
    return tuple(fields[name] for name in dict.fromkeys((*first, *fields)))


@dataclass(frozen=True, eq=False)
class Dataset:
    """What one importable file holds, and the form for one of its rows."""

    name: str
    label: str
    role: Role
    fields: tuple[Field, ...]
    record: type | None = None
    key: tuple[str, ...] = ()
    """The fields that say which stored record a row is."""
    by_name: Mapping[str, Field] = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "by_name", {each.name: each for each in self.fields})

    @property
    def entity(self) -> str:
        """What the history calls its records."""
        return DECLARED[self.record].name if self.record else ""

    @property
    def columns(self) -> tuple[Field, ...]:
        return tuple(each for each in self.fields if not each.helper)
