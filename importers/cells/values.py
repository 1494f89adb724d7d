"""One cell or typed text to one field's value, and what a cell holds when no field claims it."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from enum import Enum, auto
from functools import cache
from typing import Any

from stdnum import ean
from stdnum.pl import nip

from importers.cells import numbers, times
from importers.cells.cell import NO_RESULT, Cell, Unreadable, or_none, shown, tidy_lines, unwrapped
from models.inputs.fields import Field
from models.inputs.validation import LIKELY_LOW, LOW_OR_EXTRA_HIGH
from models.rules.records import LOW_VOLTAGE, NO_NOTICE
from models.rules.rounding import round_half_up
from models.text import fold, words
from resources.i18n import N_, _, n_

NOT_RECORDED = "nie odnotowano"
_BLANKS = frozenset(
    {"", "-", "--", "---", "–", "—", "n/a", "n/d", "nd", "b/d", "bd", "b.d.", "null", "nan", "brak danych"}
    | {"nie dotyczy", "nie dot.", "nie dot", "n.d.", "n.d", "nd.", "n/dot."}
)
_NONE_GIVEN = frozenset(
    {"brak", "nie", "brak powiadomienia", "bez powiadomienia", "nie powiadomiono", "none", "no", "no notice"}
)
_STILL_OFF = ("trwa", "nadal", "trwa nadal", "nadal trwa", "w toku", "w trakcie", "ongoing")
_INDEFINITE = re.compile(
    r"(umowa )?(na )?(czas )?(nieokresl\w*|nieokr|nieoznaczon\w+|bezterminow\w+)|nadal|do odwolania|obecnie|brak"
    r"|indefinite\w*"
)
_NAMING = frozenset({"number", "reference", "line", "station", "circuit", "place", "feed_group", "seller"})
"""Text that ties records together, where a dash in every row must not become a name."""
_SHEET_ERROR = re.compile(r"#(N/A|N/D!?|[A-ZĄ-Ż/0]{3,12}[!?]|#+)")
_NUMERIC = re.compile(r"\d([.,]\d+)?E\+?\d+|\d{15,}[.,]0+|\d{1,3}([.,]\d{3}){4,}")
_LOST_DIGITS = N_(
    "A spreadsheet turned this PPE into a number and lost its digits. Export it again from the source, with "
    "the column formatted as text."
)
_BEFORE_PPE = re.compile(r"^(?:(?:PPE|NR|NUMER|KOD|NO|ID|PUNKTU?|POBORU)(?:[-.:# ]+(?=.{12})|: *|(?=590\d{15})))+")
_VOLTS = re.compile(
    r"(?:[nsw]n[- ]*\(?)?(?:[13] ?[x×*~] ?)?(?:[\d,.]+ ?(?:k?v)? ?/ ?)?(\d[\d ]{0,8}(?:[.,]\d{1,3})?) ?(k?v)?\)?"
    r"(?: ?ac)?(?:,? 50 ?hz)?(?: \(?[nsw]n\)?)?",
    re.ASCII,
)
_LEVELS = {
    "niskie": LOW_VOLTAGE, "low": LOW_VOLTAGE, "lv": LOW_VOLTAGE,
    "sn": "SN", "srednie": "SN", "medium": "SN", "mv": "SN",
    "wn": "WN", "wysokie": "WN", "high": "WN", "hv": "WN",
    "najwyzsze": "NN", "extra high": "NN", "ehv": "NN",
}  # fmt: skip


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _BLANKS


def is_still_off(cell: Cell) -> bool:
    return isinstance(cell, str) and cell[:1].isalpha() and words(cell) in _STILL_OFF


def is_email(text: str) -> bool:
    """By its form alone, in ASCII, which every mail server takes."""
    import email_validator  # Slow to load, and few commands need it.

    email_validator.SPECIAL_USE_DOMAIN_NAMES.clear()  # An office's own server may serve a domain such as .local.
    try:
        email_validator.validate_email(text, check_deliverability=False, strict=True)
    except email_validator.EmailNotValidError:
        return False
    return text.isascii() and text[-2] != "."  # No top-level domain has one letter.


def ppe(cell: Cell) -> str:
    text = _BEFORE_PPE.sub("", shown(cell).upper())
    code = text.replace(" ", "")
    if _NUMERIC.fullmatch(code) or (isinstance(cell, Decimal) and cell >= 10**15):
        raise Unreadable(_(_LOST_DIGITS))
    if re.search(r"[A-Z].*590\d{15}|^590\d{15}\D", code) or re.search(r"^(?!PL)[A-Z.]+ .{12}|.{12} [A-Z]{3,}$", text):
        raise Unreadable(_("There is more than a PPE in this cell. Leave only the code."))
    if not re.fullmatch(r"[A-Z0-9][A-Z0-9_./-]{0,63}", code):
        raise Unreadable(_("A PPE consists of digits, letters without accents and underscores."))
    if len(code) == 18 and code.startswith("590") and code.isdigit() and ean.calc_check_digit(code[:-1]) != code[-1]:
        message = _("The PPE's check digit is wrong.")
        if code.endswith("000"):
            message += " " + _(_LOST_DIGITS)
        raise Unreadable(message)
    return code


def postcode(text: str) -> str:
    """A number cell has lost the dash and the leading zeros."""
    match = re.fullmatch(r"(\d{3,5})|(\d\d) ?[-–— ] ?(\d{3})", text)
    if match is None:
        return text
    digits = "".join(match.groups("")).zfill(5)
    return f"{digits[:2]}-{digits[2:]}"


def _level_at(kilovolts: Decimal) -> str:
    if kilovolts <= 1:
        return LOW_VOLTAGE
    if kilovolts < 110:
        return "SN"
    return "WN" if kilovolts < 220 else "NN"


def _voltage(cell: Cell, header_unit: str) -> str:
    text = shown(cell)
    name = words(text).removesuffix(" napiecie").removesuffix(" voltage")
    if name == "nn":
        return {"nN": LOW_VOLTAGE, "NN": LOW_OR_EXTRA_HIGH}.get(text, LIKELY_LOW)
    if name in _LEVELS:
        return _LEVELS[name]
    match = _VOLTS.fullmatch(fold(text))
    if match is None:
        raise Unreadable(_("Expected nN, SN, WN, NN or a figure such as 0,4 kV."))
    figure = Decimal(match[1].replace(" ", "").replace(",", "."))
    unit = match[2] or header_unit
    if not unit and figure in (220, 400):
        return LOW_OR_EXTRA_HIGH
    in_volts = unit == "v" or (not unit and figure > 220)
    return _level_at(figure / 1000 if in_volts else figure)


@cache
def _choices(field: Field) -> dict[str, object]:
    return {
        words(name): choice.value
        for choice in field.choices
        for name in (choice.word, choice.label, str(choice.value), *choice.synonyms.split(","))
        if words(name)
    }


def _choice(field: Field, cell: Cell) -> object:
    name = words(re.sub(r"[.,]0+$", "", shown(cell)))
    if name not in _choices(field) or shown(cell).startswith("-"):
        listed = ", ".join(choice.word for choice in field.choices if choice.word)
        raise Unreadable(_("Expected one of: {choices}.", choices=listed))
    return _choices(field)[name]


def _may_stay_open(field: Field) -> bool:
    """Whether it is an end that need not have come."""
    return not field.required and (field.name == "last_day" or field.name.startswith("end"))


def _number(field: Field, cell: Cell, header_unit: str, mark: str) -> Decimal:
    value = numbers.number(cell, field.unit, header_unit, mark, signed=field.signed)
    if field.unit == "%" and isinstance(cell, Decimal) and 0 < abs(value) < 1:
        raise Unreadable(_("This may be a cell formatted as a percentage. Enter 15 for 15 %, in a plain number cell."))
    places = 0 if field.type == "integer" else field.places
    rounded = round_half_up(value, places)
    if rounded != value and places < 6:
        raise Unreadable(
            n_("At most {count} decimal place is allowed.", "At most {count} decimal places are allowed.", places)
        )
    return rounded


def doubt(field: Field, value: Any) -> str:
    """What is wrong with a value on which no amount depends. A form refuses it; an import only warns."""
    if value and field.type == "nip" and not nip.is_valid(value):
        return _("This is not a valid NIP.")
    if value and field.type == "email" and not is_email(value):
        return _("This is not a valid e-mail address.")
    return ""


def parse(field: Field, cell: Cell, header_unit: str = "", mark: str = "likely_comma") -> Any:
    """`cell` is already tidy. Times come back as `Written`, since they may need another column."""
    if field.type == "text" and isinstance(cell, str) and not _SHEET_ERROR.fullmatch(cell):
        if field.lines > 1:
            cell = tidy_lines(cell)
        if not cell and field.required:
            raise Unreadable(_("This cannot be empty."))
        if field.name in _NAMING and (is_blank(cell) or cell.lower() == "brak"):
            return ""
        if len(cell) > field.longest:
            raise Unreadable(
                n_("It is longer than {count} character.", "It is longer than {count} characters.", field.longest)
            )
        return cell
    if is_blank(cell):
        if field.required:
            raise Unreadable(_("This cannot be empty."))
        return field.empty
    if isinstance(cell, str) and _SHEET_ERROR.fullmatch(cell):
        if cell == NO_RESULT:
            raise Unreadable(
                _("This formula was saved without its result. Open the file in a spreadsheet, and save it.")
            )
        raise Unreadable(_("The cell holds a spreadsheet error."))
    match field.type:
        case "ppe":
            return ppe(cell)
        case "voltage":
            return _voltage(cell, header_unit)
        case "number":
            return _number(field, cell, header_unit, mark)
        case "time" | "clock" if _may_stay_open(field) and is_still_off(cell):
            return None
        case "integer":
            return int(_number(field, cell, header_unit="", mark="=comma"))
        case "choice":
            return _choice(field, cell)
        case "notice" if words(shown(cell)) == NOT_RECORDED:
            return NOT_RECORDED
        case "notice" if words(shown(cell)) in _NONE_GIVEN:
            return NO_NOTICE
        case "day" if _may_stay_open(field) and _INDEFINITE.fullmatch(words(shown(cell))):
            return None
        case "day" | "notice":
            return times.as_day(times.written(cell), open_ended=_may_stay_open(field))
        case "clock" if re.fullmatch(r"[0-9]{1,2}", shown(cell)):
            return times.written(f"{shown(cell)}:00")
        case "time" | "clock":
            moment = times.written(cell)
            return moment._replace(offset=0) if header_unit == "utc" and moment.offset is None else moment
    return shown(cell)[: field.longest]


_SERIALS = (36_526, 55_000)
"""The years 2000 to 2050, as a spreadsheet counts days."""
_ROUGH_DATE = re.compile(r"\d\d?([-./])\d\d?\1\d\d(\d\d)?( \d\d?[:.]\d\d.{0,6})?|\d{4}-\d\d-\d\d.{0,20}")
_ROUGH_CLOCK = re.compile(r"\d{1,3}:\d\d(:\d\d)?")
_PPE = re.compile(r"(PPE:?)?(590\d{15}|PL[A-Z0-9_]{12,})")


class Content(Enum):
    EMPTY = auto()
    DAY = auto()
    MOMENT = auto()
    """A day with its time."""
    CLOCK = auto()
    RANGE = auto()
    DURATION = auto()
    PPE = auto()
    NUMBER = auto()
    TEXT = auto()


DATED = frozenset({Content.DAY, Content.MOMENT})
TIMED = frozenset({Content.MOMENT, Content.CLOCK, Content.RANGE, Content.DURATION})


def _of_number(value: Decimal) -> Content:
    if _SERIALS[0] <= value <= _SERIALS[1] and value != round(value, 2):
        return Content.MOMENT
    return Content.NUMBER


def _of_text(text: str) -> Content:
    if text.isdecimal() and len(text) < 18:
        return Content.NUMBER
    if re.fullmatch(r"-?\d{1,9}[.,]\d{1,20}", text):
        return _of_number(Decimal(text.replace(",", ".")))
    if _PPE.fullmatch(text.upper().replace(" ", "")):
        return Content.PPE
    if len(text) > 80:
        return Content.TEXT
    if numbers.length_in_words(fold(text)) and not re.fullmatch(r"\d+ ?[dgms]", text.lower()):  # 12 m, 3d: no times.
        return Content.DURATION
    moment = or_none(times.time_or_range, text)
    if moment is None:
        if _ROUGH_DATE.fullmatch(text):
            return Content.DAY
        return Content.CLOCK if _ROUGH_CLOCK.fullmatch(text) else Content.TEXT
    if isinstance(moment, times.Range):
        return Content.RANGE
    if moment.day is None:
        return Content.CLOCK
    return Content.DAY if moment.clock is None else Content.MOMENT


def content_of(cell: Cell) -> Content:
    cell = unwrapped(cell)
    if isinstance(cell, str):
        return Content.EMPTY if is_blank(cell) else _of_text(cell)
    if isinstance(cell, datetime):
        return Content.MOMENT if cell.time() != time() else Content.DAY
    if isinstance(cell, date):
        return Content.DAY
    return Content.CLOCK if isinstance(cell, time | timedelta) else _of_number(cell)


def contents_of(cells: Iterable[Cell]) -> set[Content]:
    """Without empty cells and text, which banners and remarks put into any column."""
    return set(map(content_of, set(cells))) - {Content.EMPTY, Content.TEXT}
