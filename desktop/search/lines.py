"""What the search lists: groups of lines, each of which opens something."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from typing import NamedTuple

from desktop import commands
from desktop.dashboard.first_steps import bring_back
from desktop.desk import Desk, Section
from desktop.settings.screen import page_titles
from desktop.sidebar import ENTRIES
from models import searching
from models.results.cases import Case
from models.results.lists import Hit, Matches
from models.results.outages import OutageEntry
from models.results.points import PointEntry
from presentation import formats, labels, wording
from presentation.tables import letter_tables
from resources.i18n import _


class Line(NamedTuple):
    title: str
    detail: str
    tail: str
    """A number or a key, at the right edge. It is never cut."""
    open: Callable[[], object]


class Group(NamedTuple):
    title: str
    lines: Sequence[Line]
    total: int


def _joined(*parts: str) -> str:
    return " · ".join(filter(None, parts))


def _customer(desk: Desk, entry: PointEntry, today: date) -> Line:
    has_left = entry.last_day is not None and entry.last_day < today
    ended = _("contract until {day}", day=formats.day(entry.last_day)) if has_left else ""
    detail = _joined(", ".join(filter(None, (entry.address, entry.town))), ended, entry.phone)
    name = labels.marked(entry.customer, entry.dependence)
    return Line(name, detail, entry.ppe, partial(desk.go, Section.POINTS, entry.customer_id))


def _line(desk: Desk, hit: Hit, today: date) -> tuple[str, Line]:
    """With its group's title."""
    if isinstance(hit, PointEntry):
        return _("Customers"), _customer(desk, hit, today)
    if isinstance(hit, OutageEntry):
        detail = _joined(formats.moment(hit.start), _(labels.OUTAGE_STATES[hit.state]), hit.cause)
        return _("Outages"), Line(hit.area, detail, hit.number, partial(desk.go, Section.OUTAGES, hit.id))
    if isinstance(hit, Case):
        state = _("settled") if hit.settled else _("open")
        detail = _joined(labels.case(hit), formats.day(hit.record.received), state)
        return _("Cases"), Line(hit.contract.customer, detail, hit.number, partial(desk.go, Section.CASES, hit))
    kind = labels.name(wording.TITLES, hit.document_type)
    detail = _joined(kind if hit.recipient else "", formats.day(hit.day), letter_tables.fate(hit))
    line = Line(hit.recipient or kind, detail, hit.number, partial(desk.go, Section.LETTERS, hit.number))
    return _("Letters"), line


def of_matches(desk: Desk, matches: Matches) -> Group:
    today = desk.register.when().today
    titles, lines = zip(*(_line(desk, each, today) for each in matches.hits), strict=True)
    return Group(titles[0], lines, matches.total)


def of_commands(desk: Desk) -> list[Line]:
    """The main actions that the user's roles allow, the screens, and the pages of the settings."""
    allowed = [action for action in commands.EVERYWHERE if action.is_allowed(desk)]
    return [
        *(Line(action.text, "", action.key, partial(action.run, desk)) for action in allowed),
        *(Line(_(entry.title), "", "", partial(desk.go, section)) for section, entry in ENTRIES.items()),
        Line(_("First steps"), "", "", partial(bring_back, desk)),
        *(Line(title, _("Settings"), "", partial(desk.go, Section.SETTINGS, title)) for title in page_titles(desk)),
    ]


def matching(lines: list[Line], text: str) -> list[Line]:
    """Those in which each typed word begins a word. The one that is named in full comes first."""
    typed = searching.tokens(text)
    if text.strip() and not typed:
        return []

    def fits(line: Line) -> bool:
        words = searching.tokens(f"{line.title} {line.detail}")
        return all(any(word.startswith(each) for word in words) for each in typed)

    return sorted(filter(fits, lines), key=lambda each: searching.tokens(each.title) != typed)
