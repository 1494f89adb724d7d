"""Sieć: the diagram, the lines and stations, the operations, the switching sheets and the connections."""

from functools import partial
from typing import Any

from desktop import tasks
from desktop.desk import Desk
from desktop.network.areas import AreasPage
from desktop.network.connections import ConnectionsPage
from desktop.network.operating import OperateDialog, OperationsPage
from desktop.network.sheets import SheetsPage
from desktop.network.switching import SwitchingPage
from desktop.widgets.screen import Screen, Tabs
from models.results.network import Sheet, Suspect
from models.rules.records import Scope
from resources.i18n import _
from services.switching import state

_DIAGRAM, _AREAS, _OPERATIONS, _SHEETS, _CONNECTIONS = range(5)


class Network(Screen):
    """A register with no network opens on its lines and stations."""

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        pages = (
            (_("Diagram"), SwitchingPage),
            (_("Lines and stations"), AreasPage),
            (_("Operations"), OperationsPage),
            (_("Switching sheets"), SheetsPage),
            (_("Connections"), ConnectionsPage),
        )
        self.tabs = Tabs(_("Network"), [(title, partial(page, desk)) for title, page in pages])
        self._loader = tasks.Loader(self, lambda refusal: desk.said.emit(str(refusal)))
        self.arrange(_("Network"), self.tabs)

    def refresh(self) -> None:
        if self.tabs.pages:
            self.tabs.refresh()
        else:
            self._loader.load(lambda _progress: state.has_network(self.register), self._open_first)

    def _open_first(self, has_network: bool) -> None:
        if not self.tabs.pages:
            self._turn_to(_DIAGRAM if has_network else _AREAS)

    def _turn_to(self, tab: int) -> Any:
        if self.tabs.currentIndex() != tab:
            self.tabs.setCurrentIndex(tab)
        elif tab not in self.tabs.pages:
            self.tabs.refresh()
        return self.tabs.page()

    def reveal(self, target: Scope | Sheet | Suspect | str) -> None:
        """A name is looked for on the diagram, and an area among the lines and stations."""
        match target:
            case str():
                self._turn_to(_DIAGRAM).reveal(target)
            case Suspect():
                self._turn_to(_DIAGRAM).reveal(target.switch)
                OperateDialog(self, self.desk, target.switch, False, at=target.first_call).open()
            case Sheet():
                self._turn_to(_SHEETS).reveal(target)
            case _:
                self._turn_to(_AREAS).reveal(target)
