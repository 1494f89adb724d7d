"""Reads a message of the national data hub. No PESEL leaves this module.

A file is refused only if it cannot be told from others: all else is for a clerk to see.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path
from typing import NoReturn
from xml.etree.ElementTree import Element, ParseError, tostring

from defusedxml import DefusedXmlException, ElementTree

from importers.cells.cell import tidy, tidy_lines
from models.errors import Problem, Refusal
from models.results.hub import Details, HubMessage, HubState
from models.rules import hub
from models.rules.calendar import by_clock, instant
from resources.i18n import _

LARGEST_MB = 10
_LONGEST_TEXT = 100_000
_DEEPEST = 30
_NAMESPACE = re.compile(r"\{urn:pl:oire:(?:unk_([0-9_]{1,20})|message_(\w{1,20})):v1\}", re.ASCII)
_UUID = re.compile(r"[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}")
_CODES = {
    hub.CASE: "RequestCategory/GenericInformationExchangeReason",
    hub.REMINDER: "RequestCategory/GenericInformationExchangeReason",
    hub.SUSPEND: "BasicData/RequestType",
    hub.RESUME: "Miscellaneous/ConnectionReason",
    hub.RESULT: "Result/ResultCode",
    hub.BATCH_RESULT: "BasicInfo/BatchOperationResult",
}
"""Where each kind that the program handles has its code."""


def _refuse(path: Path, why: str) -> NoReturn:
    raise Refusal([Problem(why, file=path.name)]) from None


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _is_identifier(element: Element) -> bool:
    return _name(element).lower() in ("pesel", "customkseuseridentifier")


def _scrub(element: Element, path: Path, depth: int = 0) -> None:
    if depth > _DEEPEST or len(element.text or "") > _LONGEST_TEXT:
        _refuse(path, _("It holds more than any message of CSIRE can."))
    element.attrib.clear()
    element.tail = None
    element[:] = [child for child in element if not _is_identifier(child)]
    text = tidy_lines(element.text or "")
    element.text = text if _UUID.fullmatch(text) else hub.without_pesel(text)
    for child in element:
        _scrub(child, path, depth + 1)


def _tree(path: Path) -> Element:
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_MB * 2**20 + 1)
    except OSError as error:
        _refuse(path, _("It cannot be read: {cause}", cause=error.strerror))
    if len(data) > LARGEST_MB * 2**20:
        _refuse(path, _("It is larger than {most} MB, which no message of CSIRE is.", most=LARGEST_MB))
    try:
        root: Element = ElementTree.fromstring(data, forbid_dtd=True)
    except DefusedXmlException:
        _refuse(path, _("It declares a document type or entities, which no message of CSIRE does."))
    except (ParseError, LookupError, ValueError) as error:
        _refuse(path, _("It is not whole, well-formed XML ({cause}). Fetch it from the gateway again.", cause=error))
    _scrub(root, path)
    return root


def without_pesel(path: Path) -> bytes:
    """The message as it may be kept."""
    return bytes(tostring(_tree(path), encoding="UTF-8", xml_declaration=True))


def _text(parent: Element, path: str) -> str:
    """A path that begins with // may lie at any depth."""
    return parent.findtext("." + re.sub(r"(\w+)", r"{*}\1", path if path[0] == "/" else f"/{path}")) or ""


def _short(parent: Element, path: str) -> str:
    return tidy(_text(parent, path))[:250]


def _id(parent: Element, path: str) -> str:
    text = _text(parent, path)
    return text.lower() if _UUID.fullmatch(text) else ""


def _instant(text: str) -> int | None:
    """A time with no zone is Warsaw's."""
    with suppress(ValueError):
        if "T" in text and 2000 <= (moment := datetime.fromisoformat(text)).year < 2200:
            return instant(moment) if moment.tzinfo else by_clock(moment)
    return None


def _day(text: str) -> str:
    with suppress(ValueError):
        if 2000 <= (day := date.fromisoformat(text[:10])).year < 2200:
            return day.isoformat()
    return ""


def _leaves(element: Element) -> Iterator[str]:
    return (f"{_name(leaf)}: {leaf.text}" for leaf in element.iter() if leaf.text)


def _failed(payload: Element) -> dict[str, list[str]]:
    return {
        _short(record, "ReferenceTransactionId").lower(): [
            _short(record, "TransactionResult/ErrorCode") or hub.OTHER_ERROR,
            _text(record, "TransactionResult/ErrorDescription"),
        ]
        for record in payload.iterfind("{*}BatchOperationRecord")
    }


def read(path: Path) -> HubMessage:
    root = _tree(path)
    token, at = _id(root, "Header/MessageId"), _instant(_text(root, "Header/MessageTimestamp"))
    if not token:
        _refuse(path, _("It is no message of CSIRE: its header has no valid MessageId."))
    if at is None:
        _refuse(path, _("Its header has no valid MessageTimestamp, so its day of receipt is not known."))
    named = _NAMESPACE.match(root.tag)
    number = (named[2] or named[1].replace("_", ".")) if named else hub.without_pesel(_name(root))[:60]
    payload = next(root.iterfind("{*}Payload"), Element("Payload"))
    details = Details(
        recipient=_short(root, "Header/JuridicalRecipientId"),
        answers=_short(root, "Header/SenderMessageId").lower(),
        family=_short(root, "ProcessEnergyContext/BusinessProcess"),
        facility=_short(payload, "//FacilityIdentifier"),
        seller=_short(payload, "//ProcessInitiatorName") or _short(payload, "//SupplierIdentifier"),
        day=_day(_text(payload, "MessageDetails/Date") or _text(payload, "Miscellaneous/EffectiveDate")),
        error=_short(payload, "Result/ErrorCode"),
        failed=_failed(payload),
    )
    places = ("MessageDetails/Description", "Result/ResultDescription", "Result/ErrorDescription")
    text = "".join(_text(payload, place) for place in places) if number in _CODES else "\n".join(_leaves(payload))
    return HubMessage(
        token=token,
        number=number,
        at=at,
        state=HubState.UNMATCHED,
        process=_id(payload, "//ProcessInstanceId"),
        ppe="" if number == hub.BATCH_RESULT else _short(payload, "//MeteringPointCode").replace(" ", ""),
        code=_short(payload, _CODES[number]) if number in _CODES else "",
        text=text if len(text) <= _LONGEST_TEXT else f"{text[:_LONGEST_TEXT]}…",
        details=details.packed(),
    )
