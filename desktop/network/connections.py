"""The network's connections in a list, and the form for one."""

from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtWidgets import QWidget

from desktop import commands
from desktop.desk import Desk
from desktop.widgets.actions import Action, desk_buttons, row_buttons
from desktop.widgets.basics import column, row
from desktop.widgets.form_dialog import ChangeChooser, FormDialog
from desktop.widgets.place_inputs import complete
from desktop.widgets.questions import busy
from desktop.widgets.table import Table
from models.inputs.datasets.network import EDGE_FIELDS
from models.results.points import Level
from models.roles import Role
from models.rules.records import Edge
from presentation.tables import network_tables
from resources.i18n import _
from services.dispatch import network
from services.switching import editing


def edit_edge(
    parent: QWidget, desk: Desk, old: Edge | None, values: Mapping[str, str] | None = None, *, removes: bool = False
) -> None:
    register = desk.register

    def nodes() -> list[str]:
        stations = (area.name for area in network.records(register) if area.level == Level.STATION)
        return sorted({*stations, *(node for edge in editing.edges_of(register) for node in edge[:2] if node)})

    def show(is_in_use: bool, known: Sequence[str]) -> None:
        about = _("A node named as a station carries its points, and one named Station/Circuit those of the circuit.")
        dialog = FormDialog(
            parent,
            title=_("Remove the connection") if removes else _("Connection"),
            groups=[() if removes else EDGE_FIELDS],
            save=lambda entry: editing.save(register, old, None if removes else entry.texts, entry.since, entry.reason),
            saved=lambda _none: desk.done(),
            values=old._asdict() if old else values,
            intro=" – ".join(filter(None, old[:3])) if old and removes else about,
            action=_("Remove") if removes else "",
            chooser=ChangeChooser(register.when().today) if is_in_use else None,
        )
        for name in () if removes else ("from_node", "to_node"):
            complete(dialog.editor(name), known)
        dialog.open()

    busy(parent, lambda _progress: (editing.is_in_use(register), nodes()), lambda loaded: show(*loaded))


def new_edge(parent: QWidget) -> Action[Desk]:
    return Action(_("New connection…"), lambda desk: edit_edge(parent, desk, None), Role.DISPATCHER, icon="plus")


class ConnectionsPage(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        register, dispatcher = desk.register, Role.DISPATCHER
        self.table = Table(
            "connections",
            _("Connections"),
            source=lambda _query, _progress: network_tables.edges(editing.edges_of(register), register.when().today),
            empty=_("Import the network, or start it from the lines and stations under Diagram."),
            identity=lambda edge: edge.id,
        )
        edit: Action[Edge] = Action(_("Edit…"), partial(edit_edge, self, desk), dispatcher, icon="pencil")
        remove: Action[Edge] = Action(_("Remove…"), partial(edit_edge, self, desk, removes=True), dispatcher)
        buttons = row_buttons(desk, self.table, edit, remove, on_enter=edit)
        self.table.row_buttons = lambda: buttons
        others = desk_buttons(desk, new_edge(self), commands.importing("network", dispatcher))
        self.setLayout(column(row(*buttons, None, *others), (self.table, 1)))

    def refresh(self) -> None:
        self.table.refresh()
