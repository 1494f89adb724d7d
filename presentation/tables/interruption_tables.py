"""Interruptions: of one point, of all points, and behind a figure."""

from collections.abc import Iterable

from models.results.points import PointInterruption, PointYear, YearInterruption
from models.rules.codes import DurationClass
from models.rules.interruptions import NOTICE_UNRECORDED, UNANNOUNCED, Interruption
from presentation import formats, labels
from presentation.colours import Tone
from presentation.listing import Column, Listing
from resources.i18n import _


def _remark(cut: Interruption) -> str:
    if cut.ongoing:
        return _("ongoing")
    if cut.marks & UNANNOUNCED:
        return _("no notice in time")
    return _("notice not recorded") if cut.marks & NOTICE_UNRECORDED else ""


def _length(cut: Interruption) -> int:
    return formats.to_minute(cut.length) if cut.ongoing else cut.length


def _notes(item: YearInterruption) -> str:
    return _remark(item.interruption) or ("" if item.in_yearly_sum else _("outside the yearly sum"))


def _tone(item: YearInterruption) -> Tone:
    if item.excess:
        return Tone.BAD
    return Tone.WARN if _remark(item.interruption) else Tone.PLAIN


def of_point(year: PointYear) -> Listing:
    """The latest first."""
    columns: list[Column[YearInterruption]] = [
        Column(_("Start"), lambda item: item.interruption.start, "time"),
        Column(_("Duration"), lambda item: _length(item.interruption), "duration"),
        Column(_("Kind"), lambda item: labels.kind(item.interruption.planned)),
        Column(_("Excess"), lambda item: item.excess or "", "duration"),
        Column(_("Class"), lambda item: labels.name(labels.CLASSES, item.duration_class), spare=2),
        Column(_("Notes"), _notes),
        Column(_("Number"), lambda item: item.outage_number, spare=1),
        Column(_("Cause"), lambda item: item.interruption.cause, spare=3),
    ]
    latest_first = reversed(year.interruptions)
    return Listing.of(
        _("Interruptions"), columns, latest_first, key=lambda item: item.interruption.outage_id, tone=_tone
    )


def of_all_points(items: Iterable[PointInterruption]) -> Listing:
    columns: list[Column[PointInterruption]] = [
        Column(_("PPE"), lambda item: item.ppe),
        Column(_("Kind"), lambda item: labels.kind(item.interruption.planned)),
        Column(_("Start"), lambda item: item.interruption.start, "time"),
        Column(_("End"), lambda item: _("ongoing") if item.interruption.ongoing else item.interruption.end, "time"),
        Column(_("Duration"), lambda item: item.interruption.length, "duration"),
        Column(_("Class"), lambda item: labels.name(labels.CLASSES, item.duration_class)),
    ]
    return Listing.of(_("Interruptions"), columns, items, key=None)


def behind_figure(items: Iterable[PointInterruption], footer: str) -> Listing:
    kinds = {planned: labels.kind(planned) for planned in (True, False)}
    classes = {name: labels.name(labels.CLASSES, name) for name in DurationClass}
    columns: list[Column[PointInterruption]] = [
        Column(_("PPE"), lambda item: item.ppe, "ppe"),
        Column(_("Station"), lambda item: item.station),
        Column(_("Start"), lambda item: item.interruption.start, "time"),
        Column(_("End"), lambda item: item.interruption.end, "time"),
        Column(_("Duration"), lambda item: item.interruption.length, "duration"),
        Column(_("Kind"), lambda item: kinds[item.interruption.planned]),
        Column(_("Class"), lambda item: classes[item.duration_class]),
        Column(_("Cause"), lambda item: item.interruption.cause),
    ]
    return Listing.of(_("Interruptions"), columns, items, key=None, footer=footer)
