"""The public page of outages: one file that loads nothing else."""

import base64
import hashlib
from collections.abc import Sequence
from typing import NamedTuple

from more_itertools import map_reduce

from models.results.public import Bulletin, PublicOutage, PublicPeriod
from models.rules.calendar import day_of
from presentation import formats, html
from reports import publication
from reports.stationery import Stationery
from resources import ROOT
from resources.i18n import in_polish

_WEEKDAYS = ("Poniedziałek", "Wtorek", "Środa", "Czwartek", "Piątek", "Sobota", "Niedziela")


class _Card(NamedTuple):
    outage: PublicOutage
    period: PublicPeriod
    heading: str


def mark(page: Bulletin) -> str:
    """By this the program knows a page that it may replace."""
    return f"Bonifikata {page.register}"


def kind(outage: PublicOutage) -> str:
    if outage.cancelled:
        return "Wyłączenie odwołane"
    return "Wyłączenie planowane" if outage.planned else "Awaria"


def _clock(at: int, beside: int) -> str:
    minute = formats.to_minute(at)
    return formats.clock(minute) if day_of(at) == day_of(beside) else formats.moment(minute)


def times(period: PublicPeriod, outage: PublicOutage, now: int) -> str:
    since, end = formats.moment(formats.to_minute(period.start)), period.expected_end
    if outage.cancelled or period.start > now:
        return f"{since} – {_clock(end, period.start)}" if end else f"od {since}"
    back = formats.moment(formats.to_minute(end)) if end and end > now else "jeszcze nieznany"
    return f"od {since}. Przewidywany powrót prądu: {back}"


def _cards(page: Bulletin) -> Sequence[_Card]:
    cards = (
        _Card(outage, period, times(period, outage, page.at)) for outage in page.outages for period in outage.periods
    )
    return sorted(cards, key=lambda card: card.period.start)


def _day(card: _Card) -> str:
    day = day_of(card.period.start)
    return f"{_WEEKDAYS[day.weekday()]}, {formats.day(day)}"


@in_polish()
def render(paper: Stationery, page: Bulletin) -> bytes:
    script = (ROOT / "templates" / "outages.js").read_text(encoding="utf-8")
    parts = map_reduce(_cards(page), lambda card: card.period.start <= page.at and not card.outage.cancelled)
    text = html.template("outages").render(
        mark=mark(page),
        operator=paper.operator.name,
        demo=paper.demo,
        logo=base64.b64encode(paper.logo).decode(),
        phone=page.emergency_phone,
        dialled="".join(filter("+0123456789".__contains__, page.emergency_phone.partition(",")[0])),
        written=formats.moment(formats.to_minute(page.at)),
        written_utc=formats.iso_utc(page.at),
        present=parts.get(True, ()),
        planned=map_reduce(parts.get(False, ()), _day),
        kind=kind,
        header=publication.HEADER,
        years={year: publication.rows(indices) for year, indices in page.indices.items()},
        definitions=publication.DEFINITIONS,
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    return text.encode()
