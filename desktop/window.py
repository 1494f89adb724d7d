"""The main window: the sidebar, the screens, and noticing others' changes."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from PySide6.QtCore import QByteArray, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QLineEdit, QMainWindow, QStackedWidget, QTableView

from desktop import tasks
from desktop.calls.alerts import Alerts
from desktop.desk import Desk, ImportTarget
from desktop.sidebar import ENTRIES, Sidebar
from desktop.widgets.basics import Label, Notice, column, panel, row
from desktop.widgets.dropping import dropped_paths
from desktop.widgets.screen import Screen
from models.errors import Refusal
from models.roles import Role
from models.rules.calendar import MINUTE
from models.rules.codes import Kind
from models.rules.records import Operator, Scope, Stage
from presentation import labels
from resources.i18n import _
from services.register import preferences, settings
from services.register.register import Register

SCREENS = {name: entry.title for name, entry in ENTRIES.items()}
_DIALOGS = {
    "caller": ("desktop.calls.caller", "take_call"),
    "days_log": ("desktop.outages.printing", "print_days_log"),
    "shift": ("desktop.outages.printing", "hand_over_shift"),
    "outbox": ("desktop.letters.mailing", "show_outbox"),
    "search": ("desktop.search.dialog", "open_search"),
    "set_up": ("desktop.startup.operator_setup", "set_up_operator"),
    "last_number": ("desktop.settings.last_number", "confirm_last_number"),
    "out_of_court": ("desktop.settings.out_of_court", "choose_out_of_court"),
}
"""Like screens, they load when first needed."""
POLL_MILLISECONDS = 2000


def _status_text(register: Register) -> str:
    roles = ""
    if register.on_server:
        roles = ", ".join(labels.name(labels.ROLES, role) for role in labels.ROLES if register.can(role))
    return " · ".join(filter(None, (register.user, roles)))


class MainWindow(QMainWindow):
    def __init__(self, register: Register, first: str = "dashboard") -> None:
        super().__init__()
        self.desk = Desk(register)
        self.register = register
        self.screens: dict[str, Screen] = {}
        self.desk.setParent(self)
        self._seen: tuple[object, int] | None = None
        self._fresh: set[str] = set()
        self._side = Sidebar(self.desk)
        self.sidebar = self._side.list
        self.stack = QStackedWidget()
        self.trouble = Notice()
        self.alerts = Alerts(self.desk)
        layout = row(self._side, (column(self.trouble, self.alerts, (self.stack, 1)), 1))
        layout.setSpacing(0)
        self.setCentralWidget(panel(layout))
        self.statusBar().addPermanentWidget(Label(_status_text(register), "muted", wrap=False))
        self.setWindowTitle("Bonifikata")
        self.setAcceptDrops(True)
        self._connect()
        self._restore_geometry()
        self.sidebar.setCurrentRow(list(SCREENS).index(first))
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
        keys: dict[str, Callable[[], object]] = {
            "Ctrl+N": lambda: self.go("new_outage"),
            "Ctrl+I": lambda: self.go("import"),
            "Ctrl+F": self._focus_search,
            "Ctrl+K": lambda: self.go("search"),
            "F2": lambda: self.go("caller"),
            "F3": lambda: self._go_by_key("calls"),
            "F4": self.alerts.log_suspected_outage,
            "F5": self.refresh,
            "F9": lambda: self.go("shift"),
            "F1": self._help,
        }
        for at, name in enumerate((each for each in SCREENS if each != "calls"), 1):
            keys[f"Ctrl+{at}"] = partial(self._go_by_key, name)
        for sequence, action in keys.items():
            QShortcut(QKeySequence(sequence), self, action)
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._poll)
        self._timer.start(POLL_MILLISECONDS)

    @property
    def current(self) -> str:
        return list(SCREENS)[self.sidebar.currentRow()]

    def _show_current(self) -> None:
        name = self.current
        if name not in self.screens:  # Each screen's code loads when it is first needed, for a quick start.
            screen_type = getattr(import_module(f"desktop.{name}.screen"), name.capitalize())
            self.screens[name] = screen_type(self.desk)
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

    def _go_by_key(self, name: str) -> None:
        self.go(name)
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

        help.show(self, self.current, _(SCREENS[self.current]))

    def go(self, name: str, target: Any = None) -> None:
        """Show a screen, or open one of the dialogs that belong to no screen."""
        if name in SCREENS:
            self.sidebar.setCurrentRow(list(SCREENS).index(name))
            if target is not None:
                self.screens[name].reveal(target)
        elif name == "new_outage" and self.desk.can(Role.DISPATCHER):
            self._open_outage_form(target)
        elif name in _DIALOGS:
            module, function = _DIALOGS[name]
            getattr(import_module(module), function)(self, self.desk)
        elif name == "import":
            self._open_import([], target or ImportTarget())
        elif name == "figure":
            self._open_figure_form(target.dataset_name, target.day)
        elif name == "help":
            self._help()

    def _open_outage_form(self, target: Stage | Scope | Kind | None) -> None:
        from desktop.outages.form import OutageDialog  # Not needed at start-up.

        if isinstance(target, Stage):
            OutageDialog(self, self.desk, planned=target.planned, scope=target.scope, start=target.start).open()
        else:
            scope = target if isinstance(target, Scope) else None
            OutageDialog(self, self.desk, planned=target == Kind.PLANNED, scope=scope).open()

    def _open_figure_form(self, dataset_name: str, day: date) -> None:
        from desktop.facts import figure_form  # Not needed at start-up.

        figure_form.edit_price_or_tariff(self, self.desk, dataset_name, day)

    def _open_import(self, paths: Sequence[Path], target: ImportTarget) -> None:
        from desktop.importing.wizard import ImportDialog  # Not needed at start-up.

        ImportDialog(self, self.desk, paths, dataset=target.dataset, ppe=target.ppe).open()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if dropped_paths(event):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self._open_import(dropped_paths(event), ImportTarget())

    def closeEvent(self, event: QCloseEvent) -> None:
        self._timer.stop()
        self.remember_geometry()

    def remember_geometry(self) -> None:
        preferences.put(geometry=bytes(self.saveGeometry().toBase64().data()).decode())
