"""An outage and its effects as pages of text."""

from collections.abc import Sequence

from desktop.widgets.page import Page, SumRow
from models.inputs.datasets import DATASETS
from models.results.outages import Forecast, NoticeState, OutageDetail, PointOver, StageVerdict
from models.rules.records import Outage, Stage
from presentation import field_text, formats, labels
from presentation.colours import Tone
from presentation.formats import duration, moment
from resources.i18n import _

NAMED = 15
"""How many of the points over a limit a page names."""
_SHOWN_STAGES = 40


def outage_page(detail: OutageDetail) -> Page:
    outage = detail.outage
    page = Page().title(outage.number or _("Outage"))
    if outage.cancelled:
        page.text(_("Cancelled: it counts toward nothing."), Tone.WARN)
    shown = outage.stages[:_SHOWN_STAGES]
    for stage, verdict, count in zip(shown, detail.stages, detail.points, strict=False):
        page.heading(f"{labels.scope(stage.scope)} · {_('points: {count}', count=count)}")
        page.text(f"{_period_text(stage)}, {labels.kind(stage.planned)}")
        page.facts(_stage_facts(stage, verdict))
    return _add_count_left_out(page, len(outage.stages) - len(shown))


def _period_text(stage: Stage) -> str:
    if not stage.end:
        return f"{moment(stage.start)} – {_('no end yet')}"
    return f"{moment(stage.start)} – {moment(stage.end)} ({duration(stage.end - stage.start)})"


def _stage_facts(stage: Stage, verdict: StageVerdict) -> list[tuple[str, str]]:
    fields = DATASETS["outages"].by_name
    pairs = [
        (field.title, field_text.shown(field, value))
        for field, value in ((fields["cause"], stage.cause), (fields["exclusion"], stage.exclusion))
        if value
    ]
    if stage.planned:
        pairs.append((_("Notify by"), formats.day(verdict.last_notice_day)))
        for name, day in ((_("Public notice"), stage.public_notice), (_("Individual notice"), stage.individual_notice)):
            pairs.append((name, field_text.typed(fields["public_notice"], day) or _("not recorded")))
    return pairs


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
    start = min(each.start for each in outage.stages)
    limit = found.first_limit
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
