"""Language, colours and the choice of register."""

from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QWidget

from desktop.desk import Desk
from desktop.settings import users_page
from desktop.startup import connection
from desktop.startup.welcome import build_demo
from desktop.widgets.basics import Label, button, choice, column, row, scrolled
from desktop.widgets.questions import busy
from desktop.widgets.screen import section
from models.errors import Progress
from resources import ROOT, VERSION
from resources.i18n import _
from services.register import preferences
from services.register.register import Register


class ProgramPage(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        register = desk.register
        self.language = choice(
            _("Language"),
            (("", _("as the system")), ("pl", "Polski"), ("en", "English")),
            current=preferences.get("language"),
        )
        self.theme = choice(
            _("Colours"),
            (("", _("as the system")), ("light", _("light")), ("dark", _("dark"))),
            current=preferences.get("theme"),
        )
        apply = button(_("Apply"), self.apply)
        looks = section(
            _("Appearance"),
            "",
            row(
                Label(_("Language"), wrap=False),
                self.language,
                Label(_("Colours"), wrap=False),
                self.theme,
                apply,
                None,
            ),
        )
        if register.on_server:
            server = button(f"{_('Change my password')}…", lambda: users_page.change_password(self, desk))
        else:
            server = button(f"{_('Set up a PostgreSQL server')}…", lambda: connection.set_up_server(self, desk))
        data = section(
            _("Register"),
            register.name,
            row(
                *connection.open_register_buttons(self, desk.replaced.emit, register.name),
                server,
                button(_("See the demo"), self._open_demo),
                None,
            ),
        )
        licences = button(_("Licences"), lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(ROOT / "licences")))
        about = section(
            f"Bonifikata {VERSION}",
            "",
            Label(
                _(
                    "No operator or lawyer has confirmed the program's readings of the law. It uses Qt and "
                    "PySide6 under the GNU LGPL v3, and the Lato font under the SIL Open Font License."
                )
            ),
            row(licences, None),
        )
        self.setLayout(column(scrolled(column(looks, data, about, None))))

    def refresh(self) -> None:
        """Nothing here comes from the register."""

    def apply(self) -> None:
        preferences.put(language=self.language.currentData(), theme=self.theme.currentData())
        self.desk.replaced.emit(None)

    def _open_demo(self) -> None:
        def work(progress: Progress) -> Register:
            register = self.desk.register
            is_demo = Path(register.name).parent == preferences.home().absolute() / "demo"
            return register if is_demo else build_demo(progress)

        busy(self, work, self.desk.replaced.emit)
