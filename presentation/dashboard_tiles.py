"""The dashboard's figures on what needs attention now."""

from collections.abc import Sequence

from models.results.cases import Urgency, WorkItem
from models.results.shift import OpenOutage
from presentation.colours import Tone
from presentation.formats import number
from presentation.pictures import Figure
from resources.i18n import _, n_


def without_supply(found: Sequence[OpenOutage], key: object) -> Figure:
    off = len(frozenset().union(*(each.point_ids for each in found)))
    running = sum(bool(each.point_ids) for each in found)
    urgent = sum(bool(each.dependent) for each in found)
    note = n_("in {count} outage under way", "in {count} outages under way", running)
    remark = n_(
        "{count} affects customers who depend on supply", "{count} affect customers who depend on supply", urgent
    )
    return Figure(
        _("Without supply"),
        number(off),
        n_("point", "points", off),
        note=note if off else _("Everyone has supply."),
        remark=remark if urgent else "",
        tone=Tone.BAD,
        key=key,
    )


def deadlines(pressing: Sequence[WorkItem], key: object) -> Figure:
    overdue = sum(each.urgency == Urgency.OVERDUE for each in pressing)
    return Figure(
        _("Deadlines this week"),
        number(len(pressing)),
        n_("matter", "matters", len(pressing)),
        note=_("cases and bonifications of any year"),
        remark=n_("{count} overdue", "{count} overdue", overdue) if overdue else "",
        tone=Tone.BAD,
        key=key,
    )
