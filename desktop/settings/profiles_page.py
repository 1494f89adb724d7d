"""The standard profiles on record."""

from PySide6.QtWidgets import QWidget

from desktop.desk import Desk, ImportTarget
from desktop.widgets.basics import Label, button, column
from desktop.widgets.form_dialog import ask_for_reason
from desktop.widgets.history import show_history
from desktop.widgets.table import Table
from models.inputs.datasets.profiles import PROFILES
from presentation.tables import profile_tables
from resources.i18n import _
from services.recording import profiles


class ProfilesPage(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self.table = Table(
            "profiles",
            _("Standard profiles"),
            source=lambda _query, _progress: profile_tables.profiles(profiles.on_record(desk.register)),
            empty=_("No profiles yet, so estimated energy is spread evenly over the hours."),
            identity=lambda key: key.id,
        )
        import_button = button(_("Import…"), lambda: desk.go("import", ImportTarget(PROFILES.name)), primary=True)
        self._remove = button(_("Remove…"), self.remove)
        self._history = button(_("History"), lambda: show_history(self, desk, "profile", self.table.current().id))
        for widget in (import_button, self._remove, self._history):
            self.table.tools.addWidget(widget)
            widget.setVisible(desk.can(PROFILES.role) or widget is self._history)
        intro = _(
            "Where a point has no hourly or daily readings, its tariff group's profile says how much of its "
            "consumption falls in the hours without supply. Import the profiles of each year."
        )
        self.setLayout(column(Label(intro, "muted"), (self.table, 1)))
        self.table.chosen.connect(self._chosen)
        self._chosen()

    def refresh(self) -> None:
        self.table.refresh()

    def _chosen(self) -> None:
        for widget in (self._remove, self._history):
            widget.setEnabled(self.table.current() is not None)

    def remove(self) -> None:
        profile = self.table.current()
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
            work=lambda entry: profiles.remove(self.desk.register, profile, entry.reason),
            saved=lambda _none: self.desk.done(),
        )
