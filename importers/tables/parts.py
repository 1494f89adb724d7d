"""A customer's name, address and supply, put together from a billing register's columns."""

import re
from typing import Any

from importers.cells import values as cell_values
from importers.cells.cell import Unreadable
from importers.tables.wording import MAILING_PARTS
from models.inputs import tariff_groups
from models.text import words
from resources.i18n import _

POSTCODES = ("postcode", "mailing_postcode")
NUMBERED = ("house", "flat", "mailing_house", "mailing_flat", *POSTCODES)
"""A spreadsheet may take 12/3 for a date."""
FROM_TARIFF = tariff_groups.Supply._fields
_CODE_AND_TOWN = re.compile(r"(\d\d-\d{3}),? (.+)")


def _taken(values: dict[str, Any], name: str) -> str:
    text: str = values.pop(name, "")
    return "" if cell_values.is_blank(text) else text


def _name(values: dict[str, Any]) -> None:
    has_surnames = "surname" in values
    first, last, rest = (_taken(values, name) for name in ("first_name", "surname", "name_rest"))
    whole = values.get("customer", "")
    if not whole:
        whole = f"{first} {last}"
    elif not has_surnames and not set(words(first).split()) <= set(words(whole).split()):
        whole = f"{first} {whole}"
    values["customer"] = f"{whole.strip()} {rest}".strip()
    if not values["customer"]:
        raise Unreadable(_("This cannot be empty."), field="customer")


def _address(street: str, house: str, flat: str, postcode: str, town: str, post_office: str) -> tuple[str, str, str]:
    """The first line, the postcode and the town. A village with no streets stands before the number."""
    if both := _CODE_AND_TOWN.fullmatch(postcode):
        postcode, post_office = both[1], post_office or both[2]
    if (both := _CODE_AND_TOWN.fullmatch(town)) and postcode in ("", both[1]):
        postcode, town = both[1], both[2]
    is_village = bool(town and post_office and words(town) != words(post_office))
    line = street or (town if house or is_village else "")
    if house and not re.search(rf"\b{re.escape(house)}(?:[/ ].*)?$", line.partition(" ")[2]):
        line = f"{line} {house}"
    if flat and not line.endswith(f"/{flat}"):
        line = f"{line}/{flat}"
    if is_village and words(town) not in words(line):
        line = f"{town}, {line}"
    return line.strip(), postcode, post_office or town


def _own_address(values: dict[str, Any]) -> None:
    given = [
        values.get(name, "") if name in ("address", "postcode", "town") else _taken(values, name)
        for name in MAILING_PARTS
    ]
    for name, text in zip(("address", "postcode", "town"), _address(*given), strict=True):
        if text or name in values:
            values[name] = text


def _mailing_address(values: dict[str, Any]) -> None:
    line, code, town = _address(*(_taken(values, name) for name in MAILING_PARTS.values()))
    values["mailing_address"] = ", ".join(filter(None, (line, f"{code} {town}".strip())))


def _supply(values: dict[str, Any]) -> None:
    lacking = [name for name in FROM_TARIFF if not values.get(name)]
    supply = tariff_groups.supply_of(values.get("tariff_group", ""))
    if lacking and supply is None:
        message = _("The voltage and the connection group do not follow from this tariff group. Give them in the file.")
        raise Unreadable(message, field="tariff_group")
    values |= {name: getattr(supply, name) for name in lacking}


def assemble(values: dict[str, Any], groups_from_tariff: bool) -> None:
    """Replaces the parts by the fields that they make."""
    if "surname" in values or "first_name" in values or "name_rest" in values:
        _name(values)
    _own_address(values)
    if any(name in values for name in MAILING_PARTS.values() if name != "mailing_address"):
        _mailing_address(values)
    if groups_from_tariff:
        _supply(values)
