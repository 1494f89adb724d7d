"""Starting the window: the one place that wires the application together."""

import sys
import threading
from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication, QMessageBox, QWidget

from desktop import commands, qt_language, tasks, theme
from desktop.backup_keeper import BackupKeeper
from desktop.desk import WAIT, Section
from desktop.responsiveness import prepare_process
from desktop.widgets import ask
from desktop.window import MainWindow, screen_type
from models.errors import Progress, Refusal, no_progress
from models.paths import reachable
from models.rules.records import Operator
from presentation import formats
from resources import ROOT
from resources.i18n import _, set_language
from services.administration.opening import open_register
from services.register import error_log, preferences, settings
from services.register.register import Register


def report_error(_type: type[BaseException], error: BaseException, _trace: TracebackType | None) -> None:
    path = error_log.record(error)
    if not any(isinstance(each, QMessageBox) and each.isVisible() for each in QApplication.topLevelWidgets()):
        text = _("An unexpected error stopped the work. The details are in {path}", path=path)
        ask.tell(QApplication.activeModalWidget() or QApplication.activeWindow(), text, warning=True)


def _load_ahead(shown: threading.Event, progress: Progress) -> None:
    """Import what the first screen did not need, so that no later click waits for it."""
    shown.wait(2)  # The window appears first; other slow work queues behind this.
    for section in reversed(Section):
        progress(0, 0)
        screen_type(section)
    for module in ("search.dialog", "importing.wizard", "cases.analyser"):
        progress(0, 0)
        import_module(f"desktop.{module}")
    formats.month(1, "short")


class Controller(QObject):
    def __init__(self, application: QApplication, chosen_language: str | None = None) -> None:
        super().__init__()
        self._application = application
        self.window: MainWindow | None = None
        self.keeper: BackupKeeper | None = None
        self.opening: QWidget | None = None
        self.dress(chosen_language)
        application.styleHints().colorSchemeChanged.connect(self._system_colours_changed)

    def dress(self, chosen_language: str | None = None) -> None:
        set_language(chosen_language or preferences.get("language"))
        qt_language.follow(self._application)
        theme.apply(self._application, preferences.get("theme"))

    def _system_colours_changed(self) -> None:
        theme.apply(self._application, preferences.get("theme"))
        if self.window:
            self.window.refresh()

    def start(self, given: str | None, demo: bool) -> None:
        location = preferences.location(given)
        if demo:
            from desktop.startup.welcome import build_demo  # Not needed at an ordinary start-up.

            self._try_to_open(lambda: build_demo(no_progress), "")
        elif preferences.is_first_start(given):
            self._show_welcome("", "")
        elif (
            location == preferences.get("database") and "://" not in location and not reachable(Path(location)).exists()
        ):
            self._show_welcome(
                location, _("The register's file is no longer there. Connect its disk, or open it from its new place.")
            )
        else:
            self._try_to_open(lambda: open_register(location, wait=WAIT), location)

    def _try_to_open(self, opener: Callable[[], Register], location: str) -> None:
        try:
            self.open(opener())
        except Refusal as refusal:
            self._show_welcome(location, str(refusal))

    def _show_welcome(self, location: str, problem: str) -> None:
        # Not needed at an ordinary start-up.
        from desktop.startup import connection, welcome
        from services.administration import server_setup

        on_server = server_setup.is_server(location)
        opening = welcome.Welcome(self.open) if on_server else welcome.Welcome(self.open, location, problem)
        self.opening = opening
        opening.show()
        if on_server:
            connection.connect(opening, location, opening.finish, problem)

    def open(self, register: Register | None) -> None:
        """Show a register in a new window. None shows the same one in the language and colours now chosen."""
        old = self.window
        first = Section.DASHBOARD
        if self.keeper:
            self.keeper.stop()
        if old:
            tasks.drop_all()
            if register is None:
                register = old.register
                first = old.current
                self.dress()
            old.remember_geometry()
        assert register is not None
        shown = threading.Event()
        if old is None:
            tasks.Loader(self, lambda _refusal: None, slow=True).load(partial(_load_ahead, shown), lambda _none: None)
        self.window = window = MainWindow(register, first)
        window.desk.replaced.connect(self.open, Qt.ConnectionType.QueuedConnection)
        window.show()
        QTimer.singleShot(0, self, shown.set)
        if old:
            old.close()
            old.deleteLater()
            if old.register is not register:
                old.register.close()
        self.keeper = BackupKeeper(window, window.desk)
        if first == Section.DASHBOARD:
            _offer_set_up(window)


def _offer_set_up(window: MainWindow) -> None:
    register = window.register

    def offer(operator: Operator | None) -> None:
        if operator is None and commands.SET_UP.is_allowed(window.desk):
            commands.SET_UP.run(window.desk)

    tasks.Loader(window, lambda _refusal: None).load(lambda _progress: settings.current_operator(register), offer)


def run(given: str | None, demo: bool, chosen_language: str | None) -> int:
    application = QApplication(sys.argv[:1])
    application.setApplicationName("Bonifikata")
    application.setDesktopFileName("bonifikata")
    application.setWindowIcon(QIcon(str(ROOT / "icons" / "bonifikata.svg")))
    sys.excepthook = report_error
    prepare_process(application)
    controller = Controller(application, chosen_language)
    controller.start(given, demo)
    status = application.exec()
    tasks.drop_all()
    if controller.keeper:
        controller.keeper.stop()
    if controller.window:
        controller.window.register.close()
    return status
