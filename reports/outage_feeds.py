"""The public outages for programs: JSON, Atom and iCalendar. Their identifiers outlive a postponement."""

import json
import uuid
from collections.abc import Iterable
from typing import Any
from xml.etree import ElementTree

from icalendar import Calendar, Event
from more_itertools import map_reduce

from models.results.public import Bulletin, PublicOutage, PublicPeriod
from models.rules.calendar import SECOND, utc
from presentation import formats
from reports.outage_page import kind, times
from reports.stationery import Stationery
from resources.i18n import in_polish

_NO_TAGS = str.maketrans("<>", "‹›")
"""Some calendars show a description as HTML."""


def _identifier(page: Bulletin, *parts: object) -> uuid.UUID:
    """Never change this: subscribers know their entries by it."""
    return uuid.uuid5(uuid.NAMESPACE_OID, "/".join(map(str, (page.register, *parts))))


def _places(periods: Iterable[PublicPeriod]) -> str:
    return "\n".join(dict.fromkeys(str(town) for period in periods for town in period.towns))


def _towns(periods: Iterable[PublicPeriod]) -> str:
    return ", ".join(dict.fromkeys(town.name for period in periods for town in period.towns if town.name))


def _title(paper: Stationery) -> str:
    name = "".join(filter(str.isprintable, paper.operator.name))
    return f"Wyłączenia prądu – {name}{' (dane przykładowe)' if paper.demo else ''}"


def _when(start: int, end: int | None) -> dict[str, str | None]:
    return {"start": formats.iso_utc(start), "expected_end": formats.iso_utc(end) if end else None}


def as_json(page: Bulletin) -> dict[str, Any]:
    def of_outage(outage: PublicOutage) -> dict[str, Any]:
        return {
            "id": str(_identifier(page, outage.id)),
            "number": outage.number,
            "kind": "planned" if outage.planned else "unplanned",
            **_when(outage.periods[0].start, outage.expected_end),
            "places": _places(outage.periods),
            "text": outage.sentence,
            "periods": [
                _when(period.start, period.expected_end) | {"places": _places([period])} for period in outage.periods
            ],
        }

    return {
        "written": formats.iso_utc(page.at),
        "outages": [of_outage(outage) for outage in page.outages if not outage.cancelled],
        "cancelled": [of_outage(outage) for outage in page.outages if outage.cancelled],
    }


def _atom(paper: Stationery, page: Bulletin) -> bytes:
    def fill(parent: ElementTree.Element, **texts: str) -> ElementTree.Element:
        for name, text in texts.items():
            ElementTree.SubElement(parent, name).text = text
        return parent

    feed = ElementTree.Element("feed", {"xmlns": "http://www.w3.org/2005/Atom", "xml:lang": "pl"})
    fill(feed, id=_identifier(page).urn, title=_title(paper), updated=formats.iso_utc(page.at))
    fill(ElementTree.SubElement(feed, "author"), name="".join(filter(str.isprintable, paper.operator.name)))
    ElementTree.SubElement(feed, "link", rel="alternate", href="index.html")
    for outage in page.outages:
        lines = [f"{times(period, outage, page.at)}\n{_places([period])}" for period in outage.periods]
        since = formats.moment(formats.to_minute(outage.periods[0].start))
        fill(
            ElementTree.SubElement(feed, "entry"),
            id=_identifier(page, outage.id).urn,
            title=f"{kind(outage)} {since} {_towns(outage.periods)}",
            updated=formats.iso_utc(outage.revised_at),
            content="\n\n".join(filter(None, (*lines, outage.sentence))),
        )
    written: bytes = ElementTree.tostring(feed, encoding="utf-8", xml_declaration=True)
    return written


def _calendar(paper: Stationery, page: Bulletin) -> bytes:
    calendar = Calendar()
    calendar.add("prodid", "-//Bonifikata//PL")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", _title(paper).translate(_NO_TAGS))
    for outage in (outage for outage in page.outages if outage.planned):
        for slot, periods in map_reduce(outage.periods, lambda period: period.slot).items():
            start, end = periods[0].start, max(period.expected_end or 0 for period in periods)
            values = {
                "uid": str(_identifier(page, outage.id, slot)),
                "dtstamp": utc(outage.revised_at),
                "sequence": outage.revision,
                "dtstart": utc(start),
                **({"dtend": utc(end)} if end >= start + SECOND else {}),
                "status": "CANCELLED" if outage.cancelled else "CONFIRMED",
                "transp": "TRANSPARENT",
                "summary": f"{kind(outage)} {_towns(periods)}".translate(_NO_TAGS),
                "description": f"{_places(periods)}\n{outage.sentence}".strip().translate(_NO_TAGS),
            }
            event = Event()
            for name, value in values.items():
                event.add(name, value)
            calendar.add_component(event)
    return bytes(calendar.to_ical())


@in_polish()
def render(paper: Stationery, page: Bulletin) -> dict[str, bytes]:
    return {
        "outages.json": json.dumps(as_json(page), indent=1, ensure_ascii=False).replace("<", "\\u003c").encode(),
        "feed.xml": _atom(paper, page),
        "planned.ics": _calendar(paper, page),
    }
