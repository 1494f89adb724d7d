"""The main window: the sidebar, the screens, and noticing others' changes."""

from collections.abc import Callable, Mapping
from functools import partial
from operator import attrgetter

from PySide6.QtCore import QByteArray, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QColor, QDragEnterEvent, QDropEvent, QIcon, QKeySequence, QPainter, QShortcut
from PySide6.QtWidgets import (
    QFrame,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QMainWindow,
    QStackedWidget,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
)

from desktop import commands, icons, tasks, theme
from desktop.calls.alerts import Alerts
from desktop.desk import SIDEBAR_ITEMS, Desk, Section
from desktop.watching import Watcher
from desktop.widgets import basics
from desktop.widgets.actions import Action, Controls
from desktop.widgets.basics import Button, Label, Notice, column, dropped_paths, panel, row
from desktop.widgets.screen import Screen
from models.errors import Refusal
from models.rules.calendar import MINUTE
from models.rules.records import Operator
from presentation import labels
from resources import ROOT
from resources.i18n import _, n_
from services.hub import exchange
from services.register import preferences, settings
from services.register.register import Register
from services.settlement import work_list

_COUNT_ROLE = Qt.ItemDataRole.UserRole


def _meaning(section: Section, count: int) -> str:
    return {
        Section.CALLS: n_("{count} open call", "{count} open calls", count),
        Section.OUTAGES: n_("{count} outage under way", "{count} outages under way", count),
        Section.CASES: n_("{count} item on the work list", "{count} items on the work list", count),
        Section.BONIFICATIONS: n_(
            "{count} bonification is due, blocked or to be corrected",
            "{count} bonifications are due, blocked or to be corrected",
            count,
        ),
        Section.LETTERS: n_("{count} letter came back", "{count} letters came back", count),
        Section.SUSPENSIONS: n_("{count} order to carry out", "{count} orders to carry out", count),
        Section.HUB: n_("{count} message waits", "{count} messages wait", count),
    }[section]


class _Counted(QStyledItemDelegate):
    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: basics.Index) -> None:
        super().paint(painter, option, index)
        if count := index.data(_COUNT_ROLE):
            text = str(count) if count < 1000 else "999+"
            room = option.rect.adjusted(0, 0, -4, 0)
            basics.draw_badge(painter, room, text, ink=QColor("#1b2430"), back=theme.colour("highlight"), at_right=True)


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
            for name, entry in SIDEBAR_ITEMS.items()
        }
        # The window says when the register is unreachable.
        self._quick_loader = tasks.Loader(self, lambda _refusal: None)
        self._hub_loader = tasks.Loader(self, lambda _refusal: None, slow=True)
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
        self._hub_loader.load(lambda _progress: exchange.counts(register), self._present)
        self._slow_loader.load(lambda progress: work_list.waiting_for_care(register, progress), self._present)

    def _present(self, counts: Mapping[str, int]) -> None:
        for screen, count in counts.items():
            item = self._items[Section(screen)]
            meaning = _meaning(Section(screen), count) if count else ""
            item.setData(_COUNT_ROLE, count)
            item.setToolTip(meaning)
            item.setData(Qt.ItemDataRole.AccessibleDescriptionRole, meaning)


POLL_MILLISECONDS = 2000
_WITHOUT_A_DIGIT = (Section.CALLS, Section.SUSPENSIONS, Section.HUB)


def screen_type(section: Section) -> type[Screen]:
    """Each screen's code loads when it is first needed, for a quick start."""
    match section:
        case Section.DASHBOARD:
            from desktop.dashboard.screen import Dashboard

            return Dashboard
        case Section.CALLS:
            from desktop.calls.screen import Calls

            return Calls
        case Section.OUTAGES:
            from desktop.outages.screen import Outages

            return Outages
        case Section.NETWORK:
            from desktop.network.screen import Network

            return Network
        case Section.POINTS:
            from desktop.points.screen import Points

            return Points
        case Section.CASES:
            from desktop.cases.screen import Cases

            return Cases
        case Section.BONIFICATIONS:
            from desktop.bonifications.screen import Bonifications

            return Bonifications
        case Section.LETTERS:
            from desktop.letters.screen import Letters

            return Letters
        case Section.SUSPENSIONS:
            from desktop.suspensions.screen import Suspensions

            return Suspensions
        case Section.HUB:
            from desktop.hub.screen import Hub

            return Hub
        case Section.REPORTS:
            from desktop.reports.screen import Reports

            return Reports
        case Section.SETTINGS:
            from desktop.settings.screen import Settings

            return Settings


def _open_search(desk: Desk) -> None:
    from desktop.search.dialog import SearchDialog  # Not needed at start-up.

    SearchDialog(desk.window, desk).open()


SEARCH = Action(lambda: _("Search"), _open_search, icon="search", key="Ctrl+K")


def _status_text(register: Register) -> str:
    roles = ""
    if register.on_server:
        roles = ", ".join(labels.name(labels.ROLES, role) for role in labels.ROLES if register.can(role))
    return " · ".join(filter(None, (register.user, roles)))


