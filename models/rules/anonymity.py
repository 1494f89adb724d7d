"""What stands in place of an anonymised customer's data."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import count
from typing import Any

from models.rules.declaring import DECLARED, Is, Stored
from models.rules.records import Contract
from models.text import fold

NAME_PREFIX = "Odbiorca zanonimizowany nr "
REMOVED = "(usunięto)"
"""In place of free text, which some records must have."""
CONTACT_FIELDS = DECLARED[Contract].marked(Is.ERASED)
_TEXT_FIELDS = ("note", "outcome", "text", "file_name", "files", "reason", "recipient", "name")
_CODE_KEYS = (
    "verdict",
    "outcome",
    "ppe",
    "basis",
    "status",
    "missing",
    "letters",
    "choices",
    "formula",
    "source",
    "price_source",
    "outage",
)
_FIGURE = re.compile(r"-?\d+(\.\d+)?|\d{4}-\d\d-\d\d(T[\d:.+Z]+)?")
IDENTITY_FIELDS = DECLARED[Contract].marked(Is.IDENTIFYING)
KEY_FIELDS = frozenset(
    (
        "ppe",
        "line",
        "station",
        "circuit",
        "feed_group",
        "area",
        "seller",
        "tariff_group",
        "number",
        "key",
        "token",
        "who",
    )
)
"""Records are told apart and joined by these, so they stay though a station be named after a firm."""
_SHORTEST_IDENTIFIER = 5
_SHORTEST_NUMBER = 7
_WORD = re.compile(r"[^\W_]+")
_DIGIT_GAP = r"[\s().-]{0,2}"
_PHONE = re.compile(rf"(?:(?:\+|00)48[\s(-]*|48[\s-]?(?=(?:\d[\s-]?){{9}}(?!\d)))?((?:\d{_DIGIT_GAP}){{7,9}}\d*)")


def is_anonymous(contract: Contract) -> bool:
    return contract.customer.startswith(NAME_PREFIX) and contract.customer.removeprefix(NAME_PREFIX).isdecimal()


def anonymous_name(contract: Contract, at_point: Sequence[Contract]) -> str:
    """Files tell a point's customers apart by name, so no two there get the same."""
    if is_anonymous(contract):
        return contract.customer
    taken = {other.customer for other in at_point}
    return next(name for number in count(contract.customer_id) if (name := f"{NAME_PREFIX}{number}") not in taken)


def renamed_contract(contract: Contract, name: str) -> Contract:
    """Before its fields are erased, so that a firm does not become a consumer by losing its NIP."""
    return contract._replace(customer=name, consumer=contract.is_consumer)


def anonymous_image(image: Mapping[str, Any], name: str, table: Stored | None) -> dict[str, Any]:
    """Of one of the customer's records in the history. An entry may name values that its `table` lacks."""
    replacements = dict.fromkeys(table.marked(Is.ERASED | Is.FREE_TEXT) if table else (), "")
    replacements |= dict.fromkeys((*CONTACT_FIELDS, "place"), "") | dict.fromkeys(_TEXT_FIELDS, REMOVED)
    replacements["customer"] = name
    return {key: replacements.get(key, value) if value not in (None, "") else value for key, value in image.items()}


def anonymous_figures(value: Any, name: str, key: str = "") -> Any:
    """Of a letter. Only numbers, dates and known codes stay, so a new kind of letter needs nothing here."""
    if isinstance(value, dict):
        return {inner: anonymous_figures(part, name, inner) for inner, part in value.items()}
    if isinstance(value, list):
        return [anonymous_figures(part, name, key) for part in value]
    if not value or not isinstance(value, str) or key in _CODE_KEYS:
        return value
    if key == "customer":
        return name
    return value if _FIGURE.fullmatch(value) and key not in (*CONTACT_FIELDS, *_TEXT_FIELDS) else REMOVED


def identifiers(images: Iterable[Mapping[str, Any]]) -> set[str]:
    """What in these contracts would name the customer in any other text. The point's address would not.

    Telephones and NIPs are given as their digits.
    """
    names: set[str] = set()
    for image in images:
        texts = {key: str(image.get(key) or "") for key in IDENTITY_FIELDS}
        names.update(re.split(r"[\s,;]+", texts.pop("email")))
        names.update(re.sub(r"\D", "", number) for number in (texts.pop("nip"), *_PHONE.findall(texts.pop("phone"))))
        names.update(texts.values())
    return {
        name
        for name in names
        if len("".join(_WORD.findall(name))) >= _SHORTEST_IDENTIFIER
        and not name.startswith(NAME_PREFIX)
        and name != REMOVED
        and not (name.isdecimal() and len(name) < _SHORTEST_NUMBER)
    }


def is_one_word(identifier: str) -> bool:
    """Such a name may be an everyday word too: Burza."""
    return not identifier.isdecimal() and len(_WORD.findall(identifier)) == 1


def _spellings(word: str) -> str:
    """With or without its accents."""
    return "".join(
        f"(?:{re.escape(letter)}|{re.escape(fold(letter))})" if not letter.isascii() else letter for letter in word
    )


def _expression(identifier: str) -> str:
    if identifier.isdecimal():
        return rf"(?<!\d)(?:(?:\+|00)?48[\s-]?)?{_DIGIT_GAP.join(identifier)}(?!\d)"
    words = [_spellings(word) for word in _WORD.findall(identifier)]
    orders = dict.fromkeys(r"[\W_]*".join(order) for order in (words, words[-1:] + words[:-1], words[1:] + words[:1]))
    end = r"(?![^\W_])" if identifier[-1].isdigit() else r"(?![^\W\d_])"
    return rf"(?<![^\W\d_])(?:{'|'.join(orders)}){end}"


def pattern(known: Iterable[str]) -> re.Pattern[str]:
    """Finds identifiers as people type them: in any case and spacing, without accents, and with the surname first."""
    longest_first = sorted(known, key=lambda identifier: (-len(identifier), identifier))
    return re.compile("|".join(map(_expression, longest_first)) or "(?!)", re.IGNORECASE)


def likely_in(texts: Iterable[str], known: Iterable[str]) -> set[str]:
    """A quick sieve for very many identifiers, before `pattern`."""
    whole = fold(" ".join(texts))
    words, digits = set(_WORD.findall(whole)), re.sub(r"\D", "", whole)
    return {
        identifier
        for identifier in known
        if (identifier in digits if identifier.isdecimal() else words.issuperset(_WORD.findall(fold(identifier))))
    }


def _redacted_value(value: Any, mention: re.Pattern[str]) -> Any:
    if isinstance(value, dict):
        return {key: inner if key in KEY_FIELDS else _redacted_value(inner, mention) for key, inner in value.items()}
    if isinstance(value, list):
        return [_redacted_value(inner, mention) for inner in value]
    return mention.sub(REMOVED, value) if isinstance(value, str) else value


def redacted(text: str, mention: re.Pattern[str]) -> str:
    """JSON stays JSON."""
    if text.startswith(("{", "[")):
        with suppress(ValueError):
            value = json.loads(text)
            new = _redacted_value(value, mention)
            return text if new == value else json.dumps(new, ensure_ascii=False)
    return mention.sub(REMOVED, text)
