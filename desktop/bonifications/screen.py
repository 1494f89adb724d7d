"""Bonifikaty: what is owed, with its status, deadline and calculation."""

from desktop import tasks
from desktop.bonifications.handover import HandoverDialog
from desktop.bonifications.pane import BonificationPane, identity
from desktop.desk import Desk
from desktop.widgets.basics import button, choice
from desktop.widgets.screen import Screen, split
from desktop.widgets.table import Table
from models.errors import Progress
from models.paging import Query
from models.roles import Role
from models.rules.bonifications import Bonification
from presentation import labels
from presentation.listing import Listing
from presentation.tables import bonification_tables
from resources.i18n import _
from services.settlement import settling

_ORDER = {status: rank for rank, status in enumerate(labels.STATUSES)}


class Bonifications(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._year: int | None = None
        views = [("", _("All")), *((name, _(label).capitalize()) for name, label in labels.STATUSES.items())]
        empty = _("No bonifications. They arise by themselves from outages, cases and voltage deviations.")
        self.table = Table(
            "bonifications",
            _("Bonifications"),
            source=self._listing,
            empty=empty,
            views=views,
            slow=True,
            identity=identity,
        )
        self.pane = BonificationPane(desk)
        this_year = self.register.when().today.year
        self.year = choice(
            _("Year"),
            [(None, _("All years")), *((year, str(year)) for year in range(this_year, 2018, -1))],
            changed=self._year_chosen,
        )
        self.table.tools.addWidget(self.year)
        self.table.chosen.connect(lambda: self.pane.present(self.table.selected()))
        self.table.activated.connect(lambda _key, _column: self.pane.act())
        self.issue_button = button(_("Issue everything due…"), self.issue_due, primary=True)
        self.handover_button = button(_("Hand over to billing…"), self._hand_over)
        self.arrange(
            _("Bonifications"), split("bonifications", self.table, self.pane), self.issue_button, self.handover_button
        )
        self.only_for(Role.CARE, self.issue_button, self.handover_button)

    def _of_year(self, progress: Progress) -> list[Bonification]:
        return [each for each in settling.of_all_years(self.register, progress) if self._year in (None, each.day.year)]

    def _listing(self, query: Query, progress: Progress) -> Listing:
        found = [each for each in self._of_year(progress) if query.view in ("", each.status)]
        return bonification_tables.bonifications(
            sorted(found, key=lambda each: (_ORDER[each.status], -each.anchor.start)), self.register.when().today
        )

    def _year_chosen(self) -> None:
        self._year = self.year.currentData()
        self.table.refresh(fresh=True)

    def refresh(self) -> None:
        self.table.refresh()

    def reveal(self, target: Bonification) -> None:
        self.year.setCurrentIndex(0)
        self.table.reveal(identity(target), lambda: target.point.ppe)

    def issue_due(self) -> None:
        from desktop.letters import grant_preview  # Loaded on use, so that the screen opens sooner.

        tasks.busy(
            self,
            lambda progress: [each for each in self._of_year(progress) if each.routine],
            lambda due: grant_preview.preview_grants(self, self.desk, due),
        )

    def _hand_over(self) -> None:
        HandoverDialog(self, self.desk).open()
