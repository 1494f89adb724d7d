"""Opens every dialog that the window's buttons and menus lead to."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QPushButton, QTabWidget

from desktop import commands
from desktop.desk import Section
from desktop.importing.wizard import ImportDialog
from desktop.settings import users_page
from desktop.settings.backups_dialog import confirm_last_number
from desktop.startup.welcome import Welcome
from desktop.widgets.questions import QuestionsDialog
from desktop.widgets.table import Table
from desktop.widgets.tiles import Tile
from desktop.window import SEARCH, Sidebar
from models.results.questions import Question
from resources.i18n import _

WITHOUT_A_SCREEN = {
    "new_outage": commands.NEW_OUTAGE,
    "caller": commands.CALLER,
    "days_log": commands.DAYS_LOG,
    "shift": commands.SHIFT,
    "outbox": commands.OUTBOX,
    "search": SEARCH,
    "import": commands.IMPORT,
    "set_up": commands.SET_UP,
}
LEAVING = ("See the demo", "Apply", "Licences")
"""These would replace the window or start another program."""
_POINTS = "PPE;Odbiorca;Ulica;Nr domu;Napięcie;Grupa przyłączeniowa;Moc umowna [kW]"
FILES = {
    "sound": f"{_POINTS}\nTEST_1;Ewa Przykładowa;Polna;7a;nN;V;12",
    "faulty": f"{_POINTS}\n5,90E+17;Ewa Przykładowa;Polna;7a;nN;V;12\nTEST_2;Jan Przykładowy;Polna;9;nN;V;dużo",
    "unclear": "Stacja;Początek;Koniec;Kolumna X\nHuta;2025-06-10 08:00;2025-06-11 14:00;2025-06-11 14:00",
}


class Tour:
    """`visit` gets each dialog, and the way that led to it. File choosers must be answered beforehand."""

    def __init__(self, clerk, visit):
        self.clerk, self.visit = clerk, visit
        self.pressed = {_(each) for each in LEAVING}
        self.pressed |= {each.text() for each in clerk.window.findChild(Sidebar).findChildren(QPushButton)}

    def everywhere(self):
        for name, action in WITHOUT_A_SCREEN.items():
            self.follow(name, partial(action.run, self.clerk.window.desk))
        self.follow("help", partial(self.clerk.keys, Qt.Key.Key_F1))
        for screen in Section:
            self.screen(screen)
        tabs = self.clerk.go("reports").visible(QTabWidget)[0]
        tabs.setCurrentIndex(0)
        self.follow("tile", self.clerk.wait().visible(Tile)[0].click)

    def off_the_path(self, folder):
        """Those that need a file, a server or a rare state."""
        window = self.clerk.window
        desk = window.desk
        for name, content in FILES.items():
            (path := folder / f"{name}.csv").write_text(content, encoding="utf-8")
            self.follow(f"import {name}", lambda path=path: ImportDialog(window, desk, [path]).open())
        openers = {
            "questions": lambda: QuestionsDialog(window, [Question("?")], print).open(),
            "user": lambda: users_page.edit_user(window, desk),
            "password": lambda: users_page.change_password(window, desk),
            "last number": lambda: confirm_last_number(window, desk),
        }
        for way, opener in openers.items():
            self.follow(way, opener)
        for problem in (
            "",
            _("The register's file is no longer there. Connect its disk, or open it from its new place."),
        ):
            welcome = Welcome(print, str(folder / "rejestr.sqlite"), problem)
            welcome.show()
            self.visit(welcome, "welcome")
            welcome.done(0)

    def screen(self, name):
        clerk = self.clerk.go(name)
        tabs = next(iter(clerk.visible(QTabWidget)), None)
        for at in range(tabs.count() if tabs else 1):

            def come_back(at=at):
                clerk.window.go(name)
                if tabs:
                    tabs.setCurrentIndex(at)
                clerk.wait()

            come_back()
            for table in clerk.visible(Table):
                table.search.clear()
            clerk.wait()
            for _row in self.kinds_of_rows():
                self.press_all(f"{name} {at}" if name == "settings" else name, come_back)

    def kinds_of_rows(self):
        """Selects a row of each status, since each has its own buttons."""
        yield
        table = self.clerk.table if self.clerk.visible(Table) else None
        if table and table.listing:
            columns = [at for at, each in enumerate(table.listing.columns) if each.is_status]
            kinds = {tuple(row[at][:6] for at in columns): down for down, row in enumerate(self.clerk.rows(table))}
            for down in list(kinds.values())[:8]:
                table.view.selectRow(down)
                yield self.clerk.wait()

    def press_all(self, place, come_back=lambda: None, wanted=lambda _caption: True):
        for caption in list(self.clerk.captions()):
            if (place, caption) in self.pressed or caption in self.pressed or not (caption and wanted(caption)):
                continue
            control = self.clerk.captions().get(caption)
            is_button = isinstance(control, QPushButton)
            if (
                control is None
                or not control.isEnabled()
                or (control.menu() if is_button else not hasattr(control, "trigger"))
            ):
                continue
            if not is_button and not control.parent().parent().isEnabled():  # Its menu's button.
                continue
            self.pressed.add((place, caption))
            self.follow(f"{place} > {caption}", control.click if is_button else control.trigger)
            come_back()

    def follow(self, way, action):
        before = self.clerk.top
        action()
        if (dialog := self.clerk.wait().top) is not before and isinstance(dialog, QDialog):
            self.visit(dialog, way)
            self.press_all(dialog.windowTitle(), wanted=lambda caption: caption.endswith("…"))
            while (front := self.clerk.top) not in (before, self.clerk.window):
                front.done(0)
                self.clerk.wait()
