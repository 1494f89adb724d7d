"""Interruptions: of one point, of all points, and behind a figure."""

from collections.abc import Iterable

from models.results.points import PointInterruption, PointYear
from models.rules.codes import DurationClass
from models.rules.interruptions import NOTICE_UNRECORDED, UNANNOUNCED, Interruption
from presentation import formats, labels
from presentation.colours import Tone
from presentation.listing import Column, Listing, Row
from resources.i18n import _


def _remark(cut: Interruption) -> str:
    if cut.ongoing:
        return _("ongoing")
    if cut.marks & UNANNOUNCED:
        return _("no notice in time")
    return _("notice not recorded") if cut.marks & NOTICE_UNRECORDED else ""


def of_point(year: PointYear) -> Listing:
    """The latest first."""
    columns = [
        Column(_("Start"), "time"),
        Column(_("Duration"), "duration"),
        Column(_("Kind")),
        Column(_("Excess"), "duration"),
        Column(_("Class"), spare=2),
        Column(_("Notes")),
        Column(_("Number"), spare=1),
        Column(_("Cause"), spare=3),
    ]
    rows = []
    for each in reversed(year.interruptions):
        cut = each.interruption
        remark = _remark(cut)
        tone = Tone.WARN if remark else Tone.PLAIN
        cells = (
            cut.start,
            formats.to_minute(cut.length) if cut.ongoing else cut.length,
            labels.kind(cut.planned),
            each.excess or "",
            labels.name(labels.CLASSES, each.duration_class),
            remark or ("" if each.in_yearly_sum else _("outside the yearly sum")),
            each.outage_number,
            cut.cause,
        )
        rows.append(Row(cells, cut.outage_id, Tone.BAD if each.excess else tone))
    return Listing(_("Interruptions"), columns, rows)


def of_all_points(found: Iterable[PointInterruption]) -> Listing:
    columns = [
        Column(_("PPE")),
        Column(_("Kind")),
        Column(_("Start"), "time"),
        Column(_("End"), "time"),
        Column(_("Duration"), "duration"),
        Column(_("Class")),
    ]
    rows = []
    for each in found:
        cut = each.interruption
        end = _("ongoing") if cut.ongoing else cut.end
        class_name = labels.name(labels.CLASSES, each.duration_class)
        rows.append(Row((each.ppe, labels.kind(cut.planned), cut.start, end, cut.length, class_name)))
    return Listing(_("Interruptions"), columns, rows)


def behind_figure(found: Iterable[PointInterruption]) -> Listing:
    columns = [
        Column(_("PPE"), "ppe"),
        Column(_("Station")),
        Column(_("Start"), "time"),
        Column(_("End"), "time"),
        Column(_("Duration"), "duration"),
        Column(_("Kind")),
        Column(_("Class")),
        Column(_("Cause")),
    ]
    kinds = {planned: labels.kind(planned) for planned in (True, False)}
    classes = {each: labels.name(labels.CLASSES, each) for each in DurationClass}
    rows = [
        Row((ppe, station, cut.start, cut.end, cut.length, kinds[cut.planned], classes[duration_class], cut.cause))
        for ppe, cut, duration_class, station in found
    ]
    return Listing(_("Interruptions"), columns, rows)
