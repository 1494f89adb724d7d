"""Handing a shift over, accepting it, and looking back at earlier ones."""

from contextlib import suppress

from PySide6.QtWidgets import QWidget

from desktop.desk import Desk
from desktop.letters.viewer import Viewer
from desktop.widgets.basics import Label, Notice, button, column, panel
from desktop.widgets.dialog import Dialog
from desktop.widgets.form_dialog import FormDialog
from desktop.widgets.questions import busy
from desktop.widgets.table import ListingDialog, Source, Table
from models.errors import Refusal
from models.results.shift import ShiftHandover
from models.roles import Role
from presentation import formats
from presentation.tables import shift_tables
from resources.i18n import _
from services.forms import Leaning
from services.shift import handover, report

_SIZE = (1120, 640)


def _table(source: Source) -> Table:
    table = Table("", _("Shift hand-over"), source=source, empty=_("Nothing is left open."), compact=True)
    table.view.setMinimumHeight(150)
    table.refresh()
    return table


def _with_remark(table: Table) -> QWidget:
    """A cell cuts a long remark, so the chosen row's stands whole below."""
    remark = Notice("info")
    table.chosen.connect(lambda: remark.say(item.remark if (item := table.current()) else ""))
    return panel(column((table, 1), remark))


def _stored_table(desk: Desk, stored: ShiftHandover) -> QWidget:
    return _with_remark(
        _table(lambda *_asked: shift_tables.items(handover.shown_items(desk.register, stored), stored.at))
    )


def _about(stored: ShiftHandover) -> str:
    time = formats.moment(formats.to_minute(stored.at))
    return _("{who} handed the shift over at {time}. This is how things stood then.", who=stored.leaving, time=time)


def _remarks(stored: ShiftHandover) -> list[Label]:
    return [Label(stored.remarks, "info")] if stored.remarks else []


def _hand_over(desk: Desk, last: ShiftHandover | None) -> None:
    register = desk.register
    title, values = _("Shift hand-over"), handover.form_values(register, last)
    dialog = FormDialog(
        desk.window,
        register=register,
        title=title,
        groups=[handover.FIELDS],
        save=lambda entry: handover.hand_over(register, entry.texts),
        saved=lambda _none: desk.done(_("The hand-over is stored, and waits for the next shift.")),
        values=values,
        action=_("Hand the shift over"),
    )

    def preview() -> None:
        texts = dialog.texts()
        busy(
            dialog,
            lambda _progress: report.hand_over_report(register, texts),
            lambda data: Viewer(dialog, desk, title, data).open(),
            dialog.refused,
        )

    def follow_start() -> None:
        with suppress(Refusal):
            values["start"] = handover.parsed(dialog.texts(), register.clock())["start"]
            table.refresh()

    dialog.editor("start").keeps_day = False
    dialog.editor("start").leaning = Leaning.PAST
    table = _table(
        lambda *_asked: shift_tables.items(handover.present_items(register, values["start"]), register.clock())
    )
    dialog.body.addWidget(_with_remark(table), 1)
    dialog.editor("start").changed.connect(follow_start)
    dialog.buttons.addWidget(button(_("Preview"), preview, icon="printer"))
    dialog.save_button.setEnabled(desk.can(Role.DISPATCHER))
    dialog.resize_within_screen(*_SIZE)
    dialog.open()


def _accept(desk: Desk, waiting: ShiftHandover) -> None:
    dialog = FormDialog(
        desk.window,
        title=_("Taking over the shift"),
        groups=[[handover.ACCEPTING]],
        save=lambda entry: handover.accept(desk.register, waiting.id, entry.texts["arriving"]),
        saved=lambda _none: desk.done(_("The shift is taken over.")),
        values={"arriving": waiting.arriving},
        intro=_about(waiting),
        action=_("I take over the shift"),
    )

    def hand_over_anew() -> None:
        dialog.done(0)
        _hand_over(desk, waiting)

    for remarks in _remarks(waiting):
        dialog.body.addWidget(remarks)
    dialog.body.addWidget(_stored_table(desk, waiting), 1)
    dialog.buttons.addWidget(button(_("Correct the hand-over"), hand_over_anew))
    dialog.resize_within_screen(*_SIZE)
    dialog.open()


def hand_over_or_accept(desk: Desk) -> None:
    def show(last: ShiftHandover | None) -> None:
        if last and last.accepted_at is None and desk.can(Role.DISPATCHER):
            _accept(desk, last)
        else:
            _hand_over(desk, last)

    busy(desk.window, lambda _progress: handover.latest(desk.register), show)


def show_stored(parent: QWidget, desk: Desk, handover_id: int) -> None:
    def show(stored: ShiftHandover) -> None:
        dialog = Dialog(parent, _("Shift hand-over"))
        body = column(Label(_about(stored), "muted"), *_remarks(stored), (_stored_table(desk, stored), 1))
        dialog.arrange(body, None, button(_("Close"), dialog.reject), width=_SIZE[0], height=_SIZE[1])
        dialog.open()

    busy(parent, lambda _progress: handover.get(desk.register, handover_id), show)


def list_past(desk: Desk) -> None:
    dialog = ListingDialog(
        desk.window, _("Earlier shifts"), lambda _query, _progress: shift_tables.handovers(handover.past(desk.register))
    )
    dialog.table.activated.connect(lambda handover_id, _column: show_stored(dialog, desk, handover_id))
    dialog.open()
