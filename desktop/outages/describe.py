"""An outage and its effects as pages of text."""

from collections import Counter
from collections.abc import Sequence

from desktop.widgets.page import Page, SumRow
from models.inputs.choice_labels import WORK_STATES
from models.inputs.datasets import DATASETS
from models.results.outages import Forecast, NoticeState, OutageDetail, PointOver, Reaching, StageVerdict
from models.results.points import Supplied
from models.results.shift import StationState
from models.rules.calendar import day_of
from models.rules.records import Outage, Stage
from presentation import field_text, formats, labels
from presentation.colours import Tone
from presentation.formats import duration, moment
from presentation.tables import outage_tables
from resources.i18n import _, n_

NAMED = 15
"""How many of the points over a limit a page names."""
_SHOWN_NOTES = 30


def heading(detail: OutageDetail, states: Sequence[StationState]) -> str:
    parts = [detail.outage.number or _("Outage"), _(labels.OUTAGE_STATES[detail.state])]
    dark = [station for station in states if station.is_dark]
    if off := len({point_id for station in dark if not station.by_plan for point_id in station.point_ids}):
        everyone = len({point_id for station in states for point_id in station.point_ids})
        parts.append(_("{off} of {total} without supply", off=formats.number(off), total=formats.number(everyone)))
    if by_plan := len({point_id for station in dark for point_id in station.point_ids}) - off:
        parts.append(labels.off_by_plan(by_plan))
    return " · ".join(parts)


def outage_page(detail: OutageDetail, now: int, upcoming: Reaching | None = None) -> Page:
    """What the table of stations does not say."""
    outage = detail.outage
    page = Page()
    if upcoming:
        text = _(
            "Next limit at {time}: {who}", time=formats.near(upcoming.limit.at, now), who=labels.reaching(upcoming)
        )
        page.text(text, Tone.WARN, bold=True)
    if outage.cancelled:
        page.text(_("Cancelled: it counts toward nothing."), Tone.WARN)
    if detail.unsent:
        text = n_(
            "{count} notice is issued but not recorded as posted, so it does not count yet. See Notify.",
            "{count} notices are issued but not recorded as posted, so they do not count yet. See Notify.",
            len(detail.unsent),
        )
        page.text(text, Tone.WARN, bold=True)
    for warning in dict.fromkeys(_warning(verdict, now) for verdict in detail.stages if not outage.cancelled):
        page.text(warning, Tone.WARN, bold=True)
    work = detail.work
    page.facts(
        (
            *_facts_of_stages(detail),
            (_("State of work"), labels.name(WORK_STATES, work.state)),
            (_("Crew"), work.crew),
            (_("Cause code"), work.cause_code),
            (_("Damaged element"), work.element),
        )
    )
    if detail.notes:
        page.heading(_("Timed notes"))
        for note in reversed(detail.notes[-_SHOWN_NOTES:]):
            page.text(f"{moment(formats.to_minute(note.at))} {note.who}: {note.text}")
    return _add_count_left_out(page, max(0, len(detail.notes) - _SHOWN_NOTES))


def _moved_text(stage: Stage) -> str:
    return _("It was announced for {start}, so that notice no longer holds.", start=moment(stage.announced_start))


def _warning(verdict: StageVerdict, now: int) -> str:
    stage = verdict.stage
    texts = []
    if verdict.notice == NoticeState.MOVED:
        texts.append(_moved_text(stage))
    if stage.by_plan and stage.start <= now:
        texts.append(_("No one has confirmed these times. It counts by its plan until someone does."))
    if verdict.overrun:
        texts.append(_("Past its planned end by {length}.", length=duration(verdict.overrun)))
    return " ".join(texts)


def add_not_notified(page: Page, untold: Sequence[Supplied]) -> Page:
    if not untold:
        return page.text(_("Every customer has been notified, publicly or individually."), Tone.GOOD)
    page.heading(n_("{count} customer is not notified", "{count} customers are not notified", len(untold)))
    page.text(
        "\n".join(
            f"{labels.customer(supplied.contract)} · {labels.address(supplied.contract)}" for supplied in untold[:5]
        )
    )
    return _add_count_left_out(page, max(0, len(untold) - 5))


def _facts_of_stages(detail: OutageDetail) -> list[tuple[str, str]]:
    """Each once. Where the stages differ, each value says how many points it holds for."""
    by_name: dict[str, Counter[str]] = {}
    for verdict, count in zip(detail.stages, detail.points, strict=True):
        for name, value in _stage_facts(verdict.stage, verdict):
            by_name.setdefault(name, Counter())[value] += count

    def counted(values: Counter[str]) -> str:
        if len(values) == 1 and values.total() == sum(detail.points):
            return next(iter(values))
        return "\n".join(f"{value} · {n_('{count} point', '{count} points', count)}" for value, count in values.items())

    facts = {name: counted(values) for name, values in by_name.items()}
    if (told := detail.told).left and (told.sent or told.in_outbox or told.refused):
        text = _("{sent} sent, {left} left", sent=formats.number(told.sent), left=formats.number(told.left))
        waiting = n_("{count} waits in the outbox", "{count} wait in the outbox", told.in_outbox)
        refused = n_("{count} e-mail was refused", "{count} e-mails were refused", told.refused)
        facts[_("Individual notice")] = "\n".join(
            [text, *[waiting] * bool(told.in_outbox), *[refused] * bool(told.refused)]
        )
    return list(facts.items())


