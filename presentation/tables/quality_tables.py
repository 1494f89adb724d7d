"""Weekly verdicts from an analyser's file."""

from typing import NamedTuple

from models.rules.codes import Outcome
from models.rules.quality import Analysis, Week
from models.rules.quality_checks import Verdict
from models.rules.records import VoltageDay
from presentation import labels
from presentation.colours import Tone
from presentation.listing import Column, Listing
from resources.i18n import _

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
