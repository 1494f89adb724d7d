"""The sidebar: the screens, each with its icon and a count of what waits there."""

from collections.abc import Mapping
from typing import NamedTuple

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor, QIcon, QPainter
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem, QStyledItemDelegate, QStyleOptionViewItem

from desktop import icons, tasks, theme
from desktop.desk import Desk, Section
from desktop.widgets import badges
from desktop.widgets.actions import Action
from desktop.widgets.basics import Button, Label, column, row
from resources import ROOT
from resources.i18n import N_, _, n_
from services.settlement import work_list

_COUNT_ROLE = Qt.ItemDataRole.UserRole


class Entry(NamedTuple):
    title: str
    icon: str


ENTRIES = {
    Section.DASHBOARD: Entry(N_("Dashboard"), "layout-dashboard"),
    Section.CALLS: Entry(N_("Calls"), "phone"),
    Section.OUTAGES: Entry(N_("Outages"), "zap-off"),
    Section.NETWORK: Entry(N_("Network"), "network"),
    Section.POINTS: Entry(N_("Delivery points"), "map-pin"),
    Section.CASES: Entry(N_("Cases"), "inbox"),
    Section.BONIFICATIONS: Entry(N_("Bonifications"), "coins"),
    Section.LETTERS: Entry(N_("Letters"), "mail"),
    Section.REPORTS: Entry(N_("Reports"), "chart-column"),
    Section.SETTINGS: Entry(N_("Settings"), "settings"),
}


def _meaning(section: Section, count: int) -> str:
    return {
        Section.CALLS: n_("{count} open call", "{count} open calls", count),
        Section.OUTAGES: n_("{count} outage under way", "{count} outages under way", count),
        Section.CASES: n_("{count} open case", "{count} open cases", count),
        Section.BONIFICATIONS: n_("{count} bonification due", "{count} bonifications due", count),
    }[section]


class _Counted(QStyledItemDelegate):
    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: badges.Index) -> None:
        super().paint(painter, option, index)
        if count := index.data(_COUNT_ROLE):
            text = str(count) if count < 1000 else "999+"
            room = option.rect.adjusted(0, 0, -4, 0)
            badges.draw(painter, room, text, ink=QColor("#1b2430"), back=theme.colour("highlight"), at_right=True)


class Sidebar(QFrame):
    def __init__(self, desk: Desk, search: Action[Desk], help_action: Action[Desk]) -> None:
        super().__init__()
        self.desk = desk
        self.setObjectName("sidebar")
        self.setFixedWidth(172)
        self.list = QListWidget()
        self.list.setAccessibleName(_("Screens"))
        self.list.setIconSize(QSize(18 + icons.GAP, 18))
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setItemDelegate(_Counted(self.list))
        self._items = {
            name: QListWidgetItem(icons.icon(entry.icon, "on_sidebar", 18, beside_text=True), _(entry.title), self.list)
            for name, entry in ENTRIES.items()
        }
        # The window says when the register is unreachable.
        self._quick_loader = tasks.Loader(self, lambda _refusal: None)
        self._slow_loader = tasks.Loader(self, lambda _refusal: None, slow=True)
        logo = Label()
        logo.setPixmap(QIcon(str(ROOT / "icons" / "bonifikata.svg")).pixmap(QSize(26, 26), self.devicePixelRatio()))
        brand = row(logo, (Label("Bonifikata", wrap=False), 1), margin=6)
        help_button = self._button(help_action)
        help_button.setProperty("quiet", True)
        self.setLayout(column(brand, self._button(search), (self.list, 1), help_button, margin=8))

    def _button(self, action: Action[Desk]) -> Button:
        made = Button(action.caption, action.icon, "on_sidebar")
        made.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # Each has its key.
        made.clicked.connect(lambda: action.run(self.desk))
        return made

    def refresh(self) -> None:
        register = self.desk.register

        self._quick_loader.load(lambda _progress: work_list.waiting_for_dispatch(register), self._present)
        self._slow_loader.load(lambda progress: work_list.waiting_for_care(register, progress), self._present)

    def _present(self, counts: Mapping[str, int]) -> None:
        for screen, count in counts.items():
            item = self._items[Section(screen)]
            meaning = _meaning(Section(screen), count) if count else ""
            item.setData(_COUNT_ROLE, count)
            item.setToolTip(meaning)
            item.setData(Qt.ItemDataRole.AccessibleDescriptionRole, meaning)
