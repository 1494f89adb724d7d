"""An outage and its effects as pages of text."""

from desktop.widgets.page import Page
from models import law_files
from models.rules.calendar import MINUTE
from models.rules.codes import Basis
from models.rules.notices import is_unannounced, last_notice_day, notice_day
from models.rules.records import Outage, Stage
from presentation import formats, labels
from presentation.formats import duration, moment, money
from presentation.listing import Listing
from resources.i18n import _
from services.settlement.cost_estimate import Cost
from services.settlement.forecast import Forecast

NAMED = 15


def cost(estimate: Cost) -> str:
    if not estimate.unknown:
        return money(estimate.amount)
    unknown = _("not known for points: {count}", count=estimate.unknown)
    return f"{money(estimate.amount)} ({unknown})" if estimate.amount else unknown


def countdown(limit: tuple[int, Basis] | None, now: int) -> str:
    if limit is None:
        return formats.UNKNOWN
    seconds = abs(limit[0] - now) // 1000
    clock = f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return _("in {time}", time=clock) if limit[0] >= now else _("passed {time} ago", time=clock)


def stage(page: Page, each: Stage, now: int) -> Page:
    length = (each.end or max(each.start, now - (now - each.start) % MINUTE)) - each.start
    page.title(
        f"{duration(length)} · {labels.name(labels.CLASSES, law_files.shipped().law.terms_at(each.start).classify(length))}"
        if length
        else _("Just begun")
        if each.start <= now
        else _("No end yet")
    )
    if each.exclusion:
        return page.text(
            _("It stays in the log and counts toward nothing. A storm or other force majeure is no ground for this."),
            "warn",
        )
    if each.planned:
        page.text(
            _("Notice is in time until {day}.", day=formats.day(last_notice_day(each.start, law_files.shipped().law)))
        )
        if is_unannounced(each, True, law_files.shipped().law):
            page.text(_("With no notice in time it counts as unplanned, and breaches a service standard."), "bad")
        elif notice_day(each, True) is None:
            page.text(
                _("No notice is recorded. It counts as planned until one is, or until “none” is entered."), "warn"
            )
        elif notice_day(each, False) is None or is_unannounced(each, False, law_files.shipped().law):
            page.text(_("Customers above 1 kV, if there are any, need an individual notice in time."), "warn")
    return page


def effects(page: Page, outage: Outage, found: Forecast, over: Listing, now: int) -> Page:
    start, limit = min(each.start for each in outage.stages), found.first_limit
    pairs = [(_("Points affected"), formats.number(found.points))]
    if found.still_off:
        pairs.append((_("Still without supply"), formats.number(found.still_off)))
        pairs.append((_("First limit"), f"{moment(limit[0])}\n{labels.basis(limit[1])}" if limit else ""))
        pairs += [
            (_("Cost of the next hour"), cost(found.hour_now)),
            (_("An hour, once all are over"), cost(found.hour_all)),
        ]
    elif limit:
        pairs.append((_("Longest with no one over"), duration(max(0, limit[0] - start))))
    page.facts(pairs)
    if not found.over:
        return page.text(
            _("No one is over a limit so far.") if found.still_off else _("No one passes a limit."), "good", True
        )
    page.text(
        _("Points over a limit: {count}. Estimated cost: {cost}.", count=len(found.over), cost=cost(found.cost)),
        "bad",
        True,
    )
    page.sums(
        [
            (
                row.cells[1],
                f"{row.cells[0]} · {row.cells[2]}",
                f"+{duration(row.cells[3] - row.cells[3] % MINUTE or row.cells[3])}",
            )
            for row in over.rows
        ]
    )
    return page.text(
        _("and {count} more", count=len(found.over) - len(over.rows)) if len(found.over) > len(over.rows) else "",
        "muted",
    )
