"""An outage and its effects as pages of text."""

from collections.abc import Sequence

from desktop.widgets.page import Page, SumRow
from models.results.outages import Forecast, NoticeState, PointOver, StageVerdict
from models.rules.records import Outage
from presentation import formats, labels
from presentation.colours import Tone
from presentation.formats import duration, moment
from resources.i18n import _

NAMED = 15


def add_stage(page: Page, verdict: StageVerdict, now: int) -> Page:
    if verdict.length:
        page.title(f"{duration(verdict.length)} · {labels.name(labels.CLASSES, verdict.duration_class)}")
    else:
        page.title(_("Just begun") if verdict.stage.start <= now else _("No end yet"))
    if verdict.stage.exclusion:
        return page.text(
            _("It stays in the log and counts toward nothing. A storm or other force majeure is no ground for this."),
            Tone.WARN,
        )
    if verdict.stage.planned:
        page.text(_("Notice is in time until {day}.", day=formats.day(verdict.last_notice_day)))
        if verdict.notice == NoticeState.LATE:
            page.text(_("With no notice in time it counts as unplanned, and breaches a service standard."), Tone.BAD)
        elif verdict.notice == NoticeState.UNRECORDED:
            page.text(
                _("No notice is recorded. It counts as planned until one is, or until “none” is entered."), Tone.WARN
            )
        elif verdict.notice == NoticeState.PUBLIC_ONLY:
            page.text(_("Customers above 1 kV, if there are any, need an individual notice in time."), Tone.WARN)
    return page


def add_effects(page: Page, outage: Outage, found: Forecast, over: Sequence[PointOver], now: int) -> Page:
    start, limit = min(each.start for each in outage.stages), found.first_limit
    pairs = [(_("Points affected"), formats.number(found.points))]
    if found.still_off:
        pairs.append((_("Still without supply"), formats.number(found.still_off)))
        pairs.append((_("First limit"), f"{moment(limit.at)}\n{labels.basis(limit.basis)}" if limit else ""))
        pairs += [
            (_("Cost of the next hour"), labels.cost(found.hour_now)),
            (_("An hour, once all are over"), labels.cost(found.hour_all)),
        ]
    elif limit:
        pairs.append((_("Longest with no one over"), duration(max(0, limit.at - start))))
    page.facts(pairs)
    if not found.over:
        verdict = _("No one is over a limit so far.") if found.still_off else _("No one passes a limit.")
        return page.text(verdict, Tone.GOOD, bold=True)
    verdict = _(
        "Points over a limit: {count}. Estimated cost: {cost}.", count=len(found.over), cost=labels.cost(found.cost)
    )
    page.text(verdict, Tone.BAD, bold=True)
    page.sums(
        SumRow(
            main=contract.customer,
            remark=f"{point.ppe} · {labels.basis(excess.basis)}",
            amount=f"+{duration(formats.to_minute(excess.length) or excess.length)}",
        )
        for point, contract, excess in over
    )
    return _add_count_left_out(page, len(found.over) - len(over))


def _add_count_left_out(page: Page, count: int) -> Page:
    return page.text(_("and {count} more", count=count), Tone.MUTED) if count else page