class MainWindow(QMainWindow):
    def __init__(self, register: Register, first: Section = Section.DASHBOARD) -> None:
        super().__init__()
        self.desk = Desk(self, register)
        self.register = register
        self.screens: dict[Section, Screen] = {}
        self._seen: tuple[object, int] | None = None
        self._fresh: set[Section] = set()
        help_action: Action[Desk] = Action(_("Help"), lambda _desk: self._help(), icon="circle-question-mark", key="F1")
        Controls(self.desk, self.desk).bind_keys(
            self, SEARCH, help_action, *filter(attrgetter("key"), commands.EVERYWHERE)
        )
        self._side = Sidebar(self.desk, SEARCH, help_action)
        self.sidebar = self._side.list
        self.stack = QStackedWidget()
        self.trouble = Notice()
        self.alerts = Alerts(self.desk)
        self.watcher = Watcher(self.desk)
        layout = row(self._side, (column(self.trouble, self.alerts, self.watcher, (self.stack, 1)), 1))
        layout.setSpacing(0)
        self.setCentralWidget(panel(layout))
        self.statusBar().addPermanentWidget(Label(_status_text(register), "muted", wrap=False))
        self.setWindowTitle("Bonifikata")
        self.setAcceptDrops(True)
        self._connect()
        self._restore_geometry()
        self.go(first)
        self._poll()

    def _restore_geometry(self) -> None:
        if self.restoreGeometry(QByteArray.fromBase64(preferences.get("geometry").encode())):
            return
        room = self.screen().availableGeometry().size()
        self.resize((room - QSize(20, 60)).boundedTo(QSize(1440, 860)))
        if room.width() <= 1440:
            self.setWindowState(Qt.WindowState.WindowMaximized)

    def _connect(self) -> None:
        self._watcher = tasks.Loader(self, self._unreachable)
        self._titler = tasks.Loader(self, lambda _refusal: None)
        self.sidebar.currentRowChanged.connect(lambda _row: self._show_current())
        self.desk.changed.connect(self.refresh)
        self.desk.said.connect(lambda text: self.statusBar().showMessage(text, 15_000))
        self.desk.wanted.connect(self.go)
        self.desk.rang.connect(lambda dialog: commands.take_call(self.desk, dialog))
        keys: dict[str, Callable[[], object]] = {
            "Ctrl+F": self._focus_search,
            "F3": partial(self._go_by_key, Section.CALLS),
            "F4": self.alerts.log_suspected_outage,
            "F5": self.refresh,
        }
        for at, section in enumerate((section for section in Section if section not in _WITHOUT_A_DIGIT), 1):
            keys[f"Ctrl+{at}"] = partial(self._go_by_key, section)
        for sequence, action in keys.items():
            QShortcut(QKeySequence(sequence), self, action)
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._poll)
        self._timer.start(POLL_MILLISECONDS)

    @property
    def current(self) -> Section:
        return list(Section)[self.sidebar.currentRow()]

    def _show_current(self) -> None:
        name = self.current
        if name not in self.screens:
            self.screens[name] = screen_type(name)(self.desk)
            self.stack.addWidget(self.screens[name])
        self.stack.setCurrentWidget(self.screens[name])
        if name not in self._fresh:
            self._fresh.add(name)
            self.screens[name].refresh()

    def refresh(self) -> None:
        """Hidden screens are read again when they are next shown."""
        self._seen = None
        self._poll(force=True)
        self._outdate_screens()

    def _outdate_screens(self) -> None:
        self._fresh.clear()
        self._show_current()

    def _poll(self, force: bool = False) -> None:
        if force or self._watcher.task is None:
            self._watcher.load(lambda _progress: self.register.revision(), self._polled)

    def _polled(self, revision: object) -> None:
        """Open outages grow, so a new minute counts as a change. A change waits until the last has been read."""
        state = (revision, self.register.clock() // MINUTE)
        recovered = not self.trouble.isHidden()
        self.trouble.say()
        if self._seen is not None and not recovered and (self._seen == state or not tasks.idle()):
            return
        if self._seen is not None or recovered:
            self._outdate_screens()
        self._seen = state
        self.alerts.refresh()
        self._side.refresh()
        self._titler.load(lambda _progress: settings.current_operator(self.register), self._show_title)

    def _show_title(self, operator: Operator | None) -> None:
        self.setWindowTitle(f"{operator.name} – Bonifikata".replace("[*]", "") if operator else "Bonifikata")

    def _unreachable(self, refusal: Refusal) -> None:
        self.trouble.say(refusal)

    def _go_by_key(self, section: Section) -> None:
        self.go(section)
        QTimer.singleShot(0, self, self._focus_search)

    def _focus_search(self) -> None:
        """The screen's search box, or else its table."""
        screen = self.screens[self.current]
        for box in screen.findChildren(QLineEdit):
            if box.isClearButtonEnabled() and box.isVisible():
                box.setFocus()
                box.selectAll()
                return
        for table in screen.findChildren(QTableView):
            if table.isVisible():
                table.setFocus()
                return

    def _help(self) -> None:
        from desktop import help  # Not needed at start-up.

        help.show(self, self.current, _(SIDEBAR_ITEMS[self.current].title))

    def go(self, section: Section, target: object = None) -> None:
        self.sidebar.setCurrentRow(list(Section).index(section))
        if target is not None:
            self.screens[section].reveal(target)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if dropped_paths(event):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        commands.open_import(self.desk, paths=dropped_paths(event))

    def closeEvent(self, event: QCloseEvent) -> None:
        self._timer.stop()
        self.watcher.timer.stop()
        self.remember_geometry()

    def remember_geometry(self) -> None:
        preferences.put(geometry=bytes(self.saveGeometry().toBase64().data()).decode())
