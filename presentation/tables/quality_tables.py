"""Weekly verdicts from an analyser's file, and what is said beside them."""

from collections.abc import Iterator
from typing import NamedTuple

from models.rules.codes import Outcome
from models.rules.quality import DEAD_PERCENT, Analysis, Blackout, Omission, Verdict, Week
from models.rules.records import VoltageDay
from presentation import labels
from presentation.colours import Tone
from presentation.formats import moment, number
from presentation.listing import Column, Listing
from resources.i18n import _, n_

_TONES = {
    Outcome.PASSED: Tone.GOOD,
    Outcome.FAILED: Tone.BAD,
    Outcome.INCOMPLETE: Tone.WARN,
    Outcome.NOT_MEASURED: Tone.MUTED,
}


class _Judged(NamedTuple):
    week: Week
    verdict: Verdict

    @property
    def measurements(self) -> str:
        return "" if self.verdict.outcome == Outcome.NOT_MEASURED else f"{self.week.samples} / {self.week.expected}"


def verdicts(analysis: Analysis) -> Listing:
    columns: list[Column[_Judged]] = [
        Column(_("Week from"), lambda item: item.week.start, "time"),
        Column(_("Parameter"), lambda item: labels.name(labels.PARAMETERS, item.verdict.parameter)),
        Column(_("Verdict"), lambda item: labels.name(labels.OUTCOMES, item.verdict.outcome), is_status=True),
        Column(_("Within the limit [%]"), lambda item: item.verdict.share, "number"),
        Column(_("Worst"), lambda item: item.verdict.worst),
        Column(_("Measurements"), lambda item: item.measurements),
    ]
    items = [_Judged(week, verdict) for week in analysis.weeks for verdict in week.verdicts]
    return Listing.of(_("Weekly verdicts"), columns, items, key=None, tone=lambda item: _TONES[item.verdict.outcome])


def days(analysis: Analysis) -> Listing:
    columns: list[Column[VoltageDay]] = [
        Column(_("Date"), lambda day: day.day, "day"),
        Column(f"{_('Deviation from nominal')} [%]", lambda day: day.deviation, "number"),
        Column(f"{_('Time outside the band')} [h]", lambda day: day.hours, "number"),
    ]
    return Listing.of(_("Days outside the band in failed weeks"), columns, analysis.days)


def left_out(analysis: Analysis) -> Iterator[str]:
    counts = analysis.left_out
    if counts:
        yield n_(
            "{count} row is left out: {logged} in logged interruptions, {dead} with every phase under {percent} %"
            " of nominal, {flagged} flagged by the analyser.",
            "{count} rows are left out: {logged} in logged interruptions, {dead} with every phase under {percent}"
            " % of nominal, {flagged} flagged by the analyser.",
            sum(counts.values()),
            logged=counts.get(Omission.INTERRUPTION, 0),
            percent=DEAD_PERCENT,
            dead=counts.get(Omission.NO_SUPPLY, 0),
            flagged=counts.get(Omission.FLAGGED, 0),
        )
    if analysis.flagged_outside:
        yield n_(
            "{count} flagged row has a mean voltage outside the band. Check that the network was really disturbed.",
            "{count} flagged rows have a mean voltage outside the band. Check that the network was really disturbed.",
            analysis.flagged_outside,
        )
    if not analysis.weeks:
        yield _("No row is left to judge.")


def blackout(span: Blackout) -> str:
    text = _(
        "No supply from {start} to {end}, and no interruption is logged.",
        start=moment(span.start),
        end=moment(span.end),
    )
    if span.next_row is None:
        return f"{text} {_('The measurement ends there, so it may have lasted longer.')}"
    if span.next_row > span.end:
        return f"{text} {_('The next row is at {time}, so it may have lasted longer.', time=moment(span.next_row))}"
    return text


def band(analysis: Analysis) -> Iterator[str]:
    if analysis.band[1] < analysis.limits.voltage_band:
        yield _(
            "At this voltage the weekly band ends at +{rise} %. The formula's days are only those beyond ±{band} %.",
            rise=number(analysis.band[1], 0),
            band=number(analysis.limits.voltage_band, 0),
        )


def undecided(analysis: Analysis) -> Iterator[str]:
    if any(verdict.outcome == Outcome.INCOMPLETE for week in analysis.weeks for verdict in week.verdicts):
        yield _("“Undecided” means that the week's missing or left-out measurements could turn the verdict either way.")


def remarks(analysis: Analysis) -> list[str]:
    return [*left_out(analysis), *undecided(analysis), *band(analysis), *map(blackout, analysis.blackouts)]
