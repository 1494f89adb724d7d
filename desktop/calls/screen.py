"""Telefony: the open calls, hazards first."""

from desktop import commands
from desktop.calls.pane import CallPane
from desktop.desk import Desk
from desktop.widgets.actions import desk_buttons
from desktop.widgets.screen import Screen, split
from desktop.widgets.table import Table
from presentation.tables import call_tables
from resources.i18n import _
from services.dispatch import calls


class Calls(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        views = [("", _("All open")), *((state, _(label).capitalize()) for state, label in call_tables.STATES.items())]
        self.table = Table(
            "calls",
            _("Calls"),
            source=lambda query, _progress: call_tables.calls(calls.listed(self.register, query.view)),
            empty=_("No open calls. Press F2 when the phone rings."),
            views=views,
            identity=lambda key: key.call.id,
        )
        self.pane = CallPane(desk)
        self.table.chosen.connect(lambda: self.pane.present(self.table.selected()))
        self.table.activated.connect(lambda _key, _column: self.pane.open_next_form())
        caller = desk_buttons(desk, commands.CALLER._replace(primary=True))
        self.arrange(_("Calls"), split("calls", self.table, self.pane), *caller)

    def refresh(self) -> None:
        self.table.refresh()

    def reveal(self, target: int) -> None:
        self.table.reveal(target, lambda: "")
