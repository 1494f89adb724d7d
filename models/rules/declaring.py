"""How a record says what its table and its fields are.

A record is declared once: `@Stored(...)` names its table, and `Annotated` marks its fields. The schema, the grants,
files, forms, the history, erasing, carrying through a restore and undoing are derived from that.
"""

from collections.abc import Iterable, Mapping
from dataclasses import MISSING, dataclass, field, fields, replace
from decimal import Decimal
from enum import Flag, auto
from types import NoneType, UnionType
from typing import Annotated, Any, TypeVar, Union, get_args, get_origin

from models.roles import Role

R = TypeVar("R")


class Is(Flag):
    """What a field is. Unmarked, it is a plain value, and in a contract a term that can change from a day."""

    PLAIN = 0
    KEY = auto()
    INDEXED = auto()
    UNIQUE = auto()
    INSTANT = auto()
    MONEY = auto()
    UNSTORED = auto()
    """A query fills it in from another table."""
    INTERNAL = auto()
    """Of no use to a reader, so an export of personal data leaves it out."""
    RECORD_DAY = auto()
    """The time that a record at a point is about. It says whose the record is, and which year it bears on."""
    PAST = auto()
    """A day that cannot be in the future."""
    UNDATED = auto()
    """It is the same in all of a customer's contracts."""
    NOT_INHERITED = auto()
    """The next customer at the point starts without it."""
    ERASED = auto()
    """Anonymising empties it."""
    FREE_TEXT = auto()
    """Anonymising leaves a mark in its place."""
    IDENTIFYING = auto()
    """Anonymising cuts its value out of all other text too."""
    PERSONAL = UNDATED | NOT_INHERITED | ERASED


class Holds(Flag):
    """What a table's rows are."""

    FACTS = 0
    IMPORTS = auto()
    """A file may bring them. The column `batch_id` names the import, and undoing it removes them."""
    NAMES = auto()
    """The network's, the operator's or each customer's own. Anonymising someone else cuts nothing out of them."""
    OUTAGES = auto()
    """They are about an outage, and so about many customers."""
    NO_FIGURES = auto()
    """No hour or amount depends on them."""


@dataclass(frozen=True)
class Column:
    """What the name, the type and the marks of a field leave unsaid about its column."""

    name: str = ""
    refers_to: str = ""
    changed_by: tuple[Role, ...] = ()
    """Those who may change it, though they may not edit its table."""
    documents_at_once: int = 0
    """For a PDF or a scan, how many a copy may hold in memory."""


class Asked:
    """The header of a field in files and its label in forms. `details` are any others of `inputs.fields.Field`."""

    def __init__(self, header: str, label: str, **details: object) -> None:
        self.wording = {"header": header, "label": label, **details}


def N_(message: str) -> str:
    """Marks a text for the catalogue, which the rules do not read."""
    return message


Id = Annotated[int, Is.KEY]
Instant = Annotated[int, Is.INSTANT]
Money = Annotated[Decimal, Is.MONEY]
Indexed = Annotated[R, Is.INDEXED]
FreeText = Annotated[str, Is.FREE_TEXT]
Internal = Annotated[R, Is.INTERNAL]
Pdf = Annotated[bytes, Is.INTERNAL, Column(documents_at_once=200)]
PointId = Annotated[int, Is.INDEXED, Column(refers_to="point")]
CustomerId = Annotated[int, Is.INDEXED, Column(refers_to="customer")]
OutageId = Annotated[int, Is.INDEXED, Column(refers_to="outage")]
LetterId = Annotated[int, Is.INDEXED, Column(refers_to="letter")]


@dataclass(frozen=True)
class Attribute:
    """A field, as its annotation declares it."""

    name: str
    type: Any
    default: Any = MISSING
    is_optional: bool = False
    marks: Is = Is.PLAIN
    column: Column = Column()
    asked: Asked | None = None

    @property
    def column_name(self) -> str:
        return self.column.name or self.name

    @property
    def blank(self) -> Any:
        """Its value when nothing is known."""
        if self.default is not MISSING:
            return self.default
        return None if self.is_optional else self.type()


def _unwrapped(attribute: Attribute) -> Attribute:
    inner, *notes = get_args(attribute.type) or (None,)
    if get_origin(attribute.type) in (Union, UnionType) and notes == [NoneType]:
        return _unwrapped(replace(attribute, type=inner, is_optional=True))
    if get_origin(attribute.type) is not Annotated:
        return attribute
    for note in notes:
        match note:
            case Is():
                attribute = replace(attribute, marks=attribute.marks | note)
            case Column():
                attribute = replace(attribute, column=note)
            case Asked():
                attribute = replace(attribute, asked=note)
            case _:
                raise TypeError(f"{attribute.name} has an unknown mark: {note!r}")
    return _unwrapped(replace(attribute, type=inner))


def attributes(annotations: Mapping[str, Any], defaults: Mapping[str, Any]) -> dict[str, Attribute]:
    return {name: _unwrapped(Attribute(name, kind, defaults.get(name, MISSING))) for name, kind in annotations.items()}


def attributes_of(record: Any) -> dict[str, Attribute]:
    """Of a named tuple or a dataclass, in their order."""
    is_tuple = issubclass(record, tuple)
    defaults = record._field_defaults if is_tuple else {member.name: member.default for member in fields(record)}
    return attributes(record.__annotations__, defaults)


@dataclass(frozen=True)
class Stored:
    """A table. As a decorator, it takes its fields from the record. Administrators may do anything to it."""

    name: str
    holds: Holds = Holds.FACTS
    edited_by: Iterable[Role] = ()
    added_by: Iterable[Role] = ()
    """Those who may add rows, and neither change nor remove them."""
    updated_by: Iterable[Role] = ()
    carried_by: tuple[str, ...] = ()
    """The columns that tell its rows apart in any copy. If there are any, a restore keeps the later rows."""
    fields: Mapping[str, Attribute] = field(default_factory=dict)

    def __call__(self, record: type[R]) -> type[R]:
        DECLARED[record] = replace(self, fields=attributes_of(record))
        return record

    def marked(self, mark: Is) -> tuple[str, ...]:
        """The names of the fields that have any of these marks."""
        return tuple(name for name, attribute in self.fields.items() if attribute.marks & mark)

    @property
    def day_field(self) -> str:
        """Empty unless its rows are dated records at a point."""
        return next(iter(self.marked(Is.RECORD_DAY)), "")


DECLARED: dict[type, Stored] = {}
"""By record, in the order of declaration."""
CARE = (Role.CARE,)
DISPATCHER = (Role.DISPATCHER,)
MANAGER = (Role.MANAGER,)
DESKS = (*DISPATCHER, *CARE)
EVERYONE = (*DESKS, *MANAGER)