def _stage_facts(stage: Stage, verdict: StageVerdict) -> list[tuple[str, str]]:
    fields = DATASETS["outages"].by_name
    pairs = [
        (field.title, field_text.shown(field, value))
        for field, value in ((fields["cause"], stage.cause), (fields["exclusion"], stage.exclusion))
        if value
    ]
    is_late = stage.planned and verdict.notice in (NoticeState.LATE, NoticeState.MOVED)
    late = _("planned; unplanned without notice in time") if stage.by_plan else _("planned, but counts as unplanned")
    pairs.append((_("Kind"), late if is_late else labels.kind(stage.planned)))
    if stage.end:
        pairs.append((_("Duration"), duration(stage.end - stage.start)))
    if stage.plan_start and not stage.by_plan:
        pairs.append((_("Plan"), f"{moment(stage.plan_start)} – {moment(stage.plan_end)}"))
    if stage.planned:
        pairs.append((_("Notify by"), formats.day(verdict.last_notice_day)))
        for name, day in ((_("Public notice"), stage.public_notice), (_("Individual notice"), stage.individual_notice)):
            pairs.append((name, field_text.typed(fields["public_notice"], day) or _("not recorded")))
    return pairs


def add_stage(page: Page, verdict: StageVerdict, now: int, *, one_of_several: bool) -> Page:
    if verdict.length:
        length = f"{duration(verdict.length)} · {labels.name(labels.CLASSES, verdict.duration_class)}"
        page.title(_("This stage: {length}", length=length) if one_of_several else length)
    else:
        page.title(_("Just begun") if verdict.stage.start <= now else _("No end yet"))
    if verdict.stage.exclusion:
        return page.text(
            _("It stays in the log and counts toward nothing. A storm or other force majeure is no ground for this."),
            Tone.WARN,
        )
    if verdict.stage.planned:
        page.text(_("Notice is in time until {day}.", day=formats.day(verdict.last_notice_day)))
        if verdict.notice == NoticeState.MOVED:
            page.text(_moved_text(verdict.stage), Tone.BAD)
        if verdict.notice in (NoticeState.LATE, NoticeState.MOVED):
            page.text(_("With no notice in time it counts as unplanned, and breaches a service standard."), Tone.BAD)
        elif (
            verdict.notice == NoticeState.UNRECORDED
            and verdict.last_notice_day < day_of(now)
            and verdict.stage.start > now
        ):
            page.text(_("It is too late to give notice. Unless it was given by that day, move the work."), Tone.BAD)
        elif verdict.notice == NoticeState.UNRECORDED:
            page.text(
                _("No notice is recorded. It counts as planned until one is, or until “none” is entered."), Tone.WARN
            )
        elif verdict.notice == NoticeState.PUBLIC_ONLY:
            page.text(
                _("Customers above 1 kV, or all if the settings say so, need an individual notice in time."), Tone.WARN
            )
    return page


def add_effects(page: Page, outage: Outage, effects: Forecast, over: Sequence[PointOver], now: int) -> Page:
    start = min(stage.start for stage in outage.stages)
    limit = effects.first_limit
    pairs = [(_("Points affected"), formats.number(effects.points))]
    if effects.still_off:
        is_plan = all(stage.by_plan for stage in outage.stages)
        pairs.append(
            (_("Off by the plan") if is_plan else _("Still without supply"), formats.number(effects.still_off))
        )
        pairs.append((_("First limit"), f"{moment(limit.at)}\n{labels.basis(limit.basis)}" if limit else ""))
        pairs += [
            (_("Cost of the next hour"), labels.cost(effects.hour_now)),
            (_("Most an hour can cost"), labels.cost(effects.hour_all)),
        ]
    elif limit:
        pairs.append((_("Longest with no one over"), duration(max(0, limit.at - start))))
    page.facts(pairs)
    for text, tone in (notice_costs := outage_tables.notice_costs(effects)):
        page.text(text, tone, bold=True)
    if not effects.over:
        verdict = _("No one is over a limit so far.") if effects.still_off else _("No one passes a limit.")
        return page.text(verdict) if notice_costs else page.text(verdict, Tone.GOOD, bold=True)
    verdict = n_(
        "{count} point is over a limit. Estimated cost: {cost}.",
        "{count} points are over a limit. Estimated cost: {cost}.",
        len(effects.over),
        cost=labels.cost(effects.cost),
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
    return _add_count_left_out(page, len(effects.over) - len(over))


def _add_count_left_out(page: Page, count: int) -> Page:
    return page.text(n_("and {count} more", "and {count} more", count), Tone.MUTED) if count else page
