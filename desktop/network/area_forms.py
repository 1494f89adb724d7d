"""The forms that change the network."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtWidgets import QWidget

from desktop import tasks
from desktop.desk import Desk, Section
from desktop.widgets.change_chooser import ChangeChooser
from desktop.widgets.form_dialog import Entry, FormDialog, ask_for_reason
from desktop.widgets.place_inputs import complete, complete_network
from models.results.points import Area, Branch, Level
from models.rules.records import Scope
from presentation import labels
from resources.i18n import N_, _, n_
from services.dispatch import network
from services.dispatch.network import LOCATION_FIELDS, NAME

NEW_TITLES = {Level.LINE: N_("New line"), Level.STATION: N_("New station"), Level.CIRCUIT: N_("New circuit")}


def _show(desk: Desk, scope: Scope) -> None:
    desk.done()
    desk.go(Section.NETWORK, scope)


def add_area(parent: QWidget, desk: Desk, level: Level, on: Scope) -> None:
    """`on` is a station's line or a circuit's station."""
    FormDialog(
        parent,
        title=_(NEW_TITLES[level]),
        groups=[[NAME]],
        save=lambda entry: network.add_area(desk.register, level, entry.texts["name"], on.station or on.line),
        saved=lambda scope: _show(desk, scope),
        intro=labels.scope(on) if any(on) else "",
    ).open()


def rename_area(parent: QWidget, desk: Desk, scope: Scope) -> None:
    FormDialog(
        parent,
        title=_("Rename"),
        groups=[[NAME]],
        save=lambda entry: network.rename_area(desk.register, scope, entry.texts["name"], entry.reason),
        saved=lambda renamed: _show(desk, renamed),
        values={"name": getattr(scope, Level.of(scope))},
        intro=f"{labels.scope(scope)}\n"
        + _("The name changes in past outages too. Files that use the former one are still understood."),
    ).open()


def merge_area(parent: QWidget, desk: Desk, branch: Branch) -> None:
    scope = branch.scope
    intro = n_(
        "{area} is a double of another. Its {count} point and its outages go to that one, and its name goes. "
        "This cannot be undone.",
        "{area} is a double of another. Its {count} points and its outages go to that one, and its name goes."
        " This cannot be undone.",
        branch.points,
        area=labels.scope(scope),
    )
    dialog = FormDialog(
        parent,
        title=_("Merge"),
        groups=[[replace(NAME, label=N_("Merge into"))]],
        save=lambda entry: network.merge_areas(desk.register, scope, entry.texts["name"], entry.reason),
        saved=lambda kept: _show(desk, kept),
        intro=intro,
        action=_("Merge"),
        ask_reason=True,
    )
    dialog.save_button.setDefault(False)

    def offer(records: Sequence[Area]) -> None:
        alike = (each for each in records if each.level == Level.of(scope) and each.scope != scope)
        complete(
            dialog.editor("name"), [each.name for each in alike if not scope.circuit or each.parent == scope.station]
        )

    tasks.Loader(dialog, dialog.notice.say).load(lambda _progress: network.records(desk.register), offer)
    dialog.open()


def remove_area(parent: QWidget, desk: Desk, scope: Scope) -> None:
    ask_for_reason(
        parent,
        title=_("Remove from the network"),
        intro=_("Remove {area} from the network?", area=labels.scope(scope)),
        action=_("Remove"),
        work=lambda entry: network.remove_area(desk.register, scope, entry.reason),
        saved=lambda _none: desk.done(),
    )


def move_points(parent: QWidget, desk: Desk, point_ids: Sequence[int]) -> None:
    register = desk.register

    def save(entry: Entry) -> int:
        return network.move_points(register, point_ids, entry.texts, entry.since, entry.reason)

    dialog = FormDialog(
        parent,
        title=_("Move points"),
        groups=[LOCATION_FIELDS],
        save=save,
        saved=lambda count: desk.done(n_("Moved {count} point.", "Moved {count} points.", count)),
        intro=_(
            "An empty field stays as it is, but a station brings its line. Outages already logged keep their points."
        ),
        action=n_("Move {count} point", "Move {count} points", len(point_ids)),
        ask_reason=True,
        chooser=ChangeChooser(register.when().today),
    )
    complete_network(dialog, register, dialog.forms[0].editors)
    dialog.open()
