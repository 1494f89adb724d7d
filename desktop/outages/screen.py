"""Przerwy: the log of outages."""

from desktop import commands
from desktop.desk import Desk
from desktop.outages.filters import Filters
from desktop.outages.pane import OutagePane
from desktop.widgets.actions import Controls, desk_buttons
from desktop.widgets.screen import Screen, split
from desktop.widgets.table import Table
from models.roles import Role
from models.rules.records import Scope
from presentation import labels
from presentation.tables import outage_tables
from resources.i18n import _
from services.recording import lookups, outages


class Outages(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        views = (
            ("", _("All")),
            ("open", _("Under way")),
            ("coming", _("To come")),
            ("unconfirmed", _("Unconfirmed")),
            ("unrecorded", _("Notice not recorded")),
            ("ended", _("Ended")),
            ("cancelled", _("Cancelled")),
        )
        self.filters = Filters(lambda: self.register.when().today)
        self.table = Table(
            "outages",
            _("Outages"),
            source=lambda query, _progress: outage_tables.outages(
                lookups.search_outages(self.register, query, self.filters.wanted)
            ),
            empty=_("No outages yet. Press Ctrl+N to log the first."),
            views=views,
        )
        self.table.body.insertWidget(1, self.filters)
        self.pane = OutagePane(desk)
        self.filters.changed.connect(self._filtered)
        self.table.chosen.connect(lambda: self.pane.load(self.table.current()))
        self.table.activated.connect(lambda _key, _column: self.pane.edit())
        importing = commands.importing("outages", Role.DISPATCHER)
        buttons = desk_buttons(desk, commands.NEW_OUTAGE, commands.PLAN_OUTAGE, importing)
        printing = Controls(desk, desk).menu(_("Print"), commands.DAYS_LOG, commands.SHIFT, icon="printer")
        self.arrange(_("Outages"), split("outages", self.table, self.pane), *buttons, printing)

    def _filtered(self) -> None:
        self.table.is_filtered = any(each not in (None, "") for each in self.filters.wanted)
        self.table.refresh(fresh=True)

    def refresh(self) -> None:
        self.table.refresh()

    def reveal(self, target: int | Scope) -> None:
        self.filters.clear()
        self.table.is_filtered = False
        if isinstance(target, Scope):
            self.table.search.clear()
            self.filters.place.setText(labels.scope(target) if any(target) else "")
        else:
            self.table.reveal(target, lambda: outages.detail(self.register, target).outage.number)
