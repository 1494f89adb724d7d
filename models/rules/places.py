"""Addresses as the public sees them: towns, streets and houses, with nothing that names a customer."""

import re
from collections.abc import Callable, Collection, Iterable
from typing import NamedTuple

from models.rules import anonymity
from models.rules.records import Contract
from models.text import natural_key, sort_key

_CONTACT = re.compile(
    r"\S+@\S+|\bPL[\w-]*\d{4}[\w-]*|(?:\b(?i:tel|kom|nip|ppe|pesel)\W{0,3})?\+?(?:\d{9,}|\d\d(?:[ -]?\d){7,})"
)
"""An e-mail address, a PPE, a telephone, a NIP or a PESEL."""
_ASIDE = re.compile(r"\(.*?(\)|$)")
_MONTHS = "stycznia|lutego|marca|kwietnia|maja|czerwca|lipca|sierpnia|września|października|listopada|grudnia"
_AFTER_HOUSE = re.compile(
    rf"([^\W\d]{{3}}.*? \d\S*?(?: [a-h]\b)?)(?:(?: ?[,;–]| -) ?(?![ \d]).*| (?!(?:{_MONTHS})$)\D{{2,}})$", re.IGNORECASE
)
"""A remark that follows the house's number. A street that is named after a day may end in its month."""
_FLAT = re.compile(r"(?<=\d)([A-Za-z]?)(?:/|,? m\.? ?|,? lok\.? ?)\d+\w?$")
_HOUSE = re.compile(r"(.+) (\d\S*)")


class Town(NamedTuple):
    name: str
    streets: list[str]
    """Each with its houses."""

    def __str__(self) -> str:
        return f"{self.name}: {'; '.join(self.streets)}".strip(": ")


def scrubber(texts: Iterable[str], names: Iterable[str]) -> Callable[[str], str]:
    """Takes those names, and anyone's numbers and e-mail, out of the texts. A name of one word may be a place's too."""
    named = anonymity.likely_in(texts, names)
    mention = anonymity.pattern(
        name for name in named if any(map(str.isalpha, name)) and not anonymity.is_one_word(name)
    )

    def scrubbed(text: str) -> str:
        printable = text if text.isprintable() else "".join(char if char.isprintable() else " " for char in text)
        return " ".join(mention.sub("", _CONTACT.sub("", printable)).split())

    return scrubbed


def _address(contract: Contract, scrubbed: Callable[[str], str]) -> str:
    """Beside the house's number, even a name of one word is the customer's."""
    address = scrubbed(_ASIDE.sub("", contract.address))
    if contract.customer.lower() in address.lower():
        name = re.escape(contract.customer)
        address = re.sub(rf"^{name}\s*[,;–-]|(?<=\d)[\s,;–-]+{name}\b", "", address, flags=re.IGNORECASE)
    return _FLAT.sub(r"\1", _AFTER_HOUSE.sub(r"\1", address.strip(" ,;:–-")))


def _by_street(addresses: Iterable[str]) -> list[str]:
    streets: dict[str, list[str]] = {}
    for address in sorted(addresses, key=natural_key):
        if match := _HOUSE.fullmatch(address):
            streets.setdefault(match[1], []).append(match[2])
        else:
            streets.setdefault(address, [])
    return [f"{street} {', '.join(houses)}".strip() for street, houses in streets.items()]


def towns_of(contracts: Collection[Contract]) -> list[Town]:
    scrubbed = scrubber(
        {text for contract in contracts for text in (contract.town, contract.address)},
        {contract.customer for contract in contracts},
    )
    names = {town: scrubbed(town) for town in {contract.town for contract in contracts}}
    towns: dict[str, set[str]] = {}
    for contract in contracts:
        towns.setdefault(names[contract.town], set()).add(_address(contract, scrubbed))
    listed = (Town(name, _by_street(towns[name] - {""})) for name in sorted(towns, key=sort_key))
    return [town for town in listed if town.name or town.streets]


def places_of(contracts: Collection[Contract]) -> list[str]:
    """A line for each town."""
    return list(map(str, towns_of(contracts)))
