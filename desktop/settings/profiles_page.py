"""The standard profiles on record."""

from PySide6.QtWidgets import QWidget

from desktop import commands
from desktop.desk import Desk
from desktop.widgets.actions import Action, desk_buttons, row_buttons
from desktop.widgets.basics import Label, column, row
from desktop.widgets.form_dialog import ask_for_reason
from desktop.widgets.history import show_history
from desktop.widgets.table import Table
from models.inputs.datasets.energy import PROFILES
from models.rules.records import Profile
from presentation.tables import fact_tables
from resources.i18n import _
from services.recording import energy


class ProfilesPage(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self.table = Table(
            "profiles",
            _("Standard profiles"),
            source=lambda _query, _progress: fact_tables.profiles(energy.profiles_on_record(desk.register)),
            empty=_("No profiles yet, so estimated energy is spread evenly over the hours."),
            identity=lambda key: key.id,
        )
        importing = commands.importing(PROFILES.name, PROFILES.role)._replace(primary=True, icon="")
        remove = Action(_("Remove…"), self._remove, PROFILES.role)
        history: Action[Profile] = Action(_("History"), lambda profile: show_history(self, desk, "profile", profile.id))
        self.table.tools.addLayout(row(*desk_buttons(desk, importing), *row_buttons(desk, self.table, remove, history)))
        intro = _(
            "Where a point has no hourly or daily readings, its tariff group's profile says how much of its "
            "consumption falls in the hours without supply. Import the profiles of each year."
        )
        self.setLayout(column(Label(intro, "muted"), (self.table, 1)))

    def refresh(self) -> None:
        self.table.refresh()

    def _remove(self, profile: Profile) -> None:
        ask_for_reason(
            self,
            title=_("Remove the profile"),
            intro=_(
                "Estimates that used the profile {group} for {year} are worked out again without it. Letters already "
                "issued do not change.",
                group=profile.tariff_group,
                year=profile.year,
            ),
            action=_("Remove"),
            work=lambda entry: energy.remove_profile(self.desk.register, profile, entry.reason),
            saved=lambda _none: self.desk.done(),
        )
