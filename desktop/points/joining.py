"""Offers a point that was added late the past outages of its area."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from desktop.desk import Desk
from desktop.widgets import ask
from desktop.widgets.form_dialog import ask_for_reason
from desktop.widgets.questions import busy
from models.errors import Progress
from models.roles import Role
from models.rules.records import Outage
from presentation import formats
from resources.i18n import _, n_
from services.recording import joining, points

_LISTED = 8


def _missed_text(ppe: str, missed: Sequence[Outage]) -> str:
    lines = [
        n_(
            "PPE {ppe} is not part of {count} past outage of its area:",
            "PPE {ppe} is not part of {count} past outages of its area:",
            len(missed),
            ppe=ppe,
        )
    ]
    lines += [f"• {each.number} {formats.moment(each.start)}" for each in missed[:_LISTED]]
    if len(missed) > _LISTED:
        lines.append(n_("and {count} more", "and {count} more", len(missed) - _LISTED))
    return "\n".join(lines)


def offer_to_join(parent: QWidget, desk: Desk, customer_id: int, *, say_if_none: bool = True) -> None:
    register = desk.register

    def find(_progress: Progress) -> tuple[int, str, list[Outage]]:
        values = points.form_values(register, customer_id)
        return values["point_id"], values["ppe"], joining.missed_by(register, values["point_id"])

    def offer(point_id: int, ppe: str, missed: Sequence[Outage]) -> None:
        if not missed:
            if say_if_none:
                ask.tell(parent, _("This point is part of every outage of its area."))
        elif not desk.can(Role.DISPATCHER):
            advice = _("If it was supplied then, a dispatcher can add it: More, Join past outages.")
            ask.tell(parent, f"{_missed_text(ppe, missed)}\n{advice}")
        else:
            advice = _("Join them only if the point was supplied then. If it is newer, give its contract a first day.")
            dialog = ask_for_reason(
                parent,
                title=_("Join past outages"),
                destructive=False,
                intro=f"{_missed_text(ppe, missed)}\n{advice}",
                action=n_("Join {count} outage", "Join {count} outages", len(missed)),
                work=lambda entry: joining.join_point(register, point_id, entry.reason),
                saved=lambda count: desk.done(
                    n_("The point joined {count} outage.", "The point joined {count} outages.", count)
                ),
            )
            dialog.save_button.setDefault(False)  # It follows a form that Enter has just saved.

    busy(parent, find, lambda found: offer(*found))
