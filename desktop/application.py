"""Starting the window: the one place that wires the application together."""

import gc
import sys
import threading
from collections.abc import Callable
from datetime import date
from functools import partial
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QLibraryInfo, QLocale, QObject, Qt, QTimer, QTranslator, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication, QMessageBox, QWidget

from desktop import commands, tasks, theme
from desktop.desk import WAIT, Desk, Section
from desktop.widgets import ask
from desktop.window import MainWindow, screen_type
from models.errors import Cancelled, Progress, Refusal, no_progress
from models.paths import reachable
from models.rules.calendar import MINUTE
from models.rules.records import Operator
from presentation import formats
from resources import ROOT
from resources.i18n import _, language, set_language
from services.administration import auto_backups
from services.administration.opening import open_register
from services.register import error_log, preferences, settings
from services.register.register import Register

# Makes the day's backups while a window is open.


FIRST_MILLISECONDS = 5000
"""The first screen is read before the register is copied."""
RETRY = 15 * MINUTE


class BackupKeeper(QObject):
    """It has a thread of its own, so that neither a screen nor closing the program waits for a slow folder."""

    _failed = Signal(object)

    def __init__(self, window: QWidget, desk: Desk) -> None:
        super().__init__(window)
        self._window = window
        self._desk = desk
        self._thread: threading.Thread | None = None
        self._stopped = threading.Event()
        self._failed_at: int | None = None
        self._copied_on: date | None = None
        self._copier = tasks.Loader(self, self._not_copied)
        self._failed.connect(self._say, Qt.ConnectionType.QueuedConnection)
        self._timer = QTimer(self)
        self._timer.timeout.connect(self.look)
        self._timer.start(FIRST_MILLISECONDS)
        self._copy_beside_register()

    @property
    def is_working(self) -> bool:
        return self._thread is not None and self._thread.is_alive()

    def look(self) -> None:
        self._timer.setInterval(MINUTE)
        self._copy_beside_register()
        is_resting = self._failed_at is not None and 0 <= self._desk.register.clock() - self._failed_at < RETRY
        if not self.is_working and not is_resting:
            self._thread = threading.Thread(target=self._work, name="backup", daemon=True)
            self._thread.start()

    def stop(self) -> None:
        """A copy under way gets a moment to remove its temporary files."""
        self._timer.stop()
        self._stopped.set()
        if self._thread:
            self._thread.join(0.5)

    def _copy_beside_register(self) -> None:
        register = self._desk.register
        if self._copied_on != (today := register.when().today):
            self._copied_on = today
            self._copier.load(lambda _progress: register.daily_backup(), lambda _none: self._show_warnings())

    def _show_warnings(self) -> None:
        if self._desk.register.warnings():
            self._desk.changed.emit()

    def _not_copied(self, refusal: Refusal) -> None:
        ask.tell(self._window, f"{_('The daily backup failed.')} {refusal}", warning=True)

    def _progress(self, _done: int, _total: int) -> None:
        if self._stopped.is_set():
            raise Cancelled

    def _work(self) -> None:
        """The result goes to the history, where every open window finds it."""
        try:
            auto_backups.run(self._desk.register, self._progress, only_if_due=True)
        except Exception as error:
            if not self._stopped.is_set():
                self._failed_at = self._desk.register.clock()
                self._failed.emit(error)

    def _say(self, error: Exception) -> None:
        if not isinstance(error, Refusal):
            raise error
        self._desk.said.emit(f"{_('The daily backup failed.')} {error}")


# The language of Qt's own dialogs, menus and calendars.


def follow_language(application: QApplication) -> None:
    """Qt's Polish catalogue has gaps, which a second one fills."""
    for old in application.findChildren(QTranslator):
        application.removeTranslator(old)
        old.setParent(None)
    is_polish = language() == "pl"
    QLocale.setDefault(QLocale("pl_PL" if is_polish else "en_GB"))
    folders = {"qtbase_pl": QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath), "qt_pl": ROOT / "locale"}
    for name, folder in folders.items() if is_polish else ():
        translator = QTranslator(application)
        if translator.load(name, str(folder)):
            application.installTranslator(translator)


# Thread switching and garbage collection, tuned so that the window does not stall.


def _collect_cycles() -> None:
    """A large collection would stall the window, so it waits until the user is in another program."""
    if not tasks.idle():
        return
    if gc.get_count()[0] < 30_000:
        gc.collect()
    gc.freeze()


def _collect_everything(state: Qt.ApplicationState) -> None:
    if state == Qt.ApplicationState.ApplicationInactive and tasks.idle():
        gc.unfreeze()
        gc.collect()
        gc.freeze()


def prepare_process(application: QApplication) -> None:
    """Keep the window responsive while other threads calculate.

    Cycles are collected only on the UI thread: on a worker, the collector could destroy Qt objects.
    """
    sys.setswitchinterval(0.0002)
    gc.disable()
    gc.freeze()
    timer = QTimer(application)
    timer.timeout.connect(_collect_cycles)
    timer.start(5000)
    application.applicationStateChanged.connect(_collect_everything)


# Starting the window: the one place that wires the application together.


def report_error(_type: type[BaseException], error: BaseException, _trace: TracebackType | None) -> None:
    path = error_log.record(error)
    if not any(isinstance(widget, QMessageBox) and widget.isVisible() for widget in QApplication.topLevelWidgets()):
        text = _("An unexpected error stopped the work. The details are in {path}", path=path)
        ask.tell(QApplication.activeModalWidget() or QApplication.activeWindow(), text, warning=True)


def _load_ahead(shown: threading.Event, progress: Progress) -> None:
    """Import what the first screen did not need, so that no later click waits for it."""
    shown.wait(2)  # The window appears first; other slow work queues behind this.
    for section in reversed(Section):
        progress(0, 0)
        screen_type(section)
    from desktop.cases import analyser  # noqa: F401
    from desktop.importing import wizard  # noqa: F401
    from desktop.search import dialog  # noqa: F401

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
        follow_language(self._application)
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
